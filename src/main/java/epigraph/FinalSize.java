package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.display.Tables;
import epigraph.internal.equilibrium.FinalSizeSolver;
import epigraph.internal.linear.Vectors;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import java.util.List;
import java.util.Map;
import tech.tablesaw.api.Table;

/** Who was infected by the time an epidemic had ended. Those infected at the start do not count. */
public final class FinalSize implements Displayable {
  private final List<String> groups;
  private final double[] cases;
  private final double[] people;

  FinalSize(FinalSizeSolver.Outcome outcome) {
    groups = outcome.groups();
    cases = outcome.cases();
    people = outcome.people();
  }

  /** The infections in all groups. */
  public double cases() {
    return Vectors.sum(cases);
  }

  /**
   * The infections in one group.
   *
   * @throws EpigraphException if the group is unknown
   */
  public double cases(String group) {
    return cases[Require.group(groups, group)];
  }

  /** The infections for each person at the start; NaN if the start counts only the infected. */
  public double share() {
    return cases() / Vectors.sum(people);
  }

  /**
   * The infections in one group for each person in it at the start.
   *
   * @throws EpigraphException if the group is unknown
   */
  public double share(String group) {
    return cases(group) / people[Require.group(groups, group)];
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
