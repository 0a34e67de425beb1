package epigraph.papers;

import epigraph.Delay;
import epigraph.State;
import epigraph.Trajectory;
import epigraph.internal.Interrupts;
import epigraph.internal.Require;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The memory integrals of a Lyapunov functional: for each term, the integral over u of a delay's
 * survival function times that term at t - u. Terms with the same law share one integral.
 */
final class MemoryIntegrals {
  /** A term as a function of the susceptible and the infectious in all groups. */
  interface Term {
    double of(double[] s, double[] i);
  }

  /** A law is told by its survival at so many ages, evenly spaced up to three times its mean. */
  private static final int AGES = 24;

  private record Share(Delay delay, List<Term> terms) {}

  private final Trajectory run;
  private final boolean hasPast;
  private final Map<List<Double>, Share> shares = new LinkedHashMap<>();

  /** Without a past, every term is zero before time 0. */
  MemoryIntegrals(Trajectory run, boolean hasPast) {
    this.run = run;
    this.hasPast = hasPast;
  }

  /** Numbers that tell apart the laws which one formula gives for different groups. */
  private static List<Double> fingerprint(Delay delay) {
    double mean = delay.mass() > 0 ? delay.mean() : 0;
    return DoubleStream.concat(
            DoubleStream.of(mean),
            IntStream.range(0, AGES).mapToDouble(i -> delay.survival(3 * mean * i / AGES)))
        .boxed()
        .toList();
  }

  /** Adds a term with a weight. Without weight its law is not even asked for. */
  void add(double weight, Supplier<Delay> law, Term term) {
    if (weight != 0) {
      Interrupts.check();
      Delay delay = law.get();
      shares
          .computeIfAbsent(fingerprint(delay), key -> new Share(delay, new ArrayList<>()))
          .terms
          .add((s, i) -> weight * term.of(s, i));
    }
  }

  double at(double t) {
    double sum = 0;
    for (Share share : shares.values()) {
      sum += run.pending(t, share.delay, state -> input(share.terms, state));
    }
    return sum;
  }

  private double input(List<Term> terms, State state) {
    if (!hasPast && state.time() < 0) {
      return 0;
    }
    double[] s = state.values("S");
    double[] i = state.values("I");
    double sum = 0;
    for (Term term : terms) {
      sum += term.of(s, i);
    }
    return sum;
  }

  /** Refuses a past at which a logarithm in the terms has no value. */
  void requireFinite() {
    Require.that(
        Double.isFinite(at(0)),
        "The functional takes logarithms of the past, so it is infinite on this run. Give a start,"
            + " or a past, with S and I above zero in every group.");
  }
}
