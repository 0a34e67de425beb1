package epigraph.internal.linear;

import epigraph.internal.Interrupts;
import java.util.Arrays;
import org.hipparchus.complex.Complex;

/**
 * A dense complex matrix and its LU factors, in place. Unlike Hipparchus's field matrices it makes
 * no object for each entry, skips zeros, and gives a determinant that cannot overflow. Gaussian
 * elimination costs at most n^3 / 3 complex multiplications, and a solve n^2.
 */
public final class ComplexMatrix {

  /**
   * Rows are exchanged only for a pivot this many times larger (threshold pivoting), which bounds
   * the multipliers and mostly keeps the pattern of zeros. Empirical.
   */
  private static final double EXCHANGE_RATIO = 10;

  private final int n;
  private final double[][] re;
  private final double[][] im;
  private final int[] order;
  private final double[] inverses;
  private final double[] work;
  private int swaps;

  /** A zero matrix. */
  public ComplexMatrix(int n) {
    this.n = n;
    re = new double[n][n];
    im = new double[n][n];
    order = new int[n];
    inverses = new double[2 * n];
    work = new double[2 * n];
    Arrays.setAll(order, i -> i);
  }

  /** Makes this the zero matrix again. */
  public void clear() {
    for (int i = 0; i < n; i++) {
      Arrays.fill(re[i], 0);
      Arrays.fill(im[i], 0);
      order[i] = i;
    }
    swaps = 0;
  }

  /** Adds a real multiple of z to an entry. */
  public void add(int i, int j, Complex z, double multiple) {
    re[i][j] += z.getReal() * multiple;
    im[i][j] += z.getImaginary() * multiple;
  }

  /** The product with a vector, before {@link #factor}. */
  public Complex[] times(Complex[] x) {
    Complex[] y = new Complex[n];
    for (int i = 0; i < n; i++) {
      y[i] = Complex.ZERO;
      for (int j = 0; j < n; j++) {
        y[i] = y[i].add(x[j].multiply(new Complex(re[i][j], im[i][j])));
      }
    }
    return y;
  }

  private double size(int i, int j) {
    return Math.abs(re[i][j]) + Math.abs(im[i][j]);
  }

  /** Factors this matrix, with rows exchanged if allowed and needed, and returns it. */
  public ComplexMatrix factor(boolean exchanging) {
    for (int k = 0; k < n; k++) {
      Interrupts.check();
      int best = k;
      for (int i = k + 1; exchanging && i < n; i++) {
        best = size(order[i], k) > size(order[best], k) ? i : best;
      }
      if (size(order[best], k) > EXCHANGE_RATIO * size(order[k], k)) {
        int row = order[best];
        order[best] = order[k];
        order[k] = row;
        swaps++;
      }
      double scale = 1 / size(order[k], k);
      double a = re[order[k]][k] * scale;
      double b = im[order[k]][k] * scale;
      inverses[2 * k] = a * scale / (a * a + b * b);
      inverses[2 * k + 1] = -b * scale / (a * a + b * b);
      for (int i = k + 1; i < n; i++) {
        if (size(order[i], k) != 0) {
          eliminate(order[i], k);
        }
      }
    }
    return this;
  }

  private void eliminate(int row, int k) {
    double a = re[row][k] * inverses[2 * k] - im[row][k] * inverses[2 * k + 1];
    double b = re[row][k] * inverses[2 * k + 1] + im[row][k] * inverses[2 * k];
    re[row][k] = a;
    im[row][k] = b;
    subtract(re[row], a, re[order[k]], -b, im[order[k]], k + 1);
    subtract(im[row], a, im[order[k]], b, re[order[k]], k + 1);
  }

  private static void subtract(double[] out, double a, double[] x, double b, double[] y, int from) {
    for (int j = from; j < out.length; j++) {
      out[j] -= a * x[j] + b * y[j];
    }
  }

  /** A diagonal entry of U, after {@link #factor}. */
  public Complex pivot(int k) {
    return new Complex(re[order[k]][k], im[order[k]][k]);
  }

  /** A logarithm of the determinant, after {@link #factor}. */
  public Complex logDeterminant() {
    Complex product = new Complex(swaps % 2 == 0 ? 1 : -1);
    double exponent = 0;
    for (int k = 0; k < n; k++) {
      product = product.multiply(pivot(k));
      int power = Math.getExponent(Math.abs(product.getReal()) + Math.abs(product.getImaginary()));
      product = product.multiply(Math.scalb(1.0, -power));
      exponent += power;
    }
    return product.log().add(exponent * Math.log(2));
  }

  /** The solution for a right-hand side, after {@link #factor}. */
  public Complex[] solve(Complex[] b) {
    double[] real = Arrays.stream(b).mapToDouble(Complex::getReal).toArray();
    double[] imaginary = Arrays.stream(b).mapToDouble(Complex::getImaginary).toArray();
    solve(real, imaginary);
    Complex[] x = new Complex[n];
    Arrays.setAll(x, k -> new Complex(real[k], imaginary[k]));
    return x;
  }

  /** Replaces the two parts of a right-hand side by those of the solution. */
  public void solve(double[] real, double[] imaginary) {
    for (int k = 0; k < n; k++) {
      work[2 * k] = real[order[k]];
      work[2 * k + 1] = imaginary[order[k]];
      substitute(k, 0, k);
    }
    for (int k = n - 1; k >= 0; k--) {
      substitute(k, k + 1, n);
      real[k] = work[2 * k] * inverses[2 * k] - work[2 * k + 1] * inverses[2 * k + 1];
      imaginary[k] = work[2 * k] * inverses[2 * k + 1] + work[2 * k + 1] * inverses[2 * k];
      work[2 * k] = real[k];
      work[2 * k + 1] = imaginary[k];
    }
  }

  private void substitute(int k, int from, int to) {
    double[] a = re[order[k]];
    double[] b = im[order[k]];
    double real = work[2 * k];
    double imaginary = work[2 * k + 1];
    for (int j = from; j < to; j++) {
      real -= a[j] * work[2 * j] - b[j] * work[2 * j + 1];
      imaginary -= a[j] * work[2 * j + 1] + b[j] * work[2 * j];
    }
    work[2 * k] = real;
    work[2 * k + 1] = imaginary;
  }
}
