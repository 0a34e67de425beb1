package epigraph.internal.spectrum;

import epigraph.internal.linear.ComplexMatrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.complex.Complex;

/**
 * A root of a loop's characteristic equation, with an imaginary part of zero or more.
 *
 * @param repeats how many roots lie within the radius, which is that of rounding
 */
record CharacteristicRoot(Complex value, int repeats, double radius) {
  private static final int MOST_STEPS = 60;

  /**
   * The root that Newton's method reaches from a guess without going left of the floor, or null.
   * The method is nonlinear inverse iteration (Ruhe, 1973), which repeated roots do not slow. The
   * scale is a typical size of s.
   */
  static CharacteristicRoot near(
      CharacteristicBlock loop, Complex guess, double floor, double scale) {
    SplittableRandom random = new SplittableRandom(1);
    Complex[] x = new Complex[loop.rows()];
    Arrays.setAll(x, i -> new Complex(random.nextDouble(-1, 1)));
    Complex s = guess;
    double before = Double.POSITIVE_INFINITY;
    // The first steps only turn the random vector towards the root's.
    for (int step = -1; step < MOST_STEPS && s.isFinite() && s.getReal() > floor; step++) {
      double h = 1e-7 * Math.min(s.norm() + scale, s.getReal() - floor + 1e-4 * scale);
      ComplexMatrix matrix = loop.matrix(s);
      Complex[] here = matrix.times(x);
      Complex[] slope = loop.matrix(s.add(h)).times(x);
      Arrays.setAll(slope, i -> slope[i].subtract(here[i]).divide(h));
      if (matrix.factor(true).logDeterminant().getReal() == Double.NEGATIVE_INFINITY) {
        return counted(loop, s, 0, scale);
      }
      Complex[] next = matrix.solve(slope);
      int largest = 0;
      for (int i = 1; i < x.length; i++) {
        largest = next[i].norm() > next[largest].norm() ? i : largest;
      }
      Complex size = next[largest];
      Complex change = x[largest].divide(size);
      Arrays.setAll(x, i -> next[i].divide(size));
      if (step >= 0) {
        double room = s.getReal() - floor;
        s = s.subtract(change.multiply(Math.min(1, 0.9 * room / Math.max(0, change.getReal()))));
        double moved = change.norm() / (s.norm() + scale);
        if (moved < 1e-14 || moved < 1e-7 && moved >= 0.9 * before) {
          return counted(loop, s, change.norm(), scale);
        }
        before = moved;
      }
    }
    return null;
  }

  /** The determinant grows as distance to the power of the repeats. Null if it does not. */
  private static CharacteristicRoot counted(
      CharacteristicBlock loop, Complex s, double error, double scale) {
    double size = s.norm() + scale;
    for (double h = Math.max(1e-11 * size, 30 * error); h < 1e-5 * size; h *= 5) {
      double power = (logSize(loop, s, 2 * h) - logSize(loop, s, h)) / Math.log(2);
      if (power > 0.5 && Math.abs(power - Math.rint(power)) < 0.05) {
        double height = Math.abs(s.getImaginary());
        return new CharacteristicRoot(
            new Complex(s.getReal(), height < h ? 0 : height), (int) (power + 0.5), h);
      }
    }
    return null;
  }

  private static double logSize(CharacteristicBlock loop, Complex s, double h) {
    return loop.matrix(s.add(new Complex(0, h))).factor(true).logDeterminant().getReal();
  }

  double real() {
    return value.getReal();
  }

  /** The number of roots that this stands for, conjugates included. */
  int count() {
    return value.getImaginary() == 0 ? repeats : 2 * repeats;
  }

  /** Each of those roots. */
  Stream<Complex> copies() {
    return IntStream.range(0, count()).mapToObj(k -> k < repeats ? value : value.conjugate());
  }

  boolean covers(Complex s) {
    return value.subtract(s).norm() <= radius;
  }
}
