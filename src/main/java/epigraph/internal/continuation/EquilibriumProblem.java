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
 * The equations of the equilibria with one support, over a parameter's range, and their corrector.
 * The support is the set of infected variables that are not empty.
 *
 * <p>Source: Newton's method on the bordered system of pseudo-arclength continuation (Keller,
 * 1977). As in {@link Newton}, each infected equation is divided by its variable, so these
 * equilibria stay apart from those with a smaller support.
 *
 * <p>Stopping rule: the relative step is below {@link #STEP_TOLERANCE}, or is small and no longer
 * halves.
 *
 * <p>Cost: a Jacobian, the residual at a second value of the parameter, and a sparse LU
 * factorisation a step.
 */
final class EquilibriumProblem {
  /** A good prediction needs few steps. After more, a shorter one is the better cure. Empirical. */
  private static final int MAX_STEPS = 12;

  /** Convergence is nearly quadratic, so the error after such a relative step is rounding. */
  private static final double STEP_TOLERANCE = 1e-10;

  /** A relative step below this that no longer halves has met rounding, and is accepted. */
  private static final double STALL_TOLERANCE = 1e-7;

  /** A variable may be negative by this share of the largest, through rounding alone. */
  private static final double NEGATIVE_NOISE = 1e-13;

  // A value near zero has no relative error to speak of. So steps are measured against at least
  // these shares of the largest variable and of the range. The values are empirical.
  private static final double MIN_STATE_SCALE = 1e-4;
  private static final double MIN_PARAMETER_SCALE = 1e-3;

  /** The relative step of the derivative in the parameter: near the root of the precision. */
  private static final double DIFFERENCE_STEP = 1e-7;

  // As a share of the range, that step is large enough to exist at a parameter of zero, and small
  // enough to stay inside a narrow range.
  private static final double MIN_DIFFERENCE_STEP = 1e-10;
  private static final double MAX_DIFFERENCE_STEP = 1e-3;

  /** The relative shift of inverse iteration: it makes a singular matrix just invertible. */
  private static final double SHIFT = 1e-10;

  /** With so small a shift one pass finds the eigenvector; the others show which entries last. */
  private static final int INVERSE_ITERATIONS = 3;

  /** Keeps a divisor above zero, and is far below any real size. */
  private static final double TINY = 1e-100;

  /**
   * A model over a parameter's range.
   *
   * @param state gives the totals; null if the model conserves none
   */
  record ParameterRange(
      DoubleFunction<SteadyRates> models, double[] state, double low, double high) {}

  private final ParameterRange range;
  private final double[] seed;
  private final int n;

  /** The unknowns: all variables but the infected ones outside the support, which stay zero. */
  private final int[] active;

  private final boolean[] infected;
  private final boolean[] signed;
  private final boolean diseaseFree;

  /** The problem whose support is that of the seed. */
  EquilibriumProblem(ParameterRange range, double[] seed) {
    this.range = range;
    this.seed = seed;
    n = seed.length - 1;
    SteadyRates steady = range.models.apply(seed[n]);
    infected = steady.model().mark(Compartment::infected);
    signed = steady.model().mark(Compartment::signed);
    active = steady.variables(i -> seed[i] > 0 || !infected[i]).stream().toArray();
    diseaseFree = Arrays.stream(active).noneMatch(i -> infected[i]);
  }

  ParameterRange range() {
    return range;
  }

  /** Whether a variable is infected and not empty. */
  boolean inSupport(int i) {
    return i < n && infected[i] && seed[i] > 0;
  }

  /** Whether a point has this support. */
  boolean hasSameSupport(double[] x) {
    return Vectors.where(n, i -> infected[i] && x[i] > 0 != seed[i] > 0).length == 0;
  }

  /** Whether a point has a negative number of people somewhere, beyond rounding. */
  boolean isNegative(double[] x) {
    double noise = NEGATIVE_NOISE * Vectors.norm(state(x));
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
    return EquilibriumEquations.of(
        steady, steady.variables(i -> !diseaseFree || !infected[i]), totals);
  }

  /** The equilibrium in the plane through the guess with this normal, or null if none is near. */
  double[] correct(double[] guess, double[] normal) {
    return Interrupts.attempt(() -> newton(guess, normal), error -> null);
  }

  private double[] newton(double[] guess, double[] normal) {
    double[] x = guess.clone();
    double lastChange = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MAX_STEPS && hasSameSupport(x); iteration++) {
      Interrupts.check();
      EquilibriumEquations balance = balance(x[n]);
      SteadyPoint at = balance.steady().at(state(x));
      double[] residual = balance.residual(at);
      Lu lu = borderedJacobian(balance, at, x, normal);
      if (lu.singular()) {
        return null;
      }
      double offPlane = 0;
      for (int i = 0; i <= n; i++) {
        offPlane += normal[i] * (x[i] - guess[i]);
      }
      double[] step = lu.solve(point(Vectors.select(residual, active), offPlane));
      double change = Vectors.scaledNorm(step, scales(x));
      for (int a = 0; a < active.length; a++) {
        int i = active[a];
        x[i] = infected[i] ? Newton.stepInfected(x[i], -step[a]) : x[i] - step[a];
      }
      x[n] = Math.max(range.low, Math.min(range.high, x[n] - step[active.length]));
      boolean stalled = change < STALL_TOLERANCE && change > lastChange / 2;
      if (change <= STEP_TOLERANCE || stalled) {
        return fillsEmptyInfected(x, residual) ? null : x;
      }
      if (!Double.isFinite(change)) {
        return null;
      }
      lastChange = change;
    }
    return null;
  }

  /** Whether people flow into an infected variable held at zero, so that x is no equilibrium. */
  private boolean fillsEmptyInfected(double[] x, double[] residual) {
    return Vectors.where(n, i -> infected[i] && x[i] == 0 && residual[i] > 0).length > 0;
  }

  /** The direction of the branch at a point, whose dot product with the normal is 1; or null. */
  double[] tangent(double[] x, double[] normal) {
    Lu lu =
        Interrupts.attempt(
            () -> {
              EquilibriumEquations balance = balance(x[n]);
              return borderedJacobian(balance, balance.steady().at(state(x)), x, normal);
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

  /** The sizes against which steps in the active variables and the parameter are measured. */
  private double[] scales(double[] x) {
    double least = MIN_STATE_SCALE * Vectors.norm(state(x)) + TINY;
    return point(
        Arrays.stream(active)
            .mapToDouble(i -> infected[i] ? x[i] : Math.max(Math.abs(x[i]), least))
            .toArray(),
        Math.max(Math.abs(x[n]), MIN_PARAMETER_SCALE * (range.high - range.low)));
  }

  /** The factors of the Jacobian, with a column for the parameter and the normal as a last row. */
  private Lu borderedJacobian(
      EquilibriumEquations balance, SteadyPoint at, double[] x, double[] normal) {
    double[] residual = balance.residual(at);
    boolean[] deflated = infected.clone();
    balance.totals().forEach(total -> deflated[total.row()] = false);
    Sparse jacobian = Newton.matrix(balance.jacobian(at), active, deflated, residual, state(x));
    double beside = nearbyParameter(x[n]);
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
    return Lu.of(result.build(), scales(x));
  }

  /** The second value for a one-sided difference. It lies towards the middle of the range. */
  private double nearbyParameter(double value) {
    double width = range.high - range.low;
    double wanted = Math.max(DIFFERENCE_STEP * Math.abs(value), MIN_DIFFERENCE_STEP * width);
    double h = Math.min(MAX_DIFFERENCE_STEP * width, wanted);
    return value + (value - range.low < width / 2 ? h : -h);
  }

  /**
   * At a transcritical point, the proportions in which the empty infected variables fill. That is
   * the null vector of their block of the Jacobian, found by inverse iteration.
   */
  double[] invasionDirection(double[] x) {
    int[] empty = Vectors.where(n, i -> infected[i] && x[i] == 0);
    SteadyRates steady = range.models.apply(x[n]);
    Sparse block = steady.at(state(x)).jacobian().select(empty, empty);
    Sparse.Builder shifted = new Sparse.Builder(empty.length, empty.length);
    for (int e = 0; e < empty.length; e++) {
      shifted.addRow(block, e, -1);
      shifted.add(e, SHIFT * Math.abs(block.get(e, e)) + TINY);
      shifted.endRow();
    }
    Lu lu = Lu.of(shifted.build(), null);
    double[] direction = new double[n + 1];
    double[] iterate = new double[empty.length];
    Arrays.fill(iterate, 1);
    for (int pass = 0; pass < INVERSE_ITERATIONS && !lu.singular(); pass++) {
      double[] next = lu.solve(iterate.clone());
      double largest = Vectors.norm(next);
      for (int e = 0; e < empty.length; e++) {
        double share = Math.abs(next[e]) / largest;
        // An entry that still shrinks in the last pass belongs to an infection that stays absent.
        direction[empty[e]] = share > iterate[e] / 2 ? share : 0;
        iterate[e] = share;
      }
    }
    return direction;
  }
}
