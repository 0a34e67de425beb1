package epigraph.internal.delay;

import epigraph.error.EpigraphException;

/**
 * The lognormal law, with density exp(-(log u - m)² / (2 σ²)) / (u σ √(2π)) on u &gt; 0, for any m
 * and σ &gt; 0. The median is exp(m) and the mean exp(m + σ² / 2). The tail is heavier than any
 * exponential, so the transform exists only for Re s ≥ 0. With σ = 0 it is a {@link FixedLaw}.
 */
final class LognormalLaw extends NumericalLaw {
  static final LawFamily FAMILY =
      new LawFamily(
          "lognormal", LawFamily.ArgumentStyle.NAMED, LognormalLaw::of, "mean sd", "meanlog sdlog");

  private LognormalLaw(double median, double sigma, LawArguments arguments) {
    super(
        UnimodalDensity.measure(
            u -> Math.exp(-Math.pow(Math.log(u / median) / sigma, 2) / 2) / u,
            median,
            median * Math.min(sigma, 1),
            arguments),
        arguments.isTruncated() ? CONVERGES_EVERYWHERE : 0);
  }

  /**
   * Reads {@code mean} and {@code sd}, or {@code meanlog} (m) and {@code sdlog} (σ).
   *
   * @throws EpigraphException if one is not finite, the mean is not positive or a deviation is
   *     negative
   */
  private static Law of(LawArguments arguments) {
    double sigma;
    double median;
    if (arguments.has("mean")) {
      double mean = arguments.positive("mean");
      sigma = Math.sqrt(Math.log1p(Math.pow(arguments.atLeastZero("sd") / mean, 2)));
      median = mean * Math.exp(-sigma * sigma / 2);
    } else {
      sigma = arguments.atLeastZero("sdlog");
      median = Math.exp(arguments.finite("meanlog"));
    }
    return sigma == 0
        ? new FixedLaw(median, arguments)
        : new LognormalLaw(median, sigma, arguments);
  }
}
