package epigraph.internal.expression;

import epigraph.error.EpigraphException;
import epigraph.internal.Limits;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;

/** The immutable value of a parameter: one number, one for each group, or one for each pair. */
public final class Values {
  /**
   * A product skips zeros only if under one entry in so many is not: dense loops are vectorised.
   */
  private static final long SPARSE = 5;

  private final int rank;
  private final int rows;
  private final int columns;
  private final double[] data;
  private final Values support;
  private final Sparse[] patterns = new Sparse[2];
  private final Columns[] dense = new Columns[2];

  /** Holds lazily made columns in a final field, so that threads may share them. */
  private record Columns(double[][] of) {}

  private Values(int rank, int rows, int columns, double[] data, Values support) {
    this.rank = rank;
    this.rows = rows;
    this.columns = columns;
    this.data = data;
    this.support = support == null ? this : support;
  }

  /** One number, or one for each group. */
  public static Values of(String name, double[] values) {
    if (values == null || values.length == 0) {
      throw new EpigraphException(name + " has no value. Give one number, or one for each group.");
    }
    return new Values(values.length == 1 ? 0 : 1, values.length, 1, values.clone(), null)
        .finite(name);
  }

  /** A matrix. */
  public static Values of(String name, double[][] matrix) {
    if (matrix == null || matrix.length == 0 || matrix[0] == null || matrix[0].length == 0) {
      throw new EpigraphException(name + " is an empty matrix. Give one row for each group.");
    }
    int columns = matrix[0].length;
    if (Math.max(columns, matrix.length) > Limits.GROUPS) {
      throw new EpigraphException(
          "%s is %s by %s; the limit is %s groups. Merge some."
              .formatted(name, matrix.length, columns, Limits.GROUPS));
    }
    double[] data = new double[matrix.length * columns];
    for (int i = 0; i < matrix.length; i++) {
      int length = matrix[i] == null ? 0 : matrix[i].length;
      if (length != columns) {
        throw new EpigraphException(
            "Row %s of %s has length %s, but row 1 has length %s. Give rows of one length."
                .formatted(i + 1, name, length, columns));
      }
      System.arraycopy(matrix[i], 0, data, i * columns, columns);
    }
    return new Values(data.length == 1 ? 0 : 2, matrix.length, columns, data, null).finite(name);
  }

  private Values finite(String name) {
    for (int q = 0; q < data.length; q++) {
      if (!Double.isFinite(data[q])) {
        String column = rank == 2 ? "," + (q % columns + 1) : "";
        String place = rank == 0 ? "" : "[" + (q / columns + 1) + column + "]";
        throw new EpigraphException(name + place + " is " + data[q] + ". Give a finite number.");
      }
    }
    return this;
  }

  /** The number of subscripts: 0, 1 or 2. */
  public int rank() {
    return rank;
  }

  /** The length of a vector, or the rows of a matrix. */
  public int rows() {
    return rows;
  }

  /** The columns of a matrix; otherwise 1. */
  public int columns() {
    return columns;
  }

  /** The entries, row after row. Not a copy. */
  public double[] data() {
    return data;
  }

  /** Whether the other has the same rank and size. */
  public boolean shapedLike(Values other) {
    return rank == other.rank && rows == other.rows && columns == other.columns;
  }

  /** The shape in words. */
  public String shape() {
    return rank == 0 ? "one number" : rank == 1 ? rows + " values" : rows + " by " + columns;
  }

  /** A single number repeated to the other's shape; anything else as it is. */
  public Values spreadLike(Values other) {
    return rank > 0 || other.rank == 0 ? this : other.combine(this, "", (ignored, x) -> x);
  }

  /** Entry by entry with one number or with values of the same shape. */
  public Values combine(Values other, String name, DoubleBinaryOperator operation) {
    double[] result = new double[data.length];
    Arrays.setAll(
        result, q -> operation.applyAsDouble(data[q], other.data[other.rank == 0 ? 0 : q]));
    return new Values(rank, rows, columns, result, null).finite(name);
  }

  /** These values with one entry replaced. */
  public Values with(String name, int entry, double value) {
    double[] changed = data.clone();
    changed[entry] = value;
    return new Values(rank, rows, columns, changed, null).finite(name);
  }

  /** These values, with loops over them visiting the non-zero places of another matrix. */
  public Values supportedBy(Values other) {
    return new Values(rank, rows, columns, data, other);
  }

  /** The places that loops over this matrix or its transpose have to visit. */
  public Sparse pattern(boolean transposed) {
    return support.sparse(transposed);
  }

  private Sparse sparse(boolean transposed) {
    int side = transposed ? 1 : 0;
    Sparse known = patterns[side];
    if (known == null) {
      known = transposed ? sparse(false).transposed() : Sparse.of(matrix());
      patterns[side] = known;
    }
    return known;
  }

  /** A copy as rows. */
  public double[][] matrix() {
    double[][] matrix = new double[rows][];
    Arrays.setAll(matrix, i -> Arrays.copyOfRange(data, i * columns, (i + 1) * columns));
    return matrix;
  }

  /** Writes this matrix, or its transpose, times the vector at w[x] to w[out]. */
  public void multiply(boolean transposed, double[] w, int x, int out, double[] scratch) {
    Sparse matrix = sparse(transposed);
    int n = matrix.rows();
    if (matrix.entries() * SPARSE < data.length) {
      int[] start = matrix.start();
      int[] column = matrix.column();
      double[] value = matrix.value();
      for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int q = start[i]; q < start[i + 1]; q++) {
          sum += value[q] * w[x + column[q]];
        }
        w[out + i] = sum;
      }
      return;
    }
    Columns known = dense[transposed ? 1 : 0];
    if (known == null) {
      known = new Columns(sparse(!transposed).dense());
      dense[transposed ? 1 : 0] = known;
    }
    Vectors.combine(scratch, n, known.of, w, x);
    System.arraycopy(scratch, 0, w, out, n);
  }
}
