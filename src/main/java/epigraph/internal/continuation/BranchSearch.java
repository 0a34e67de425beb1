package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Progress;
import epigraph.internal.equilibrium.EquilibriumSearch;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.SteadyRates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * All the branches of equilibria that can be found in a parameter's range.
 *
 * <p>Source: {@link ArclengthContinuation} with branch switching. Its seeds are the equilibria at a
 * few values of the parameter, and a point beside each transcritical bifurcation that it meets.
 *
 * <p>Stopping rule: every seed has been followed, or lies on a branch that has. An isolated branch
 * between the sampled values is missed.
 *
 * <p>Cost: a search for equilibria at each sampled value, and a count of the unstable roots at each
 * point of each branch.
 */
public final class BranchSearch {
  /** Shares of the range at which to search; uneven, so as to miss round, special values. */
  private static final double[] SAMPLES = {0.5137, 0.9993, 7e-4, 0.2471, 0.7559, 0.1093, 0.0311};

  /** A guard: n groups that are cut off from one another can have 2^n branches. */
  private static final int MAX_BRANCHES = 100;

  // A variable that stays below the first share of the population at every seed has shown no size
  // of its own, and is given the second. The values are empirical.
  private static final double EMPTY_SHARE = 1e-9;
  private static final double DEFAULT_SHARE = 1e-3;

  /** Bifurcations nearer than this are one, met from two branches. */
  private static final double SAME_BIFURCATION = 1e-7;

  /** A new branch starts this far from its bifurcation, clear of the margin where it would end. */
  private static final double SWITCH_DISTANCE = 20 * ArclengthContinuation.MARGIN;

  /** The number of unstable roots where it cannot be counted. */
  private static final int UNKNOWN = -1;

  /** A point of a branch, and whether no root has a positive real part. */
  public record EquilibriumPoint(double[] x, boolean stable) {}

  /** A bifurcation: a fold, or else a Hopf point if it has a frequency, or else transcritical. */
  public record Event(double[] x, boolean fold, double frequency) {}

  private final EquilibriumProblem.ParameterRange range;
  private final double[] typicalSizes;
  private final List<ArclengthContinuation> branches = new ArrayList<>();
  private final List<List<EquilibriumPoint>> curves = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();

  /**
   * Finds and follows the branches.
   *
   * @param models gives the model at a value of the parameter
   * @param state gives the conserved totals; may be null if the model has none
   * @throws EpigraphException if there is no equilibrium, there are too many branches, or one
   *     cannot be followed
   */
  public BranchSearch(DoubleFunction<SteadyRates> models, double[] state, double low, double high) {
    range = new EquilibriumProblem.ParameterRange(models, state, low, high);
    List<double[]> seeds = seeds();
    typicalSizes = typicalSizes(seeds);
    try (Progress progress = Progress.start("Following branches", seeds.size())) {
      for (double[] seed : seeds) {
        follow(seed, EquilibriumProblem.point(new double[seed.length - 1], 1), progress);
        progress.advance();
      }
    }
  }

  /** Returns the branches, each as its points in order, with the bifurcations among them. */
  public List<List<EquilibriumPoint>> curves() {
    return curves;
  }

  /** Returns the bifurcations, in no order. */
  public List<Event> events() {
    return events;
  }

  /** The equilibria at the sampled values. A failure at one value matters only if all are empty. */
  private List<double[]> seeds() {
    List<double[]> seeds = new ArrayList<>();
    List<EpigraphException> failures = new ArrayList<>();
    try (Progress progress = Progress.start("Finding equilibria", SAMPLES.length)) {
      for (double share : SAMPLES) {
        double value = range.low() + share * (range.high() - range.low());
        EquilibriumSearch search =
            new EquilibriumSearch(range.models().apply(value), range.state());
        Interrupts.attempt(
            () ->
                seeds.addAll(
                    search.all().stream().map(y -> EquilibriumProblem.point(y, value)).toList()),
            failures::add);
        progress.advance();
      }
    }
    if (seeds.isEmpty()) {
      throw failures.isEmpty()
          ? new EpigraphException(
              "No equilibrium was found in the range. See what simulate() does.")
          : failures.get(0);
    }
    return seeds;
  }

  /** The largest size of each variable among the seeds, and the width of the range. */
  private double[] typicalSizes(List<double[]> seeds) {
    int n = seeds.get(0).length - 1;
    double population = Vectors.norm(EquilibriumProblem.state(seeds.get(0)));
    double fallback = population > 0 ? DEFAULT_SHARE * population : 1;
    double[] sizes = EquilibriumProblem.point(new double[n], range.high() - range.low());
    for (int i = 0; i < n; i++) {
      int variable = i;
      double largest = seeds.stream().mapToDouble(x -> Math.abs(x[variable])).max().orElseThrow();
      sizes[i] = largest > EMPTY_SHARE * population ? largest : fallback;
    }
    return sizes;
  }

  /** Follows the branch through a seed unless it is known, and then those that cross it. */
  private void follow(double[] seed, double[] normal, Progress progress) {
    if (branches.stream().anyMatch(branch -> branch.contains(seed))) {
      return;
    }
    ArclengthContinuation branch =
        new ArclengthContinuation(
            new EquilibriumProblem(range, seed), seed, normal, typicalSizes, progress::refresh);
    if (branch.points().size() < 2) {
      return;
    }
    if (branches.size() == MAX_BRANCHES) {
      throw new EpigraphException(
          "There are over "
              + MAX_BRANCHES
              + " branches, as when many groups are cut off from one another. Link the groups, or"
              + " study them apart.");
    }
    branches.add(branch);
    for (Event event : addCurve(branch, progress)) {
      if (events.stream().noneMatch(old -> branch.distance(old.x, event.x) < SAME_BIFURCATION)) {
        events.add(event);
        if (!event.fold && event.frequency == 0) {
          switchBranch(branch.problem(), event.x, progress);
        }
      }
    }
  }

  /** Records the branch with its stability, and returns its bifurcations. */
  private List<Event> addCurve(ArclengthContinuation branch, Progress progress) {
    List<EquilibriumPoint> curve = new ArrayList<>();
    List<Event> found = new ArrayList<>();
    int before = UNKNOWN;
    for (int k = 0; k < branch.points().size(); k++) {
      progress.refresh();
      double[] x = branch.points().get(k).x();
      int unstable = countUnstable(branch.problem(), x);
      if (before != UNKNOWN && unstable != UNKNOWN && unstable != before) {
        for (Event event : BifurcationLocator.onSegment(branch, k - 1, before, unstable)) {
          found.add(event);
          curve.add(new EquilibriumPoint(event.x, false));
        }
      }
      if (unstable != UNKNOWN) {
        curve.add(new EquilibriumPoint(x, unstable == 0));
      }
      before = unstable;
    }
    curves.add(curve);
    return found;
  }

  /** The count may fail at an end of the range, where a model often degenerates, as at rate 0. */
  private int countUnstable(EquilibriumProblem problem, double[] x) {
    double value = x[x.length - 1];
    return value == range.low() || value == range.high()
        ? Interrupts.attempt(() -> problem.spectrum(x).countUnstable(), error -> UNKNOWN)
        : problem.spectrum(x).countUnstable();
  }

  /** Follows the branch that leaves a transcritical point with more infected, if there is one. */
  private void switchBranch(EquilibriumProblem parent, double[] x, Progress progress) {
    double[] direction = parent.invasionDirection(x);
    double length = Vectors.scaledNorm(direction, typicalSizes);
    if (!(length > 0)) {
      return;
    }
    double[] guess = x.clone();
    Vectors.add(guess, x.length, SWITCH_DISTANCE / length, direction);
    double[] normal = new double[x.length];
    Arrays.setAll(normal, i -> direction[i] / typicalSizes[i] / typicalSizes[i]);
    EquilibriumProblem problem = new EquilibriumProblem(range, guess);
    double[] seed = problem.correct(guess, normal);
    if (seed != null && !problem.isNegative(seed)) {
      follow(seed, normal, progress);
    }
  }
}
