package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.formula.Compartment;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.system.Structure;
import epigraph.internal.threshold.NextGenerationOperator;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import tech.tablesaw.api.Table;

/**
 * The shares of the susceptible to make immune so that the reproduction number falls to 1. The
 * immune cannot be infected, and totals such as S + I + R in a denominator go on counting them.
 */
public final class Vaccination implements Displayable {
  private final Model model;
  private final State state;
  private final List<Compartment> susceptible;
  private final List<String> groups;

  Vaccination(Model model, State state) {
    this.model = model;
    this.state = state;
    Structure structure = model.system().structure();
    susceptible = structure.compartments().stream().filter(structure::isSusceptible).toList();
    groups = susceptible.stream().flatMap(c -> c.groups().stream()).distinct().toList();
    if (groups.isEmpty()) {
      throw new EpigraphException(
          "No compartment is susceptible. Declare infection(from, to, rate) with its source.");
    }
  }

  /** The share that is needed in every group alike; 0 if the number is at most 1 already. */
  public double share() {
    return solve(group -> true);
  }

  /** The share that is needed if only this group is vaccinated; NaN if all of it is not enough. */
  public double share(String group) {
    Require.group(groups, group);
    return solve(group::equals);
  }

  private double solve(Predicate<String> chosen) {
    SteadyRates steady = new SteadyRates(model.system(), state.time());
    DoubleUnaryOperator excess =
        share -> {
          double[] spared = new double[steady.size()];
          for (Compartment c : susceptible) {
            for (int k = 0; k < c.size(); k++) {
              spared[c.offset() + k] = chosen.test(c.groups().get(k)) ? share : 0;
            }
          }
          return Math.min(1e6, new NextGenerationOperator(steady, state.vector(), spared).radius())
              - 1;
        };
    if (excess.applyAsDouble(0) <= 0) {
      return 0;
    }
    return excess.applyAsDouble(1) > 0 ? Double.NaN : Sensitivity.root(excess, 0, 1);
  }

  /** The share for each group on its own. */
  public Table table() {
    double[] shares = groups.stream().mapToDouble(this::share).toArray();
    List<String> verdicts =
        Arrays.stream(shares).mapToObj(s -> Double.isNaN(s) ? "no" : "yes").toList();
    return new Tables("Vaccination")
        .text("group", groups)
        .text("enough on its own", verdicts)
        .numbers("share needed", shares)
        .table();
  }

  private Document document() {
    return Document.empty()
        .table(table())
        .text("Share needed in every group alike: " + Text.number(share()));
  }

  @Override
  public Map<String, Object> mimeBundle() {
    return document().mimeBundle();
  }

  @Override
  public String toString() {
    return document().toString();
  }
}
