package epigraph.internal.linear;

import epigraph.internal.Interrupts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The diagonal cofactors of the Laplacian of a matrix w of weights, whose row k holds the weights
 * of the arrows into k. By the matrix-tree theorem, cofactor k sums the spanning trees rooted at k.
 *
 * <p>The elimination is that of Grassmann, Taksar and Heyman (1985): each pivot is the sum of what
 * is left in its row, so nothing is subtracted and each result has a small relative error. Numbers
 * are {@link ScaledDouble}, so none is lost to range either. The cost is at most n^3 / 3
 * multiplications.
 */
public final class TreeWeights {
  private final double[][] digits;
  private final int[][] exponents;
  private final ScaledDouble[] pivots;

  /** The rows that have had an exponent other than 0. */
  private final boolean[] scaled;

  /** Copies the weights with the root and vertex 0 swapped. */
  private TreeWeights(double[][] w, int root) {
    int n = w.length;
    int[] order = IntStream.range(0, n).toArray();
    order[0] = root;
    order[root] = 0;
    digits = new double[n][n];
    exponents = new int[n][n];
    pivots = new ScaledDouble[n];
    scaled = new boolean[n];
    for (int k = 0; k < n; k++) {
      for (int j = 0; j < n; j++) {
        set(k, j, ScaledDouble.of(w[order[k]][order[j]], 0));
      }
    }
  }

  /** One cofactor of any graph: 0 unless the root reaches every vertex. */
  public static ScaledDouble cofactor(double[][] w, int root) {
    return new TreeWeights(w, root).eliminate();
  }

  /** All cofactors of a strongly connected graph, from one elimination. */
  public static List<ScaledDouble> cofactors(double[][] w) {
    TreeWeights work = new TreeWeights(w, 0);
    List<ScaledDouble> result = new ArrayList<>(List.of(work.eliminate()));
    for (int k = 1; k < w.length; k++) {
      ScaledDouble sum = ScaledDouble.ZERO;
      for (int j = 0; j < k; j++) {
        sum = sum.plus(result.get(j).times(work.get(j, k)));
      }
      result.add(sum.over(work.pivots[k]));
    }
    return List.copyOf(result);
  }

  /** The numbers scaled to sum 1. */
  public static double[] shares(List<ScaledDouble> numbers) {
    ScaledDouble total = numbers.stream().reduce(ScaledDouble.ZERO, ScaledDouble::plus);
    return numbers.stream().mapToDouble(x -> x.over(total).value()).toArray();
  }

  /** Every spanning tree from a root, as each vertex's parent; the root is its own. Tries n^n. */
  public static List<int[]> trees(double[][] w, int root) {
    int n = w.length;
    List<int[]> result = new ArrayList<>();
    for (int code = 0; code < Math.pow(n, n); code++) {
      int[] parent = new int[n];
      for (int k = n - 1, rest = code; k >= 0; k--, rest /= n) {
        parent[k] = rest % n;
      }
      int[] ancestor = parent.clone();
      for (int step = 0; step < n; step++) {
        Arrays.setAll(ancestor, k -> parent[ancestor[k]]);
      }
      if (parent[root] == root
          && IntStream.range(0, n)
              .allMatch(k -> ancestor[k] == root && (k == root || w[k][parent[k]] > 0))) {
        result.add(parent);
      }
    }
    return result;
  }

  /** The product of the weights of a tree's arrows. */
  public static ScaledDouble weight(double[][] w, int[] parent) {
    return IntStream.range(0, w.length)
        .filter(k -> parent[k] != k)
        .mapToObj(k -> ScaledDouble.of(w[k][parent[k]], 0))
        .reduce(ScaledDouble.ONE, ScaledDouble::times);
  }

  private ScaledDouble get(int k, int j) {
    return new ScaledDouble(digits[k][j], exponents[k][j]);
  }

  private void set(int k, int j, ScaledDouble x) {
    digits[k][j] = x.digits();
    exponents[k][j] = x.exponent();
    scaled[k] |= x.exponent() != 0;
  }

  /** Removes the vertices from the last to the second, and returns the product of the pivots. */
  private ScaledDouble eliminate() {
    ScaledDouble product = ScaledDouble.ONE;
    for (int p = digits.length - 1; p > 0; p--) {
      Interrupts.check();
      pivots[p] = ScaledDouble.ZERO;
      for (int j = 0; j < p; j++) {
        pivots[p] = pivots[p].plus(get(p, j));
      }
      if (pivots[p].digits() == 0) {
        return ScaledDouble.ZERO;
      }
      product = product.times(pivots[p]);
      double least = Arrays.stream(digits[p], 0, p).filter(x -> x > 0).min().orElseThrow();
      for (int k = 0; k < p; k++) {
        ScaledDouble factor = get(k, p).over(pivots[p]);
        boolean plain = !scaled[k] && !scaled[p] && factor.exponent() == 0;
        if (plain && ScaledDouble.inRange(factor.digits() * least)) {
          // No term underflows, and none overflows, since a row's sum never grows.
          Vectors.add(digits[k], p, factor.digits(), digits[p]);
        } else if (factor.digits() != 0) {
          addRow(k, factor, p);
        }
      }
    }
    return product;
  }

  /** Adds a multiple of row p to row k, in plain doubles wherever the exponents agree. */
  private void addRow(int k, ScaledDouble factor, int p) {
    double[] to = digits[k];
    double[] from = digits[p];
    int[] toExponent = exponents[k];
    int[] fromExponent = exponents[p];
    for (int j = 0; j < p; j++) {
      double term = factor.digits() * from[j];
      int exponent = factor.exponent() + fromExponent[j];
      if (exponent == toExponent[j] && ScaledDouble.inRange(to[j] + term)) {
        to[j] += term;
      } else if (term != 0) {
        set(k, j, get(k, j).plus(ScaledDouble.of(term, exponent)));
      }
    }
  }
}
