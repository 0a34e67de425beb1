package epigraph.internal.linear;

import epigraph.internal.Interrupts;

/**
 * Gaussian elimination on a dense matrix, in place. It is ours because it must skip zeros, keep to
 * the diagonal on request, obey an interrupt and cost a microsecond on ten unknowns. Factoring with
 * partial pivoting costs n^3 / 3 multiplications, and a solve n^2.
 */
final class DenseLu {

  /** Up to this size the whole factorisation is too short to need a check for interrupts. */
  private static final int UNINTERRUPTED = 100;

  /** L below the diagonal, U above it, and the reciprocals of the pivots on it. */
  private final double[][] a;

  private final int[] swap;
  private boolean singular;

  DenseLu(double[][] a, boolean pivoting) {
    this.a = a;
    int n = a.length;
    swap = new int[n];
    for (int k = 0; k < n && !singular; k++) {
      if (n > UNINTERRUPTED) {
        Interrupts.check();
      }
      int best = k;
      for (int i = k + 1; pivoting && i < n; i++) {
        if (Math.abs(a[i][k]) > Math.abs(a[best][k])) {
          best = i;
        }
      }
      double[] pivot = a[best];
      a[best] = a[k];
      a[k] = pivot;
      swap[k] = best;
      pivot[k] = 1 / pivot[k];
      singular = !Double.isFinite(pivot[k]);
      for (int i = k + 1; i < n; i++) {
        if (a[i][k] != 0) {
          a[i][k] *= pivot[k];
          subtract(a[i], a[i][k], pivot, k + 1);
        }
      }
    }
  }

  private static void subtract(double[] row, double factor, double[] pivot, int from) {
    for (int j = from; j < row.length; j++) {
      row[j] -= factor * pivot[j];
    }
  }

  boolean singular() {
    return singular;
  }

  void solve(double[] x) {
    int n = a.length;
    for (int i = 0; i < n; i++) {
      double sum = x[swap[i]];
      x[swap[i]] = x[i];
      double[] row = a[i];
      for (int j = 0; j < i; j++) {
        sum -= row[j] * x[j];
      }
      x[i] = sum;
    }
    for (int i = n - 1; i >= 0; i--) {
      double sum = x[i];
      double[] row = a[i];
      for (int j = n - 1; j > i; j--) {
        sum -= row[j] * x[j];
      }
      x[i] = sum * row[i];
    }
  }
}
