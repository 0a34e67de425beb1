package epigraph.internal.solve;

import epigraph.internal.compile.Channel;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps waiting compartments accurate as they empty. Such a compartment is the difference of all
 * who entered and all who left, so the rounding error of its peak would outlast it, and would swamp
 * the few infectives of a trough. Each time it has fallen a hundredfold it is counted anew from its
 * past.
 */
final class Recount {
  private static final double FALL = 0.01;

  private final List<Channel> channels;
  private final Dynamics dynamics;
  private final Memory memory;
  private final ErrorScales accuracy;

  Recount(Problem problem, Dynamics dynamics, Memory memory, ErrorScales accuracy) {
    channels = problem.equations().channels();
    this.dynamics = dynamics;
    this.memory = memory;
    this.accuracy = accuracy;
  }

  /** Says whether a count has changed by enough for the stepper to notice. */
  boolean check(double t, double[] x) {

    for (Dynamics.Stages chain : dynamics.chains()) {
      Channel channel = channels.get(chain.channel());
      if (hasFallen(channel, x)) {
        set(
            channel,
            Vectors.sum(Arrays.copyOfRange(x, chain.first(), chain.end())) / chain.rate(),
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
            Math.abs(waiting[c] - x[channel.from()]) > 1e-11 * (waiting[c] + accuracy.floor());
        set(channel, waiting[c], x);
      }
    }
    return changed;
  }

  private boolean hasFallen(Channel channel, double[] x) {
    return channel.waits() && x[channel.from()] < FALL * accuracy.peak(channel.from());
  }

  private void set(Channel channel, double people, double[] x) {

    x[channel.from()] = Math.max(0, people);
    accuracy.forgetPeak(channel.from());
  }
}
