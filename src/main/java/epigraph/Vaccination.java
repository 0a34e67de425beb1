package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.display.Tables;
import epigraph.internal.expression.Compartment;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.Species;
import epigraph.internal.threshold.VaccinationShare;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tech.tablesaw.api.Table;

/**
 * The shares of the susceptible to make immune so that the reproduction number falls to 1. The
 * immune cannot be infected, and totals such as S + I + R in a denominator go on counting them.
 * Vectors are not vaccinated.
 */
public final class Vaccination implements Displayable {
  private final Model model;
  private final State state;
  private final Species species;
  private final VaccinationShare shares;
  private final List<String> groups;

  Vaccination(Model model, State state) {
    this.model = model;
    this.state = state;
    SteadyRates steady = new SteadyRates(model.compiled(), state.time());
    species = new Species(steady, state.vector());
    shares = new VaccinationShare(steady, state.vector(), species.hosts("share"));
    groups = shares.groups();
  }

  /**
   * The share that is needed in every group alike; 0 if the number is at most 1 already.
   *
   * @throws EpigraphException if there is no reproduction number
   */
  public double share() {
    return model.answer(() -> shares.solve(group -> true)).value();
  }

  /**
   * The share that is needed if only this group is vaccinated; NaN if all of it is not enough. The
   * name of a compartment stands for its whole species, such as the mosquitoes.
   *
   * @throws EpigraphException if the group is unknown, or there is no reproduction number
   */
  public double share(String group) {
    Set<Compartment> named = groups.contains(group) ? null : species.named(group).orElse(null);
    if (named != null) {
      SteadyRates steady = new SteadyRates(model.compiled(), state.time());
      return model
          .answer(
              () ->
                  new VaccinationShare(steady, state.vector(), named::contains).solve(any -> true))
          .value();
    }
    Require.group(groups, group);
    return model.answer(() -> shares.solve(group::equals)).value();
  }

  /**
   * The share for each group on its own.
   *
   * @throws EpigraphException if there is no reproduction number
   */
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
