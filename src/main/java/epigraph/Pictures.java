package epigraph;

import epigraph.internal.Interrupts;
import epigraph.internal.Parallel;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.equilibrium.EquilibriumSearch;
import epigraph.internal.formula.Typesetter;
import epigraph.internal.linear.Vectors;
import epigraph.internal.system.Flow;
import epigraph.internal.system.FlowText;
import epigraph.internal.system.Structure;
import epigraph.plot.Arrow;
import epigraph.plot.Diagram;
import epigraph.plot.Plot;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** The plots and diagrams of models and runs. */
final class Pictures {
  private static final int FRAMES = 11;
  private static final int MOST_LINES = 100;
  private static final int MOST_PANELS = 24;

  private Pictures() {}

  private static List<String> orAll(Model model, String... formulas) {
    return Draft.each(formulas).isEmpty() ? model.compartments() : List.of(formulas);
  }

  private static String axis(Model model, List<String> formulas) {
    return formulas.size() > 1 && model.compartments().containsAll(formulas)
        ? "people"
        : String.join(", ", formulas);
  }

  static Plot lines(Trajectory run, String... formulas) {
    List<String> shown = orAll(run.model(), formulas);
    List<Series> all = shown.stream().map(run::series).toList();
    int lines = all.stream().mapToInt(series -> series.groups().size()).sum();
    Plot plot = Plot.of(run.model().name(), "time", axis(run.model(), shown));
    for (Series series : all) {
      plot =
          (lines > (formulas.length == 0 ? 12 : MOST_LINES) ? series.total() : series).draw(plot);
    }
    return plot;
  }

  static Plot byGroup(Trajectory run, String... formulas) {
    List<String> shown = orAll(run.model(), formulas);
    List<Series> all = shown.stream().map(run::series).toList();
    List<String> groups =
        all.stream().flatMap(series -> series.groups().stream()).distinct().toList();
    Require.that(
        groups.size() <= MOST_PANELS,
        "The number of panels",
        groups.size(),
        "at most " + MOST_PANELS + " groups, or use plot()");
    List<Plot> panels = new ArrayList<>();
    for (String group : groups) {
      Plot panel =
          Plot.of(
              group.matches("\\d+") ? "group " + group : group, "time", axis(run.model(), shown));
      for (int i = 0; i < all.size(); i++) {
        Series series = all.get(i);
        panel =
            series.groups().contains(group)
                ? run.series(shown.get(i), t -> series.at(t, group)).draw(panel)
                : panel;
      }
      panels.add(panel);
    }
    return Plot.panels(run.model().name(), panels);
  }

  static Plot phase(String x, String y, List<Trajectory> runs) {
    Require.that(
        !Require.given(runs, "The list of runs").isEmpty(),
        "The number of runs",
        0,
        "at least one");
    Plot plot = Plot.of(Require.given(runs.get(0), "A run").model().name(), x, y);
    List<double[]> starts = new ArrayList<>();
    List<double[]> ends = new ArrayList<>();
    for (Trajectory run : runs) {
      Series across = Require.given(run, "A run").series(x);
      Series up = run.series(y);
      TreeMap<Double, double[]> path = Times.drawn(run, t -> new double[] {across.at(t), up.at(t)});
      plot = plot.line("path", Series.column(path.values(), 0), Series.column(path.values(), 1));
      starts.add(path.firstEntry().getValue());
      ends.add(path.lastEntry().getValue());
    }
    return plot.points("start", Series.column(starts, 0), Series.column(starts, 1))
        .points("end", Series.column(ends, 0), Series.column(ends, 1));
  }

  static Plot slider(
      Knob knob, double from, double to, State start, double end, String... formulas) {
    double[] values = Require.range(from, to, FRAMES, FRAMES);
    Plot[] frames = new Plot[FRAMES];
    Parallel.run(
        "Slider",
        FRAMES,
        i -> {
          Model model = knob.set(values[i]);
          String note =
              Interrupts.attempt(
                  () -> prediction(model, start), error -> "R0 is not defined here.");
          frames[i] = model.simulate(start, end).plot(formulas).note(note);
        });
    return Plot.slider(knob.label(), values, List.of(frames));
  }

  private static String prediction(Model model, State start) {
    EquilibriumSearch search = Rest.search(model, model.own(start));
    double r0 = search.invasion().radius();
    double[] endemic = search.endemic();
    String level =
        endemic == null
            ? ""
            : Text.number(Vectors.sum(Vectors.select(endemic, search.invasion().variables())), 3);
    String outcome;
    if (r0 > 1 + 1e-12) {
      outcome =
          endemic == null
              ? "an epidemic, with no endemic state after it"
              : "the disease persists (endemic state: " + level + " infected)";
    } else {
      outcome = "a small outbreak dies out" + (endemic == null ? "" : "; a large one may persist");
    }
    return "R0 = " + Text.number(r0, 3) + ": " + outcome;
  }

  static Diagram diagram(Structure structure) {
    List<Arrow> arrows = new ArrayList<>();
    for (Flow flow : structure.flows()) {
      FlowText text = flow.text();
      String label = flow.is(FlowText.Kind.WAITING) ? "" : Typesetter.label(text.rate());
      label = (label + (text.delay() == null ? "" : " after " + text.delay())).strip();
      if (flow.is(FlowText.Kind.MIGRATION)) {
        label = "migration " + label;
      } else if (flow.from() != null && flow.from() == flow.to()) {
        label = text.from() + " to " + text.to() + ": " + label;
      }
      arrows.add(
          new Arrow(
              flow.from() == null ? null : flow.from().name(),
              flow.to() == null ? null : flow.to().name(),
              label,
              1));
    }
    return Diagram.flowDiagram(
        structure.name(), List.copyOf(structure.names().compartments().keySet()), arrows);
  }
}
