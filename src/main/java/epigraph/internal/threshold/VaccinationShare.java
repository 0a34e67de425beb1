package epigraph.internal.threshold;

import epigraph.internal.Require;
import epigraph.internal.compile.CompiledModel;
import epigraph.internal.expression.Compartment;
import epigraph.internal.steady.SteadyRates;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;

/** The share of the susceptible at a state to make immune so that the reproduction number is 1. */
public final class VaccinationShare {
  /** Stands for an infinite number, on which Brent's method cannot interpolate. */
  private static final double HUGE = 1e6;

  private final CompiledModel compiled;
  private final double[] state;
  private final double time;
  private final List<Compartment> susceptible;

  /** Throws if no compartment is susceptible. */
  public VaccinationShare(CompiledModel compiled, double[] state, double time) {
    this.compiled = compiled;
    this.state = state;
    this.time = time;
    susceptible =
        compiled.model().compartments().stream().filter(compiled.model()::isSusceptible).toList();
    Require.that(
        !susceptible.isEmpty(),
        "No compartment is susceptible. Declare infection(from, to, rate) with its source.");
  }

  /** The groups of the susceptible. */
  public List<String> groups() {
    return susceptible.stream().flatMap(c -> c.groups().stream()).distinct().toList();
  }

  /** The share in the chosen groups: 0 if none is needed, and NaN if all are not enough. */
  public double solve(Predicate<String> chosen) {
    SteadyRates steady = new SteadyRates(compiled, time);
    DoubleUnaryOperator excess =
        share -> {
          double[] immune = new double[steady.size()];
          for (Compartment c : susceptible) {
            for (int k = 0; k < c.size(); k++) {
              immune[c.offset() + k] = chosen.test(c.groups().get(k)) ? share : 0;
            }
          }
          return Math.min(HUGE, new NextGenerationOperator(steady, state, immune).radius()) - 1;
        };
    if (excess.applyAsDouble(0) <= 0) {
      return 0;
    }
    return excess.applyAsDouble(1) > 0 ? Double.NaN : ThresholdSearch.root(excess, 0, 1);
  }
}
