package epigraph.internal.equilibrium;

import epigraph.internal.Interrupts;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;

/**
 * Newton's method for an equilibrium. Each infected equation is divided by its variable, which
 * removes the disease-free zero: so the method neither slides there nor slows down near R0 = 1.
 */
public final class Newton {
  /** Enough iterations for any start from which the method converges. */
  public static final int PATIENT = 80;

  private Newton() {}

  /**
   * The equilibrium near a guess whose infected are positive exactly where the guess's are, or null
   * if the method does not converge to one within so many iterations.
   */
  public static double[] solve(EquilibriumEquations balance, double[] guess, int iterations) {
    SteadyRates steady = balance.steady();
    double[] y = guess.clone();
    int[] active = Vectors.where(y.length, i -> y[i] > 0 || !steady.isInfected(i));
    boolean[] deflated = steady.model().mark(Compartment::infected);
    boolean[] signed = steady.model().mark(Compartment::signed);
    balance.totals().forEach(total -> deflated[total.row()] = false);
    boolean endemic = infected(steady, y) > 0;
    double[] sizes = new double[active.length];
    double before = Double.POSITIVE_INFINITY;
    boolean reuse = false;
    Lu lu = null;
    for (int iteration = 0; iteration < iterations; iteration++) {
      Interrupts.check();
      SteadyPoint point = steady.at(y);
      double[] residual = balance.residual(point);
      double population = Vectors.norm(y);
      if (endemic && !(infected(steady, y) > 1e-30 * population) || !Double.isFinite(population)) {
        return null;
      }
      for (int a = 0; a < active.length; a++) {
        double least = steady.isInfected(active[a]) ? 0 : 1e-9 * population + Double.MIN_NORMAL;
        sizes[a] = Math.max(Math.abs(y[active[a]]), least);
      }
      if (!reuse) {
        lu = Lu.of(matrix(balance.jacobian(point), active, deflated, residual, y), sizes);
      }
      if (lu.singular()) {
        return null;
      }
      double[] step = lu.solve(Vectors.select(residual, active));
      double change = Vectors.scaledNorm(step, sizes);
      double growth = 0;
      for (int a = 0; endemic && a < active.length; a++) {
        growth -= steady.isInfected(active[a]) ? step[a] : 0;
      }
      growth /= infected(steady, y);
      for (int a = 0; a < active.length; a++) {
        int i = active[a];
        if (steady.isInfected(i)) {
          y[i] = Math.max(1e-300, y[i] * factor(growth, -step[a] / y[i] - growth));
        } else {
          y[i] = endemic && !signed[i] ? keepPositive(y[i], -step[a], false) : y[i] - step[a];
        }
      }
      if (change <= 1e-13 || change < 1e-7 && change > before / 2 && !reuse) {
        return nonNegative(y, signed);
      }
      reuse = change < 1e-3 && change < before / 20 || !endemic && iteration == 0;
      before = change;
    }
    return null;
  }

  private static double infected(SteadyRates steady, double[] y) {
    double sum = 0;
    for (int i = 0; i < y.length; i++) {
      sum += steady.isInfected(i) ? y[i] : 0;
    }
    return sum;
  }

  /** The Jacobian in the active variables, with each deflated equation divided by its own. */
  public static Sparse matrix(
      Sparse jacobian, int[] active, boolean[] deflated, double[] residual, double[] y) {
    Sparse.Builder result = new Sparse.Builder(y.length, y.length);
    for (int i = 0; i < y.length; i++) {
      result.addRow(jacobian, i, 1);
      result.add(i, deflated[i] && y[i] > 0 ? -residual[i] / y[i] : 0);
      result.endRow();
    }
    return active.length == y.length ? result.build() : result.build().select(active, active);
  }

  /**
   * The factor on an infected variable. The equations are near linear in the total of the infected
   * and in their ratios, but not in each variable, so the step is applied to those two apart.
   */
  private static double factor(double ofTotal, double ofShare) {
    double share = ofShare < 0 ? Math.max(1e-4, 1 / (1 - ofShare)) : Math.min(1e3, 1 + ofShare);
    return Math.max(0.05, Math.min(1e3, 1 + ofTotal)) * share;
  }

  /** The variable after a step, which is cut short of zero. */
  public static double keepPositive(double y, double step, boolean infected) {
    if (y + step >= y / 10) {
      return infected ? Math.min(y + step, 1e3 * y) : y + step;
    }
    if (infected) {
      return Math.max(y * Math.min(0.1, y / (y - step)), Math.max(1e-4 * y, 1e-300));
    }
    return y + step > -1e-9 * y ? Math.max(0, y + step) : y / 10;
  }

  private static double[] nonNegative(double[] y, boolean[] signed) {
    double noise = 1e-14 * Vectors.norm(y);
    for (int i = 0; i < y.length; i++) {
      if (y[i] < -noise && !signed[i]) {
        return null;
      }
      y[i] = signed[i] ? y[i] : Math.max(0, y[i]);
    }
    return y;
  }
}
