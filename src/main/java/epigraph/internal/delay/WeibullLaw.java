package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import org.hipparchus.special.Gamma;

/**
 * The Weibull law, with survival function exp(-(u / λ)^k) on u ≥ 0, for a shape k &gt; 0 and a
 * scale λ &gt; 0. The mean is λ Γ(1 + 1 / k). The transform exists everywhere for k &gt; 1, and for
 * Re s ≥ 0 if k &lt; 1. With k = 1 it is exponential, and with λ = 0 a {@link FixedLaw}.
 */
final class WeibullLaw extends NumericalLaw {
  static final LawFamily FAMILY =
      new LawFamily(
          "weibull", LawFamily.ArgumentStyle.NAMED, WeibullLaw::of, "mean shape", "scale shape");

  private WeibullLaw(double shape, double scale, LawArguments arguments) {
    super(
        UnimodalDensity.measure(
            u -> Math.exp((shape - 1) * Math.log(u / scale) - Math.pow(u / scale, shape)),
            scale,
            scale / Math.max(shape, 1),
            arguments),
        arguments.isTruncated() || shape > 1 ? CONVERGES_EVERYWHERE : 0);
  }

  /**
   * Reads {@code shape} with {@code mean} or {@code scale}.
   *
   * @throws EpigraphException if one is negative or not finite, or the shape is zero
   */
  private static Law of(LawArguments arguments) {
    double shape = arguments.positive("shape");
    double scale =
        arguments.has("scale")
            ? arguments.atLeastZero("scale")
            : arguments.atLeastZero("mean") / Math.exp(Gamma.logGamma(1 + 1 / shape));
    return scale == 0 || shape == 1
        ? GammaLaw.of(1, scale, arguments)
        : new WeibullLaw(shape, scale, arguments);
  }
}
