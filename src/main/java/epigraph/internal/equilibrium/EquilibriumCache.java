package epigraph.internal.equilibrium;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.compile.CompiledModel;
import epigraph.internal.expression.Compartment;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.NextGenerationOperator;
import java.util.List;
import java.util.function.Function;

/**
 * The equilibria of one model, for any thread. A state, which may be null, gives the totals. What
 * needs no state is found once and kept, since the model is immutable.
 */
public final class EquilibriumCache {
  private final CompiledModel compiled;
  private EquilibriumSearch withoutState;

  /** Finds nothing until it is asked. */
  public EquilibriumCache(CompiledModel compiled) {
    this.compiled = compiled;
  }

  /** The answer of the search with the totals of a state, and the parameters of a time. */
  public <T> T ask(double[] state, double time, Function<EquilibriumSearch, T> question) {
    if (state != null) {
      return question.apply(new EquilibriumSearch(new SteadyRates(compiled, time), state));
    }
    synchronized (this) {
      EquilibriumSearch search =
          withoutState == null
              ? new EquilibriumSearch(new SteadyRates(compiled, 0), null)
              : withoutState;
      // A search that throws or is interrupted may be left half-way, so it is not kept.
      withoutState = null;
      T answer = question.apply(search);
      withoutState = search;
      return answer;
    }
  }

  /** The linearised infection at a state, or without one at the disease-free state. */
  public NextGenerationOperator nextGeneration(double[] state, double time) {
    return state == null
        ? ask(null, time, EquilibriumSearch::invasion)
        : new NextGenerationOperator(new SteadyRates(compiled, time), state);
  }

  /** The endemic equilibrium, or an error that says why there is none. */
  public double[] endemic(double[] state, double time) {
    double[] found = ask(state, time, EquilibriumSearch::endemic);
    if (found != null) {
      return found;
    }
    double r0 = ask(state, time, EquilibriumSearch::invasion).radius();
    ResolvedModel model = compiled.model();
    List<String> sinks =
        model.compartments().stream()
            .filter(c -> model.transitions().stream().noneMatch(flow -> flow.from() == c))
            .map(Compartment::name)
            .toList();
    String cause;
    if (r0 <= 1) {
      cause =
          "is not above 1, and a search found none. Raise transmission, or ask for"
              + " diseaseFreeState().";
    } else if (sinks.isEmpty()) {
      cause =
          "is above 1, but neither Newton's method nor a long run came to rest with disease. See"
              + " what simulate() does.";
    } else {
      cause =
          "is above 1, but nobody leaves "
              + Text.list(sinks)
              + ", so it fills for as long as there is disease. Add deaths or loss of immunity, or"
              + " ask for finalSize().";
    }
    throw new EpigraphException(
        "There is no endemic equilibrium: R0 = " + Text.number(r0) + " " + cause);
  }
}
