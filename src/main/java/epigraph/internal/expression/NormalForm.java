package epigraph.internal.expression;

import epigraph.internal.Interrupts;
import epigraph.internal.expression.Monomial.Factor;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.hipparchus.fraction.BigFraction;

/**
 * A formula as a signed sum of products, the same however it was spelt: in any order, with or
 * without brackets and named formulas, and with any letters for its sums. Coefficients are exact
 * fractions, so 0.1 + 0.2 is 0.3. {@link Normaliser} has the rules. Immutable.
 *
 * <p>Equal forms prove that two formulas are equal. Unequal forms do not prove the opposite, since
 * identities such as those of sin and log are not known.
 */
public final class NormalForm {
  public static final NormalForm ZERO = new NormalForm(new TreeMap<>());
  public static final NormalForm ONE = of(Monomial.ONE);

  /**
   * A bracket stays a bracket if multiplying it out would give more terms than this. The form is
   * then still equal to the formula, but no longer the only one.
   */
  private static final int MOST_TERMS = 1000;

  private final SortedMap<String, Monomial> terms;
  private String key;

  private NormalForm(SortedMap<String, Monomial> terms) {
    this.terms = terms;
  }

  /** The normal form of a formula. Its free indices are told apart by their names. */
  public static NormalForm of(Expr e) {
    return Normaliser.normalise(e);
  }

  /** A product with its brackets multiplied out. */
  public static NormalForm of(Monomial product) {
    if (product.coefficient().signum() == 0) {
      return ZERO;
    }
    Predicate<Factor> isBracket = f -> f.sum() != null && f.exponent().naturalNumber() > 0;
    Collection<Factor> brackets = product.part(isBracket).factors().values();
    double size = 1;
    for (Factor bracket : brackets) {
      size *= Math.pow(Math.max(2, bracket.sum().terms.size()), bracket.exponent().naturalNumber());
    }
    if (brackets.isEmpty() || size > MOST_TERMS) {
      return new NormalForm(new TreeMap<>(Map.of(product.key(), product)));
    }
    NormalForm result = of(product.without(isBracket));
    for (Factor bracket : brackets) {
      for (int i = 0; i < bracket.exponent().naturalNumber(); i++) {
        result = result.times(bracket.sum());
      }
    }
    return result;
  }

  /** The sum of many forms. */
  public static NormalForm sum(Stream<NormalForm> forms) {
    SortedMap<String, Monomial> all = new TreeMap<>();
    forms.forEach(
        form -> form.terms.forEach((key, term) -> all.merge(key, term, NormalForm::addLike)));
    return new NormalForm(all);
  }

  /** The sum of two like terms, or null if they cancel. */
  private static Monomial addLike(Monomial a, Monomial b) {
    BigFraction sum = a.coefficient().add(b.coefficient());
    return sum.signum() == 0 ? null : new Monomial(sum, a.factors());
  }

  /** The terms, in the order of their keys. */
  public Collection<Monomial> terms() {
    return Collections.unmodifiableCollection(terms.values());
  }

  /** The sum of the terms that pass the test. */
  public NormalForm part(Predicate<Monomial> test) {
    SortedMap<String, Monomial> kept = new TreeMap<>(terms);
    kept.values().removeIf(test.negate());
    return new NormalForm(kept);
  }

  /** Whether a term differs from one of these in its coefficient alone. */
  public boolean hasLike(Monomial term) {
    return terms.containsKey(term.key());
  }

  public NormalForm plus(NormalForm other) {
    return sum(Stream.of(this, other));
  }

  public NormalForm minus(NormalForm other) {
    return plus(other.negated());
  }

  public NormalForm negated() {
    return times(Monomial.of(BigFraction.MINUS_ONE));
  }

  public NormalForm times(Monomial factor) {
    return sum(terms().stream().map(term -> of(term.times(factor))));
  }

  public NormalForm times(NormalForm other) {
    Interrupts.check();
    return sum(other.terms().stream().map(this::times));
  }

  public boolean isZero() {
    return terms.isEmpty();
  }

  /** Whether the two are equal once they are put over one denominator. */
  public boolean isEquivalentTo(NormalForm other) {
    NormalForm difference = minus(other);
    return difference.isZero() || difference.times(difference.commonFactor().reciprocal()).isZero();
  }

  /** Each base to the least numerical power that it has in any term, negative powers included. */
  public Monomial commonFactor() {
    Map<String, Factor> bases = new TreeMap<>();
    terms().forEach(term -> bases.putAll(term.factors()));
    Monomial common = Monomial.ONE;
    for (Factor base : bases.values()) {
      List<BigFraction> powers = new ArrayList<>();
      for (Monomial term : terms()) {
        Factor own = term.factors().get(base.key());
        powers.add(own == null ? BigFraction.ZERO : own.exponent().number());
      }
      if (!powers.contains(null)) {
        common = common.times(Monomial.of(base.to(of(Monomial.of(Collections.min(powers))))));
      }
    }
    return common;
  }

  /**
   * The quotient by a divisor, or null if a remainder is left. It is long division in one base,
   * which the leading term of the divisor must hold to the first power, and its other terms not at
   * all.
   */
  public NormalForm dividedBy(NormalForm divisor, Monomial leading, String base) {
    NormalForm quotient = ZERO;
    NormalForm remainder = this;
    ToIntFunction<Monomial> degree =
        term ->
            term.factors().containsKey(base)
                ? term.factors().get(base).exponent().naturalNumber()
                : 0;
    for (int power = terms().stream().mapToInt(degree).max().orElse(0);
        power > 0 && power <= MOST_TERMS;
        power--) {
      int wanted = power;
      NormalForm part =
          remainder.part(term -> degree.applyAsInt(term) == wanted).times(leading.reciprocal());
      quotient = quotient.plus(part);
      remainder = remainder.minus(part.times(divisor));
    }
    return remainder.isZero() ? quotient : null;
  }

  /**
   * Rewrites a formula by way of its normal form. Its free indices are given names of their own
   * meanwhile, since a part of a larger formula may hold two that were typed with one letter. A
   * change that gives null leaves it as it was.
   */
  public static Expr rewrite(Expr e, Function<NormalForm, Expr> change) {
    Map<Index, Index> typed = new HashMap<>();
    Expr result = e;
    for (Index index : e.free()) {
      Index distinct = Index.over("i" + typed.size() + "'", index.groups());
      typed.put(distinct, index);
      result = result.rename(index, distinct);
    }
    result = change.apply(of(result));
    for (Map.Entry<Index, Index> index : typed.entrySet()) {
      result = result == null ? null : result.rename(index.getKey(), index.getValue());
    }
    return result == null ? e : result;
  }

  /** The value if this is a plain number; otherwise null. */
  public BigFraction number() {
    return isZero()
        ? BigFraction.ZERO
        : terms.size() == 1 && terms.containsKey("") ? terms.get("").coefficient() : null;
  }

  /** The value if this is a whole number above zero; otherwise 0. */
  public int naturalNumber() {
    BigFraction value = number();
    return value != null && value.isInteger() && value.signum() > 0 ? (int) toDouble(value) : 0;
  }

  /** The number that a double's shortest decimal digits stand for. */
  static BigFraction toFraction(double value) {
    BigDecimal digits = BigDecimal.valueOf(value);
    return new BigFraction(digits.unscaledValue())
        .multiply(new BigFraction(10).pow(-digits.scale()));
  }

  static double toDouble(BigFraction value) {
    return new BigDecimal(value.getNumerator())
        .divide(new BigDecimal(value.getDenominator()), MathContext.DECIMAL128)
        .doubleValue();
  }

  /** The form as a formula. */
  public Expr toExpr() {
    return Expr.add(terms().stream().map(Monomial::toExpr).toList());
  }

  /** Text that is equal just for equal forms. */
  String key() {
    if (key == null) {
      StringJoiner joined = new StringJoiner("+");
      terms.forEach((like, term) -> joined.add(term.coefficient() + like));
      key = joined.toString();
    }
    return key;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof NormalForm form && key().equals(form.key());
  }

  @Override
  public int hashCode() {
    return key().hashCode();
  }

  /** The form in the language of formulas. */
  @Override
  public String toString() {
    return FormulaWriter.write(toExpr());
  }
}
