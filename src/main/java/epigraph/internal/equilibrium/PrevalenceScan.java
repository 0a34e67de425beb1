package epigraph.internal.equilibrium;

import epigraph.internal.Interrupts;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds equilibria as the zeros of one function of one number. With the total of the infected held
 * at a level, all else comes to rest, and the infected would grow at some rate. Where that rate
 * changes sign between two levels there is an equilibrium, and bisection closes in on it. Unlike
 * Newton's method alone it is not thrown off by a kink, such as that of a treatment's capacity.
 *
 * <p>It costs a few bordered LU factorisations at each level.
 */
final class PrevalenceScan {
  /** The levels rise by this factor: 8 to a decade. */
  private static final double RISE = 4.0 / 3;

  /**
   * Enough steps to come down from the guess to the lowest level; the later levels need three or
   * four.
   */
  private static final int MOST_STEPS = 30;

  /** Convergence is quadratic, so after such a relative step the sign of the rate is certain. */
  private static final double CONVERGED = 1e-6;

  /** So many halvings leave a millionth of an interval, from which Newton's method finishes. */
  private static final int HALVINGS = 20;

  /** A state with its total of infected, and the rate at which they would grow. */
  private record Level(double[] y, double total, double growth) {}

  private final EquilibriumEquations equations;
  private final Supports supports;
  private final int[] active;
  private final int[] infected;
  private final boolean[] perCapita;

  PrevalenceScan(EquilibriumEquations equations, Supports supports) {
    this.equations = equations;
    this.supports = supports;
    active = equations.support().stream().toArray();
    infected = Arrays.stream(active).filter(equations.steady()::isInfected).toArray();
    perCapita = new boolean[equations.steady().size()];
    Arrays.stream(infected).forEach(i -> perCapita[i] = true);
    equations.totals().forEach(total -> perCapita[total.row()] = false);
  }

  /**
   * States close to the equilibria between two totals of infected. The guess is any state of the
   * support.
   */
  List<double[]> crossings(double[] guess, double lowest, double highest) {
    List<double[]> found = new ArrayList<>();
    Level last = infected.length == 0 ? null : at(guess, lowest);
    while (last != null && last.total < highest) {
      Level next = at(last.y, RISE * last.total);
      if (next != null && last.growth * next.growth < 0) {
        found.add(bisect(last, next));
      }
      last = next;
    }
    return found;
  }

  private double[] bisect(Level from, Level to) {
    Level low = from;
    double high = to.total;
    for (int halving = 0; halving < HALVINGS; halving++) {
      double total = (low.total + high) / 2;
      Level middle = at(low.y, total);
      if (middle != null && middle.growth * from.growth > 0) {
        low = middle;
      } else {
        high = total;
      }
    }
    return low.y;
  }

  /** The state at a level, by Newton's method from another; null if there is none. */
  private Level at(double[] from, double total) {
    double[] y = from.clone();
    double factor = total / Vectors.sum(Vectors.select(from, infected));
    Arrays.stream(infected).forEach(i -> y[i] *= factor);
    for (int iteration = 0; iteration < MOST_STEPS; iteration++) {
      Interrupts.check();
      double[] step = step(y, total);
      if (step == null || !Double.isFinite(Vectors.norm(step))) {
        return null;
      }
      double change = 0;
      for (int a = 0; a < active.length; a++) {
        int i = active[a];
        change = Math.max(change, Math.abs(step[a] / y[i]));
        y[i] = supports.isSigned(i) ? y[i] - step[a] : Newton.stepInfected(y[i], -step[a]);
      }
      if (change < CONVERGED) {
        return new Level(y, total, step[active.length]);
      }
    }
    return null;
  }

  /** Minus Newton's step, followed by the growth rate, in which the equations are linear. */
  private double[] step(double[] y, double total) {
    SteadyPoint point = equations.steady().at(y);
    double[] residual = equations.residual(point);
    Sparse jacobian = Newton.matrix(equations.jacobian(point), active, perCapita, residual, y);
    int m = active.length;
    Sparse.Builder bordered = new Sparse.Builder(m + 1, m + 1);
    for (int a = 0; a < m; a++) {
      bordered.addRow(jacobian, a, 1);
      bordered.add(m, perCapita[active[a]] ? y[active[a]] : 0);
      bordered.endRow();
    }
    for (int a = 0; a < m; a++) {
      bordered.add(a, equations.steady().isInfected(active[a]) ? 1 : 0);
    }
    bordered.endRow();
    double[] scales = Arrays.copyOf(Vectors.select(y, active), m + 1);
    Arrays.setAll(scales, a -> scales[a] == 0 ? 1 : Math.abs(scales[a]));
    Lu lu = Lu.of(bordered.build(), scales);
    double[] right = Arrays.copyOf(Vectors.select(residual, active), m + 1);
    right[m] = Vectors.sum(Vectors.select(y, infected)) - total;
    return lu.singular() ? null : lu.solve(right);
  }
}
