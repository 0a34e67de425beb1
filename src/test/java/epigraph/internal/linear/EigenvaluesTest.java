package epigraph.internal.linear;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.SplittableRandom;
import org.hipparchus.complex.Complex;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class EigenvaluesTest {
  /** The sum of the eigenvalues' k-th powers is the trace of the matrix's k-th power. */
  @Test
  void powerSumsAreTracesOnAwkwardMatrices() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 1400; trial++) {
      int n = 1 + random.nextInt(20);
      double[] u = random.doubles(n).toArray();
      double[] v = random.doubles(n).toArray();
      double[][] a = new double[n][n];
      double[][] scaled = new double[n][n];
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
          double diagonal = i == j ? 1 : 0;
          a[i][j] =
              switch (trial % 7) {
                case 0 -> u[i] * v[j];
                case 1 -> 1.0 / n - diagonal;
                case 2 -> j == (i + 1) % n ? 1 : 0;
                case 3 -> random.nextInt(n) < 2 ? random.nextInt(3) - 1 : 0;
                case 4 -> diagonal + (random.nextInt(n) < 2 ? random.nextDouble() : 0);
                case 5 -> u[i] < 0.5 ? 0 : random.nextDouble(-1, 1);
                default -> random.nextDouble(-1, 1);
              };
          scaled[i][j] = a[i][j] * (trial % 7 == 6 ? Math.pow(1e12, u[i] - u[j]) : 1);
        }
      }
      List<Complex> values = Eigenvalues.of(scaled);
      RealMatrix matrix = MatrixUtils.createRealMatrix(a);
      assertEquals(n, values.size());
      for (int k = 1; k <= 4; k++) {
        Complex sum = Complex.ZERO;
        for (Complex value : values) {
          sum = sum.add(value.pow(k));
        }
        double tolerance = 1e-12 * Math.pow(1 + matrix.getFrobeniusNorm(), k);
        assertEquals(0, sum.subtract(matrix.power(k).getTrace()).norm(), tolerance, "at " + trial);
      }
    }
  }
}
