package epigraph.internal.equilibrium;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.solve.Counter;
import epigraph.internal.solve.Problem;
import epigraph.internal.solve.Simulation;
import epigraph.internal.steady.ConservedTotals;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyRates;
import java.util.Arrays;
import java.util.List;

/** Finds where the uninfected come to rest when nobody is infected. */
final class DiseaseFreeSearch {
  /** How long each try at coming to rest runs. */
  static final double[] HORIZONS = {1e2, 1e4, 1e6};

  /** A population that dies out from the first size may need a crowd to live. */
  private static final double[] SIZES = {1, 1e4, 1e8, 1e12};

  private DiseaseFreeSearch() {}

  /** For a model that needs no totals. Throws if it has no such state, or many. */
  static double[] open(SteadyRates steady) {
    ResolvedModel model = steady.model();
    boolean[] susceptible = model.mark(model::isSusceptible);
    int[] sources = Vectors.where(susceptible.length, i -> susceptible[i]);
    boolean rests = false;
    for (double size : SIZES) {
      double[] start = new double[steady.size()];
      Arrays.fill(start, size);
      start = steady.withoutInfected(start);
      EquilibriumEquations healthy =
          EquilibriumEquations.of(steady, steady.variables(i -> !steady.isInfected(i)), start);
      for (int i = 0; i < healthy.totals().size(); i++) {
        int[] members = healthy.totals().get(i).members();
        if (members.length > 1
            || model.transitions().stream().anyMatch(f -> f.from() == model.owner(members[0]))) {
          throw new EpigraphException(
              "The population is closed: without disease, %s can rest at any size. Give a state that fixes the totals, as in r0(state) or endemicEquilibrium(state)."
                  .formatted(model.label(members[0])));
        }
        start[members[0]] = 0;
        healthy.targets()[i] = 0;
      }
      double[] found = solve(healthy, start);
      rests |= found != null;
      if (found != null
          && (sources.length == 0 || Vectors.norm(Vectors.select(found, sources)) > 1e-14 * size)) {
        return found;
      }
    }
    throw !rests
        ? restless()
        : new EpigraphException(
            "Without disease the susceptible die out, so there is nobody to infect. Add births, or"
                + " ask at one state with r0(state).");
  }

  static EpigraphException restless() {
    return new EpigraphException(
        "No disease-free state was found: without disease the population does not come to rest."
            + " Balance its births and deaths, or ask at one state with r0(state).");
  }

  /** With the totals of a state, or null if there is none. */
  static double[] near(EquilibriumEquations whole, double[] state) {
    double[] start = cured(whole, state);
    return solve(
        EquilibriumEquations.of(
            whole.steady(), whole.steady().variables(i -> !whole.steady().isInfected(i)), start),
        start);
  }

  private static double[] solve(EquilibriumEquations healthy, double[] start) {
    SteadyRates steady = healthy.steady();
    steady.at(start).finite();
    // Linear rates are solved at once. Others may have several zeros, and a run picks the stable
    // one.
    double[] found = Newton.solve(healthy, start, 3);
    for (int run = 0;
        (found == null || vacant(steady, found).length > 0) && run < HORIZONS.length;
        run++) {
      double[] end = settle(steady, start, HORIZONS[run]);
      found = end == null ? null : Newton.solve(healthy, steady.withoutInfected(end), 10);
    }
    return found == null || Arrays.stream(vacant(steady, found)).anyMatch(i -> start[i] > 0)
        ? null
        : found;
  }

  /** The empty, uninfected variables that would multiply if they had anyone. */
  static int[] vacant(SteadyRates steady, double[] y) {
    double nobody = 1e-12 * Math.max(1, Vectors.norm(y));
    int[] empty = Vectors.where(y.length, i -> !steady.isInfected(i) && y[i] <= nobody);
    if (empty.length == 0) {
      return empty;
    }
    Sparse jacobian = steady.at(y).jacobian();
    return Arrays.stream(empty).filter(i -> jacobian.get(i, i) > 0).toArray();
  }

  /** A state with its infected returned to the susceptible, so that its totals hold. */
  private static double[] cured(EquilibriumEquations whole, double[] state) {
    SteadyRates steady = whole.steady();
    double[] y = steady.withoutInfected(state);
    boolean[] susceptible = steady.model().mark(steady.model()::isSusceptible);
    for (int i = 0; i < whole.totals().size(); i++) {
      List<ConservedTotals.Total> one = List.of(whole.totals().get(i));
      int home =
          Arrays.stream(one.get(0).members())
              .filter(m -> susceptible[m])
              .findFirst()
              .orElse(one.get(0).row());
      if (!steady.isInfected(home)) {
        double before = one.get(0).at(steady.at(y));
        double missing = whole.targets()[i] - before;
        y[home] += missing;
        // Where some of the newcomers are in transit, the total rises by more than they number.
        double gain = missing == 0 ? 1 : (one.get(0).at(steady.at(y)) - before) / missing;
        y[home] += gain > 1 + 1e-9 ? missing / gain - missing : 0;
      }
    }
    return y;
  }

  /** The end of a rough run, or null if the run fails. */
  static double[] settle(SteadyRates steady, double[] start, double horizon) {
    Problem problem = new Problem(steady.compiled(), start, null, horizon, 1e-3, Counter.NONE);
    return Interrupts.attempt(() -> Simulation.solve(problem).at(horizon), error -> null);
  }
}
