package epigraph.internal.spectrum;

import epigraph.internal.delay.Kernel;
import epigraph.internal.delay.Law;
import org.hipparchus.complex.Complex;

/** The factor by which a delay multiplies an input that goes as exp(s t). */
record TransferFunction(Kernel kernel, Kind kind) {
  /** What is counted. */
  enum Kind {
    /** Those who come out. */
    ARRIVING,
    /** Those who are inside. */
    WAITING,
    /** Those who are inside and will come out. */
    SURVIVING
  }

  Complex at(Complex s) {
    if (kind == Kind.ARRIVING) {
      return kernel.transform(s);
    }
    if (kind == Kind.WAITING || kernel.mu() == 0) {
      return kernel.stay(s);
    }
    if (s.norm() * kernel.law().mean() > 1e-5) {
      return kernel.transform(s).negate().add(kernel.mass()).divide(s);
    }
    return s.multiply(-kernel.measure().integrate(u -> u * u / 2))
        .add(kernel.measure().integrate(u -> u));
  }

  /** A bound on the factor's size wherever Re s and Im s are at least those of the corner. */
  double bound(Complex corner) {
    Complex real = new Complex(corner.getReal());
    double arriving = kernel.transform(real).getReal();
    return kind == Kind.ARRIVING
        ? arriving
        : Math.min(at(real).getReal(), (1 + arriving) / corner.getImaginary());
  }

  /** The real part left of which the factor does not exist; minus infinity if there is none. */
  double edge() {
    return kernel.law().abscissa() - kernel.mu();
  }

  /**
   * The real part left of which the factor is not known. A tail that falls faster than every
   * exponential has no edge, but it is stored cut off, and far to the left the cut would show.
   */
  double limit() {
    Law law = kernel.law();
    if (law.abscissa() > Double.NEGATIVE_INFINITY) {
      return edge();
    }
    double reach = law.measure().reach();
    double faded = reach;
    while (law.measure().after(0.99 * faded) < 1e-14) {
      faded *= 0.99;
    }
    return faded == reach ? edge() : -15 / Math.max(faded - law.mean(), 0.01 * faded) - kernel.mu();
  }

  /** The least real part at which to evaluate: a hair from the edge, on a side that is finite. */
  double floor() {
    Law law = kernel.law();
    if (law.abscissa() == Double.NEGATIVE_INFINITY) {
      return limit();
    }
    return law.abscissa() == 0
        ? edge() - Math.min(1e-9 / law.mean(), 1 / law.measure().reach())
        : law.abscissa() * (1 - 1e-9) - kernel.mu();
  }

  /** The rough cost of {@link #at}, in entries of a matrix. */
  double cost() {
    return 10.0 * kernel.law().measure().edges().count();
  }

  /** An age by which nearly all have come out. */
  double span() {
    Law law = kernel.law();
    double age = law.mean();
    while (law.measure().after(age) * Math.exp(-kernel.mu() * age) > 1e-3 * kernel.mass()) {
      age *= 1.1;
    }
    return Math.min(age, law.measure().reach());
  }
}
