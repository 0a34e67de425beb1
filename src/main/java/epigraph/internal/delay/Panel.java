package epigraph.internal.delay;

import epigraph.internal.linear.Gauss;
import java.util.Arrays;
import org.hipparchus.complex.Complex;

/** A polynomial on an interval, in powers of the coordinate that runs from -1 to 1 across it. */
record Panel(double from, double to, double[] powers) {

  /**
   * Above this value of |s| times half the width, which exceeds any degree, the terms of
   * integration by parts do not grow enough to cancel badly.
   */
  private static final double BY_PARTS = 16;

  /**
   * Gauss nodes for the exponential at small s, beyond those that the polynomial needs. Empirical.
   */
  private static final int EXTRA_NODES = 9;

  /** Further nodes for each unit of |s| times half the width. Empirical. */
  private static final double NODES_PER_RADIAN = 1.1;

  double width() {
    return to - from;
  }

  int degree() {
    return powers.length - 1;
  }

  /** The value at the coordinate x, from -1 to 1. */
  double local(double x) {
    // Even and odd powers apart, which halves the chain of dependent products.
    double square = x * x;
    int m = powers.length - 1;
    double even = m % 2 == 0 ? powers[m--] : 0;
    double odd = 0;
    for (; m > 0; m -= 2) {
      odd = odd * square + powers[m];
      even = even * square + powers[m - 1];
    }
    return even + x * odd;
  }

  /** The value at the age u. */
  double at(double u) {
    return local((2 * u - from - to) / (to - from));
  }

  /** The integral from u to the panel's end. */
  double massAfter(double u) {
    double x = (2 * u - from - to) / (to - from);
    double atEnd = 0;
    double atX = 0;
    for (int m = powers.length - 1; m >= 0; m--) {
      double coefficient = powers[m] / (m + 1);
      atEnd += coefficient;
      atX = (atX + coefficient) * x;
    }
    return (atEnd - atX) * width() / 2;
  }

  double mass() {
    return massAfter(from);
  }

  Panel times(double factor) {
    return new Panel(from, to, Arrays.stream(powers).map(c -> c * factor).toArray());
  }

  Panel derivative() {
    double[] result = new double[Math.max(1, degree())];
    for (int m = 1; m < powers.length; m++) {
      result[m - 1] = m * powers[m] * 2 / width();
    }
    return new Panel(from, to, result);
  }

  /** The integral of the polynomial times exp(-s u). */
  Complex transform(Complex s) {
    double size = s.norm() * width() / 2;
    if (size > BY_PARTS) {
      // Repeated integration by parts ends after degree + 1 terms, and is exact.
      Complex atFrom = Complex.ZERO;
      Complex atTo = Complex.ZERO;
      Complex power = s.reciprocal();
      Panel p = this;
      for (int m = 0; m <= degree(); m++, p = p.derivative(), power = power.divide(s)) {
        atFrom = atFrom.add(power.multiply(p.local(-1)));
        atTo = atTo.add(power.multiply(p.local(1)));
      }
      return atFrom
          .multiply(s.multiply(-from).exp())
          .subtract(atTo.multiply(s.multiply(-to).exp()));
    }
    Gauss rule =
        Gauss.of(
            Math.min(
                Gauss.MOST_NODES, degree() / 2 + EXTRA_NODES + (int) (NODES_PER_RADIAN * size)));
    double real = 0;
    double imaginary = 0;
    for (int q = 0; q < rule.nodes().length; q++) {
      double u = from + width() * rule.nodes()[q];
      double term = rule.weights()[q] * local(2 * rule.nodes()[q] - 1) * Math.exp(-s.getReal() * u);
      real += term * Math.cos(s.getImaginary() * u);
      imaginary -= term * Math.sin(s.getImaginary() * u);
    }
    return new Complex(real * width(), imaginary * width());
  }
}
