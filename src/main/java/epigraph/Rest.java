package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.equilibrium.EquilibriumSearch;
import epigraph.internal.formula.Compartment;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.system.Structure;
import epigraph.internal.threshold.NextGenerationOperator;
import java.util.List;
import java.util.function.Function;

/**
 * A model's questions about rest. Answers that need no state are kept, since the model is
 * immutable.
 */
final class Rest {
  private final Model model;
  private EquilibriumSearch open;

  Rest(Model model) {
    this.model = model;
  }

  /** The search for equilibria with the totals of a state, which may be null. For one thread. */
  static EquilibriumSearch search(Model model, State state) {
    return new EquilibriumSearch(
        new SteadyRates(model.system(), state == null ? 0 : state.time()),
        state == null ? null : state.vector());
  }

  private <T> T ask(State state, Function<EquilibriumSearch, T> question) {
    if (state != null) {
      return question.apply(search(model, state));
    }
    synchronized (this) {
      EquilibriumSearch known = open == null ? search(model, null) : open;
      open = null;
      T answer = question.apply(known);
      open = known;
      return answer;
    }
  }

  private State named(double[] y, State given) {
    return new State(model, y, given == null ? 0 : given.time());
  }

  State diseaseFree(State state) {
    return named(ask(state, EquilibriumSearch::diseaseFree), state);
  }

  NextGenerationOperator invasion(State state) {
    return state == null
        ? ask(null, EquilibriumSearch::invasion)
        : new NextGenerationOperator(new SteadyRates(model.system(), state.time()), state.vector());
  }

  List<State> all(State state) {
    return ask(state, EquilibriumSearch::all).stream().map(y -> named(y, state)).toList();
  }

  State endemic(State state) {
    double[] found = ask(state, EquilibriumSearch::endemic);
    if (found != null) {
      return named(found, state);
    }
    double r0 = ask(state, EquilibriumSearch::invasion).radius();
    Structure structure = model.system().structure();
    List<String> sinks =
        structure.compartments().stream()
            .filter(c -> structure.flows().stream().noneMatch(flow -> flow.from() == c))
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
