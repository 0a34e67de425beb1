package epigraph.internal.continuation;

import epigraph.internal.Interrupts;
import epigraph.internal.equilibrium.EquilibriumSearch;
import epigraph.internal.equilibrium.Newton;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.spectrum.Spectrum;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import java.util.Arrays;
import java.util.function.DoubleFunction;

/**
 * The equilibria in which one set of variables is infected, over a parameter's range. A point is a
 * state with the parameter's value appended. As in {@link Newton}, each infected equation is
 * divided by its variable, so these equilibria stay apart from those with fewer infected.
 */
final class EquilibriumProblem {
  private static final int MOST_STEPS = 12;

  /**
   * A model over a parameter's range.
   *
   * @param state gives the totals; null if the model conserves none
   */
  record Range(DoubleFunction<SteadyRates> models, double[] state, double low, double high) {}

  private final Range range;
  private final double[] seed;
  private final int n;
  private final int[] active;
  private final boolean[] infected;
  private final boolean[] signed;
  private final boolean diseaseFree;

  /** With the infected of this point. */
  EquilibriumProblem(Range range, double[] seed) {
    this.range = range;
    this.seed = seed;
    n = seed.length - 1;
    SteadyRates steady = range.models.apply(seed[n]);
    infected = steady.model().mark(Compartment::infected);
    signed = steady.model().mark(Compartment::signed);
    active = Vectors.where(n, i -> seed[i] > 0 || !infected[i]);
    diseaseFree = Arrays.stream(active).noneMatch(i -> infected[i]);
  }

  Range range() {
    return range;
  }

  /** Whether a variable is infected and not empty. */
  boolean carries(int i) {
    return i < n && infected[i] && seed[i] > 0;
  }

  /** Whether a point has the same infected. */
  boolean admits(double[] x) {
    return Vectors.where(n, i -> infected[i] && x[i] > 0 != seed[i] > 0).length == 0;
  }

  /** Whether a point has fewer than no people somewhere, beyond rounding. */
  boolean isNegative(double[] x) {
    double noise = 1e-13 * Vectors.norm(state(x));
    return Vectors.where(n, i -> !signed[i] && x[i] < -noise).length > 0;
  }

  static double[] state(double[] x) {
    return Arrays.copyOf(x, x.length - 1);
  }

  static double[] point(double[] state, double parameter) {
    double[] x = Arrays.copyOf(state, state.length + 1);
    x[state.length] = parameter;
    return x;
  }

  Spectrum spectrum(double[] x) {
    return new Spectrum(range.models.apply(x[n]), state(x), true);
  }

  private EquilibriumEquations balance(double parameter) {
    SteadyRates steady = range.models.apply(parameter);
    double[] totals = range.state == null ? state(seed) : range.state;
    if (diseaseFree && range.state != null) {
      totals = new EquilibriumSearch(steady, totals).diseaseFree();
    }
    return EquilibriumEquations.of(steady, totals, diseaseFree);
  }

  /** The equilibrium in the plane through the guess with this normal, or null if none is near. */
  double[] correct(double[] guess, double[] normal) {
    return Interrupts.attempt(() -> newton(guess, normal), error -> null);
  }

  private double[] newton(double[] guess, double[] normal) {
    double[] x = guess.clone();
    double before = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MOST_STEPS && admits(x); iteration++) {
      Interrupts.check();
      EquilibriumEquations balance = balance(x[n]);
      SteadyPoint at = balance.steady().at(state(x));
      double[] residual = balance.residual(at);
      Lu lu = bordered(balance, at, x, normal);
      if (lu.singular()) {
        return null;
      }
      double offPlane = 0;
      for (int i = 0; i <= n; i++) {
        offPlane += normal[i] * (x[i] - guess[i]);
      }
      double[] step = lu.solve(point(Vectors.select(residual, active), offPlane));
      double change = Vectors.scaledNorm(step, sizes(x));
      for (int a = 0; a < active.length; a++) {
        int i = active[a];
        x[i] = infected[i] ? Newton.keepPositive(x[i], -step[a], true) : x[i] - step[a];
      }
      x[n] = Math.max(range.low, Math.min(range.high, x[n] - step[active.length]));
      if (change <= 1e-10 || change < 1e-7 && change > before / 2) {
        boolean leaks =
            Vectors.where(n, i -> infected[i] && x[i] == 0 && residual[i] > 0).length > 0;
        return leaks ? null : x;
      }
      if (!Double.isFinite(change)) {
        return null;
      }
      before = change;
    }
    return null;
  }

  /** The direction of the branch at a point, with a product of 1 with the normal; or null. */
  double[] tangent(double[] x, double[] normal) {
    Lu lu =
        Interrupts.attempt(
            () -> {
              EquilibriumEquations balance = balance(x[n]);
              return bordered(balance, balance.steady().at(state(x)), x, normal);
            },
            error -> null);
    if (lu == null || lu.singular()) {
      return null;
    }
    double[] solved = lu.solve(point(new double[active.length], 1));
    double[] tangent = point(new double[n], solved[active.length]);
    for (int a = 0; a < active.length; a++) {
      tangent[active[a]] = solved[a];
    }
    return Double.isFinite(Vectors.norm(tangent)) ? tangent : null;
  }

  private double[] sizes(double[] x) {
    double least = 1e-4 * Vectors.norm(state(x)) + 1e-100;
    return point(
        Arrays.stream(active)
            .mapToDouble(i -> infected[i] ? x[i] : Math.max(Math.abs(x[i]), least))
            .toArray(),
        Math.max(Math.abs(x[n]), 1e-3 * (range.high - range.low)));
  }

  /** The Jacobian, with a column for the parameter, by a difference, and the normal as a row. */
  private Lu bordered(EquilibriumEquations balance, SteadyPoint at, double[] x, double[] normal) {
    double[] residual = balance.residual(at);
    boolean[] deflated = infected.clone();
    balance.totals().forEach(total -> deflated[total.row()] = false);
    Sparse jacobian = Newton.matrix(balance.jacobian(at), active, deflated, residual, state(x));
    double width = range.high - range.low;
    double h = Math.min(1e-3 * width, Math.max(1e-7 * Math.abs(x[n]), 1e-10 * width));
    double beside = x[n] + (x[n] - range.low < width / 2 ? h : -h);
    EquilibriumEquations shifted = balance(beside);
    double[] moved = shifted.residual(shifted.steady().at(state(x)));
    int m = active.length;
    Sparse.Builder result = new Sparse.Builder(m + 1, m + 1);
    for (int a = 0; a < m; a++) {
      result.addRow(jacobian, a, 1);
      result.add(m, (moved[active[a]] - residual[active[a]]) / (beside - x[n]));
      result.endRow();
    }
    for (int a = 0; a <= m; a++) {
      result.add(a, normal[a < m ? active[a] : n]);
    }
    result.endRow();
    return Lu.of(result.build(), sizes(x));
  }

  /** At a transcritical point, the proportions in which the empty infected variables fill. */
  double[] invaders(double[] x) {
    int[] empty = Vectors.where(n, i -> infected[i] && x[i] == 0);
    SteadyRates steady = range.models.apply(x[n]);
    Sparse block = steady.at(state(x)).jacobian().select(empty, empty);
    Sparse.Builder shifted = new Sparse.Builder(empty.length, empty.length);
    for (int e = 0; e < empty.length; e++) {
      shifted.addRow(block, e, -1);
      shifted.add(e, 1e-10 * Math.abs(block.get(e, e)) + 1e-100);
      shifted.endRow();
    }
    Lu lu = Lu.of(shifted.build(), null);
    double[] direction = new double[n + 1];
    double[] v = new double[empty.length];
    Arrays.fill(v, 1);
    // Inverse iteration; what still shrinks in its last pass belongs to other infections.
    for (int pass = 0; pass < 3 && !lu.singular(); pass++) {
      double[] next = lu.solve(v.clone());
      double largest = Vectors.norm(next);
      for (int e = 0; e < empty.length; e++) {
        double share = Math.abs(next[e]) / largest;
        direction[empty[e]] = share > v[e] / 2 ? share : 0;
        v[e] = share;
      }
    }
    return direction;
  }
}
