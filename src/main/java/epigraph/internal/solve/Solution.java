package epigraph.internal.solve;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Limits;
import epigraph.internal.Text;
import epigraph.internal.delay.Measure;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Gauss;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A run as one polynomial for each step. With s running from 0 to 1 across a step, a variable is y0
 * + s (c1 + (1 - s) (c2 + s (c3 + ...))); a piece holds all y0, then all c1, and so on. At a jump
 * the value is the one after it. Values that solver error took below zero read as zero.
 */
public final class Solution {
  private final Problem problem;
  private final int size;
  private final double[] floor;
  private final List<double[]> pieces = new ArrayList<>();
  private double[] times = new double[64];
  private long stored;

  Solution(Problem problem) {
    this.problem = problem;
    size = problem.outputs();
    boolean[] signed = problem.equations().model().mark(Compartment::signed);
    floor = new double[size];
    Arrays.setAll(floor, i -> i >= signed.length || signed[i] ? Double.NEGATIVE_INFINITY : 0);
  }

  void add(double end, double[] piece) {
    stored += piece.length + 4;
    if (stored > Limits.RUN_VALUES) {
      throw new EpigraphException(
          "The run has taken %s steps to reach t = %s of %s, and its result no longer fits in memory. Shorten it, or loosen the tolerance."
              .formatted(pieces.size(), Text.number(end), Text.number(problem.end())));
    }
    pieces.add(piece);
    if (pieces.size() == times.length) {
      times = Arrays.copyOf(times, 2 * times.length);
    }
    times[pieces.size()] = end;
  }

  /** What was solved. */
  public Problem problem() {
    return problem;
  }

  /** The ends of the steps, from 0 on. */
  public double[] mesh() {
    return Arrays.copyOf(times, pieces.size() + 1);
  }

  private int find(double t) {
    int low = 0;
    for (int high = pieces.size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (times[middle] <= t) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private double share(int step, double t) {
    return times[step + 1] > times[step] ? (t - times[step]) / (times[step + 1] - times[step]) : 0;
  }

  /** All variables at a time; before 0, the past. */
  public double[] at(double t) {
    if (t < 0) {
      return problem.before(t);
    }
    int step = find(t);
    double s = share(step, t);
    double[] y = new double[size];
    for (int i = 0; i < size; i++) {
      y[i] = Math.max(floor[i], value(pieces.get(step), size, i, s));
    }
    return y;
  }

  /** One variable at a time; before 0, the past. */
  public double at(double t, int variable) {
    return t < 0 ? problem.before(t)[variable] : Math.max(floor[variable], raw(t, variable));
  }

  double raw(double t, int variable) {
    int step = find(t);
    return value(pieces.get(step), size, variable, share(step, t));
  }

  /** Every variable at rising times within the run, one row a variable. */
  public double[][] sample(double[] when) {
    double[][] rows = new double[size][when.length];
    double[] shares = new double[when.length];
    for (int from = 0, to = 0; from < when.length; from = to) {
      int step = find(when[from]);
      for (; to < when.length && (when[to] < times[step + 1] || step == pieces.size() - 1); to++) {
        shares[to] = share(step, when[to]);
      }
      double[] piece = pieces.get(step);
      for (int i = 0; i < size; i++) {
        fill(piece, i, shares, from, to, rows[i]);
      }
    }
    return rows;
  }

  /** As {@link #value} at many points, with the coefficients read once. */
  private void fill(double[] c, int i, double[] shares, int from, int to, double[] row) {
    double c0 = c[i];
    double c1 = c[size + i];
    double c2 = c[2 * size + i];
    double c3 = c[3 * size + i];
    double c4 = c[4 * size + i];
    double c5 = c[5 * size + i];
    double c6 = c[6 * size + i];
    double c7 = c[7 * size + i];
    double c8 = c.length > 8 * size ? c[8 * size + i] : 0;
    double least = floor[i];
    for (int q = from; q < to; q++) {
      double s = shares[q];
      double r = 1 - s;
      double value =
          c0 + s * (c1 + r * (c2 + s * (c3 + r * (c4 + s * (c5 + r * (c6 + s * (c7 + r * c8)))))));
      row[q] = value < least ? least : value;
    }
  }

  /** The slope of one variable. */
  public double slope(double t, int variable) {
    int step = find(t);
    while (step > 0 && times[step + 1] == times[step]) {
      step--;
    }
    double[] piece = pieces.get(step);
    double s = share(step, t);
    double value = 0;
    double slope = 0;
    for (int m = piece.length / size - 1; m > 0; m--) {
      value += piece[m * size + variable];
      slope = m % 2 == 1 ? slope * s + value : slope * (1 - s) - value;
      value *= m % 2 == 1 ? s : 1 - s;
    }
    return slope / (times[step + 1] - times[step]);
  }

  /** One variable of a piece at a share s of its step. */
  static double value(double[] c, int size, int i, double s) {
    double r = 1 - s;
    double value = c[7 * size + i] + (c.length > 8 * size ? r * c[8 * size + i] : 0);
    value = c[5 * size + i] + r * (c[6 * size + i] + s * value);
    value = c[3 * size + i] + r * (c[4 * size + i] + s * value);
    return c[i] + s * (c[size + i] + r * (c[2 * size + i] + s * value));
  }

  /**
   * The integral over ages u of f(t - u) times the kernel's mass beyond u: how much of the flow f
   * is still on its way at time t. Gauss's rule runs between the steps and the kernel's edges.
   */
  public double pending(double t, Measure kernel, DoubleUnaryOperator f) {
    double reach = kernel.reach();
    DoubleStream steps =
        IntStream.rangeClosed(find(t - reach), find(t)).mapToDouble(step -> t - times[step]);
    double[] ages =
        DoubleStream.concat(DoubleStream.concat(steps, kernel.edges()), DoubleStream.of(0))
            .filter(age -> age >= 0 && age <= reach)
            .sorted()
            .toArray();
    double sum = 0;
    for (int q = 1; q < ages.length; q++) {
      Interrupts.check();
      int parts = ages[q] > t && problem.past() != null ? 8 : 1;
      double width = (ages[q] - ages[q - 1]) / parts;
      for (int part = 0; part < parts && width > 0; part++) {
        double from = ages[q - 1] + part * width;
        sum +=
            Gauss.of(10)
                .integrate(u -> kernel.after(u) * f.applyAsDouble(t - u), from, from + width);
      }
    }
    return sum;
  }
}
