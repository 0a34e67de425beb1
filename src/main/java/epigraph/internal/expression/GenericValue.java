package epigraph.internal.expression;

import epigraph.internal.Interrupts;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Delta;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Expr.Sum;
import epigraph.internal.expression.Expr.Time;
import epigraph.internal.expression.Expr.Variable;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * The value of a formula in one typical group, with arbitrary numbers for its parameters and lags
 * at rest. It answers questions about a formula as a function, such as whether it vanishes without
 * the susceptible, in a way that depends neither on its spelling nor on the parameters' present
 * values.
 *
 * @param draw chooses the arbitrary numbers
 */
public record GenericValue(int draw) {
  /** Two values within this share of each other are equal. Chance makes others so once in 1e10. */
  private static final double ROUNDING = 1e-11;

  /**
   * A number that is fixed by the name. It is below 1/3, so that shares such as 1 - x - y stay
   * positive.
   */
  public double of(String name) {
    return new SplittableRandom(((long) draw << Integer.SIZE) + name.hashCode())
        .nextDouble(0.1, 0.3);
  }

  /** The value at an arbitrary state. NaN if there is none. */
  public double of(Expr e) {
    return of(e, c -> of(c.name()));
  }

  /** The value with the people that a function gives to each compartment. NaN if there is none. */
  public double of(Expr e, ToDoubleFunction<Compartment> people) {
    return Interrupts.attempt(
        () -> new Interpreter(new Values[0]).value(numbers(e, people)), error -> Double.NaN);
  }

  /** Whether a formula is zero while some compartments are empty, and not otherwise. */
  public boolean vanishes(Expr e, Predicate<Compartment> empty) {
    return Math.abs(of(e, c -> empty.test(c) ? 0 : of(c.name()))) < ROUNDING * Math.abs(of(e));
  }

  /** Whether two values are equal to rounding. */
  public static boolean same(double a, double b) {
    return Math.abs(a - b) <= ROUNDING * Math.abs(a);
  }

  private Expr numbers(Expr e, ToDoubleFunction<Compartment> people) {
    if (e instanceof Variable v) {
      return new Constant(people.applyAsDouble(v.compartment()));
    }
    if (e instanceof ParameterEntry entry) {
      return new Constant(of(entry.name()));
    }
    if (e instanceof Time || e instanceof Delta) {
      return new Constant(of("t"));
    }
    return e instanceof Sum || e instanceof Lag
        ? numbers(e.arg(0), people)
        : e.map(arg -> numbers(arg, people));
  }
}
