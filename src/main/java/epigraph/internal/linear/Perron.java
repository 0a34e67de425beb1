package epigraph.internal.linear;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import java.util.Arrays;

/**
 * The spectral radius and Perron vector of V⁻¹F, for F without negative entries and an M-matrix V,
 * by Noda's (1971) shifted inverse iteration. It converges quadratically, keeps sparsity, and has
 * no trouble with rank one, zero rows or cycles. It stops when its upper and lower bounds agree to
 * rounding.
 */
public record Perron(double radius, double[] vector) {
  private static final int MOST_ITERATIONS = 3000;

  /**
   * An eigenvector with sum one and no negative entry, for a radius that is known. Any matrix
   * serves.
   */
  public static double[] vector(Sparse matrix, double radius) {
    double[] x = new double[matrix.rows()];
    Arrays.fill(x, 1.0 / x.length);
    if (radius == 0) {
      for (double[] image = matrix.times(x); Vectors.sum(image) > 0; image = matrix.times(x)) {
        x = normalise(image);
      }
      return x;
    }
    Lu shifted = Lu.onDiagonal(Sparse.identity(x.length).plus(-1 / (radius * (1 + 1e-12)), matrix));
    for (int iteration = 0; iteration < 12; iteration++) {
      x = normalise(shifted.solve(matrix.times(x)));
    }
    return Arrays.stream(x).map(entry -> entry < 1e-60 ? 0 : entry).toArray();
  }

  /**
   * Of V⁻¹F. The vector sums to one. Only if F + V is irreducible is the radius exact to rounding.
   */
  public static Perron of(Sparse f, Sparse v) {
    double[] x = new double[f.rows()];
    Arrays.fill(x, 1.0 / x.length);
    Lu transitions = Lu.onDiagonal(v);
    double[] image = transitions.solve(f.times(x));
    double upper = Vectors.norm(image) * x.length;
    if (upper == 0) {
      return new Perron(0, x);
    }
    // Products cost little beside a factorisation, and bring the first bound close.
    for (int power = 0; power < (x.length > 40 ? 50 : 1); power++) {
      Vectors.add(image, x.length, power == 0 ? 0 : 0.1 * upper, x);
      x = normalise(image);
      image = transitions.solve(f.times(x));
      upper = Math.min(upper, 1 / leastRatio(x, image));
    }
    double shift = 0;
    Lu shifted = null;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      Interrupts.check();
      if (shifted == null || shift > upper * (1 + 1e-9) && (x.length <= 40 || iteration % 8 == 0)) {
        shift = upper * (1 + 1e-10);
        shifted = Lu.onDiagonal(v.plus(-1 / shift, f));
      }
      double[] next = shifted.singular() ? x : shifted.solve(f.times(x));
      double lower = shift / (1 + shift / leastRatio(next, x));
      upper = Math.min(upper, shift / (1 + shift * leastRatio(x, next)));
      x = normalise(next);
      if (upper - lower <= 1e-14 * upper) {
        return new Perron(upper, x);
      }
    }
    throw new EpigraphException(
        "The spectral radius did not converge near "
            + Text.number(upper)
            + ". Check the model for negative rates.");
  }

  private static double leastRatio(double[] a, double[] b) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < a.length; i++) {
      least = a[i] > 1e-250 && b[i] > 1e-250 ? Math.min(least, a[i] / b[i]) : least;
    }
    return least;
  }

  private static double[] normalise(double[] x) {
    double sum = Vectors.sum(x);
    for (int i = 0; i < x.length; i++) {
      x[i] /= sum;
    }
    return x;
  }
}
