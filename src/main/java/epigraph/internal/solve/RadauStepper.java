package epigraph.internal.solve;

import epigraph.internal.linear.Vectors;

/**
 * Radau IIA collocation with eight points: L-stable, of order 15 at the ends of a step and 9
 * within. It solves stiff equations and all equations with memory. The points are found by
 * fixed-point iteration while that is cheap, and by Newton's method from then on. The error that it
 * controls is that of the dense output, which the memory reads.
 */
final class RadauStepper implements Stepper {
  private static final int NODES = Radau.NODES;
  private static final double SAFETY = 0.02;

  /** Over the tolerance. What iteration leaves has one sign in every step, so it must be small. */
  private static final double CONVERGED = 0.03;

  private static final int MOST_ITERATIONS = 24;

  /** The Legendre coefficient of degree 8 of the last basis polynomial of dense output. */
  private static final double LEADING = 1 / 12870.0;

  private final Dynamics dynamics;
  private final Memory memory;
  private final ErrorScales accuracy;
  private final double tolerance;
  private final int n;
  private final int channels;
  private final double[][] increments;
  private final double[][] slopes;
  private final double[][] work;
  private final double[] values;
  private final double[] newValues;
  private final double[] inputs;
  private final double[] lastInputs;
  private final double[] inputPeaks;
  private final double[] lastSlope;
  private final double[] point;
  private final double[] stateSizes;
  private final double[] sizes;
  private Corrector corrector;
  private boolean smooth;
  private int iterations;

  RadauStepper(Dynamics dynamics, Memory memory, ErrorScales accuracy, double tolerance) {
    this.dynamics = dynamics;
    this.memory = memory;
    this.accuracy = accuracy;
    this.tolerance = Math.max(SAFETY * tolerance, 1e-13);
    n = dynamics.size();
    channels = memory.channels().size();
    increments = new double[NODES][n];
    slopes = new double[NODES][n];
    work = new double[NODES][n + channels];
    values = new double[channels * NODES];
    newValues = new double[values.length];
    inputs = new double[values.length];
    lastInputs = new double[channels];
    inputPeaks = new double[channels];
    lastSlope = new double[n];
    point = new double[n];
    stateSizes = new double[n];
    sizes = new double[n + channels];
  }

  /** Solves by Newton's method from now on. */
  void useNewton() {
    corrector = corrector == null ? new Corrector(memory, n) : corrector;
  }

  /** Whether fixed-point iteration is near its limit, so that it holds the step down. */
  boolean isStrained() {
    return corrector == null && iterations > 14;
  }

  @Override
  public void restart() {
    smooth = false;
  }

  private void guess(double t, double h, boolean alongSlope) {
    memory.prepare(t, h);
    for (int i = 0; i < NODES; i++) {
      double lead = alongSlope ? Radau.C[i] * h : 0;
      for (int v = 0; v < n; v++) {
        increments[i][v] = lead * lastSlope[v];
      }
      for (int c = 0; c < channels; c++) {
        inputs[c * NODES + i] = lastInputs[c];
      }
    }
    memory.values(inputs, values);
  }

  private boolean evaluate(double t, double h, double[] x, int i) {
    double[] increment = increments[i];
    for (int v = 0; v < n; v++) {
      point[v] = x[v] + increment[v];
    }
    return dynamics.evaluate(t + Radau.C[i] * h, point, slopes[i], values, inputs, i);
  }

  private boolean evaluateAll(double t, double h, double[] x) {
    boolean finite = true;
    for (int i = 0; i < NODES && finite; i++) {
      finite = evaluate(t, h, x, i);
    }
    return finite;
  }

  private void measure(double h, double[] x) {
    for (int v = 0; v < n; v++) {
      point[v] = x[v] + increments[NODES - 1][v];
    }
    accuracy.sizes(x, point, stateSizes);
    System.arraycopy(stateSizes, 0, sizes, 0, n);
    for (int c = 0; c < channels; c++) {
      int last = c * NODES + NODES - 1;
      sizes[n + c] =
          Math.abs(values[last])
              + Math.abs(inputs[last])
              + Math.abs(lastInputs[c])
              + accuracy.floor() / h;
    }
  }

  @Override
  public double attempt(double t, double h, double[] x) {
    guess(t, h, smooth && corrector == null);
    double before = Double.POSITIVE_INFINITY;
    for (iterations = 1; iterations <= MOST_ITERATIONS; iterations++) {
      if (corrector != null && iterations == 1 && !linearise(t, h, x) || !evaluateAll(t, h, x)) {
        return Double.NaN;
      }
      double change = improve(h, x, corrector != null);
      if (change <= CONVERGED) {
        return error(h);
      }
      if (!(change < (corrector == null ? 4 : 1) * before) && iterations > 3) {
        break;
      }
      before = change;
    }
    iterations = MOST_ITERATIONS;
    return Double.POSITIVE_INFINITY;
  }

  /** Takes one of Euler's steps, for an instant too short to iterate on. Says if it is finite. */
  boolean force(double t, double h, double[] x) {
    guess(t, h, false);
    boolean finite = evaluateAll(t, h, x) && Double.isFinite(improve(h, x, false));
    Radau.apply(Radau.TO_DENSE, increments, work, n);
    return finite;
  }

  private boolean linearise(double t, double h, double[] x) {
    if (!evaluate(t, h, x, 0)) {
      return false;
    }
    measure(h, x);
    return corrector.prepare(dynamics.jacobian(), h, sizes);
  }

  /** One iteration. Returns the size of its correction over the tolerance. */
  private double improve(double h, double[] x, boolean newton) {
    memory.values(inputs, newValues);
    Radau.apply(newton ? Radau.A_INVERSE : Radau.A, newton ? increments : slopes, work, n);
    for (int i = 0; i < NODES; i++) {
      double[] row = work[i];
      double[] other = newton ? slopes[i] : increments[i];
      double a = newton ? -1 / h : h;
      double b = newton ? 1 : -1;
      for (int v = 0; v < n; v++) {
        row[v] = a * row[v] + b * other[v];
      }
      for (int c = 0; c < channels; c++) {
        row[n + c] = newValues[c * NODES + i] - values[c * NODES + i];
      }
    }
    if (newton) {
      corrector.solve(work);
    }
    for (int i = 0; i < NODES; i++) {
      Vectors.add(increments[i], n, 1, work[i]);
      for (int c = 0; c < channels; c++) {
        values[c * NODES + i] += work[i][n + c];
      }
    }
    measure(h, x);
    double change = Vectors.scaledNorm(work[NODES - 1], sizes);
    return Math.max(change, Vectors.scaledNorm(work[NODES / 2], sizes)) / tolerance;
  }

  /** Leaves the coefficients of dense output in work, and estimates their error. */
  private double error(double h) {
    Radau.apply(Radau.TO_DENSE, increments, work, n);
    double error = (smooth ? 0.1 : 1) * LEADING * Vectors.scaledNorm(work[NODES - 1], stateSizes);
    if (smooth) {
      // The slope at the step's start is known, and the points do not include it.
      for (int v = 0; v < n; v++) {
        point[v] = lastSlope[v] - (work[0][v] + work[1][v]) / h;
      }
      if (corrector != null) {
        corrector.filter(point);
      }
      error =
          Math.max(error, (corrector == null ? h : 1) / 40 * Vectors.scaledNorm(point, stateSizes));
    }
    // An input may be rougher than the state that it comes from.
    double[] coefficients = memory.expand(inputs);
    for (int c = 0; c < channels; c++) {
      double size = sizes[n + c] + 1e-3 * inputPeaks[c];
      error = Math.max(error, 0.003 * Math.abs(coefficients[c * NODES + NODES - 1]) / size);
    }
    return error / tolerance;
  }

  @Override
  public double[] accept(double t, double h, double[] x, int m) {
    double[] piece = new double[(NODES + 1) * m];
    System.arraycopy(x, 0, piece, 0, m);
    for (int i = 0; i < NODES; i++) {
      System.arraycopy(work[i], 0, piece, (i + 1) * m, m);
    }
    Vectors.add(x, n, 1, increments[NODES - 1]);
    System.arraycopy(slopes[NODES - 1], 0, lastSlope, 0, n);
    for (int c = 0; c < channels; c++) {
      lastInputs[c] = inputs[c * NODES + NODES - 1];
      inputPeaks[c] = Math.max(inputPeaks[c], Math.abs(lastInputs[c]));
    }
    memory.record(t, t + h, inputs);
    smooth = true;
    return piece;
  }

  @Override
  public double[] rates(double t, double[] x) {
    dynamics.evaluate(t, x, point, values, inputs, NODES - 1);
    return point;
  }

  /** Steps of 1 or 1.5 times a power of two recur, and with them their weights and factors. */
  @Override
  public double propose(double h) {
    double power = Math.scalb(1.0, Math.getExponent(h));
    return h >= 1.5 * power ? 1.5 * power : power;
  }
}
