package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import epigraph.internal.linear.Gauss;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Turns a density with one peak, known up to a factor, into a {@link Measure}. It lays intervals
 * from below the peak outwards, each wider than the last in the tail, and stops at {@code max} or
 * where the rest of the tail adds less than {@link PanelFit#TAIL_CUTOFF} to the mean. {@link
 * PanelFit} then resolves each interval.
 */
final class UnimodalDensity {

  /** The least spread over the centre: a peak this narrow spans only some thousands of doubles. */
  private static final double NARROWEST = 1e-12;

  /**
   * With its inverse, the range of centres in which squared ages stay far from overflow and
   * underflow.
   */
  private static final double LARGEST_CENTRE = 1e100;

  private static final double SMALLEST_CENTRE = 1e-100;

  /** The first edge, in spreads from the centre. A normal density is 5e-32 of its peak there. */
  private static final double FIRST_EDGE = -12;

  /**
   * The width of the intervals near the peak, in spreads, so that no rule can miss the peak.
   * Empirical.
   */
  private static final double EDGE_SPACING = 4;

  private UnimodalDensity() {}

  /**
   * Returns the measure of mass one, for a peak near the centre that is about as wide as the
   * spread.
   *
   * @throws EpigraphException if doubles cannot resolve the peak, or it has no mass up to {@code
   *     max}
   */
  static Measure measure(
      DoubleUnaryOperator density, double centre, double spread, LawArguments arguments) {
    double max = arguments.max();
    if (!(spread > NARROWEST * centre) || centre > LARGEST_CENTRE || centre < SMALLEST_CENTRE) {
      throw arguments.error(
          "the law is too narrow, or too far out, to integrate. Use fixed() or other units.");
    }
    List<Double> edges = new ArrayList<>(List.of(0.0));
    double mass = 0;
    for (double z = FIRST_EDGE, last = 0; last < max; z += Math.max(EDGE_SPACING, z / 2)) {
      double edge = Math.min(max, centre + z * spread);
      if (edge > last) {
        double part = Gauss.of(16).integrate(density, last, edge);
        mass += part;
        edges.add(edge);
        last = edge;
        if (z > 0
            && !(density.applyAsDouble(edge) * edge * edge
                > PanelFit.TAIL_CUTOFF * mass * centre)) {
          break;
        }
      }
    }
    PanelFit fit = PanelFit.withTail(density, mass, centre);
    for (int i = 1; i < edges.size() && mass > 0; i++) {
      fit.cover(edges.get(i - 1), edges.get(i));
    }
    return arguments.normalise(Measure.ofDensity(fit.panels()));
  }
}
