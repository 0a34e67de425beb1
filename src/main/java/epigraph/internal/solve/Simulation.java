package epigraph.internal.solve;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;

/**
 * Runs a model: chooses the method and the steps, and stops at every jump. Ordinary equations and
 * chains start with the explicit method and go over to collocation if they prove stiff.
 */
public final class Simulation {
  private static final int MOST_FORCED = 500;
  private static final int SMALL = 60;

  private final Problem problem;
  private final Dynamics dynamics;
  private final Memory memory;
  private final ErrorScales accuracy;
  private final Breakpoints agenda;
  private final Solution solution;
  private final Positivity positivity;
  private final Dop853Stepper explicit;
  private final double[] x;
  private RadauStepper collocation;
  private Stepper stepper;
  private double t;
  private int forced;
  private int strained;

  private Simulation(Problem problem) {
    this.problem = problem;
    dynamics = new Dynamics(problem);
    memory =
        new Memory(
            Arrays.stream(dynamics.remembered())
                .mapToObj(problem.equations().channels()::get)
                .toList());
    accuracy = new ErrorScales(problem, dynamics);
    agenda = new Breakpoints(problem.end(), memory.measures());
    solution = new Solution(problem);
    positivity = new Positivity(problem, accuracy, solution);
    x = Arrays.copyOf(problem.start(), dynamics.size());
    explicit =
        memory.channels().isEmpty()
            ? new Dop853Stepper(dynamics, accuracy, problem.tolerance())
            : null;
    stepper = explicit != null ? explicit : collocation();
  }

  /** Solves the problem, or throws. */
  public static Solution solve(Problem problem) {
    return new Simulation(problem).run();
  }

  private RadauStepper collocation() {
    if (collocation == null) {
      collocation = new RadauStepper(dynamics, memory, accuracy, problem.tolerance());
    }
    return collocation;
  }

  private Solution run() {
    new Prehistory(problem, dynamics, memory).load(x);
    agenda.plan(0, () -> dynamics.switchTo(0));
    problem
        .equations()
        .model()
        .schedule()
        .jumps()
        .filter(time -> time > 0)
        .sorted()
        .forEach(time -> agenda.plan(time, () -> dynamics.switchTo(time)));
    new Impulses(problem, dynamics, memory, agenda, x).begin();
    Recount recount = new Recount(problem, dynamics, memory, accuracy);
    // A formula in t can act while the state is at rest, where nothing else would bound the step.
    double longest = problem.end() / (problem.equations().readsTime() ? 200 : 1);
    double h = Math.min(0.5, problem.end() / 8);
    while (true) {
      if (agenda.arrive(t)) {
        stepper = explicit != null ? explicit : stepper;
        stepper.restart();
      }
      if (recount.check(t, x)) {
        stepper.restart();
      }
      accuracy.visit(x);
      if (t >= problem.end()) {
        break;
      }
      h = step(Math.min(h, longest));
    }
    double[] last = new double[8 * problem.outputs()];
    System.arraycopy(x, 0, last, 0, problem.outputs());
    solution.add(t, last);
    return solution;
  }

  /** Takes one step, and returns the length to try next. */
  private double step(double wanted) {
    double shortest = Math.max(4 * Breakpoints.resolution(t), 1e-15 * Math.min(1, problem.end()));
    double stop = agenda.next();
    double length = wanted;
    for (int rejected = 0; ; rejected++) {
      Interrupts.check();
      double h = Math.max(shortest, stepper.propose(length));
      boolean arrives = t + 1.1 * h >= stop;
      h = arrives ? stop - t : t + h - t;
      boolean last = h < 1.2 * shortest;
      double error = stepper.attempt(t, h, x);
      boolean switched = chooseMethod(h, last && !(error <= 1));
      double factor = 0.9 / Math.sqrt(Math.sqrt(Math.sqrt(error)));
      if (switched) {
        continue;
      }
      if (error <= 1 || last) {
        if (!(error <= 1)) {
          force(h, error);
        }
        forced = error <= 1 ? 0 : forced + 1;
        accept(h, arrives ? stop : t + h);
        double most = rejected > 0 || stepper == collocation && collocation.isStrained() ? 1 : 6;
        double next =
            h
                * (error <= 1
                    ? Math.min(most, stepper == explicit ? factor : Math.max(1, factor))
                    : 1);
        return arrives && rejected == 0 ? Math.max(next, wanted) : next;
      }
      length = h * (rejected > 2 ? 0.1 : Double.isFinite(error) ? Math.max(0.1, factor) : 0.5);
    }
  }

  /** Goes over to a method for stiff equations once the steps that remain would pay for it. */
  private boolean chooseMethod(double h, boolean stuck) {
    int size = dynamics.size() + memory.channels().size();
    double left = ((stepper == explicit ? agenda.next() : problem.end()) - t) / h;
    if (stepper == explicit) {
      strained++;
      boolean stiff = explicit.looksStiff() && left > 300 + 4 * size;
      if (!stuck && !stiff && !(strained > 20_000 && size < SMALL && left > 20_000)) {
        return false;
      }
      strained = 0;
      stepper = collocation();
      stepper.restart();
    } else {
      strained += collocation.isStrained() ? 1 : 0;
      if (!collocation.isStrained()
          || size > SMALL && (strained < 8 || left < 200 + size / 2.0)
          || left < 20) {
        return false;
      }
    }
    collocation.useNewton();
    return true;
  }

  /** Crosses an instant at which the solution is not smooth, or says why the run cannot go on. */
  private void force(double h, double error) {
    boolean finite = Double.isFinite(error) || collocation.force(t, h, x);
    if (finite && forced < MOST_FORCED) {
      return;
    }
    int largest = 0;
    for (int i = 0; i < problem.equations().size(); i++) {
      largest = Math.abs(x[i]) > Math.abs(x[largest]) ? i : largest;
    }
    String where = " at t = " + Text.number(t) + ": " + dynamics.evaluator().worstFlow() + ". ";
    if (Math.abs(x[largest]) > 1e6 * Math.max(1, Vectors.norm(problem.start()))) {
      String name = problem.equations().model().label(largest);
      throw new EpigraphException(
          name + " blows up" + where + "Limit that rate, or end the run sooner.");
    }
    throw new EpigraphException(
        "The run cannot go on"
            + where
            + "Look there for a division by zero, or a root or logarithm of a negative number.");
  }

  private void accept(double h, double end) {
    double[] piece = stepper.accept(t, h, x, problem.outputs());
    solution.add(end, piece);
    if (positivity.check(t, h, piece)) {
      positivity.repair(x, y -> stepper.rates(end, y));
    }
    t = end;
  }
}
