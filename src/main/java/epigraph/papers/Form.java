package epigraph.papers;

import epigraph.Model;
import epigraph.ModelBuilder;
import epigraph.Trajectory;
import epigraph.error.EpigraphException;
import epigraph.internal.Facades;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.model.Quantity;
import epigraph.internal.model.ResolvedModel;
import java.util.List;
import java.util.function.Function;

/**
 * The equations that a paper speaks of. A model has the form if it is one of the paper's systems,
 * however its flows are spelt, ordered, split or joined; if nothing in it changes with time; and if
 * the paper's functions depend on their arguments alone.
 *
 * @param systems the builders of the systems that a model might be
 */
record Form(String paper, Function<Model, List<ModelBuilder>> systems) {
  /** The comparison with the system that the model is nearest to. */
  FormMatch match(Model model) {
    return systems.apply(Require.given(model, "The model")).stream()
        .map(system -> new FormMatch(model, Facades.unwrap(system).resolve()))
        .min(FormMatch.NEAREST_FIRST)
        .orElseThrow();
  }

  /** The model with the paper's functions named, unless it departs from the form. */
  Model require(Model model) {
    FormMatch match = match(model);
    if (match.fault() != null) {
      throw new EpigraphException(
          "The model %s is not of %s's form: %s Start from a builder of %s, and change only parameters, functions and delays."
              .formatted(Text.quote(model.name()), paper, match.fault(), paper));
    }
    return match.model();
  }

  /** The same for the model of a run. */
  Model require(Trajectory run) {
    return require(Require.given(run, "The run").model());
  }

  /** What a model wraps. */
  static ResolvedModel resolved(Model model) {
    return Facades.unwrap(model).model();
  }

  /** Whether a rate of the model holds a lag with this delay. */
  static boolean lags(Model model, String delay) {
    return resolved(model).transitions().stream()
        .anyMatch(
            flow ->
                flow.rate() != null
                    && flow.rate()
                        .any(e -> e instanceof Lag lag && lag.law().delay().equals(delay)));
  }

  /** A formula of parameters in each group of a compartment, even if it is the same in all. */
  static double[] inGroups(Model model, String compartment, String formula) {
    return new Quantity(resolved(model), formula, model.groups(compartment)).everywhere(0, null);
  }

  /** A default matrix: one value on the diagonal, and one for the two neighbours on a ring. */
  static double[][] ring(int n, double own, double neighbour) {
    double[][] matrix = new double[n][n];
    for (int k = 0; k < n; k++) {
      matrix[k][(k + 1) % n] = neighbour;
      matrix[k][(k + n - 1) % n] = neighbour;
      matrix[k][k] = own;
    }
    return matrix;
  }
}
