package epigraph.internal.solve;

import epigraph.internal.compile.Channel;
import epigraph.internal.delay.Measure;
import epigraph.internal.expression.Compartment;
import epigraph.internal.model.Pulse;
import epigraph.internal.model.ResolvedModel;
import java.util.HashMap;
import java.util.Map;

/** People who move all at once: by a pulse, or as a cohort that ends a wait of fixed length. */
final class Impulses {
  private final Problem problem;
  private final Memory memory;
  private final Breakpoints agenda;
  private final double[] x;
  private final Map<Integer, Dynamics.Stages> chains = new HashMap<>();
  private final Map<Integer, Integer> remembered = new HashMap<>();

  /** Acts on the state x, which the simulation shares. */
  Impulses(Problem problem, Dynamics dynamics, Memory memory, Breakpoints agenda, double[] x) {
    this.problem = problem;
    this.memory = memory;
    this.agenda = agenda;
    this.x = x;
    for (Dynamics.Stages chain : dynamics.chains()) {
      chains.put(problem.equations().channels().get(chain.channel()).from(), chain);
    }
    for (int c = 0; c < memory.channels().size(); c++) {
      remembered.put(memory.channels().get(c).from(), c);
    }
  }

  /** Plans the pulses, and lets those who are waiting at the start begin their wait. */
  void begin() {
    for (Channel channel : problem.equations().channels()) {
      if (channel.waits()) {
        enter(0, channel.from(), x[channel.from()]);
      }
    }
    for (Pulse pulse : problem.equations().model().schedule().pulses()) {
      agenda.plan(
          pulse.time(),
          () ->
              pulse
                  .moves(problem.equations().model(), x)
                  .forEach(move -> move(pulse.time(), move)));
    }
  }

  private void move(double t, Pulse.Move move) {
    if (move.from() >= 0) {
      x[move.from()] -= move.people();
    }
    x[move.to()] += move.people();
    ResolvedModel model = problem.equations().model();
    Compartment from = move.from() < 0 ? null : model.owner(move.from());
    Compartment to = model.owner(move.to());
    if (problem.counter().jumps().test(from, to)) {
      x[problem.equations().size() + move.to() - to.offset()] += move.people();
    }
    enter(t, move.to(), move.people());
  }

  private void enter(double t, int variable, double people) {
    Dynamics.Stages chain = chains.get(variable);
    Integer c = remembered.get(variable);
    if (chain != null) {
      x[chain.first()] += chain.rate() * people;
    } else if (c != null && people > 0) {
      memory.addCohort(c, t, people);
      Channel channel = memory.channels().get(c);
      Measure measure = channel.kernel().measure();
      for (int a = 0; a < measure.times().length; a++) {
        double due = t + measure.times()[a];
        Pulse.Move move = new Pulse.Move(variable, channel.to(), people * measure.masses()[a]);
        agenda.plan(due, () -> move(due, move));
      }
    }
  }
}
