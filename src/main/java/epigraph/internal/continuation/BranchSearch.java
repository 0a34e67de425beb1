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
 * All the branches of equilibria that can be found in a parameter's range. They start from the
 * equilibria at a few values, and from each transcritical point of a branch already followed. A
 * point is a state with the parameter's value appended.
 */
public final class BranchSearch {
  /** Shares of the range at which to search; uneven, so as to miss round, special values. */
  private static final double[] SAMPLES = {0.5137, 0.9993, 7e-4, 0.2471, 0.7559, 0.1093, 0.0311};

  private static final int MOST_BRANCHES = 100;

  /** A point of a branch, and whether no root has a positive real part. */
  public record Spot(double[] x, boolean stable) {}

  /** A bifurcation: a fold, or else a Hopf point if it has a frequency, or else transcritical. */
  public record Event(double[] x, boolean fold, double frequency) {}

  private final EquilibriumProblem.Range range;
  private final List<ArclengthContinuation> arcs = new ArrayList<>();
  private final List<List<Spot>> curves = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();
  private double[] typical;

  /** Follows them. The state gives the totals, and may be null if the model conserves none. */
  public BranchSearch(DoubleFunction<SteadyRates> models, double[] state, double low, double high) {
    range = new EquilibriumProblem.Range(models, state, low, high);
    List<double[]> seeds = seeds();
    try (Progress progress = Progress.start("Following branches", seeds.size())) {
      for (double[] seed : seeds) {
        follow(seed, EquilibriumProblem.point(new double[seed.length - 1], 1), progress);
        progress.advance();
      }
    }
  }

  /** The branches, each as its points in order, with the bifurcations among them. */
  public List<List<Spot>> curves() {
    return curves;
  }

  /** The bifurcations, in no order. */
  public List<Event> events() {
    return events;
  }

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
    int n = seeds.get(0).length - 1;
    double population = Vectors.norm(EquilibriumProblem.state(seeds.get(0)));
    typical = EquilibriumProblem.point(new double[n], range.high() - range.low());
    for (int i = 0; i < n; i++) {
      int variable = i;
      double largest = seeds.stream().mapToDouble(x -> Math.abs(x[variable])).max().orElseThrow();
      typical[i] = largest > 1e-9 * population ? largest : population > 0 ? 1e-3 * population : 1;
    }
    return seeds;
  }

  private void follow(double[] seed, double[] normal, Progress progress) {
    if (arcs.stream().anyMatch(arc -> arc.passes(seed))) {
      return;
    }
    ArclengthContinuation arc =
        new ArclengthContinuation(
            new EquilibriumProblem(range, seed), seed, normal, typical, progress::refresh);
    if (arc.knots().size() < 2) {
      return;
    }
    if (arcs.size() == MOST_BRANCHES) {
      throw new EpigraphException(
          "There are over "
              + MOST_BRANCHES
              + " branches, as when many groups are cut off from one another. Link the groups, or"
              + " study them apart.");
    }
    arcs.add(arc);
    for (Event event : classify(arc, progress)) {
      if (events.stream().noneMatch(other -> arc.distance(other.x, event.x) < 1e-7)) {
        events.add(event);
        if (!event.fold && event.frequency == 0) {
          branchOff(arc.family(), event.x, progress);
        }
      }
    }
  }

  /** Records the branch with its stability, and returns its bifurcations. */
  private List<Event> classify(ArclengthContinuation arc, Progress progress) {
    List<Spot> curve = new ArrayList<>();
    List<Event> found = new ArrayList<>();
    int before = -1;
    for (int k = 0; k < arc.knots().size(); k++) {
      progress.refresh();
      double[] x = arc.knots().get(k).x();
      int unstable = unstable(arc.family(), x);
      if (before >= 0 && unstable >= 0 && unstable != before) {
        for (Event event : BifurcationLocator.after(arc, k - 1, before, unstable)) {
          found.add(event);
          curve.add(new Spot(event.x, false));
        }
      }
      if (unstable >= 0) {
        curve.add(new Spot(x, unstable == 0));
      }
      before = unstable;
    }
    curves.add(curve);
    return found;
  }

  /** The number of unstable roots; -1 at an end of the range where the model degenerates. */
  private int unstable(EquilibriumProblem family, double[] x) {
    double value = x[x.length - 1];
    return value == range.low() || value == range.high()
        ? Interrupts.attempt(() -> family.spectrum(x).countUnstable(), error -> -1)
        : family.spectrum(x).countUnstable();
  }

  /** Follows the branch that leaves a transcritical point with more infected, if there is one. */
  private void branchOff(EquilibriumProblem parent, double[] x, Progress progress) {
    double[] direction = parent.invaders(x);
    double length = Vectors.scaledNorm(direction, typical);
    if (!(length > 0)) {
      return;
    }
    double[] guess = x.clone();
    Vectors.add(guess, x.length, 20 * ArclengthContinuation.MARGIN / length, direction);
    double[] normal = new double[x.length];
    Arrays.setAll(normal, i -> direction[i] / typical[i] / typical[i]);
    EquilibriumProblem family = new EquilibriumProblem(range, guess);
    double[] seed = family.correct(guess, normal);
    if (seed != null && !family.isNegative(seed)) {
      follow(seed, normal, progress);
    }
  }
}
