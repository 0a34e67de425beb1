package epigraph.internal.linear;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import java.util.Arrays;

/**
 * The spectral radius and Perron vector of V⁻¹F, for F without negative entries and an M-matrix V,
 * by Noda's (1971) shifted inverse iteration. It converges quadratically, keeps sparsity, and has
 * no trouble with rank one, zero rows or cycles. It stops when its upper and lower bounds agree to
 * rounding. An iteration costs one solve, and a new shift one sparse factorisation.
 */
public record Perron(double radius, double[] vector) {

  /** Up to this size a factorisation is cheap enough to repeat in every iteration. Empirical. */
  private static final int SMALL = 40;

  /** The power iterations that come first for a larger matrix. Empirical. */
  private static final int POWER_STEPS = 50;

  /**
   * Power iteration adds this share of the radius to the diagonal, lest a cyclic matrix oscillate.
   * Empirical.
   */
  private static final double POWER_SHIFT = 0.1;

  /** A larger matrix keeps its shift for this many iterations. Empirical. */
  private static final int REFACTOR_EVERY = 8;

  /**
   * The shift stays this share above the upper bound, so that the shifted matrix is a regular
   * M-matrix.
   */
  private static final double SHIFT_MARGIN = 1e-10;

  /** A shift is renewed only if it is this share above the bound: ten times the margin. */
  private static final double STALE_SHIFT = 1e-9;

  /** The relative gap at which the bounds agree: about 50 units of rounding. */
  private static final double TOLERANCE = 1e-14;

  /**
   * For a known radius, the shift is this share above it: past its error, and close enough to
   * converge at once.
   */
  private static final double VECTOR_MARGIN = 1e-12;

  /**
   * Enough inverse iterations to take entries that should vanish below {@link #ZERO_ENTRY}.
   * Empirical.
   */
  private static final int VECTOR_ITERATIONS = 12;

  /** A smaller entry is taken as a remnant of the starting vector, and set to zero. Empirical. */
  private static final double ZERO_ENTRY = 1e-60;

  /** Smaller entries may have lost digits to underflow, and give no bound. */
  private static final double NEAR_UNDERFLOW = 1e-250;

  /** A guard against a matrix that breaks the assumptions; far more than convergence needs. */
  private static final int MOST_ITERATIONS = 3000;

  /**
   * Returns an eigenvector with sum one and no negative entry, for a known spectral radius. The
   * matrix must have no negative entry, but may be reducible or nilpotent.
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
    Lu shifted =
        Lu.onDiagonal(Sparse.identity(x.length).plus(-1 / (radius * (1 + VECTOR_MARGIN)), matrix));
    for (int iteration = 0; iteration < VECTOR_ITERATIONS; iteration++) {
      x = normalise(shifted.solve(matrix.times(x)));
    }
    return Arrays.stream(x).map(entry -> entry < ZERO_ENTRY ? 0 : entry).toArray();
  }

  /**
   * Returns the radius of V⁻¹F and its vector, which sums to one. Only if F + V is irreducible is
   * the radius exact to rounding.
   *
   * @throws EpigraphException if the iteration does not converge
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
    for (int power = 0; power < (x.length > SMALL ? POWER_STEPS : 1); power++) {
      Vectors.add(image, x.length, power == 0 ? 0 : POWER_SHIFT * upper, x);
      x = normalise(image);
      image = transitions.solve(f.times(x));
      upper = Math.min(upper, 1 / leastRatio(x, image));
    }
    double shift = 0;
    Lu shifted = null;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      Interrupts.check();
      if (shifted == null
          || shift > upper * (1 + STALE_SHIFT)
              && (x.length <= SMALL || iteration % REFACTOR_EVERY == 0)) {
        shift = upper * (1 + SHIFT_MARGIN);
        shifted = Lu.onDiagonal(v.plus(-1 / shift, f));
      }
      double[] next = shifted.singular() ? x : shifted.solve(f.times(x));
      double lower = shift / (1 + shift / leastRatio(next, x));
      upper = Math.min(upper, shift / (1 + shift * leastRatio(x, next)));
      x = normalise(next);
      if (upper - lower <= TOLERANCE * upper) {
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
      least = a[i] > NEAR_UNDERFLOW && b[i] > NEAR_UNDERFLOW ? Math.min(least, a[i] / b[i]) : least;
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
