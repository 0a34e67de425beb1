package epigraph.internal.continuation;

import epigraph.internal.steady.SteadyRates;
import java.util.function.DoubleFunction;

/**
 * A model over a parameter's range.
 *
 * @param models gives the model at a value of the parameter
 * @param state gives the conserved totals
 */
record ParameterRange(DoubleFunction<SteadyRates> models, double[] state, double low, double high) {
  /** Zero has no size, so no value counts as smaller than this share of the range. Empirical. */
  private static final double MIN_SCALE = 1e-3;

  double width() {
    return high - low;
  }

  /** The value at a share of the way from the low end to the high. */
  double at(double share) {
    return low + share * width();
  }

  boolean contains(double value) {
    return value >= low && value <= high;
  }

  boolean endsAt(double value) {
    return value == low || value == high;
  }

  /**
   * The size against which a change of the parameter is measured. That is its own, so that a branch
   * has the same shape whatever the range that it is seen in.
   */
  double scale(double value) {
    return Math.max(Math.abs(value), MIN_SCALE * width());
  }
}
