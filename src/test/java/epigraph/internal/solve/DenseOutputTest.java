package epigraph.internal.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import epigraph.error.EpigraphException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/**
 * Runs made of polynomials of any degree. The term of degree m is s^ceil(m/2) (1 - s)^floor(m/2).
 */
class DenseOutputTest {
  private static final int HIGHEST_DEGREE = 14;
  private static final double STEP = 2;

  private static Solution oneStep(DenseOutput piece) {
    Problem problem = new Problem(null, new double[piece.size()], null, STEP, 1e-7, Counter.NONE);
    Solution solution = new Solution(problem, new boolean[piece.size()]);
    solution.add(STEP, piece);
    return solution;
  }

  /** Expected values are the sums of the terms, and of their derivatives, written with powers. */
  @Test
  void solutionReadsEveryDegree() {
    double[] times = {0.2, 0.9, 1.7};
    for (int degree = 0; degree <= HIGHEST_DEGREE; degree++) {
      double[] coefficients = new double[2 * (degree + 1)];
      Arrays.setAll(coefficients, q -> 1 + q);
      Solution solution = oneStep(new DenseOutput(degree, 2, coefficients));
      for (int q = 0; q < times.length; q++) {
        double s = times[q] / STEP;
        double value = 0;
        double slope = 0;
        for (int m = 0; m <= degree; m++) {
          int rising = (m + 1) / 2;
          int falling = m / 2;
          double term = coefficients[2 * m + 1] * Math.pow(s, rising) * Math.pow(1 - s, falling);
          value += term;
          slope += term * (rising / s - falling / (1 - s)) / STEP;
        }
        assertEquals(value, solution.at(times[q], 1), 1e-13);
        assertEquals(value, solution.at(times[q])[1], 1e-13);
        assertEquals(value, solution.sample(times)[1][q], 1e-13);
        assertEquals(slope, solution.slope(times[q], 1), 1e-13);
      }
    }
  }

  /**
   * One minus a multiple of the highest term, which makes it zero at s = 1/4 and negative after.
   */
  @Test
  void positivityFindsACrossingInTheHighestTerm() {
    for (int degree = 1; degree <= HIGHEST_DEGREE; degree++) {
      double[] coefficients = new double[degree + 1];
      coefficients[0] = 1;
      coefficients[degree] = -1 / (Math.pow(0.25, (degree + 1) / 2) * Math.pow(0.75, degree / 2));
      DenseOutput piece = new DenseOutput(degree, 1, coefficients);
      EpigraphException error = assertThrows(EpigraphException.class, () -> check(piece));
      assertEquals(STEP / 4, Double.parseDouble(error.getMessage()), 1e-12);
    }
  }

  /** No term exceeds 1, so one minus half of a term stays positive. */
  @Test
  void positivityPassesAPositivePolynomial() {
    for (int degree = 0; degree <= HIGHEST_DEGREE; degree++) {
      double[] coefficients = new double[degree + 1];
      coefficients[0] = 1;
      coefficients[degree] -= 0.5;
      assertFalse(check(new DenseOutput(degree, 1, coefficients)));
    }
  }

  private static boolean check(DenseOutput piece) {
    Positivity positivity =
        new Positivity(
            new boolean[] {true},
            oneStep(piece),
            i -> 1e-7,
            (i, time) -> new EpigraphException(time.toString()));
    boolean below = positivity.check(0, STEP, piece);
    positivity.finish();
    return below;
  }
}
