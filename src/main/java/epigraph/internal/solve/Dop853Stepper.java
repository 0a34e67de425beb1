package epigraph.internal.solve;

import epigraph.internal.linear.Vectors;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The explicit Runge-Kutta method of order 8 of Dormand and Prince, with dense output of order 7
 * (Hairer, Nørsett and Wanner, 1993, section II.10). It also watches for stiffness.
 */
final class Dop853Stepper implements Stepper {
  /** The local tolerance over the global one, which leaves room for errors to add up. */
  private static final double SAFETY = 4e-3;

  private static final int STAGES = 12;
  private static final double[][] TABLE = read();

  /**
   * Rows of the table: 16 of A, whose row 12 gives the result; then c, two errors, four of output.
   */
  private static final double[] NODES = TABLE[16];

  /**
   * The stages that each row uses and their weights, filled up with zeros to a multiple of four.
   */
  private static final int[][] USED = new int[TABLE.length][];

  private static final double[][] WEIGHTS = new double[TABLE.length][];

  static {
    for (int row = 0; row < TABLE.length; row++) {
      double[] entries = TABLE[row];
      int[] stages = Vectors.where(entries.length, j -> entries[j] != 0);
      USED[row] = Arrays.copyOf(stages, (stages.length + 3) / 4 * 4);
      WEIGHTS[row] = Arrays.copyOf(Vectors.select(entries, stages), USED[row].length);
    }
  }

  private final Dynamics dynamics;
  private final ErrorScales accuracy;
  private final double tolerance;
  private final int n;
  private final double[][] slopes;
  private final double[] next;
  private final double[] trial;
  private final double[] sum;
  private final double[] sizes;
  private final double[] zeros;
  private final double[][][] vectors = new double[TABLE.length][][];
  private boolean started;
  private int stiffSteps;

  Dop853Stepper(Dynamics dynamics, ErrorScales accuracy, double tolerance) {
    this.dynamics = dynamics;
    this.accuracy = accuracy;
    this.tolerance = Math.max(SAFETY * tolerance, 5e-15);
    n = dynamics.size();
    slopes = new double[16][n];
    next = new double[n];
    trial = new double[n];
    sum = new double[n];
    sizes = new double[n];
    zeros = new double[n];
    for (int row = 0; row < TABLE.length; row++) {
      vectors[row] = new double[USED[row].length][];
      for (int j = 0; j < USED[row].length; j++) {
        vectors[row][j] = slopes[USED[row][j]];
      }
    }
  }

  private static double[][] read() {
    try (InputStream in = Dop853Stepper.class.getResourceAsStream("dop853.txt")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> Arrays.stream(line.split(" ")).mapToDouble(Double::parseDouble).toArray())
          .toArray(double[][]::new);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether the fastest rate, and not the accuracy, has long been holding the step down. */
  boolean looksStiff() {
    return stiffSteps >= 15;
  }

  @Override
  public void restart() {
    started = false;
    stiffSteps = 0;
  }

  private boolean stage(int s, double t, double h, double[] x, double[] state) {
    Vectors.combine(state, x, h, n, vectors[s], WEIGHTS[s], 0);
    return dynamics.evaluate(t + NODES[s] * h, state, slopes[s], null, null, 0);
  }

  @Override
  public double attempt(double t, double h, double[] x) {
    started = started || dynamics.evaluate(t, x, slopes[0], null, null, 0);
    boolean finite = started;
    for (int s = 1; s <= STAGES && finite; s++) {
      finite = stage(s, t, h, x, s == STAGES ? next : trial);
    }
    if (!finite) {
      return Double.NaN;
    }
    accuracy.sizes(x, next, sizes);
    double fifth = error(17);
    double third = error(18);
    return fifth == 0 ? 0 : h * fifth * fifth / Math.sqrt(fifth * fifth + 0.01 * third * third);
  }

  private double error(int row) {
    Vectors.combine(sum, zeros, 1, n, vectors[row], WEIGHTS[row], 0);
    return Vectors.scaledNorm(sum, sizes) / tolerance;
  }

  @Override
  public double[] accept(double t, double h, double[] x, int m) {
    // The last two stages share a time, so their difference measures the fastest rate.
    double rise = 0;
    double run = 0;
    for (int i = 0; i < n; i++) {
      double weight = 1 / sizes[i];
      rise += Math.abs(slopes[STAGES][i] - slopes[STAGES - 1][i]) * weight;
      run += Math.abs(next[i] - trial[i]) * weight;
    }
    stiffSteps = h * rise > 1.5 * run ? stiffSteps + 1 : Math.max(0, stiffSteps - 1);
    for (int s = STAGES + 1; s < slopes.length; s++) {
      stage(s, t, h, x, trial);
    }
    double[] piece = new double[8 * m];
    for (int i = 0; i < m; i++) {
      double change = next[i] - x[i];
      piece[i] = x[i];
      piece[m + i] = change;
      piece[2 * m + i] = h * slopes[0][i] - change;
      piece[3 * m + i] = 2 * change - h * (slopes[STAGES][i] + slopes[0][i]);
    }
    for (int row = 0; row < 4; row++) {
      Vectors.combine(sum, zeros, h, m, vectors[19 + row], WEIGHTS[19 + row], 0);
      System.arraycopy(sum, 0, piece, (4 + row) * m, m);
    }
    System.arraycopy(next, 0, x, 0, n);
    System.arraycopy(slopes[STAGES], 0, slopes[0], 0, n);
    return piece;
  }

  @Override
  public double[] rates(double t, double[] x) {
    started = false;
    dynamics.evaluate(t, x, sum, null, null, 0);
    return sum;
  }

  @Override
  public double propose(double h) {
    return h;
  }
}
