package epigraph.internal.equilibrium;

import epigraph.internal.Text;
import epigraph.internal.Warnings;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Gives values at an equilibrium to the variables that only count. */
public final class Counters {
  private Counters() {}

  /**
   * The equilibrium with the counters of the given state, or with empty ones if that is null. For
   * an equilibrium without disease that state must have no infected. If none of them grows there,
   * they also take in whoever the conserved totals say has ended up in them. If one does grow, that
   * is raised as a warning.
   */
  public static double[] filledIn(SteadyRates steady, double[] equilibrium, double[] given) {
    double[] y = equilibrium.clone();
    int[] counters = Vectors.where(y.length, steady::isCounter);
    if (counters.length == 0) {
      return y;
    }

    double[] mobility = new double[y.length];
    for (int i : counters) {
      mobility[i] = 1;
      y[i] = given == null ? 0 : given[i];
    }
    SteadyPoint point = steady.at(y);
    List<String> growing = new ArrayList<>();
    for (Compartment c : steady.model().compartments()) {
      BitSet own = new BitSet();
      own.set(c.offset(), c.offset() + c.size(), steady.isCounter(c.offset()));
      if (!own.isEmpty() && !EquilibriumCheck.rests(point, own)) {
        growing.add(c.name());
      }
    }
    if (!growing.isEmpty()) {
      Warnings.raise(
          "counters",
          "%s only counts: no rate reads it, and it keeps changing while all else is at rest. It is shown at %s."
              .formatted(
                  (growing.size() > 1 ? "Each of " : "") + Text.list(growing),
                  given == null ? "0" : "its value in the given state"));
      return y;
    }
    if (given == null) {
      return y;
    }
    // Without disease more is conserved, which keeps people out of the counters that only disease
    // fills.
    boolean endemic =
        IntStream.range(0, y.length).anyMatch(i -> steady.isInfected(i) && y[i] + given[i] > 0);
    BitSet present = new BitSet();
    IntStream.range(0, y.length)
        .filter(i -> endemic || !steady.isInfected(i))
        .forEach(present::set);

    return EquilibriumEquations.of(steady, present, given).project(y, unused -> mobility);
  }
}
