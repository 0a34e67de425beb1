package epigraph.internal.equilibrium;

import epigraph.internal.Interrupts;
import epigraph.internal.Warnings;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.solve.Counter;
import epigraph.internal.solve.Problem;
import epigraph.internal.solve.Simulation;
import epigraph.internal.solve.Solution;
import epigraph.internal.steady.SteadyRates;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A rough run in legs, each ten times as long as the last, to see where a model goes. It needs no
 * unit of time: the first leg is set by the fastest rate. It gives up on a run that fails, grows
 * without bound, or keeps the solver busy, as an oscillation does.
 */
final class LongRun {
  /** Newton's method makes the end exact, so the run need only stay in the right basin. */
  private static final double TOLERANCE = 1e-4;

  /** The first leg, in units of the fastest time: enough to see a fast epidemic through. */
  private static final double FIRST_LEG = 100;

  private static final double LEG_GROWTH = 10;

  /** So many legs reach rates that are slower than the fastest by all the digits that count. */
  private static final int MOST_LEGS = 12;

  /** A leg with more steps has tens of oscillations, and the next would cost ten times as much. */
  private static final int MOST_STEPS = 600;

  /** A state that has grown by this factor, and is still doubling in a leg, has no bound. */
  private static final double UNBOUNDED = 1e6;

  /** Growth by this factor ends a run, well before it overflows. */
  private static final double OVERFLOWING = 1e30;

  /**
   * A variable that is below this share of its peak, and halves in half a leg, may be dying out.
   */
  private static final double FADED = 1e-3;

  /** The states of a leg's second half that its mean is taken over. */
  private static final int SAMPLES = 64;

  private final SteadyRates steady;
  private final BitSet counted;
  private final double firstSize;
  private final double[] peaks;
  private double[] end;
  private Solution leg;
  private double length;
  private int legs;
  private boolean doubling;

  LongRun(SteadyRates steady, double[] start) {
    this.steady = steady;
    counted = steady.variables(i -> true);
    end = start;
    peaks = start.clone();
    firstSize = size(start);
    Sparse jacobian = steady.at(start).jacobian();
    // A waiting of no length has a stand-in for an infinite rate, which sets no time scale.
    double fastest =
        counted.stream()
            .mapToDouble(i -> Math.abs(jacobian.get(i, i)))
            .filter(rate -> rate > 0 && rate * SteadyRates.SHORTEST_STAY < TOLERANCE)
            .max()
            .orElse(1);
    length = FIRST_LEG / fastest / LEG_GROWTH;
  }

  private double size(double[] y) {
    return counted.stream().mapToDouble(i -> Math.abs(y[i])).max().orElse(0);
  }

  /** Runs the next leg, and says whether there was one. */
  boolean advance() {
    if (legs++ == MOST_LEGS
        || leg != null && leg.mesh().length > MOST_STEPS
        || size(end) > OVERFLOWING * (1 + firstSize)) {
      return false;
    }
    length *= LEG_GROWTH;
    Problem problem = new Problem(steady.compiled(), end, null, length, TOLERANCE, Counter.NONE);
    Solution next =
        Warnings.collect(() -> Interrupts.attempt(() -> Simulation.solve(problem), error -> null))
            .value();
    if (next == null) {
      return false;
    }
    leg = next;
    doubling = size(leg.at(length)) > 2 * size(end);
    end = leg.at(length);
    Arrays.setAll(peaks, i -> Math.max(peaks[i], end[i]));
    return true;
  }

  /** The state at the end of the last leg. */
  double[] end() {
    return end;
  }

  /** That state without the variables that seem to be dying out. */
  double[] withoutFading() {
    double[] halfway = leg.at(leg.problem().end() / 2);
    double[] y = end.clone();
    Arrays.setAll(
        y, i -> end[i] >= 0 && end[i] <= FADED * peaks[i] && end[i] <= halfway[i] / 2 ? 0 : end[i]);
    return y;
  }

  /** The mean over the second half of the last leg, which lies inside an oscillation. */
  double[] mean() {
    double[] mean = new double[end.length];
    for (int q = 1; leg != null && q <= SAMPLES; q++) {
      Vectors.add(
          mean,
          mean.length,
          1.0 / SAMPLES,
          leg.at(leg.problem().end() * (SAMPLES + q) / (2 * SAMPLES)));
    }
    return leg == null ? end : mean;
  }

  /** Whether the run has been growing without bound. */
  boolean isUnbounded() {
    return doubling && size(end) > UNBOUNDED * firstSize;
  }
}
