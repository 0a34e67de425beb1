package epigraph.internal.solve;

import epigraph.internal.linear.Vectors;
import java.util.Arrays;

/**
 * The size against which each variable's error is measured. Infected compartments are held to a
 * relative error however small they get, since that error decides when an epidemic takes off or
 * returns. Floors come from the other variables, never from a fixed number, so units do not matter.
 */
final class ErrorScales {
  /** The least scale: positive, and with room to multiply by a tolerance without underflow. */
  private static final double SMALLEST = 1e-270;

  /**
   * The share of the largest variable below which others are held to an absolute error. Empirical.
   */
  private static final double RELATIVE_FLOOR = 1e-9;

  /** The same with a convolution, whose kernel is itself known only to about 1e-14. */
  private static final double RELATIVE_FLOOR_WITH_MEMORY = 1e-6;

  /** The least scale of an uninfected or waiting variable, as a share of its peak. Empirical. */
  private static final double SHARE_OF_PEAK = 1e-3;

  /** What an infected waiting variable adds to that, as a share of the most infected. Empirical. */
  private static final double SHARE_OF_INFECTED = 1e-4;

  /** The run has stalled if the infected stay within this factor for this many steps. Empirical. */
  private static final double STALL_FACTOR = 2;

  private static final int STALL_STEPS = 1000;

  /** Only a stall below this share of the peak is blamed on rounding. Empirical. */
  private static final double STALL_DEPTH = 1e-4;

  /** Each stall raises the floor by this factor. Empirical. */
  private static final double FLOOR_GROWTH = 1e3;

  private final boolean[] infected;
  private final boolean[] waits;
  private final double[] peak;
  private final ModelSystem.ChainVariables[] chains;
  private final double relativeFloor;

  /** The largest infected variable in the last step that was measured. */
  private double level;

  private double highestLevel;
  private double levelAtStall;
  private int stalledSteps;
  private double roundingFloor = SMALLEST;

  /** For outputs that are marked as infected or waiting, followed in the state by the chains. */
  ErrorScales(
      boolean[] infected, boolean[] waits, ModelSystem.ChainVariables[] chains, boolean hasMemory) {
    this.infected = infected;
    this.waits = waits;
    this.chains = chains;
    peak = new double[infected.length];
    relativeFloor = hasMemory ? RELATIVE_FLOOR_WITH_MEMORY : RELATIVE_FLOOR;
  }

  /** Notes a state that the run has reached. */
  void update(double[] x) {
    for (int i = 0; i < peak.length; i++) {
      peak[i] = Math.max(peak[i], Math.abs(x[i]));
    }
    // A formula such as sqrt(1 + I) - 1 loses a tiny I to rounding. No step can then meet a
    // relative tolerance, and the run stalls, so the floor is raised until it moves again.
    highestLevel = Math.max(highestLevel, level);
    stalledSteps =
        level < STALL_FACTOR * levelAtStall && levelAtStall < STALL_FACTOR * level
            ? stalledSteps + 1
            : 0;
    levelAtStall = stalledSteps == 0 ? level : levelAtStall;
    if (stalledSteps > 0 && stalledSteps % STALL_STEPS == 0 && level < STALL_DEPTH * highestLevel) {
      roundingFloor =
          Math.min(SHARE_OF_PEAK * highestLevel, FLOOR_GROWTH * Math.max(roundingFloor, level));
    }
  }

  /** Lets a variable that was recomputed be measured by its present size. */
  void forgetPeak(int variable) {
    peak[variable] = 0;
  }

  /** The size that a variable's error over the whole run is relative to. */
  double globalScale(int variable) {
    return peak[variable] + leastGlobalScale();
  }

  /** The same for all variables. */
  double[] globalScales() {
    double least = leastGlobalScale();
    return Arrays.stream(peak).map(own -> own + least).toArray();
  }

  private double leastGlobalScale() {
    return Math.max(SMALLEST, SHARE_OF_PEAK * Vectors.norm(peak));
  }

  double peak(int variable) {
    return peak[variable];
  }

  /** The floor of the infected at the last call of {@link #write}. */
  double floor() {
    return Math.max(roundingFloor, relativeFloor * level);
  }

  /** Writes the scales for a step between two states. */
  void write(double[] from, double[] to, double[] out) {
    double largestOfAll = 0;
    double largestInfected = 0;
    for (int i = 0; i < out.length; i++) {
      double a = Math.abs(from[i]);
      double b = Math.abs(to[i]);
      out[i] = a > b ? a : b;
    }
    for (int i = 0; i < peak.length; i++) {
      largestOfAll = out[i] > largestOfAll ? out[i] : largestOfAll;
      largestInfected = infected[i] && out[i] > largestInfected ? out[i] : largestInfected;
    }
    level = largestInfected;
    double floor = floor();
    double common = Math.max(SMALLEST, relativeFloor * largestOfAll);
    for (int i = 0; i < peak.length; i++) {
      double least = floor;
      if (waits[i] || !infected[i]) {
        least =
            SHARE_OF_PEAK * peak[i]
                + (infected[i] ? floor + SHARE_OF_INFECTED * largestInfected : common);
      }
      out[i] = out[i] > least ? out[i] : least;
    }
    // Stages are rates, not people, and those of one chain share a scale.
    for (ModelSystem.ChainVariables chain : chains) {
      double largest = floor * chain.erlang().rate();
      for (int i = chain.first(); i < chain.end(); i++) {
        largest = out[i] > largest ? out[i] : largest;
      }
      Arrays.fill(out, chain.first(), chain.end(), largest);
    }
  }
}
