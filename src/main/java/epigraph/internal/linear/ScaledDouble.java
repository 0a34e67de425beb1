package epigraph.internal.linear;

/**
 * A number of 0 or more, {@code digits * 2^exponent}, with a double's precision and no overflow or
 * underflow. The exponent moves in large steps, so that numbers of like size share it.
 */
public record ScaledDouble(double digits, int exponent) {
  static final ScaledDouble ZERO = new ScaledDouble(0, 0);
  static final ScaledDouble ONE = new ScaledDouble(1, 0);

  /**
   * The product or quotient of two numbers within 2^±400 stays inside a double's range of 2^±1022.
   */
  private static final int STEP = 400;

  private static final double LARGE = 0x1p400;
  private static final double SMALL = 0x1p-400;

  /** Whether two such digits can be multiplied or divided within a double's range. */
  static boolean inRange(double digits) {
    return digits > SMALL && digits < LARGE;
  }

  /** The number with its digits brought into range. They must be finite and not negative. */
  static ScaledDouble of(double digits, int exponent) {
    double x = digits;
    int e = exponent;
    while (x != 0 && !inRange(x)) {
      e += x > 1 ? STEP : -STEP;
      x *= x > 1 ? SMALL : LARGE;
    }
    return new ScaledDouble(x, x == 0 ? 0 : e);
  }

  ScaledDouble plus(ScaledDouble other) {
    if (digits == 0 || other.digits == 0) {
      return digits == 0 ? other : this;
    }
    int top = Math.max(exponent, other.exponent);
    return of(digitsAt(top) + other.digitsAt(top), top);
  }

  /** The digits for an exponent at least as large; 0 if they are too small to change a sum. */
  private double digitsAt(int top) {
    int gap = top - exponent;
    return gap == 0 ? digits : gap > 2 * STEP ? 0 : digits * (gap == STEP ? SMALL : SMALL * SMALL);
  }

  ScaledDouble times(ScaledDouble other) {
    return of(digits * other.digits, exponent + other.exponent);
  }

  ScaledDouble over(ScaledDouble other) {
    return of(digits / other.digits, exponent - other.exponent);
  }

  /** The nearest double, which may be 0 or infinite. */
  public double value() {
    return Math.scalb(digits, exponent);
  }

  /** The logarithm to base 10. */
  public double log10() {
    return Math.log10(digits) + exponent * Math.log10(2);
  }
}
