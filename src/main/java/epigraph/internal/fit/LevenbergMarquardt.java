package epigraph.internal.fit;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.util.FastMath;

/**
 * One descent by the method of Levenberg and Marquardt, within bounds.
 *
 * <p>Steps are taken in asinh(x / floor): a logarithm for all but values near zero, so units do not
 * matter and zero can still be reached. An unknown whose step would pass a bound stops on it, and
 * the step of the others is solved again. A trial at which the model throws is stepped back from.
 * The optimiser of Commons Math does neither of the last two.
 *
 * <p>The descent ends when three steps in a row gain a negligible share of one residual's variance,
 * when the linear model promises no more, or when even the shortest step gains nothing.
 */
public final class LevenbergMarquardt {
  /** The relative step of a precise difference. */
  static final double STEP = 1e-4;

  private static final double LONGEST = 1.5;
  private static final double SHORTEST = 1e-9;

  /**
   * Where a descent ended.
   *
   * @param floors for each unknown, the size below which it is as good as zero
   * @param failure why this is no minimum, or null
   */
  public record End(double[] x, double[] predicted, double cost, double[] floors, String failure) {
    /** The change in an unknown that counts as a whole relative one. */
    double size(int i) {
      return Math.hypot(x[i], floors[i]);
    }
  }

  private final ParameterBounds box;
  private final UnaryOperator<double[]> model;
  private final Criterion criterion;
  private final boolean precise;
  private final double[] floors;
  private final double[][] columns;
  private double[] x;
  private double[] predicted;
  private double cost;
  private double damping = 1e-3;
  private String wall;

  /** A descent that is not precise takes one-sided differences and ends early. */
  LevenbergMarquardt(
      ParameterBounds box, UnaryOperator<double[]> model, Criterion criterion, boolean precise) {
    this.box = box;
    this.model = model;
    this.criterion = criterion;
    this.precise = precise;
    floors = IntStream.range(0, box.size()).mapToDouble(i -> 0.01 * box.typical(i)).toArray();
    columns = new double[box.size()][];
  }

  /** Goes on from the end of another descent. */
  End from(End earlier, int mostSteps) {
    System.arraycopy(earlier.floors, 0, floors, 0, floors.length);
    return from(earlier.x, mostSteps);
  }

  /** Descends from a point. Throws if the model fails there. */
  End from(double[] start, int mostSteps) {
    x = start;
    predicted = model.apply(x);
    cost = criterion.cost(predicted);
    double exact = criterion.costOfMissing(precise ? 1e-10 : 1e-5);
    for (int step = 0, idle = 0; step < mostSteps; step++) {
      linearise();
      double negligible = (precise ? 1e-6 : 1e-2) * cost / criterion.size() + exact;
      double before = cost;
      boolean moved = advance(0.01 * negligible);
      idle = before - cost <= negligible ? idle + 1 : 0;
      if (!moved || idle == 3) {
        boolean blocked = wall != null && promise(trial(1e-6)) > 1e4 * negligible;
        return end(
            blocked ? "the fit improves towards values at which the model fails. " + wall : null);
      }
    }
    return end("it was still improving after " + mostSteps + " steps.");
  }

  private End end(String failure) {
    return new End(x, predicted, cost, floors, failure);
  }

  private void linearise() {
    for (int i = 0; i < x.length; i++) {
      double step = (precise ? STEP : 10 * STEP) * Math.hypot(x[i], floors[i]);
      double[] slopes = box.slopes(model, x, predicted, i, step, precise);
      // The change that would double the predictions corrects a guess of the wrong magnitude.
      double doubling = Vectors.norm(predicted) / Vectors.norm(slopes);
      floors[i] = 0.01 * (doubling > 0 ? Math.min(box.typical(i), doubling) : box.typical(i));
      double size = Math.hypot(x[i], floors[i]);
      Arrays.setAll(slopes, q -> slopes[q] * size * criterion.slope(q, predicted[q]));
      columns[i] = slopes;
    }
  }

  /** Damps the step until it lowers the cost. False if there is nothing to gain. */
  private boolean advance(double negligible) {
    wall = null;
    if (Arrays.stream(columns).allMatch(column -> Vectors.norm(column) == 0)
        || Math.abs(promise(trial(1e-10))) <= negligible) {
      return false;
    }
    for (damping = Math.min(damping, 1); damping < 1e30; damping *= 4) {
      Interrupts.check();
      double[] next = trial(damping);
      double length = Vectors.norm(stepTo(next));
      if (length < (precise ? SHORTEST : 1e-5)) {
        break;
      }
      double[] there =
          length > LONGEST ? null : Interrupts.attempt(() -> model.apply(next), this::hit);
      double gain = there == null ? 0 : cost - criterion.cost(there);
      if (gain > 0) {
        double share = gain / promise(next);
        damping = Math.max(1e-12, damping * (share > 0.75 ? 0.1 : share > 0.25 ? 0.5 : 3));
        x = next;
        predicted = there;
        cost = criterion.cost(there);
        return true;
      }
    }
    return false;
  }

  private double[] hit(EpigraphException error) {
    wall = error.getMessage();
    return null;
  }

  private double position(int i, double value) {
    return FastMath.asinh(value / floors[i]);
  }

  private double[] stepTo(double[] next) {
    return IntStream.range(0, x.length)
        .mapToDouble(i -> position(i, next[i]) - position(i, x[i]))
        .toArray();
  }

  private double[] linearResiduals(double[] next) {
    double[] residuals = criterion.residuals(predicted);
    double[] step = stepTo(next);
    for (int i = 0; i < x.length; i++) {
      Vectors.add(residuals, residuals.length, step[i], columns[i]);
    }
    return residuals;
  }

  /** What the linear model expects a move to gain. */
  private double promise(double[] next) {
    return cost - Arrays.stream(linearResiduals(next)).map(r -> r * r).sum();
  }

  /** The point that a damped step reaches. */
  private double[] trial(double share) {
    double[] next = x.clone();
    double[] residuals = criterion.residuals(predicted);
    int[] free = Vectors.where(x.length, i -> !pressed(i, residuals));
    while (free.length > 0) {
      double[] step = solve(free, linearResiduals(next), share);
      double[] reached = next.clone();
      int first = -1;
      double least = 1;
      for (int q = 0; q < free.length; q++) {
        int i = free[q];
        double from = position(i, x[i]);
        double wanted = floors[i] * Math.sinh(from + Math.max(-50, Math.min(50, step[q])));
        reached[i] = step[q] == 0 ? x[i] : box.clamp(i, wanted);
        double part = (position(i, reached[i]) - from) / step[q];
        if (box.clamp(i, wanted) != wanted && part < least) {
          first = i;
          least = part;
        }
      }
      if (first < 0) {
        return reached;
      }
      int stopped = first;
      next[stopped] = reached[stopped];
      free = IntStream.of(free).filter(i -> i != stopped).toArray();
    }
    return next;
  }

  /** Whether an unknown is on a bound and the cost falls beyond it. */
  private boolean pressed(int i, double[] residuals) {
    double slope = new ArrayRealVector(columns[i]).dotProduct(new ArrayRealVector(residuals));
    return x[i] == (slope > 0 ? box.lower()[i] : box.upper()[i]);
  }

  private double[] solve(int[] free, double[] residuals, double share) {
    int n = residuals.length;
    double scale = Arrays.stream(columns).mapToDouble(Vectors::norm).max().orElseThrow();
    double[][] matrix = new double[n + free.length][free.length];
    for (int q = 0; q < free.length; q++) {
      for (int row = 0; row < n; row++) {
        matrix[row][q] = -columns[free[q]][row] / scale;
      }
      matrix[n + q][q] = Math.sqrt(share);
    }
    return new QRDecomposition(new Array2DRowRealMatrix(matrix, false))
        .getSolver()
        .solve(new ArrayRealVector(Arrays.copyOf(residuals, matrix.length)).mapDivide(scale))
        .toArray();
  }
}
