package epigraph.internal.expression;

import epigraph.internal.expression.Expr.Add;
import epigraph.internal.expression.Expr.Call;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.Multiply;
import epigraph.internal.expression.Expr.Negate;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Expr.Power;
import epigraph.internal.expression.Expr.Reciprocal;
import epigraph.internal.expression.Expr.Sum;
import epigraph.internal.expression.Expr.Variable;
import epigraph.internal.expression.Monomial.Factor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.hipparchus.fraction.BigFraction;

/**
 * The rules that bring a formula to its {@link NormalForm}.
 *
 * <ul>
 *   <li>The powers of equal bases in a product are joined, and then its brackets are multiplied
 *       out. Roots and exponentials are powers.
 *   <li>A bracket that stays, as in a denominator, gives up its common factor and its inner
 *       fractions.
 *   <li>Sums over groups and lags are linear: each holds one term, without the factors that it does
 *       not act on. A sum stands outside a lag. Parameters count as constant in time.
 * </ul>
 */
final class Normaliser {
  /** A number to a higher power stays a power, so that exact fractions stay short. */
  private static final int HIGHEST_EXACT_POWER = 64;

  /** The same for a fraction of more bits than this: every double has fewer. */
  private static final int MOST_BITS = 4096;

  private Normaliser() {}

  static NormalForm normalise(Expr e) {
    if (e instanceof Add) {
      return NormalForm.sum(e.args().stream().map(Normaliser::normalise));
    }
    if (e instanceof Negate negate) {
      return normalise(negate.operand()).negated();
    }
    if (e.calls(Builtin.EXPM1)) {
      return normalise(Builtin.EXP.of(e.arg(0))).minus(NormalForm.ONE);
    }
    if (e instanceof Sum sum) {
      return sum(sum);
    }
    if (e instanceof Lag lag) {
      return NormalForm.sum(normalise(lag.input()).terms().stream().map(term -> lag(lag, term)));
    }
    return NormalForm.of(product(e));
  }

  /** The formula as one product, with its brackets not yet multiplied out. */
  private static Monomial product(Expr e) {
    if (e instanceof Constant constant) {
      return Monomial.of(NormalForm.toFraction(constant.value()));
    }
    if (e instanceof Multiply) {
      return e.args().stream().map(Normaliser::product).reduce(Monomial.ONE, Monomial::times);
    }
    if (e instanceof Reciprocal reciprocal) {
      return power(product(reciprocal.operand()), NormalForm.ONE.negated());
    }
    if (e instanceof Power power) {
      return power(product(power.base()), normalise(power.exponent()));
    }
    if (e instanceof Add
        || e instanceof Negate
        || e instanceof Sum
        || e instanceof Lag
        || e.calls(Builtin.EXPM1)) {
      return factored(normalise(e));
    }
    return e instanceof Call call ? call(call) : atom(e, List.of());
  }

  private static Monomial call(Call call) {
    if (call.calls(Builtin.SQRT)) {
      return product(new Power(call.arg(0), new Constant(0.5)));
    }
    if (call.calls(Builtin.LOG1P)) {
      return product(Builtin.LOG.of(new Add(List.of(Expr.ONE, call.arg(0)))));
    }
    List<NormalForm> args =
        new ArrayList<>(call.args().stream().map(Normaliser::normalise).toList());
    if (call.calls(Builtin.EXP)) {
      return power(atom(call, List.of(NormalForm.ONE)), args.get(0));
    }
    if (call.calls(Builtin.MIN) || call.calls(Builtin.MAX)) {
      args.sort(Comparator.comparing(NormalForm::key));
    }
    return atom(call, args);
  }

  /** A node that no rule takes apart, on operands that are normal already. */
  private static Monomial atom(Expr node, List<NormalForm> args) {
    String name =
        node instanceof Call call
            ? call.function().text()
            : node instanceof Lag lag
                ? "lag " + lag.law().delay()
                : node instanceof Variable variable
                    ? variable.compartment().name()
                    : node instanceof ParameterEntry entry
                        ? entry.name()
                        : "<" + node.getClass().getSimpleName() + node.label() + ">";
    String key =
        name
            + node.at().stream().map(Index::name).toList()
            + (node instanceof Sum sum ? sum.over().size() : "")
            + args.stream().map(NormalForm::key).toList();
    Expr base = node.with(args.stream().map(NormalForm::toExpr).toList());
    return Monomial.of(new Factor(key, base, null, NormalForm.ONE));
  }

  private static Monomial bracket(NormalForm sum, NormalForm exponent) {
    return Monomial.of(new Factor("(" + sum.key() + ")", sum.toExpr(), sum, exponent));
  }

  /** A sum as its common factor times a bracket whose first coefficient is 1. */
  private static Monomial factored(NormalForm sum) {
    Monomial common = sum.commonFactor();
    NormalForm rest = sum.times(common.reciprocal());
    if (rest.terms().size() <= 1) {
      return rest.terms().stream().findFirst().orElse(Monomial.of(BigFraction.ZERO)).times(common);
    }
    Monomial leading = Monomial.of(rest.terms().iterator().next().coefficient());
    return common.times(leading).times(bracket(rest.times(leading.reciprocal()), NormalForm.ONE));
  }

  /** (x y)^p is x^p y^p if p is whole, or if x cannot be negative. */
  private static Monomial power(Monomial base, NormalForm exponent) {
    BigFraction p = exponent.number();
    BigFraction c = base.coefficient();
    boolean whole = p != null && p.isInteger();
    Predicate<Factor> separable = factor -> whole || isNeverNegative(factor.base());
    Monomial result = Monomial.ONE;
    for (Factor factor : base.part(separable).factors().values()) {
      result = result.times(Monomial.of(factor.to(factor.exponent().times(exponent))));
    }
    Monomial rest = base.without(separable);
    boolean exact =
        whole
            && Math.abs(NormalForm.toDouble(p)) <= HIGHEST_EXACT_POWER
            && (c.signum() != 0 || p.signum() > 0)
            && c.getNumerator().bitLength() + c.getDenominator().bitLength() <= MOST_BITS;
    if (exact) {
      return result.times(Monomial.of(c.pow(p.intValue())));
    }
    NormalForm left = NormalForm.of(rest);
    if (left.equals(NormalForm.ONE)) {
      return result;
    }
    Factor only =
        rest.factors().size() == 1 && c.equals(BigFraction.ONE)
            ? rest.factors().values().iterator().next()
            : null;
    // A lone x to the power p must have the base x, to cancel against x itself.
    boolean lone = only != null && only.exponent().equals(NormalForm.ONE);
    return result.times(lone ? Monomial.of(only.to(exponent)) : bracket(left, exponent));
  }

  private static boolean isNeverNegative(Expr e) {
    if (e instanceof Add || e instanceof Multiply || e instanceof Sum || e instanceof Reciprocal) {
      return e.args().stream().allMatch(Normaliser::isNeverNegative);
    }
    return e instanceof Variable variable && !variable.compartment().signed()
        || e instanceof Constant constant && constant.value() >= 0
        || e instanceof Power power && isNeverNegative(power.base())
        || e.calls(Builtin.EXP);
  }

  /** A sum's variable is named by the depth of the sums inside it, so no letter is captured. */
  private static Sum relettered(Sum sum) {
    Index letter = Index.over("j" + sum.depth(Sum.class) + "'", sum.over().groups());
    return new Sum(letter, sum.body().rename(sum.over(), letter));
  }

  private static NormalForm sum(Sum typed) {
    Sum sum = relettered(typed);
    return NormalForm.sum(
        normalise(sum.body()).terms().stream().map(term -> sum(sum.over(), term)));
  }

  private static NormalForm sum(Index over, Monomial term) {
    Predicate<Factor> summed = factor -> factor.toExpr().free().contains(over);
    Monomial inside = term.part(summed);
    Monomial outside = term.without(summed);
    if (inside.factors().isEmpty()) {
      return NormalForm.of(outside.times(Monomial.of(new BigFraction(over.size()))));
    }
    Sum smaller = new Sum(over, inside.toExpr());
    // A sum that has moved outside may leave this one less deep, and so with another letter.
    return relettered(smaller).over().name().equals(over.name())
        ? NormalForm.of(outside.times(atom(smaller, List.of(NormalForm.of(inside)))))
        : sum(smaller).times(outside);
  }

  private static NormalForm lag(Lag lag, Monomial term) {
    Predicate<Factor> varies = factor -> !factor.toExpr().isConstant();
    Monomial inside = term.part(varies);
    for (Factor factor : inside.factors().values()) {
      if (factor.toExpr() instanceof Sum sum) {
        Index fresh = Index.over("", sum.over().groups());
        Expr others = inside.without(factor::equals).toExpr();
        Expr input = Expr.multiply(List.of(others, sum.body().rename(sum.over(), fresh)));
        return sum(new Sum(fresh, lag.of(input))).times(term.without(varies));
      }
    }
    List<NormalForm> args = new ArrayList<>(List.of(NormalForm.of(inside)));
    lag.kernelArguments().forEach(arg -> args.add(normalise(arg)));
    return NormalForm.of(term.without(varies).times(atom(lag, args)));
  }
}
