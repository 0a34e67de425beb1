package epigraph.hunt;

import epigraph.Model;
import epigraph.State;
import epigraph.Trajectory;
import epigraph.error.EpigraphException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What runs alone say about a model. Where they leave a doubt, they say nothing. */
final class Runs {
  /** The end of a run that settled, and how large each compartment was on the way. */
  record Rest(State state, Map<String, Double> peaks) {}

  private static final int SAMPLES = 80;

  private final Spec spec;
  private final Model model;
  private final double horizon;

  Runs(Spec spec, Model model) {
    this.spec = spec;
    this.model = model.withTolerance(spec.law == null ? 1e-10 : 1e-9);
    horizon = 50 / spec.slow;
  }

  /** A state with one compartment changed, group by group. */
  static State map(State state, String name, DoubleUnaryOperator change) {
    return state.with(name, Arrays.stream(state.values(name)).map(change).toArray());
  }

  State withoutInfected(State state) {
    State healthy = state;
    for (String name : spec.infected) {
      healthy = map(healthy, name, x -> 0);
    }
    return healthy;
  }

  /** Whether two states agree, counters aside, to a share of their values and of the peaks. */
  boolean agree(State a, State b, double share, ToDoubleFunction<String> slack) {
    for (String name : spec.resting()) {
      double[] x = a.values(name);
      double[] y = b.values(name);
      for (int k = 0; k < x.length; k++) {
        if (!(Math.abs(x[k] - y[k]) <= share * Math.abs(y[k]) + slack.applyAsDouble(name))) {
          return false;
        }
      }
    }
    return true;
  }

  boolean holds(Rest rest, State state) {
    return agree(state, rest.state, 2e-4, name -> 2e-6 * rest.peaks.get(name));
  }

  /**
   * Where a run comes to rest. The past has no infected, so that no one leaves by a lag who never
   * came. A longer run is tried only if the first has nearly settled, which bounds the work.
   */
  Optional<Rest> settle(State start) {
    for (double end : new double[] {horizon, 4 * horizon}) {
      Optional<Trajectory> found = run(start, withoutInfected(start), end);
      if (found.isEmpty()) {
        break;
      }
      Trajectory run = found.get();
      Rest rest = new Rest(copy(run.last()), peaks(run));
      if (steady(run, rest, 1e-6, 2e-8)) {
        return Optional.of(rest);
      }
      if (!steady(run, rest, 1e-2, 1e-5)) {
        break;
      }
    }
    return Optional.empty();
  }

  private boolean steady(Trajectory run, Rest rest, double share, double ofPeak) {
    ToDoubleFunction<String> slack = name -> ofPeak * rest.peaks.get(name);
    return DoubleStream.of(0.5, 0.71, 0.93)
        .allMatch(part -> agree(run.at(part * run.end()), rest.state, share, slack));
  }

  /**
   * Whether a run returns after a small step towards the start, which keeps every linear total. A
   * run can also linger at a saddle where something has all but died out, so whatever is absent
   * must stay small and fade, and the rest must then stay near.
   */
  boolean attracts(Rest rest, State start) {
    State nudged = rest.state;
    for (String name : spec.resting()) {
      double[] x = rest.state.values(name);
      double[] towards = start.values(name);
      Arrays.setAll(towards, k -> x[k] + 1e-2 * (towards[k] - x[k]));
      nudged = nudged.with(name, towards);
    }
    Optional<Trajectory> found = run(nudged, rest.state, 2 * horizon);
    if (found.isEmpty()) {
      return false;
    }
    Trajectory run = found.get();
    Map<String, Double> peaks = peaks(run);
    for (String name : spec.resting()) {
      boolean absent = largest(rest.state, name) < 1e-6 * rest.peaks.get(name);
      if (absent
          && (peaks.get(name) > 0.1 * rest.peaks.get(name)
              || largest(run.last(), name) > 1e-3 * peaks.get(name))) {
        return false;
      }
    }
    ToDoubleFunction<String> slack = name -> 1e-7 * rest.peaks.get(name);
    return IntStream.rangeClosed(SAMPLES / 2, SAMPLES)
            .allMatch(
                i -> agree(run.at(run.end() * (i / (double) SAMPLES)), rest.state, 1e-5, slack))
        && (spec.infected.isEmpty() || hasDisease(rest) || !grows(rest.state).orElse(true));
  }

  /** Whether the total N has died out. Then I/N has no value, and the state is no equilibrium. */
  boolean isExtinct(Rest rest) {
    return spec.definitions.containsKey("N")
        && Arrays.stream(rest.state.evaluate("N")).anyMatch(n -> n < 1e-6 * spec.size("S"));
  }

  boolean hasDisease(Rest rest) {
    return spec.infected.stream()
        .anyMatch(name -> largest(rest.state, name) > 1e-5 * rest.peaks.get(name));
  }

  /** Whether a tiny seed grows 100,000-fold, or else fades 100-fold with no large rise. */
  Optional<Boolean> grows(State healthy) {
    double share = 1e-9;
    State seeded = healthy;
    for (String name : spec.infected) {
      seeded = map(seeded, name, x -> share * spec.size(name));
    }
    for (double end = horizon / 64; end < 5 * horizon; end *= 4) {
      Optional<Trajectory> run = run(seeded, withoutInfected(healthy), end);
      if (run.isEmpty()) {
        break;
      }
      Map<String, Double> peaks = peaks(run.get());
      double rise = 0;
      double left = 0;
      for (String name : spec.infected) {
        rise = Math.max(rise, peaks.get(name) / (share * spec.size(name)));
        left = Math.max(left, largest(run.get().last(), name) / (share * spec.size(name)));
      }
      if (rise > 1e5 || (left < 1e-2 && rise < 1e3)) {
        return Optional.of(rise > 1e5);
      }
    }
    return Optional.empty();
  }

  /** The end of a run that is too short for an unstable root to magnify rounding errors. */
  State shortlyAfter(State state) {
    return model.simulate(copy(state), 0.3 / spec.fast).last();
  }

  private Optional<Trajectory> run(State start, State past, double end) {
    try {
      return Optional.of(model.simulate(start, past, end));
    } catch (EpigraphException e) {
      // A population that grows for ever overflows, and then the run is no oracle.
      return Optional.empty();
    }
  }

  /** The same people at time 0, without the solver's tiny negative numbers. */
  private State copy(State state) {
    State copy = model.state();
    for (String name : spec.compartments) {
      copy = copy.with(name, Arrays.stream(state.values(name)).map(x -> Math.max(x, 0)).toArray());
    }
    return copy;
  }

  /** The largest values at sampled times, which are densest at the start. */
  private Map<String, Double> peaks(Trajectory run) {
    Map<String, Double> peaks = new HashMap<>();
    for (int i = 0; i <= SAMPLES; i++) {
      State state = run.at(run.end() * Math.pow(i / (double) SAMPLES, 3));
      spec.compartments.forEach(name -> peaks.merge(name, largest(state, name), Math::max));
    }
    peaks.replaceAll((name, peak) -> peak > 0 ? peak : spec.size(name));
    return peaks;
  }

  private static double largest(State state, String name) {
    return Arrays.stream(state.values(name)).map(Math::abs).max().orElseThrow();
  }
}
