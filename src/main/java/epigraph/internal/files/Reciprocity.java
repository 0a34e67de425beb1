package epigraph.internal.files;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/**
 * Contacts are mutual, so N_k C_kj = N_j C_jk when rows are participants. The misfit is the sum
 * over pairs of the two sides' difference, over the sum of both sides: 0 if reciprocal, and at most
 * 1.
 */
public final class Reciprocity {
  /** The transpose fits clearly better when its misfit is below this share of the matrix's own. */
  private static final double CLEAR_IMPROVEMENT = 0.75;

  /** Entries rounded to two or three digits can cause this much misfit, so it proves nothing. */
  private static final double ROUNDING_MISFIT = 0.005;

  private Reciprocity() {}

  /** The warning for a matrix whose transpose fits the population clearly better. */
  public static Optional<String> warning(double[][] matrix, double[] people) {
    double given = misfit(matrix, people, false);
    double transposed = misfit(matrix, people, true);
    if (given > ROUNDING_MISFIT && transposed < CLEAR_IMPROVEMENT * given) {
      return Optional.of(
          "The contact matrix looks transposed. Contacts are mutual, so N[k] C[k,j] should equal"
              + " N[j] C[j,k]; these differ by "
              + percent(given)
              + " of their sum as given, and by "
              + percent(transposed)
              + " when transposed. If the matrix's source agrees, state the other Orientation or"
              + " call transposed().");
    }
    return Optional.empty();
  }

  private static double misfit(double[][] matrix, double[] people, boolean transposed) {
    double total = Arrays.stream(people).sum();
    double difference = 0;
    double sum = 0;
    for (int k = 0; k < people.length; k++) {
      for (int j = 0; j < k; j++) {
        double there = people[k] / total * (transposed ? matrix[j][k] : matrix[k][j]);
        double back = people[j] / total * (transposed ? matrix[k][j] : matrix[j][k]);
        difference += Math.abs(there - back);
        sum += there + back;
      }
    }
    return sum == 0 ? 0 : difference / sum;
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }
}
