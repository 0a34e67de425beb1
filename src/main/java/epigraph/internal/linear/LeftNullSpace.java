package epigraph.internal.linear;

import epigraph.internal.Interrupts;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The vectors w whose product with every given column is zero, by Gauss-Jordan elimination. The
 * basis starts as the unit vectors, and each column that it does not yet annul costs it one vector.
 * A product counts as zero if it has cancelled to rounding, so the units of rows and columns do not
 * matter. The cost is at most cubic.
 */
public final class LeftNullSpace {
  /** A sum below this share of its terms has cancelled: rounding, grown a thousandfold. */
  private static final double CANCELLED = 1e-12;

  /** A preferred pivot is taken unless it is below this share of the largest. */
  private static final double PIVOT_THRESHOLD = 1e-3;

  private final SortedMap<Integer, double[]> basis = new TreeMap<>();
  private final IntPredicate preferred;

  /** All vectors of a length. The preferred places are eliminated first, where that is stable. */
  public LeftNullSpace(int length, IntPredicate preferred) {

    this.preferred = preferred;
    for (int i = 0; i < length; i++) {
      basis.put(i, new double[length]);
      basis.get(i)[i] = 1;
    }
  }

  /** Each vector by a place at which it is 1 and all others are 0. */
  public SortedMap<Integer, double[]> basis() {
    return basis;
  }

  /** Keeps the vectors that annul every column of a matrix. */
  public void restrict(Sparse matrix) {
    Sparse columns = matrix.transposed();
    for (int j = 0; j < columns.rows() && !basis.isEmpty(); j++) {
      double[] values =
          Arrays.copyOfRange(columns.value(), columns.start()[j], columns.start()[j + 1]);
      restrict(
          Arrays.copyOfRange(columns.column(), columns.start()[j], columns.start()[j + 1]),
          values,
          values);
    }
  }

  /** Keeps the vectors that annul a column, whose entries are sums of terms of the given sizes. */
  public void restrict(double[] column, double[] sizes) {
    restrict(IntStream.range(0, column.length).toArray(), column, sizes);
  }

  private void restrict(int[] places, double[] values, double[] sizes) {
    Interrupts.check();
    Map<Integer, Double> products = new TreeMap<>();
    basis.forEach(
        (own, w) -> {
          double product = 0;
          double terms = 0;
          for (int q = 0; q < places.length; q++) {
            product += w[places[q]] * values[q];
            terms += Math.abs(w[places[q]] * sizes[q]);
          }
          if (Math.abs(product) > CANCELLED * terms) {
            products.put(own, product);
          }
        });
    if (products.isEmpty()) {
      return;
    }
    int pivot =
        Collections.max(
            products.keySet(),
            Comparator.comparingDouble(
                own -> Math.abs(products.get(own)) * (preferred.test(own) ? 1 : PIVOT_THRESHOLD)));
    double[] removed = basis.remove(pivot);
    double divisor = products.remove(pivot);
    products.forEach(
        (own, product) -> {
          double[] w = basis.get(own);
          for (int i = 0; i < w.length; i++) {
            double change = product / divisor * removed[i];
            w[i] = Math.abs(w[i] - change) <= CANCELLED * Math.abs(change) ? 0 : w[i] - change;
          }
        });
  }
}
