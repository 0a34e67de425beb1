package epigraph.internal.solve;

import java.util.ArrayList;
import java.util.function.DoubleFunction;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Interpreter;
import java.util.List;
import epigraph.internal.model.Pulse;
import java.util.TreeSet;
import epigraph.internal.expression.Values;
import java.util.function.DoubleConsumer;

/** Leads a solver through a model's formulas in t: up to each jump, and slowly where they are rough. */
final class TimeGuide {
  /**
   * A wave can act while the state is at rest, where nothing else would bound the step. Such a run
   * takes at least this many. Empirical.
   */
  private static final int LEAST_TIMED_STEPS = 200;

  private final Problem problem;
  private final ModelSystem system;
  private final TimeFormulas formulas;
  private final TimeScan scan;

  /** The times at which the parameters or the state jump, and the last time. */
  private final TreeSet<Double> events = new TreeSet<>();

  /** The formulas in t alone, under the parameters that hold up to the next event. */
  private List<DoubleFunction<double[]>> alone;

  private double nextEvent = Double.NEGATIVE_INFINITY;
  private double lastJump = Double.NEGATIVE_INFINITY;

  /** For the times between two ends: those of the run, or those of its past. */
  TimeGuide(Problem problem, ModelSystem system, double from, double to) {
    this.problem = problem;
    this.system = system;
    formulas = problem.dependsOnTime() ? new TimeFormulas(problem.compiled().model()) : null;
    scan = formulas == null || formulas.isEmpty() ? null : new TimeScan(from, problem.end(), problem.tolerance());
    if (scan != null) {
      problem.schedule().jumps().filter(t -> t < to).forEach(events::add);
      problem.schedule().pulses().stream().map(Pulse::time).filter(t -> t < to).forEach(events::add);
      events.add(to);
    }
  }

  /**
   * Readies the steps from a time and a state, and reports the jumps that it finds ahead. The system
   * is confined to the times between two jumps, so that a step that ends at one sees only its own
   * side.
   */
  void advance(double t, double[] x, DoubleConsumer jumps) {
    if (scan == null) {
      return;
    }
    double now = t + Breakpoints.resolution(t);
    if (now >= nextEvent && now < events.last()) {
      nextEvent = events.higher(now);
      alone = signalsAlone(now);
    }
    system.confine(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    for (TimeScan.Jump jump : scan.lookAhead(t, nextEvent, () -> signals(x))) {
      jumps.accept(jump.before() <= now ? t : jump.after());
    }
    for (TimeScan.Jump jump = scan.pass(t); jump != null; jump = scan.pass(t)) {
      lastJump = jump.after();
    }
    system.confine(lastJump, scan.nextJump());
  }

  private List<DoubleFunction<double[]>> signalsAlone(double t) {
    Values[] parameters = problem.compiled().model().valuesAt(t);
    Interpreter interpreter = new Interpreter(parameters);
    List<DoubleFunction<double[]>> signals = new ArrayList<>();
    for (Expr e : formulas.alone(parameters)) {
      signals.add(s -> new double[] {interpreter.at(s, null).value(e)});
    }
    return signals;
  }

  /** A function of both t and the state is followed through the flows, at the present state. */
  private List<DoubleFunction<double[]>> signals(double[] x) {
    if (!formulas.mixTimeAndState()) {
      return alone;
    }
    List<DoubleFunction<double[]>> all = new ArrayList<>(alone);
    double[] lags = system.lags();
    all.add(s -> system.flows(s, x, lags));
    return all;
  }

  /** The last time before the next known jump, or infinity. */
  double nextJump() {
    return scan == null ? Double.POSITIVE_INFINITY : scan.nextJump();
  }

  /** The longest step from the time of the last {@link #advance}. */
  double longestStep(double t) {
    if (scan != null) {
      return scan.longestStep(t);
    }
    return formulas == null ? Double.POSITIVE_INFINITY : problem.end() / LEAST_TIMED_STEPS;
  }
}
