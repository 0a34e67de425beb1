package epigraph.internal.compile;

import java.util.function.Supplier;

import epigraph.internal.expression.JavaFunction;
import epigraph.internal.expression.Values;

/** The base of generated code. One instance belongs to one thread and one set of parameters. */
public abstract class Routine {
  /** The parameters. */
  protected Values[] v;

  /** Their entries. */
  protected double[][] p;

  /** The Java functions that the formulas call. */
  protected JavaFunction[] f;

  /** Room for one vector over groups. */
  protected double[] scratch;

  /** Compiles, once and on demand, the variant in which the value of 1 / 0 can be chosen. */
  Supplier<Routine> variant;

  private double inverseOfZero;
  private int divisionsByZero;

  /** For generated code. */
  protected Routine() {}

  /** Whether the first n entries are finite. */
  public static boolean finite(double[] x, int n) {
    for (int i = 0; i < n; i++) {
      if (!(Math.abs(x[i]) <= Double.MAX_VALUE)) {
        return false;
      }
    }
    return true;
  }

  /** A fresh instance for these parameters. */
  public final Routine with(Values[] parameters) {
    Routine result = create();
    result.f = f;
    result.v = parameters;
    result.p = new double[parameters.length][];
    int longest = 0;
    for (int i = 0; i < parameters.length; i++) {
      result.p[i] = parameters[i].data();
      longest = Math.max(longest, Math.max(parameters[i].rows(), parameters[i].columns()));
    }
    result.scratch = new double[longest];
    return result;
  }

  /** Sets the value of 1 / 0 in the variant, and counts such divisions afresh. */
  final void divideByZeroAs(double value) {
    inverseOfZero = value;
    divisionsByZero = 0;
  }

  final int divisionsByZero() {
    return divisionsByZero;
  }

  /** The variant's x / y. */
  public final double quotient(double x, double y) {
    divisionsByZero += y == 0 ? 1 : 0;
    return y == 0 ? x * inverseOfZero : x / y;
  }

  /** The variant's x to the power p. */
  public final double power(double x, double p) {
    return x == 0 && p < 0 ? quotient(1, 0) : Math.pow(x, p);
  }

  /** Another instance of the generated class. */
  protected abstract Routine create();

  /** Computes what depends on parameters alone. */
  public abstract void constants(double t, double[] w);

  /** Computes all else at the state y, writes the rates of change, and says if they are finite. */
  public abstract boolean evaluate(double t, double[] y, double[] w, double[] out);

  /** Reports the partial derivatives of every step of the last evaluation, in order. */
  public abstract void differentiate(double t, double[] w, ChainRule chain);
}
