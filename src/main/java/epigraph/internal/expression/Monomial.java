package epigraph.internal.expression;

import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Power;
import epigraph.internal.expression.Expr.Reciprocal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.hipparchus.fraction.BigFraction;

/**
 * One term of a {@link NormalForm}: an exact coefficient times powers of distinct bases.
 *
 * @param factors by the key of their base; no exponent is zero
 */
public record Monomial(BigFraction coefficient, SortedMap<String, Factor> factors) {
  static final Monomial ONE = of(BigFraction.ONE);

  /**
   * A power.
   *
   * @param key text that is equal just for equal bases
   * @param sum the base's terms if it is a bracket, as in 1 / (1 + I); otherwise null
   */
  public record Factor(String key, Expr base, NormalForm sum, NormalForm exponent) {
    /** The same base to another power. */
    public Factor to(NormalForm power) {
      return new Factor(key, base, sum, power);
    }

    /** The power as a formula. */
    public Expr toExpr() {
      if (base.equals(Builtin.EXP.of(Expr.ONE))) {
        return Builtin.EXP.of(exponent.toExpr());
      }
      if (exponent.number() != null && exponent.number().signum() < 0) {
        return new Reciprocal(to(exponent.negated()).toExpr());
      }
      return exponent.equals(NormalForm.ONE) ? base : new Power(base, exponent.toExpr());
    }
  }

  static Monomial of(BigFraction coefficient) {
    return new Monomial(coefficient, Collections.emptySortedMap());
  }

  /** One power. */
  public static Monomial of(Factor factor) {
    return factor.exponent.isZero()
        ? ONE
        : new Monomial(BigFraction.ONE, new TreeMap<>(Map.of(factor.key, factor)));
  }

  /** The product, in which the exponents of equal bases add up. Brackets are not multiplied out. */
  public Monomial times(Monomial other) {
    SortedMap<String, Factor> all = new TreeMap<>(factors);
    for (Factor factor : other.factors.values()) {
      all.merge(
          factor.key,
          factor,
          (a, b) -> {
            NormalForm exponent = a.exponent.plus(b.exponent);
            return exponent.isZero() ? null : a.to(exponent);
          });
    }
    return new Monomial(coefficient.multiply(other.coefficient), all);
  }

  /** One over this, whose coefficient must not be zero. */
  public Monomial reciprocal() {
    SortedMap<String, Factor> inverse = new TreeMap<>(factors);
    inverse.replaceAll((key, factor) -> factor.to(factor.exponent.negated()));
    return new Monomial(coefficient.reciprocal(), inverse);
  }

  /** The product of the factors that pass the test, with the coefficient 1. */
  public Monomial part(Predicate<Factor> test) {
    SortedMap<String, Factor> kept = new TreeMap<>(factors);
    kept.values().removeIf(test.negate());
    return new Monomial(BigFraction.ONE, kept);
  }

  /** The rest: the coefficient times the factors that fail the test. */
  public Monomial without(Predicate<Factor> test) {
    return new Monomial(coefficient, part(test.negate()).factors);
  }

  /** Text that is equal just for terms that differ in their coefficients alone. */
  public String key() {
    StringBuilder key = new StringBuilder();
    factors
        .values()
        .forEach(f -> key.append(f.key).append("^(").append(f.exponent.key()).append(')'));
    return key.toString();
  }

  /** The term as a formula, with its divisors last. */
  public Expr toExpr() {
    List<Expr> parts = new ArrayList<>(numbers(coefficient.abs()));
    factors.values().forEach(factor -> parts.add(factor.toExpr()));
    parts.sort(
        Comparator.comparing((Expr e) -> e instanceof Reciprocal)
            .thenComparing(e -> !e.isConstant()));
    Expr size = Expr.multiply(parts);
    return coefficient.signum() < 0 ? size.negated() : size;
  }

  /**
   * A fraction as one decimal number if that is exact, as for 3/10, and else as a quotient, as for
   * 1/3.
   */
  private static List<Expr> numbers(BigFraction value) {
    double decimal = NormalForm.toDouble(value);
    double above = value.getNumerator().doubleValue();
    double below = value.getDenominator().doubleValue();
    return !Double.isFinite(above + below) || NormalForm.toFraction(decimal).equals(value)
        ? List.of(new Constant(decimal))
        : List.of(new Constant(above), new Reciprocal(new Constant(below)));
  }
}
