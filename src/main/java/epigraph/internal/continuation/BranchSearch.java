package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Progress;
import epigraph.internal.Text;
import epigraph.internal.Warnings;
import epigraph.internal.continuation.ArclengthContinuation.OrientedPoint;
import epigraph.internal.equilibrium.EquilibriumSearch;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.SteadyRates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;

/**
 * All the branches of equilibria that can be found in a parameter's range.
 *
 * <p>Source: {@link ArclengthContinuation} with branch switching. Its seeds are the equilibria at a
 * few values of the parameter, and a {@link BranchSwitch} at each transcritical point and each end
 * of a branch.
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

  /**
   * Shares at which to search for branches that only just reach into the range. A model often
   * degenerates so near an end, so these values say nothing about sizes, and a search may fail.
   */
  private static final double[] EDGE_SAMPLES = {1.3e-6, 1 - 1.3e-6};

  /** A guard: n groups that are cut off from one another can have 2^n branches. */
  private static final int MAX_BRANCHES = 100;

  /** A variable below this share of the largest is empty but for rounding. */
  private static final double EMPTY_SHARE = 1e-14;

  /** A variable that is empty at every seed is given this share as its size. Empirical. */
  private static final double DEFAULT_SHARE = 1e-3;

  // Bifurcations of one kind are one, met from two branches, if their values agree to the first
  // share and their states to the second. The values are empirical.
  private static final double SAME_VALUE = 1e-7;
  private static final double SAME_STATE = 1e-4;

  /** Within this share of the range from its end, a new branch may lie wholly outside it. */
  private static final double RANGE_EDGE = 1e-4;

  /** A point of a branch, and whether no root has a positive real part. */
  public record EquilibriumPoint(double[] x, boolean stable) {}

  /** A bifurcation: a fold, or else a Hopf point if it has a frequency, or else transcritical. */
  public record Event(double[] x, boolean fold, double frequency) {
    boolean isTranscritical() {
      return !fold && frequency == 0;
    }
  }

  private final ParameterRange range;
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
    List<double[]> seeds = seeds(new ParameterRange(models, state, low, high));
    // Without a state the only totals are those that are zero at every equilibrium found.
    double[] totals = state == null ? EquilibriumProblem.state(seeds.get(0)) : state;
    range = new ParameterRange(models, totals, low, high);
    typicalSizes = typicalSizes(seeds);
    try (Progress progress = Progress.start("Following branches", seeds.size())) {
      for (double[] seed : seeds) {
        if (!followFound(seed, progress)) {
          warnOfLostSeed(seed);
        }
        progress.advance();
      }
      for (double share : EDGE_SAMPLES) {
        edgeSeeds(range.at(share), state).forEach(seed -> followFound(seed, progress));
      }
    }
    if (curves.isEmpty()) {
      throw new EpigraphException(
          "No branch could be followed: the equilibria are not isolated, or a rate has no slope"
              + " there. Look at one value with equilibria() and stability().");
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

  /**
   * The equilibria at the sampled values. A failure at one value is fatal only if all are empty.
   */
  private static List<double[]> seeds(ParameterRange range) {
    List<double[]> seeds = new ArrayList<>();
    Map<Double, EpigraphException> failures = new LinkedHashMap<>();
    try (Progress progress = Progress.start("Finding equilibria", SAMPLES.length)) {
      for (double share : SAMPLES) {
        double value = range.at(share);
        Interrupts.attempt(
            () -> seeds.addAll(equilibria(range.models(), range.state(), value)),
            error -> failures.put(value, error));
        progress.advance();
      }
    }
    if (seeds.isEmpty()) {
      throw failures.isEmpty()
          ? new EpigraphException(
              "No equilibrium was found in the range. See what simulate() does.")
          : failures.values().iterator().next();
    }
    failures.forEach(
        (value, error) ->
            Warnings.raise(
                "search failed on a branch",
                "A branch may be missing, since the search for equilibria failed at %s of %s values. At %s: %s"
                    .formatted(
                        failures.size(), SAMPLES.length, Text.number(value), error.getMessage())));
    return seeds;
  }

  /** The equilibria at a value next to an end, unless the model has degenerated there. */
  private List<double[]> edgeSeeds(double value, double[] state) {
    Supplier<List<double[]>> search =
        () ->
            countTotals(value) == countTotals(range.at(SAMPLES[0]))
                ? equilibria(range.models(), state, value)
                : List.of();
    return Warnings.collect(() -> Interrupts.attempt(search, error -> List.<double[]>of())).value();
  }

  private int countTotals(double value) {
    SteadyRates steady = range.models().apply(value);
    return steady.totals(steady.variables(i -> true)).size();
  }

  private static List<double[]> equilibria(
      DoubleFunction<SteadyRates> models, double[] state, double value) {
    return new EquilibriumSearch(models.apply(value), state)
        .all().stream().map(y -> EquilibriumProblem.point(y, value)).toList();
  }

  /** The largest size of each variable among the seeds. */
  private static double[] typicalSizes(List<double[]> seeds) {
    double[] sizes = new double[seeds.get(0).length - 1];
    seeds.forEach(x -> Arrays.setAll(sizes, i -> Math.max(sizes[i], Math.abs(x[i]))));
    double largest = Vectors.norm(sizes);
    double fallback = largest > 0 ? DEFAULT_SHARE * largest : 1;
    Arrays.setAll(sizes, i -> sizes[i] > EMPTY_SHARE * largest ? sizes[i] : fallback);
    return sizes;
  }

  /**
   * A seed in which the uninfected that are empty but for rounding are exactly so. Otherwise seeds
   * of one branch would seem to lie on several.
   */
  private double[] withoutRounding(double[] seed) {
    SteadyRates steady = range.models().apply(seed[seed.length - 1]);
    double[] y = EquilibriumProblem.state(seed);
    double rounding = EMPTY_SHARE * Vectors.norm(y);
    int[] empty =
        Vectors.where(y.length, i -> !steady.isInfected(i) && y[i] < rounding && y[i] > 0);
    Arrays.stream(empty).forEach(i -> y[i] = 0);
    double[] rates = steady.at(y).rates();
    if (Arrays.stream(empty).anyMatch(i -> rates[i] != 0)) {
      Arrays.stream(empty).forEach(i -> y[i] = seed[i]);
    }
    return EquilibriumProblem.point(y, seed[y.length]);
  }

  private static void warnOfLostSeed(double[] seed) {
    Warnings.raise(
        "equilibrium on no branch",
        "An equilibrium at the value %s is left out, since it is not isolated or a rate has no slope there. See equilibria() at that value."
            .formatted(Text.number(seed[seed.length - 1])));
  }

  private boolean followFound(double[] seed, Progress progress) {
    double[] fixedParameter = EquilibriumProblem.point(new double[seed.length - 1], 1);
    return follow(new BranchSwitch.Seed(withoutRounding(seed), fixedParameter), progress);
  }

  /**
   * Follows the branch through a seed unless it is known, and then those that meet it. Returns
   * whether the seed lies on a branch.
   */
  private boolean follow(BranchSwitch.Seed seed, Progress progress) {
    if (branches.stream().anyMatch(branch -> branch.contains(seed.x()))) {
      return true;
    }
    EquilibriumProblem problem = new EquilibriumProblem(range, seed.x());
    if (!problem.hasSpectrum(seed.x())) {
      return false;
    }
    ArclengthContinuation branch =
        new ArclengthContinuation(
            problem, seed.x(), seed.normal(), typicalSizes, progress::refresh);
    if (branch.points().size() < 2) {
      return false;
    }
    if (branches.size() == MAX_BRANCHES) {
      throw new EpigraphException(
          "There are over "
              + MAX_BRANCHES
              + " branches, as when many groups are cut off from one another. Link the groups, or"
              + " study them apart.");
    }
    branches.add(branch);
    BifurcationLocator locator = new BifurcationLocator(branch, progress::refresh);
    curves.add(locator.curve());
    List<BifurcationLocator.LocatedEvent> fresh =
        locator.events().stream().filter(found -> isNew(found.event(), branch)).toList();
    fresh.forEach(found -> events.add(found.event()));
    for (BifurcationLocator.LocatedEvent found : fresh) {
      if (found.event().isTranscritical()) {
        OrientedPoint point = new OrientedPoint(found.event().x, found.tangent());
        List<BranchSwitch.Seed> crossing = new BranchSwitch(branch, point).crossing();
        crossing.forEach(next -> follow(next, progress));
        // On a line of equilibria, as in a closed SIR model, no other branch need cross.
        if (crossing.isEmpty() && !locator.isNeutral()) {
          warnOfLoneCrossing(point.x());
        }
      }
    }
    for (OrientedPoint turn : locator.pitchforks()) {
      List<BranchSwitch.Seed> stem = new BranchSwitch(branch, turn).stem();
      stem.forEach(next -> follow(next, progress));
      if (stem.isEmpty()) {
        warnOfLoneCrossing(turn.x());
      }
    }
    for (int end : new int[] {0, branch.points().size() - 1}) {
      new BranchSwitch(branch, branch.points().get(end))
          .remaining()
          .forEach(next -> follow(next, progress));
    }
    return true;
  }

  private boolean isNew(Event event, ArclengthContinuation branch) {
    int n = typicalSizes.length;
    return events.stream()
        .filter(old -> old.fold == event.fold && old.frequency > 0 == event.frequency > 0)
        .filter(old -> Math.abs(old.x[n] - event.x[n]) < SAME_VALUE * range.scale(old.x[n]))
        .noneMatch(old -> branch.coarseDistance(old.x, event.x) < SAME_STATE);
  }

  private void warnOfLoneCrossing(double[] x) {
    double value = x[x.length - 1];
    if (value > range.at(RANGE_EDGE) && value < range.at(1 - RANGE_EDGE)) {
      Warnings.raise(
          "no branch crosses",
          "A root passes zero at the value %s, but no second branch could be started there, so one may be missing. See equilibria() on both sides."
              .formatted(Text.number(value)));
    }
  }
}
