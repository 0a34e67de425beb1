package epigraph.internal.spectrum;

import epigraph.internal.linear.ComplexMatrix;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.complex.Complex;

/**
 * A root of a block's characteristic equation, with an imaginary part of zero or more.
 *
 * <p>Source: nonlinear inverse iteration (Ruhe, 1973). It is Newton's method on the root and its
 * eigenvector together, so the repeated roots of identical groups do not slow it.
 *
 * <p>Stopping rule: the relative step is at rounding level, or is small and no longer shrinks. The
 * result counts only if the determinant vanishes there to a whole order, the multiplicity.
 *
 * <p>Cost: two characteristic matrices and one dense complex LU factorisation a step.
 *
 * @param multiplicity the number of roots within the radius
 * @param radius the distance within which rounding does not let roots be told apart
 */
record CharacteristicRoot(Complex value, int multiplicity, double radius) {
  /** Enough to gain 16 digits at the linear rate of 1/2, as at a defective double root. */
  private static final int MAX_STEPS = 60;

  /** The relative step of the derivative in s: near the square root of the machine precision. */
  private static final double DIFFERENCE_STEP = 1e-7;

  /** That step shrinks with the distance to the floor, but not below this share of the scale. */
  private static final double MIN_DIFFERENCE_SCALE = 1e-4;

  /** A step goes at most this share of the way to the floor, so that it never crosses it. */
  private static final double FRACTION_TO_FLOOR = 0.9;

  /** A relative step that is at the level of rounding. */
  private static final double STEP_TOLERANCE = 1e-14;

  /** Rounding stalls a defective double root at about half the digits; such a step is accepted. */
  private static final double STALL_TOLERANCE = 1e-7;

  /** A step that is at least this share of the last has stalled. Empirical. */
  private static final double STALL_RATIO = 0.9;

  // The multiplicity is measured at growing distances from the root, until rounding no longer
  // blurs it. The distances are relative to the root's size, and all these values are empirical.
  private static final double MIN_RADIUS = 1e-11;
  private static final double MAX_RADIUS = 1e-5;
  private static final double RADIUS_GROWTH = 5;

  /** The first distance is at least this multiple of the root's error, which would bias it. */
  private static final double RADIUS_OVER_ERROR = 30;

  /** How near to a whole number the measured order must be. Empirical. */
  private static final double ORDER_TOLERANCE = 0.05;

  /**
   * The root that the iteration reaches from a guess, or null if it reaches none.
   *
   * @param floor the least real part at which the block may be evaluated
   * @param scale a typical size of s, against which steps near zero are measured
   */
  static CharacteristicRoot near(
      CharacteristicBlock block, Complex guess, double floor, double scale) {
    SplittableRandom random = new SplittableRandom(1);
    Complex[] vector = new Complex[block.rows()];
    Arrays.setAll(vector, i -> new Complex(random.nextDouble(-1, 1)));
    Complex s = guess;
    double lastStep = Double.POSITIVE_INFINITY;
    // Step -1 leaves s alone, and only turns the random vector towards the eigenvector.
    for (int step = -1; step < MAX_STEPS && s.isFinite() && s.getReal() > floor; step++) {
      double toFloor = s.getReal() - floor;
      double h =
          DIFFERENCE_STEP * Math.min(s.norm() + scale, toFloor + MIN_DIFFERENCE_SCALE * scale);
      ComplexMatrix matrix = block.matrix(s);
      Complex[] product = matrix.times(vector);
      Complex[] derivative = block.matrix(s.add(h)).times(vector);
      Arrays.setAll(derivative, i -> derivative[i].subtract(product[i]).divide(h));
      if (matrix.factor(true).logDeterminant().getReal() == Double.NEGATIVE_INFINITY) {
        return withMultiplicity(block, s, 0, scale);
      }
      Complex[] next = matrix.solve(derivative);
      int largest = indexOfLargest(next);
      Complex change = vector[largest].divide(next[largest]);
      Arrays.setAll(vector, i -> next[i].divide(next[largest]));
      if (step >= 0) {
        double damping = Math.min(1, FRACTION_TO_FLOOR * toFloor / Math.max(0, change.getReal()));
        s = s.subtract(change.multiply(damping));
        double relativeStep = change.norm() / (s.norm() + scale);
        boolean stalled = relativeStep < STALL_TOLERANCE && relativeStep >= STALL_RATIO * lastStep;
        if (relativeStep < STEP_TOLERANCE || stalled) {
          return withMultiplicity(block, s, change.norm(), scale);
        }
        lastStep = relativeStep;
      }
    }
    return null;
  }

  private static int indexOfLargest(Complex[] vector) {
    int largest = 0;
    for (int i = 1; i < vector.length; i++) {
      largest = vector[i].norm() > vector[largest].norm() ? i : largest;
    }
    return largest;
  }

  /**
   * Near a root of multiplicity m, doubling the distance multiplies the determinant by 2^m. Returns
   * null if no whole m of 1 or more shows, for then s is no root.
   */
  private static CharacteristicRoot withMultiplicity(
      CharacteristicBlock block, Complex s, double error, double scale) {
    double size = s.norm() + scale;
    double first = Math.max(MIN_RADIUS * size, RADIUS_OVER_ERROR * error);
    for (double radius = first; radius < MAX_RADIUS * size; radius *= RADIUS_GROWTH) {
      double order =
          (logModulusAbove(block, s, 2 * radius) - logModulusAbove(block, s, radius)) / Math.log(2);
      if (order > 0.5 && Math.abs(order - Math.rint(order)) < ORDER_TOLERANCE) {
        double imaginary = Math.abs(s.getImaginary());
        Complex value = new Complex(s.getReal(), imaginary < radius ? 0 : imaginary);
        return new CharacteristicRoot(value, (int) (order + 0.5), radius);
      }
    }
    return null;
  }

  private static double logModulusAbove(CharacteristicBlock block, Complex s, double distance) {
    return block.logDeterminant(s.add(new Complex(0, distance))).getReal();
  }

  double real() {
    return value.getReal();
  }

  /** The number of roots that this stands for, conjugates included. */
  int count() {
    return value.getImaginary() == 0 ? multiplicity : 2 * multiplicity;
  }

  /** Each of those roots. */
  Stream<Complex> copies() {
    return IntStream.range(0, count()).mapToObj(k -> k < multiplicity ? value : value.conjugate());
  }

  /** Whether s cannot be told from this root. */
  boolean covers(Complex s) {
    return value.subtract(s).norm() <= radius;
  }
}
