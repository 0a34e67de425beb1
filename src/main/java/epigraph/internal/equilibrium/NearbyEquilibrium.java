package epigraph.internal.equilibrium;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.compile.Channel;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.FlowKind;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import java.util.Arrays;
import java.util.List;

/** Turns a state that is nearly at rest, such as the end of a long run, into the equilibrium. */
public final class NearbyEquilibrium {
  /** How far the equilibrium may be, as a share of the population. */
  private static final double NEAR = 2e-6;

  private NearbyEquilibrium() {}

  /** The equilibrium beside a state, with its totals. Throws if there is none. */
  public static double[] equilibrium(SteadyRates steady, double[] state) {
    double[] y = withInstantWaitsFilled(steady, state);
    if (rests(steady, y)) {
      return y;
    }
    double near = NEAR * Arrays.stream(y).map(Math::abs).sum();
    // A reservoir counted in millions must not excuse the people from being at rest.
    double healthy = Vectors.norm(steady.withoutInfected(y));
    double[] faded = y.clone();
    Arrays.setAll(faded, i -> steady.isInfected(i) && y[i] <= near ? 0 : y[i]);
    EquilibriumEquations balance = EquilibriumEquations.of(steady, steady.variables(i -> true), y);
    for (double[] start : List.of(y, faded)) {
      double[] found = rests(steady, start) ? start : Newton.solve(balance, start, Newton.PATIENT);
      if (found != null
          && Vectors.where(
                      y.length,
                      i ->
                          Math.abs(found[i] - y[i])
                              > (steady.isInfected(i) ? near : Math.min(near, 1e-3 * healthy)))
                  .length
              == 0
          && rests(steady, found)) {
        return found;
      }
    }
    double[] rates = steady.at(y).finite().rates();
    double largest = Vectors.norm(rates);
    int worst = Vectors.where(y.length, i -> Math.abs(rates[i]) == largest)[0];
    throw new EpigraphException(
        "The state is no equilibrium: %s changes by %s in a unit of time. Give diseaseFreeState(), endemicEquilibrium(), one of equilibria(), or the end of a longer run."
            .formatted(steady.model().label(worst), Text.number(rates[worst])));
  }

  /**
   * A waiting whose delay is zero is empty in a run. The steady rates carry the flow through it
   * only if it holds its inflow times {@link SteadyRates#SHORTEST_STAY}, so this puts that in.
   */
  private static double[] withInstantWaitsFilled(SteadyRates steady, double[] state) {
    double[] y = state.clone();
    List<Channel> instant =
        steady.compiled().channels().stream()
            .filter(c -> c.waits() && c.kernel().law().mean() == 0)
            .toList();
    for (int pass = 0;
        !instant.isEmpty() && pass < steady.model().transitions(FlowKind.WAITING).size();
        pass++) {
      SteadyPoint point = steady.at(y);
      instant.forEach(c -> y[c.from()] = SteadyRates.SHORTEST_STAY * point.value(c.input()));
    }
    return y;
  }

  /** Whether each variable's flows cancel to rounding. */
  static boolean rests(SteadyRates steady, double[] y) {
    SteadyPoint point = steady.at(y);
    double[] rates = point.rates();
    double[] traffic = point.grossFlows();
    // A flow such as "Lambda - S" cancels within itself, which only its slope shows.
    Sparse jacobian = point.jacobian();
    double largest = Vectors.norm(y);
    for (int i = 0; i < y.length; i++) {
      double own = Math.abs(jacobian.get(i, i)) * (steady.isInfected(i) ? y[i] : largest);
      if (!(Math.abs(rates[i]) <= 1e-12 * (traffic[i] + (Double.isFinite(own) ? own : 0)))) {
        return false;
      }
    }
    return true;
  }
}
