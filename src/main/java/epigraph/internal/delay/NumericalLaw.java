package epigraph.internal.delay;

import org.hipparchus.complex.Complex;

/** A law whose mean and transforms are computed from its {@link Measure}, not from closed forms. */
abstract class NumericalLaw implements Law {
  /** The abscissa of a law that is bounded, or whose tail falls faster than any exponential. */
  static final double CONVERGES_EVERYWHERE = Double.NEGATIVE_INFINITY;

  /** Below this size, 1 - transform has lost two digits or more to cancellation. */
  private static final double CANCELLATION = 0.01;

  private final Measure measure;
  private final double abscissa;

  /** Takes a measure of mass one. */
  NumericalLaw(Measure measure, double abscissa) {
    this.measure = measure;
    this.abscissa = abscissa;
  }

  @Override
  public final Measure measure() {
    return measure;
  }

  @Override
  public final double mean() {
    return measure.integrate(u -> u);
  }

  @Override
  public final double abscissa() {
    return abscissa;
  }

  @Override
  public final Complex transform(Complex s) {
    return s.isZero() ? Complex.ONE : measure.transform(s);
  }

  @Override
  public final Complex survivalTransform(Complex s) {
    if (s.isZero()) {
      return new Complex(mean());
    }
    Complex complement = Complex.ONE.subtract(transform(s));
    if (complement.norm() < CANCELLATION && s.norm() * mean() < 1) {
      double real = measure.integrate(u -> -expm1(s.multiply(-u)).getReal());
      complement = new Complex(real, measure.integrate(u -> -expm1(s.multiply(-u)).getImaginary()));
    }
    return complement.divide(s);
  }

  /** Returns exp(z) - 1 without cancellation near 0. */
  static Complex expm1(Complex z) {
    double sine = Math.sin(z.getImaginary() / 2);
    double real = Math.expm1(z.getReal()) * Math.cos(z.getImaginary()) - 2 * sine * sine;
    return new Complex(real, Math.exp(z.getReal()) * Math.sin(z.getImaginary()));
  }
}
