package epigraph.internal.solve;

import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.ResolvedModel;
import java.util.Arrays;

/**
 * The size against which each variable's error is measured. Infected compartments are held to a
 * relative error however small they get, since that error decides when an epidemic takes off or
 * returns. Floors come from the other variables, never from a fixed number, so units do not matter.
 */
final class ErrorScales {
  private static final double SMALLEST = 1e-270;
  private static final int STALL = 1000;
  private static final double SHARE_OF_PEAK = 1e-3;

  private final boolean[] infected;
  private final boolean[] waits;
  private final double[] peak;
  private final Dynamics.Stages[] chains;
  private final double depth;
  private double level;
  private double highest;
  private double mark;
  private int stalled;
  private double noise = SMALLEST;

  ErrorScales(Problem problem, Dynamics dynamics) {
    ResolvedModel model = problem.equations().model();
    boolean declared = model.compartments().stream().anyMatch(Compartment::infected);
    infected = Arrays.copyOf(model.mark(c -> c.infected() || !declared), problem.outputs());
    waits = Arrays.copyOf(model.mark(model::waitsIn), problem.outputs());
    peak = new double[problem.outputs()];
    chains = dynamics.chains();
    // A kernel is known to about 1e-14, so nothing far below the infected can be resolved.
    depth = dynamics.remembered().length > 0 ? 1e-6 : 1e-9;
  }

  /** Notes a state that the run has reached. */
  void visit(double[] x) {
    for (int i = 0; i < peak.length; i++) {
      peak[i] = Math.max(peak[i], Math.abs(x[i]));
    }
    // Many steps that move a tiny number nowhere mean that a formula loses it to rounding, as 1 + x
    // does.
    highest = Math.max(highest, level);
    stalled = level < 2 * mark && mark < 2 * level ? stalled + 1 : 0;
    mark = stalled == 0 ? level : mark;
    if (stalled > 0 && stalled % STALL == 0 && level < 1e-4 * highest) {
      noise = Math.min(SHARE_OF_PEAK * highest, 1e3 * Math.max(noise, level));
    }
  }

  /** Lets a variable that was counted anew be measured by its present size. */
  void forgetPeak(int variable) {
    peak[variable] = 0;
  }

  double largestPeak() {
    return Vectors.norm(peak);
  }

  double peak(int variable) {
    return peak[variable];
  }

  /** The floor of the infected at the last call of {@link #sizes}. */
  double floor() {
    return Math.max(noise, depth * level);
  }

  /** Writes the sizes for a step between two states. */
  void sizes(double[] from, double[] to, double[] out) {
    double all = 0;
    double ill = 0;
    for (int i = 0; i < out.length; i++) {
      double a = Math.abs(from[i]);
      double b = Math.abs(to[i]);
      out[i] = a > b ? a : b;
    }
    for (int i = 0; i < peak.length; i++) {
      all = out[i] > all ? out[i] : all;
      ill = infected[i] && out[i] > ill ? out[i] : ill;
    }
    level = ill;
    double floor = floor();
    double common = Math.max(SMALLEST, depth * all);
    for (int i = 0; i < peak.length; i++) {
      double least = floor;
      if (waits[i] || !infected[i]) {
        least = SHARE_OF_PEAK * peak[i] + (infected[i] ? floor + 1e-4 * ill : common);
      }
      out[i] = out[i] > least ? out[i] : least;
    }
    for (Dynamics.Stages chain : chains) {
      double largest = floor * chain.rate();
      for (int i = chain.first(); i < chain.end(); i++) {
        largest = out[i] > largest ? out[i] : largest;
      }
      Arrays.fill(out, chain.first(), chain.end(), largest);
    }
  }
}
