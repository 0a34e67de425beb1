package epigraph.internal.threshold;

import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.expression.Compartment;
import epigraph.internal.steady.SteadyRates;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;

/** The share of the susceptible at a state to make immune so that the reproduction number is 1. */
public final class VaccinationShare {
  /** Stands for an infinite number, on which Brent's method cannot interpolate. */
  private static final double HUGE = 1e6;

  private final SteadyRates steady;
  private final double[] state;
  private final List<Compartment> susceptible;

  /** Among the compartments that pass a test. Throws if none of them is susceptible. */
  public VaccinationShare(SteadyRates steady, double[] state, Predicate<Compartment> vaccinated) {
    this.steady = steady;
    this.state = state;
    susceptible =
        steady.model().compartments().stream()
            .filter(steady.model()::isSusceptible)
            .filter(vaccinated)
            .toList();
    Require.that(
        !susceptible.isEmpty(),
        "No compartment is susceptible. Declare infection(from, to, rate) with its source.");
  }

  /** The groups of the susceptible. */
  public List<String> groups() {
    return susceptible.stream().flatMap(c -> c.groups().stream()).distinct().toList();
  }

  /** The share in the chosen groups: 0 if none is needed, and NaN if all are not enough. */
  public synchronized double solve(Predicate<String> chosen) {
    DoubleUnaryOperator excess =
        share -> {
          double[] immune = new double[steady.size()];
          for (Compartment c : susceptible) {
            for (int k = 0; k < c.size(); k++) {
              immune[c.offset() + k] = chosen.test(c.groups().get(k)) ? share : 0;
            }
          }
          return Math.min(
                  HUGE, new NextGenerationOperator(steady, state, immune).raiseDoubts().radius())
              - 1;
        };
    if (excess.applyAsDouble(0) <= 0) {
      return 0;
    }

    if (excess.applyAsDouble(1) > 0) {
      return Double.NaN;
    }
    double share = ThresholdSearch.root(excess, 0, 1);
    ThresholdSearch.check(excess.applyAsDouble(share) + 1, 1, "a share of " + Text.number(share));
    return share;
  }
}
