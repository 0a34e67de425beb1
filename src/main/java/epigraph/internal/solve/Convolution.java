package epigraph.internal.solve;

import epigraph.internal.delay.Kernel;
import epigraph.internal.delay.Measure;
import epigraph.internal.linear.Gauss;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.hipparchus.complex.Complex;

/**
 * One kernel applied to the channels that share it, at the points of a step, by product
 * integration: the inputs are polynomials, and {@link ConvolutionWeights} integrates them against
 * the kernel.
 *
 * <p>Each {@link HistorySegment} that it uses costs one 8 by 8 matrix product for each channel.
 */
final class Convolution {
  private static final int NODES = RadauTableau.NODES;

  /**
   * In mean lifetimes. The share exp(-75) that outlives it is below the 1e-32 at which tails are
   * cut.
   */
  private static final double LONGEST_SURVIVAL = 75;

  /**
   * Ages, in mean lifetimes, at which an integral is split so that one rule can follow exp(-mu u).
   * Empirical.
   */
  private static final double[] DECAY_CUTS = {4, 12, 24, 40, 56};

  /** Exact to degree 23: an input of degree 7 times a survival function of degree 16. */
  private static final int GAUSS_NODES = 12;

  private final Kernel kernel;
  private final Measure measure;
  private final ConvolutionWeights weights;
  private final double shortestDelay;
  private final int first;
  private final int end;
  private double[] ownWeights;

  /** For the channels from first up to end, keeping at most so many tables of weights. */
  Convolution(Kernel kernel, int first, int end, int cacheSize) {
    this.kernel = kernel;
    this.first = first;
    this.end = end;
    measure = kernel.measure();
    weights = new ConvolutionWeights(kernel, cacheSize);
    shortestDelay = measure.edges().min().orElse(Double.POSITIVE_INFINITY);
  }

  Measure measure() {
    return measure;
  }

  /** Adds the convolution of the recorded segments at the points of a step from t. */
  void prepare(double t, double h, List<HistorySegment> segments, double[] fromPast) {
    ownWeights = h > shortestDelay ? weights.ofOwnStep(h) : null;
    for (int part = ConvolutionWeights.DENSITY; part < measure.times().length; part++) {
      for (HistorySegment segment : segments) {
        addSegment(part, segment, t, h, fromPast);
      }
    }
  }

  /** Adds a segment as a whole if the kernel is smooth across it, and otherwise its two halves. */
  private void addSegment(int part, HistorySegment segment, double t, double h, double[] fromPast) {
    double young = t - segment.end();
    double old = t - segment.start() + h;
    boolean whole;
    if (part == ConvolutionWeights.DENSITY) {
      if (young >= measure.densityTo() || old <= measure.densityFrom()) {
        return;
      }
      whole = segment.level() == 0 || segment.width() <= measure.smoothWidth(young, old, NODES - 1);
    } else {
      double age = measure.times()[part];
      if (young >= age || old <= age) {
        return;
      }
      whole = segment.level() == 0 || t - segment.start() <= age && age <= young + h;
    }
    if (whole) {
      RadauTableau.addProducts(
          weights.ofSegment(part, h, young, segment.width()),
          segment.coefficients(),
          fromPast,
          first,
          end);
    } else {
      addSegment(part, segment.older(), t, h, fromPast);
      addSegment(part, segment.newer(), t, h, fromPast);
    }
  }

  /** Adds the convolution of inputs that were constant until the given age before the step. */
  void addConstant(double age, double h, double[] constant, double[] fromPast) {
    double[] shares = new double[NODES];
    for (int i = 0; i < NODES; i++) {
      shares[i] = measure.densityAfter(age + RadauTableau.C[i] * h);
    }
    for (int a = 0; a < measure.times().length; a++) {
      double part = Math.min(1, (measure.times()[a] - age) / h);
      if (part > 0) {
        RadauTableau.addProjection(RadauTableau.integrals(part), measure.masses()[a], shares, 0, 1);
      }
    }
    for (int q = first * NODES; q < end * NODES; q++) {
      fromPast[q] += shares[q % NODES] * constant[q / NODES];
    }
  }

  /** The age up to which anyone still arrives or waits. */
  double reach() {
    return Math.max(
        measure.reach(), Math.min(kernel.law().measure().reach(), LONGEST_SURVIVAL / kernel.mu()));
  }

  /** Adds, for each channel, what entered during a segment and is still waiting at time t. */
  void addWaiting(HistorySegment segment, double t, double[] people) {
    double young = t - segment.end();
    if (young >= reach()) {
      return;
    }
    if (segment.level() > 0) {
      addWaiting(segment.older(), t, people);
      addWaiting(segment.newer(), t, people);
      return;
    }
    DoubleStream inside =
        DoubleStream.concat(measure.edges(), kernel.law().measure().edges())
            .map(age -> (age - young) / segment.width());
    DoubleStream decay =
        DoubleStream.of(DECAY_CUTS).map(x -> (x / kernel.mu() - young) / segment.width());
    double[] cuts =
        DoubleStream.concat(
                DoubleStream.concat(inside, decay).filter(x -> x > 0 && x < 1),
                DoubleStream.of(0, 1))
            .sorted()
            .toArray();
    double[] moments = new double[NODES];
    Gauss rule = Gauss.of(GAUSS_NODES);
    for (int p = 1; p < cuts.length; p++) {
      for (int q = 0; q < rule.nodes().length && cuts[p] > cuts[p - 1]; q++) {
        double x = cuts[p - 1] + (cuts[p] - cuts[p - 1]) * rule.nodes()[q];
        double weight = rule.weights()[q] * (cuts[p] - cuts[p - 1]) * segment.width();
        Gauss.addLegendre(
            1 - x, weight * kernel.staying(young + x * segment.width()), moments, 0, NODES);
      }
    }
    for (int q = first * NODES; q < end * NODES; q++) {
      people[q / NODES] += moments[q % NODES] * segment.coefficients()[q];
    }
  }

  /** Whether the prepared step is longer than the shortest delay, so that its own inputs count. */
  boolean isImplicit() {
    return ownWeights != null;
  }

  /** Adds what the step's own inputs give. */
  void addOwn(double[] inputs, double[] values) {
    if (ownWeights != null) {
      RadauTableau.addProducts(ownWeights, inputs, values, first, end);
    }
  }

  /** Writes the kernel's transform for each of its channels, as Newton's method needs it. */
  void transform(Complex s, Complex[] out) {
    Arrays.fill(out, first, end, ownWeights == null ? Complex.ZERO : weights.transform(s));
  }
}
