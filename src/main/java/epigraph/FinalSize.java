package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.display.Tables;
import epigraph.internal.equilibrium.FinalSizeSolver;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.Species;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import tech.tablesaw.api.Table;

/**
 * Who was infected by the time an epidemic had ended. Those infected at the start do not count, and
 * neither do vectors.
 */
public final class FinalSize implements Displayable {
  private final List<String> groups;
  private final double[] cases;
  private final double[] people;

  private final Model model;
  private final State start;
  private final Species species;

  FinalSize(Model model, State start) {
    this.model = model;
    this.start = start;
    species = new Species(new SteadyRates(model.compiled(), 0), start.vector());
    FinalSizeSolver.Outcome outcome = solve(species.hosts("cases"));
    groups = outcome.groups();
    cases = outcome.cases();
    people = outcome.people();
  }

  private FinalSizeSolver.Outcome solve(Predicate<Compartment> counted) {
    return FinalSizeSolver.solve(model.compiled(), start.vector(), model.tolerance(), counted);
  }

  /** The cases and the people of a group, or of the species of a compartment. */
  private FinalSizeSolver.Outcome part(String name) {
    Set<Compartment> named = groups.contains(name) ? null : species.named(name).orElse(null);
    if (named != null) {
      return solve(named::contains);
    }
    int k = Require.group(groups, name);
    return new FinalSizeSolver.Outcome(
        List.of(name), new double[] {cases[k]}, new double[] {people[k]});
  }

  /** The infections in all groups. */
  public double cases() {
    return Vectors.sum(cases);
  }

  /**
   * The infections in one group. The name of a compartment stands for its whole species, such as
   * the mosquitoes.
   *
   * @throws EpigraphException if the group is unknown
   */
  public double cases(String group) {
    return Vectors.sum(part(group).cases());
  }

  /** The infections for each person at the start; NaN if the start counts only the infected. */
  public double share() {
    return cases() / Vectors.sum(people);
  }

  /**
   * The infections in one group or species for each person in it at the start.
   *
   * @throws EpigraphException if the group is unknown
   */
  public double share(String group) {
    FinalSizeSolver.Outcome part = part(group);
    return Vectors.sum(part.cases()) / Vectors.sum(part.people());
  }

  /** People, cases and share by group. */
  public Table table() {
    return new Tables("Final size")
        .text("group", groups)
        .numbers("people", people)
        .numbers("cases", cases)
        .numbers("share", groups.stream().mapToDouble(this::share).toArray())
        .table();
  }

  private Document document() {
    return Document.empty().table(table()).text("Share infected in all: " + Text.number(share()));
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
