package epigraph.internal.fit;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Parallel;
import epigraph.internal.fit.LevenbergMarquardt.End;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The search for the best fit: rough descents from the first guess and from the best of a seeded
 * sample around it, then a precise descent from the lowest end.
 *
 * @param rough the predictions at a point, quickly
 * @param precise the same, to about ten digits
 */
public record Multistart(
    ParameterBounds box,
    UnaryOperator<double[]> rough,
    UnaryOperator<double[]> precise,
    Criterion criterion) {
  private static final int SAMPLES_AN_UNKNOWN = 12;
  private static final int FEWEST_RESTARTS = 3;
  private static final int MOST_RESTARTS = 9;
  private static final int ROUGH_STEPS = 50;

  /** The best fit, followed by the ends of the rough descents. Throws unless the best converged. */
  public List<End> search(int mostSteps) {
    List<double[]> starts = new ArrayList<>(List.of(box.guess(), box.guess()));
    starts.addAll(promising());
    End[] ends = new End[starts.size()];
    String[] failures = new String[starts.size()];
    Parallel.run(
        "Fit",
        starts.size(),
        i ->
            ends[i] =
                Interrupts.attempt(
                    () -> descend(starts.get(i), i % 3 > 0),
                    error -> {
                      failures[i] = error.getMessage();
                      return null;
                    }));
    List<End> found = new ArrayList<>(Arrays.stream(ends).filter(Objects::nonNull).toList());
    if (found.isEmpty()) {
      throw new EpigraphException(
          "The fit cannot begin at %s, or at any point tried around it. %s"
              .formatted(box.describe(box.guess()), failures[0]));
    }
    // Among equally good ends the first wins, which is the one reached from the user's guess.
    double tie = 1 - 0.05 / criterion.size();
    double exact = criterion.costOfMissing(1e-4);
    End lowest = found.stream().reduce((a, b) -> b.cost() < tie * a.cost() - exact ? b : a).get();
    End best = new LevenbergMarquardt(box, precise, criterion, true).from(lowest, mostSteps);
    if (best.failure() != null) {
      throw new EpigraphException(
          "The fit did not converge: %s Its last values were %s. Give bounds or a better first guess, or estimate fewer unknowns."
              .formatted(best.failure(), box.describe(best.x())));
    }
    found.add(0, best);
    return found;
  }

  private End descend(double[] start, boolean logarithmsFirst) {
    LevenbergMarquardt descent = new LevenbergMarquardt(box, rough, criterion, false);
    if (!logarithmsFirst) {
      return descent.from(start, ROUGH_STEPS);
    }
    LevenbergMarquardt approach =
        new LevenbergMarquardt(box, rough, criterion.logarithmic(), false);
    return descent.from(approach.from(start, ROUGH_STEPS / 2), ROUGH_STEPS);
  }

  private List<double[]> promising() {
    Random random = new Random(1);
    double[][] points = new double[SAMPLES_AN_UNKNOWN * (box.size() + 1)][box.size()];
    for (int q = 0; q < points.length; q++) {
      double decades = 1 + q % 3;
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
        .limit(Math.max(FEWEST_RESTARTS, Math.min(MOST_RESTARTS, 2 * box.size() - 3)))
        .map(q -> points[q])
        .toList();
  }

  /** A value within so many powers of ten of the guess, or else anywhere between the bounds. */
  private double draw(int i, double decades, Random random) {
    double lower = box.lower()[i];
    double upper = box.upper()[i];
    boolean negative = lower < 0 && random.nextBoolean();
    double size = box.typical(i) * Math.pow(10, decades * (2 * random.nextDouble() - 1));
    double value = negative ? -size : size;
    boolean anywhere = box.clamp(i, value) != value || random.nextInt(4) == 0;
    return box.clamp(
        i,
        anywhere && Double.isFinite(upper - lower)
            ? lower + (upper - lower) * random.nextDouble()
            : value);
  }
}
