package epigraph.internal.spectrum;

import epigraph.internal.delay.Kernel;
import epigraph.internal.delay.Law;
import org.hipparchus.complex.Complex;

/** The factor by which a delay multiplies an input that goes as exp(s t): a Laplace transform. */
record TransferFunction(Kernel kernel, DelayOutput output) {
  /**
   * Below this |s| times the mean, (mass - transform) / s loses over five digits by cancellation,
   * while two terms of its Taylor series are good to about ten.
   */
  private static final double SERIES_THRESHOLD = 1e-5;

  /** A tail with less mass than this is at the level of rounding. */
  private static final double NEGLIGIBLE_TAIL = 1e-14;

  /** The age at which that tail begins is sought by steps of this factor, so to within 1%. */
  private static final double TAIL_SEARCH_FACTOR = 0.99;

  /** exp(-s u) may weigh that tail by exp(15) against the mean, which leaves an error of 3e-8. */
  private static final double MAX_TAIL_EXPONENT = 15;

  /** The least distance from the mean to that tail, as a share of its age: the search's step. */
  private static final double MIN_TAIL_DISTANCE = 0.01;

  /** The relative distance kept from the abscissa, where the transform may be infinite. */
  private static final double ABSCISSA_MARGIN = 1e-9;

  /** The share of arrivals that may come after the horizon. Guesses need no more. Empirical. */
  private static final double MASS_PAST_HORIZON = 1e-3;

  /** The horizon is sought by steps of this factor, so to within 10%. */
  private static final double HORIZON_SEARCH_FACTOR = 1.1;

  /** The work of transforming one piece of a law, in entries of a matrix. Empirical. */
  private static final double COST_PER_PIECE = 10;

  /** Which people a delay's output counts. */
  enum DelayOutput {
    /** Those who come out. */
    ARRIVING,
    /** Those who are inside. */
    WAITING,
    /** Those who are inside and will live to come out. */
    SURVIVING
  }

  Complex at(Complex s) {
    if (output == DelayOutput.ARRIVING) {
      return kernel.transform(s);
    }
    if (output == DelayOutput.WAITING || kernel.mu() == 0) {
      return kernel.stay(s);
    }
    if (s.norm() * kernel.law().mean() > SERIES_THRESHOLD) {
      return kernel.transform(s).negate().add(kernel.mass()).divide(s);
    }
    return s.multiply(-kernel.measure().integrate(u -> u * u / 2))
        .add(kernel.measure().integrate(u -> u));
  }

  /** A bound on the modulus wherever Re s and Im s are at least those of the corner. */
  double bound(Complex corner) {
    Complex real = new Complex(corner.getReal());
    double arriving = kernel.transform(real).getReal();
    return output == DelayOutput.ARRIVING
        ? arriving
        : Math.min(at(real).getReal(), (1 + arriving) / corner.getImaginary());
  }

  /** The real part left of which the transform diverges; minus infinity if there is none. */
  double abscissa() {
    return kernel.law().abscissa() - kernel.mu();
  }

  /**
   * The real part left of which the transform is not known. As a rule that is the abscissa. A tail
   * that falls faster than every exponential has none, but it is stored cut off, and far to the
   * left exp(-s u) would magnify the missing part.
   */
  double searchLimit() {
    Law law = kernel.law();
    if (law.abscissa() > Double.NEGATIVE_INFINITY) {
      return abscissa();
    }
    double lastAge = law.measure().reach();
    double tailStart = lastAge;
    while (law.measure().after(TAIL_SEARCH_FACTOR * tailStart) < NEGLIGIBLE_TAIL) {
      tailStart *= TAIL_SEARCH_FACTOR;
    }
    if (tailStart == lastAge) {
      // The law ends with real mass, as a fixed delay does, so nothing was cut off.
      return abscissa();
    }
    double distance = Math.max(tailStart - law.mean(), MIN_TAIL_DISTANCE * tailStart);
    return -MAX_TAIL_EXPONENT / distance - kernel.mu();
  }

  /**
   * The least real part at which to evaluate. It is just right of a negative abscissa. For a heavy
   * tail, whose abscissa is zero, it is just left of it, so that a root at zero is still seen; the
   * stored law is finite there.
   */
  double floor() {
    Law law = kernel.law();
    if (law.abscissa() == Double.NEGATIVE_INFINITY) {
      return searchLimit();
    }
    return law.abscissa() == 0
        ? abscissa() - Math.min(ABSCISSA_MARGIN / law.mean(), 1 / law.measure().reach())
        : law.abscissa() * (1 - ABSCISSA_MARGIN) - kernel.mu();
  }

  /** The rough cost of {@link #at}, in entries of a matrix. */
  double cost() {
    return COST_PER_PIECE * kernel.law().measure().edges().count();
  }

  /** An age by which nearly all have come out: the length of history that matters. */
  double horizon() {
    Law law = kernel.law();
    double age = law.mean();
    while (kernel.staying(age) > MASS_PAST_HORIZON * kernel.mass()) {
      age *= HORIZON_SEARCH_FACTOR;
    }
    return Math.min(age, law.measure().reach());
  }
}
