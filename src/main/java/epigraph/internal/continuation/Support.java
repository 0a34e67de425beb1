package epigraph.internal.continuation;

import epigraph.internal.Interrupts;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.ConservedTotals;
import epigraph.internal.steady.SteadyRates;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Which populations are present on a branch, and which are absent.
 *
 * <p>A population is a variable that can be absent for good: an infected one, or one of the largest
 * set of uninfected variables that nothing enters while all of them are empty, such as predators or
 * the stages of a mosquito. (In a Petri net that set is the maximal siphon.) Branches that differ
 * in their populations meet only at transcritical points.
 */
final class Support {
  /** Stands for nobody in a probe, where zero itself would give 0 / 0 in a share such as I / N. */
  private static final double TRACE = 1e-100;

  /** A rate above this has a source other than the traces. */
  private static final double SOURCE = 1e-60;

  // A source such as max(0, I - capacity) is shut in places. So it is sought near both ends of the
  // range, in states far smaller and far larger than the seed.
  private static final double[] PROBE_SHARES = {0.001, 0.999};
  private static final double[] PROBE_SIZES = {1e-3, 1e3};

  private final double[] seed;
  private final BitSet populations;

  /** The support of the branch through a seed. */
  Support(ParameterRange range, double[] seed) {
    this.seed = seed;
    SteadyRates steady = range.models().apply(seed[seed.length - 1]);
    boolean[] signed = steady.model().mark(Compartment::signed);
    populations = steady.variables(i -> !steady.isInfected(i) && !signed[i]);
    // A closed model would be one siphon. So the variable that a total determines is left out,
    // unless it can be absent on its own. With people in transit it has no equation of its own.
    BitSet determined = new BitSet();
    BitSet alone = new BitSet();
    for (ConservedTotals.Total total : steady.totals(steady.variables(i -> true))) {
      determined.set(total.row());
      alone.set(total.row(), total.inputs().length == 0);
    }
    removeThoseWithSources(alone, steady);
    determined.andNot(alone);
    populations.andNot(determined);
    for (double share : PROBE_SHARES) {
      removeThoseWithSources(populations, range.models().apply(range.at(share)));
    }
    populations.or(steady.variables(steady::isInfected));
  }

  private void removeThoseWithSources(BitSet set, SteadyRates steady) {
    double size = Vectors.norm(EquilibriumProblem.state(seed));
    BitSet others = steady.variables(i -> !steady.isInfected(i) || seed[i] > 0);
    int before;
    do {
      before = set.cardinality();
      for (double factor : PROBE_SIZES) {
        double[] y = steady.arbitraryState(others, factor * (size > 0 ? size : 1));
        set.stream().forEach(i -> y[i] = TRACE);
        double[] rates = Interrupts.attempt(() -> steady.at(y).rates(), e -> new double[y.length]);
        Arrays.stream(Vectors.where(y.length, i -> Math.abs(rates[i]) > SOURCE))
            .forEach(set::clear);
      }
    } while (set.cardinality() < before);
  }

  /** Whether a variable is a population, and not empty. */
  boolean isPresent(int i) {
    return populations.get(i) && seed[i] > 0;
  }

  /** Whether a variable is a population, and empty. */
  boolean isAbsent(int i) {
    return populations.get(i) && !(seed[i] > 0);
  }

  /** Whether the same populations are present at a point. */
  boolean matches(double[] x) {
    return populations.stream().allMatch(i -> x[i] > 0 == seed[i] > 0);
  }
}
