package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import java.util.Map;

/**
 * A wait of exactly T, for T ≥ 0: a point mass. The survival function is 1 before T and 0 from then
 * on, and the transform is exp(-s T). Other families give this law when their spread is zero.
 */
final class FixedLaw extends NumericalLaw {
  static final LawFamily FAMILY =
      new LawFamily("fixed", LawFamily.ArgumentStyle.POSITIONAL, FixedLaw::of, "time", "mean");

  /**
   * Makes the point mass at a time.
   *
   * @throws EpigraphException if the time is past {@code max}
   */
  FixedLaw(double time, LawArguments arguments) {
    super(
        arguments.normalise(Measure.ofPoints(Map.of(time, time <= arguments.max() ? 1.0 : 0.0))),
        CONVERGES_EVERYWHERE);
  }

  /**
   * Reads {@code time} or {@code mean}.
   *
   * @throws EpigraphException if it is negative, not finite or past {@code max}
   */
  private static Law of(LawArguments arguments) {
    return new FixedLaw(arguments.atLeastZero(arguments.has("mean") ? "mean" : "time"), arguments);
  }
}
