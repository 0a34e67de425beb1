package epigraph.internal.compile;

import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Add;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Power;
import epigraph.internal.expression.Expr.Reciprocal;
import epigraph.internal.expression.Expr.Slot;
import epigraph.internal.expression.Expr.Variable;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the populations in a rate. A reproduction number takes the infected, or the vaccinated, out
 * of a state, but a denominator such as S + I + R must go on counting them. So in the code for it
 * such a denominator also reads a second state vector, of the people who are held aside.
 */
final class Populations {
  private final int size;

  /** For a state vector of this length. The held people follow it in the workspace. */
  Populations(int size) {
    this.size = size;
  }

  /** The formula with its populations counting the held people too. */
  Expr countingHeld(Expr e) {
    Expr inner = e.map(this::countingHeld);
    boolean divides =
        e instanceof Reciprocal
            || e instanceof Power p && p.exponent() instanceof Constant c && c.value() < 0;
    if (!divides || !isPopulation(e.arg(0))) {
      return inner;
    }
    List<Expr> args = new ArrayList<>(inner.args());
    args.set(0, hold(args.get(0)));
    return inner.with(args);
  }

  private static boolean isPopulation(Expr denominator) {
    return denominator.parts(Variable.class).stream()
            .map(v -> v.compartment().infected())
            .distinct()
            .count()
        == 2;
  }

  private Expr hold(Expr e) {
    if (e instanceof Variable v) {
      return new Add(List.of(v, new Slot(size + v.offset(), 1, true, v.at())));
    }
    return e instanceof Reciprocal ? e : e.map(this::hold);
  }
}
