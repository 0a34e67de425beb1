package epigraph.internal.fit;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Parallel;
import epigraph.internal.fit.LevenbergMarquardt.DescentPrecision;
import epigraph.internal.fit.LevenbergMarquardt.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The search for the best fit among several local minima.
 *
 * <p>Source: multistart with a screened sample. Rough {@link LevenbergMarquardt} descents start
 * from the first guess and from the best points of a seeded sample around it. A precise descent
 * then finishes the lowest.
 *
 * <p>Stopping rule: the number of starts is fixed, so the global minimum can be missed.
 *
 * <p>Cost: one rough run for each point of the sample, 5 to 11 rough descents in parallel, and one
 * precise descent.
 *
 * @param rough the predictions at a point, quickly
 * @param precise the same, to about ten digits
 */
public record Multistart(
    ParameterBounds bounds,
    UnaryOperator<double[]> rough,
    UnaryOperator<double[]> precise,
    Criterion criterion) {
  // The effort of the search, which grows with the number of unknowns. The values are empirical.
  private static final int SAMPLES_PER_UNKNOWN = 12;
  private static final int MIN_RESTARTS = 3;
  private static final int MAX_RESTARTS = 9;
  private static final int ROUGH_STEPS = 50;

  /** Points of the sample lie within one, two, and up to this many powers of ten of the guess. */
  private static final int MAX_DECADES = 3;

  /** One value in so many is drawn evenly between finite bounds, in case the guess is far off. */
  private static final int UNIFORM_ONE_IN = 4;

  /** One descent in so many skips the logarithmic stage, whose minimum can mislead. Empirical. */
  private static final int DIRECT_ONE_IN = 3;

  /** Costs within this share of the mean squared residual tie: five negligible rough gains. */
  private static final double TIE = 0.05;

  /**
   * Returns the best fit, followed by the results of the rough descents.
   *
   * @param maxSteps of the precise descent
   * @throws EpigraphException if the model fails at every start, or the best does not converge
   */
  public List<Estimate> search(int maxSteps) {
    List<Estimate> found = roughDescents();
    Estimate best =
        new LevenbergMarquardt(bounds, precise, criterion, DescentPrecision.PRECISE)
            .from(lowest(found), maxSteps);
    if (best.failure() != null) {
      throw new EpigraphException(
          "The fit did not converge: %s Its last values were %s. Give bounds or a better first guess, or estimate fewer unknowns."
              .formatted(best.failure(), bounds.describe(best.x())));
    }
    found.add(0, best);
    return found;
  }

  private List<Estimate> roughDescents() {
    // The guess comes twice, to descend from it with and without the logarithmic stage.
    List<double[]> starts = new ArrayList<>(List.of(bounds.guess(), bounds.guess()));
    starts.addAll(bestOfSample());
    Estimate[] results = new Estimate[starts.size()];
    String[] failures = new String[starts.size()];
    Parallel.run(
        "Fit",
        starts.size(),
        i ->
            results[i] =
                Interrupts.attempt(
                    () -> descend(starts.get(i), i % DIRECT_ONE_IN > 0),
                    error -> {
                      failures[i] = error.getMessage();
                      return null;
                    }));
    List<Estimate> found =
        new ArrayList<>(Arrays.stream(results).filter(Objects::nonNull).toList());
    if (found.isEmpty()) {
      throw new EpigraphException(
          "The fit cannot begin at %s, or at any point tried around it. %s"
              .formatted(bounds.describe(bounds.guess()), failures[0]));
    }
    return found;
  }

  /** In a tie the first wins, which is the one reached from the user's guess. */
  private Estimate lowest(List<Estimate> found) {
    double factor = 1 - TIE / criterion.size();
    double noise = criterion.roughNoise();
    return found.stream().reduce((a, b) -> b.cost() < factor * a.cost() - noise ? b : a).get();
  }

  private Estimate descend(double[] start, boolean logarithmsFirst) {
    LevenbergMarquardt descent =
        new LevenbergMarquardt(bounds, rough, criterion, DescentPrecision.ROUGH);
    if (!logarithmsFirst) {
      return descent.from(start, ROUGH_STEPS);
    }
    LevenbergMarquardt approach =
        new LevenbergMarquardt(bounds, rough, criterion.logarithmic(), DescentPrecision.ROUGH);
    return descent.from(approach.from(start, ROUGH_STEPS / 2), ROUGH_STEPS);
  }

  /** The points of a random sample that fit best on a logarithmic scale. */
  private List<double[]> bestOfSample() {
    Random random = new Random(1);
    double[][] points = new double[SAMPLES_PER_UNKNOWN * (bounds.size() + 1)][bounds.size()];
    for (int q = 0; q < points.length; q++) {
      double decades = 1 + q % MAX_DECADES;
      Arrays.setAll(points[q], i -> draw(i, decades, random));
    }
    Criterion logarithmic = criterion.logarithmic();
    double[] costs = new double[points.length];
    Parallel.run(
        "First guesses",
        points.length,
        q ->
            costs[q] =
                Interrupts.attempt(
                    () -> logarithmic.cost(rough.apply(points[q])), error -> Double.NaN));
    return IntStream.range(0, points.length)
        .filter(q -> Double.isFinite(costs[q]))
        .boxed()
        .sorted(Comparator.comparingDouble(q -> costs[q]))
        .limit(restarts())
        .map(q -> points[q])
        .toList();
  }

  /** The fewest for up to three unknowns, and two more for each further one. */
  private int restarts() {
    return Math.max(MIN_RESTARTS, Math.min(MAX_RESTARTS, 2 * bounds.size() - 3));
  }

  /** A value within so many powers of ten of the guess, or else anywhere between the bounds. */
  private double draw(int i, double decades, Random random) {
    double lower = bounds.lower()[i];
    double upper = bounds.upper()[i];
    boolean negative = lower < 0 && random.nextBoolean();
    double size = bounds.typical(i) * Math.pow(10, decades * (2 * random.nextDouble() - 1));
    double value = negative ? -size : size;
    boolean uniform = bounds.clamp(i, value) != value || random.nextInt(UNIFORM_ONE_IN) == 0;
    return bounds.clamp(
        i,
        uniform && Double.isFinite(upper - lower)
            ? lower + (upper - lower) * random.nextDouble()
            : value);
  }
}
