package epigraph.internal.solve;

import epigraph.internal.compile.Channel;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps waiting compartments accurate as they empty. Such a compartment is the difference of all
 * who entered and all who left, so the rounding error of its peak would outlast it, and would
 * exceed the few infected people of a trough. Each time it has fallen a hundredfold it is
 * recomputed from its chain, or from its past inputs.
 */
final class OccupancyCorrection {

  /** A smaller relative correction leaves the stepper's last slope good enough. Empirical. */
  private static final double NOTICEABLE = 1e-11;

  /** The share of its peak at which a compartment is recomputed, having lost two digits. */
  private static final double FALL = 0.01;

  private final List<Channel> channels;
  private final ModelSystem system;
  private final Memory memory;
  private final ErrorScales scales;

  OccupancyCorrection(Problem problem, ModelSystem system) {
    channels = problem.channels();
    this.system = system;
    memory = system.memory();
    scales = system.scales();
  }

  /** Recomputes those that have fallen, and returns whether the stepper must restart. */
  boolean correct(double t, double[] x) {
    for (ModelSystem.ChainVariables chain : system.chains()) {
      Channel channel = channels.get(chain.channel());
      if (hasFallen(channel, x)) {
        set(
            channel,
            Vectors.sum(Arrays.copyOfRange(x, chain.first(), chain.end())) / chain.erlang().rate(),
            x);
      }
    }
    boolean changed = false;
    double[] waiting = null;
    for (int c = 0; c < memory.channels().size(); c++) {
      if (hasFallen(memory.channels().get(c), x)) {
        waiting = waiting == null ? memory.waiting(t) : waiting;
        Channel channel = memory.channels().get(c);
        changed |=
            Math.abs(waiting[c] - x[channel.from()]) > NOTICEABLE * (waiting[c] + scales.floor());
        set(channel, waiting[c], x);
      }
    }
    return changed;
  }

  private boolean hasFallen(Channel channel, double[] x) {
    return channel.waits() && x[channel.from()] < FALL * scales.peak(channel.from());
  }

  private void set(Channel channel, double people, double[] x) {
    x[channel.from()] = Math.max(0, people);
    scales.forgetPeak(channel.from());
  }
}
