package epigraph.internal.fit;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import epigraph.internal.linear.Vectors;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The unknowns of a fit: their names, first guesses and bounds. No function is called outside. */
public record ParameterBounds(List<String> names, double[] guess, double[] lower, double[] upper) {
  /** The number of unknowns. */
  public int size() {
    return guess.length;
  }

  double clamp(int i, double value) {
    return Math.max(lower[i], Math.min(upper[i], value));
  }

  /** The order of magnitude that the user's input suggests for an unknown. */
  double typical(int i) {
    double width = upper[i] - lower[i];
    return guess[i] != 0 ? Math.abs(guess[i]) : Double.isFinite(width) ? width : 1;
  }

  /** A point in words, such as "beta = 2, tau = 3". */
  public String describe(double[] x) {
    return IntStream.range(0, size())
        .mapToObj(i -> names.get(i) + " = " + Text.number(x[i]))
        .collect(Collectors.joining(", "));
  }

  /**
   * The slopes of f in unknown i, by a difference that looks to one side only if a bound or a
   * failure of f is on the other.
   *
   * @param here the value of f at x
   * @param precise whether to take a difference of order two instead of one
   */
  double[] slopes(
      UnaryOperator<double[]> f, double[] x, double[] here, int i, double step, boolean precise) {
    double h = Math.min(step, (upper[i] - lower[i]) / 4);
    int[][] stencils = precise ? new int[][] {{1, -1}, {1, 2}, {-1, -2}} : new int[][] {{1}, {-1}};
    String[] failure = {""};
    for (int[] stencil : stencils) {
      if (IntStream.of(stencil).allMatch(k -> clamp(i, x[i] + k * h) == x[i] + k * h)) {
        double[] slopes =
            Interrupts.attempt(
                () -> difference(f, x, here, i, h, stencil),
                error -> {
                  failure[0] = error.getMessage();
                  return null;
                });
        if (slopes != null) {
          return slopes;
        }
      }
    }
    throw new EpigraphException(
        "%s cannot be varied from %s in either direction. %s"
            .formatted(names.get(i), Text.number(x[i]), failure[0]));
  }

  private static double[] difference(
      UnaryOperator<double[]> f, double[] x, double[] here, int i, double h, int[] stencil) {
    double[] slopes = new double[here.length];
    for (int k : stencil) {
      double[] moved = x.clone();
      moved[i] += k * h;
      double[] change = f.apply(moved).clone();
      Vectors.add(change, change.length, -1, here);
      // The slope at 0 of the polynomial through 0 and the stencil's points.
      int other = IntStream.of(stencil).sum() - k;
      double weight = stencil.length == 1 ? 1 : other / (double) (other - k);
      Vectors.add(slopes, slopes.length, weight / (k * h), change);
    }
    return slopes;
  }
}
