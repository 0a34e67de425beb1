package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import epigraph.internal.equilibrium.EquilibriumSearch;
import epigraph.internal.linear.Vectors;
import epigraph.internal.solve.Counter;
import epigraph.internal.solve.Problem;
import epigraph.internal.solve.Simulation;
import epigraph.internal.solve.Solution;
import epigraph.internal.system.Schedule;
import epigraph.internal.threshold.NextGenerationOperator;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Runs an epidemic for longer and longer, until it is over in every group and cannot come back. */
final class Ending {
  private static final double LATE = 1e-9;
  private static final double LONGEST = 1e9;
  private static final double MOST_CASES_EACH = 100;

  private Ending() {}

  /** The counter's totals at the end. */
  static double[] counts(Model model, State start, Counter counter) {
    Schedule schedule = model.system().schedule();
    double lastEvent =
        DoubleStream.concat(
                schedule.jumps(), schedule.pulses().stream().mapToDouble(Schedule.Pulse::time))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    boolean timed = model.system().structure().timed();
    int n = model.system().size();
    for (double end = 2 * lastEvent + (timed ? 4096 : 256); ; end *= 4) {
      Solution run =
          Simulation.solve(
              new Problem(model.system(), start.vector(), null, end, model.tolerance(), counter));
      double[] y = run.at(end);
      double[] halfway = run.at(end / 2);
      boolean quiet = IntStream.range(n, y.length).allMatch(i -> y[i] - halfway[i] <= LATE * y[i]);
      if (quiet && isOver(model, run, timed)) {
        return Arrays.copyOfRange(y, n, y.length);
      }
      double people = Math.max(start.total(), Vectors.sum(Arrays.copyOf(y, n)));
      if (end > LONGEST
          || Vectors.sum(Arrays.copyOfRange(y, n, y.length)) > MOST_CASES_EACH * people) {
        throw new EpigraphException(
            "There is no final size: infections still go on, or come back, at t = "
                + Text.number(end)
                + ". Ask for endemicEquilibrium(), or for Trajectory.cumulative() up to a time.");
      }
    }
  }

  /**
   * Whether the infected are all but gone, and could not spread again once the others have settled.
   */
  private static boolean isOver(Model model, Solution run, boolean timed) {
    double end = run.problem().end();
    State last = new State(model, Arrays.copyOf(run.at(end), model.system().size()), end);
    EquilibriumSearch search = Rest.search(model, last);
    NextGenerationOperator invasion = Interrupts.attempt(search::invasion, error -> null);
    if (invasion == null) {
      return true;
    }
    int[] variables = invasion.variables();
    double[] most = new double[variables.length];
    for (double t : run.mesh()) {
      Arrays.setAll(most, i -> Math.max(most[i], run.at(t, variables[i])));
    }

    double[] left = Vectors.select(last.vector(), variables);
    boolean fading =
        Vectors.sum(invasion.f().times(left)) <= 1e-6 * Vectors.sum(invasion.f().times(most))
            || Double.isInfinite(invasion.radius());
    return fading
        && (timed
            || invasion.strains().stream()
                .noneMatch(s -> s.radius() > 1 + 1e-9 && most[s.members()[0]] > 0));
  }
}
