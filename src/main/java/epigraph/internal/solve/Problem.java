package epigraph.internal.solve;

import epigraph.internal.compile.CompiledModel;
import java.util.function.DoubleFunction;

/**
 * What to solve, from time 0.
 *
 * @param past the state at times before 0, or null if it is the start
 */
public record Problem(
    CompiledModel equations,
    double[] start,
    DoubleFunction<double[]> past,
    double end,
    double tolerance,
    Counter counter) {

  /** The state at a time before 0. */
  public double[] before(double t) {
    return past == null ? start : past.apply(t);
  }

  /** Whether every lag's input was constant before time 0. */
  boolean hasConstantPast() {
    return past == null && !equations.lagsTime();
  }

  /** The length of the solution's vectors. */
  public int outputs() {
    return equations.size() + counter.groups();
  }

  /** The same problem, counting other flows. */
  public Problem counting(Counter other) {
    return new Problem(equations, start, past, end, tolerance, other);
  }
}
