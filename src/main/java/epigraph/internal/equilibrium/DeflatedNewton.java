package epigraph.internal.equilibrium;

import epigraph.internal.Interrupts;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import java.util.Arrays;
import java.util.List;

/**
 * Newton's method for an equilibrium at which every variable of a support is positive, and which is
 * not yet known.
 *
 * <p>Source: deflation (Farrell, Birkisson and Funke, 2015) multiplies the equations by 1 + 1 / d²
 * for the distance d from each known solution, which only rescales Newton's step. The equations are
 * the per-capita rates and the unknowns are logarithms, so no variable reaches zero and units do
 * not matter.
 *
 * <p>Stopping rule: a step so short that {@link Newton} can finish. Cost: one Jacobian and LU
 * factorisation a step.
 */
final class DeflatedNewton {
  /** Far from a solution a step gains one factor of e, so these span twenty decades. */
  private static final int MOST_STEPS = 50;

  /** The longest step in a logarithm, beyond which the linear model says little. Empirical. */
  private static final double LONGEST_STEP = 2;

  /** Convergence is quadratic, so the error after such a step is near rounding. */
  private static final double NEAR = 1e-7;

  private DeflatedNewton() {}

  /** A state close to a new equilibrium, or null. */
  static double[] solve(
      EquilibriumEquations equations, Supports supports, double[] start, List<double[]> known) {
    int[] active = equations.support().stream().toArray();
    boolean[] perCapita = new boolean[start.length];
    Arrays.stream(active).forEach(i -> perCapita[i] = !supports.isSigned(i));
    equations.totals().forEach(total -> perCapita[total.row()] = false);
    double[] y = start.clone();
    for (int iteration = 0; iteration < MOST_STEPS; iteration++) {
      Interrupts.check();
      SteadyPoint point = equations.steady().at(y);
      double[] residual = equations.residual(point);
      double[] scales =
          Arrays.stream(active)
              .mapToDouble(i -> supports.isSigned(i) ? Math.hypot(y[i], start[i]) : y[i])
              .toArray();
      Lu lu =
          Lu.of(Newton.matrix(equations.jacobian(point), active, perCapita, residual, y), scales);
      double[] step = lu.singular() ? null : lu.solve(Vectors.select(residual, active));
      if (step == null || !Double.isFinite(Vectors.norm(step))) {
        return null;
      }
      Arrays.setAll(step, a -> -step[a] / scales[a]);
      double factor = 1;
      for (double[] root : known) {
        double squares = 0;
        double along = 0;
        for (int a = 0; a < active.length; a++) {
          int i = active[a];
          double offset =
              supports.isSigned(i) ? (y[i] - root[i]) / scales[a] : Math.log(y[i] / root[i]);
          squares += offset * offset;
          along += offset * step[a];
        }
        factor += 2 * along / (squares * (1 + squares));
      }
      for (int a = 0; a < active.length; a++) {
        double move = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step[a] / factor));
        y[active[a]] =
            supports.isSigned(active[a])
                ? y[active[a]] + move * scales[a]
                : y[active[a]] * Math.exp(move);
      }
      if (Vectors.norm(step) < NEAR) {
        return y;
      }
    }
    return null;
  }
}
