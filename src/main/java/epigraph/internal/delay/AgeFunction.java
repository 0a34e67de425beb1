package epigraph.internal.delay;

import epigraph.internal.Text;

/**
 * A user's density or survival function, of which nothing is known beforehand: its checked values,
 * the grid of ages on which it is explored, and what can be said of its tail.
 */
final class AgeFunction {
  /** The grid's last edge, about 1e18: beyond any age in units that a model would use. */
  static final double LAST_EDGE = 0x1p60;

  /** The grid's first edge after 0, about 1e-6. Halving resolves what lies below it. */
  private static final double FIRST_EDGE = 0x1p-20;

  /** Each edge is 19% past the last, so the whole grid has 320 intervals. */
  private static final double RATIO = Math.pow(2, 0.25);

  /** A value may be this far below zero, as rounding leaves it in a formula like 1 - x. */
  private static final double ROUNDING = 1e-12;

  /** If ages near the last edge still add this share to the mean, it is taken as infinite. */
  private static final double DIVERGENT_SHARE = 1e-6;

  /** A function that is zero at this multiple of the measure's reach is taken to end there. */
  private static final double JUST_BEYOND = 1.01;

  private final LawArguments arguments;

  AgeFunction(LawArguments arguments) {
    this.arguments = arguments;
  }

  /** Returns the value at an age, or throws if it is negative or not finite. */
  double value(double u) {
    double value = arguments.function().applyAsDouble(u);
    if (!(value >= -ROUNDING) || Double.isInfinite(value)) {
      throw arguments.error(
          "the function is %s at u = %s. Keep it finite and not negative, or end it with max = ...."
              .formatted(Text.number(value), Text.number(u)));
    }
    return value;
  }

  /** Returns the edge of the grid after this one, up to {@code max}. */
  double nextEdge(double edge) {
    return Math.min(arguments.max(), edge == 0 ? FIRST_EDGE : edge * RATIO);
  }

  /** Returns whether the law runs on past the grid, and is not cut off. */
  boolean hasOpenTail() {
    return arguments.max() > LAST_EDGE;
  }

  /**
   * Throws if the law has no finite mean.
   *
   * @param power the function times u to this power is what the ages near u add to the mean
   */
  void requireFiniteMean(Measure measure, int power) {
    double far = arguments.function().applyAsDouble(LAST_EDGE) * Math.pow(LAST_EDGE, power);
    if (hasOpenTail() && far > DIVERGENT_SHARE * measure.integrate(u -> u)) {
      throw arguments.error(
          "the law has no finite mean. Make its tail fall faster, or cut it off with max = ....");
    }
  }

  /**
   * Estimates the abscissa. An open tail is known only as far as it was followed, so half of its
   * rate of decay there is taken, as a margin.
   */
  double abscissa(Measure measure) {
    double reach = measure.reach();
    if (arguments.max() < LAST_EDGE
        || arguments.function().applyAsDouble(JUST_BEYOND * reach) == 0) {
      return NumericalLaw.CONVERGES_EVERYWHERE;
    }
    double decay = Math.log(measure.after(reach / 2) / measure.after(reach / 4)) / (reach / 4);
    return decay < 0 ? decay / 2 : 0;
  }
}
