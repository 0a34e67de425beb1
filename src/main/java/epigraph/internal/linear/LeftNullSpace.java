package epigraph.internal.linear;

import epigraph.internal.Interrupts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
  /**
   * The least share of its column's largest terms that a pivot must have, pass by pass. A small one
   * magnifies rounding, so it waits until the better ones are used.
   */
  private static final double[] THRESHOLDS = {1e-2, 1e-5, 1e-9, 0};

  /** A product below this share of its own terms is zero: rounding, grown a thousandfold. */
  private static final double CANCELLED = 1e-12;

  /** The rounding of one elimination, which a poor pivot magnifies. */
  private static final double ROUNDING = 1e-14;

  /** A preferred pivot is taken unless it is below this share of the largest. */
  private static final double PIVOT_THRESHOLD = 1e-3;

  /** The entries of a column at their places, with the sizes of the terms that each is a sum of. */
  private record Constraint(int[] places, double[] values, double[] sizes) {}

  private final SortedMap<Integer, double[]> basis = new TreeMap<>();
  private final List<Constraint> columns = new ArrayList<>();
  private final IntPredicate preferred;

  /** The relative error of the basis. */
  private double error = CANCELLED;

  /** All vectors of a length. The preferred places are eliminated first, where that is stable. */
  public LeftNullSpace(int length, IntPredicate preferred) {
    this.preferred = preferred;
    for (int i = 0; i < length; i++) {
      basis.put(i, new double[length]);
      basis.get(i)[i] = 1;
    }
  }

  /** Asks that the vectors annul every column of a matrix. */
  public void restrict(Sparse matrix) {
    Sparse rows = matrix.transposed();
    for (int j = 0; j < rows.rows(); j++) {
      double[] values = Arrays.copyOfRange(rows.value(), rows.start()[j], rows.start()[j + 1]);
      columns.add(
          new Constraint(
              Arrays.copyOfRange(rows.column(), rows.start()[j], rows.start()[j + 1]),
              values,
              values));
    }
  }

  /** Asks that they annul a column, whose entries are sums of terms of the given sizes. */
  public void restrict(double[] column, double[] sizes) {
    columns.add(new Constraint(IntStream.range(0, column.length).toArray(), column, sizes));
  }

  /** A basis of those vectors, each by a place at which it is 1 and all others are 0. */
  public SortedMap<Integer, double[]> basis() {
    for (double threshold : THRESHOLDS) {
      columns.removeIf(column -> eliminate(column, threshold));
    }
    return basis;
  }

  /**
   * Makes the basis annul a column, unless that needs a pivot below the threshold. Says if it does.
   */
  private boolean eliminate(Constraint column, double threshold) {
    Interrupts.check();
    Map<Integer, Double> products = new TreeMap<>();
    Map<Integer, Double> sizes = new TreeMap<>();
    basis.forEach(
        (own, w) -> {
          double product = 0;
          double terms = 0;
          for (int q = 0; q < column.places.length; q++) {
            product += w[column.places[q]] * column.values[q];
            terms += Math.abs(w[column.places[q]] * column.sizes[q]);
          }
          if (Math.abs(product) > error * terms) {
            products.put(own, product);
          }
          sizes.put(own, terms);
        });
    // Every product is divided by the pivot, and so is the rounding of the largest terms among
    // them.
    double largest = sizes.values().stream().reduce(0.0, Math::max);
    Optional<Integer> pivot =
        products.keySet().stream()
            .filter(own -> Math.abs(products.get(own)) >= threshold * largest)
            .max(
                Comparator.comparingDouble(
                    own ->
                        Math.abs(products.get(own)) * (preferred.test(own) ? 1 : PIVOT_THRESHOLD)));
    if (pivot.isEmpty()) {
      return products.isEmpty();
    }
    double[] removed = basis.remove(pivot.get());
    double divisor = products.remove(pivot.get());
    for (int own : products.keySet()) {
      error =
          Math.max(
              error,
              ROUNDING * Math.max(sizes.get(own), sizes.get(pivot.get())) / Math.abs(divisor));
    }
    products.forEach(
        (own, product) -> {
          double[] w = basis.get(own);
          for (int i = 0; i < w.length; i++) {
            double change = product / divisor * removed[i];
            w[i] = Math.abs(w[i] - change) <= error * Math.abs(change) ? 0 : w[i] - change;
          }
        });
    return true;
  }
}
