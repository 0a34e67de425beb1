package epigraph.internal.equilibrium;

import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.ConservedTotals.Total;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import java.util.BitSet;

/** Checks a supposed equilibrium against the model itself, however it was found. */
final class EquilibriumCheck {
  /** A rate or a total may be off by this share of its terms: what a stalled Newton step leaves. */
  private static final double TOLERANCE = 1e-10;

  /** An uninfected variable is solved for only to this share of the largest variable and flow. */
  private static final double RESOLUTION = 1e-15;

  private EquilibriumCheck() {}

  /** Whether the flows of each of the variables cancel. */
  static boolean rests(SteadyPoint point, BitSet variables) {
    double[] rates = point.rates();
    if (!Double.isFinite(Vectors.norm(rates))) {
      return false;
    }
    double[] scales = point.rateScales();
    double largest = Vectors.norm(point.state());
    double busiest = Vectors.norm(scales);
    return variables.stream()
        .allMatch(
            i -> {
              boolean coarse = !point.steady().isInfected(i) && point.state()[i] != 0;
              double floor =
                  coarse
                      ? RESOLUTION
                          * Math.min(busiest, largest * Math.abs(point.jacobian().get(i, i)))
                      : 0;
              return Math.abs(rates[i])
                  <= TOLERANCE * scales[i] + (Double.isFinite(floor) ? floor : 0);
            });
  }

  /** Whether every total has its value. */
  static boolean hasTotals(SteadyPoint point, EquilibriumEquations equations) {
    for (int i = 0; i < equations.targets().length; i++) {
      Total total = equations.totals().get(i);
      if (!(Math.abs(total.at(point) - equations.targets()[i])
          <= TOLERANCE * total.size(point.state()))) {
        return false;
      }
    }
    return true;
  }
}
