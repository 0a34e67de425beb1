package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.Warnings.Warned;
import epigraph.internal.display.SampleTimes;
import epigraph.internal.display.Tables;
import epigraph.internal.expression.Compartment;
import epigraph.internal.model.Draft;
import epigraph.internal.model.Quantity;
import epigraph.internal.solve.Counter;
import epigraph.internal.solve.FlowCounters;
import epigraph.internal.solve.Problem;
import epigraph.internal.solve.Simulation;
import epigraph.internal.solve.Solution;
import epigraph.internal.solve.Travellers;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.NextGenerationOperator;
import epigraph.notebook.Displayable;
import epigraph.plot.Plot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;

/** A run of a model, known at every time from 0 to its end. At a jump it gives the value after. */
public final class Trajectory implements Displayable {
  /** Past so many lines a plot shows totals: fewer if the user named no compartment. */
  private static final int MOST_LINES = 100;

  private static final int MOST_UNASKED_LINES = 12;

  /** More panels than this are too small to read. */
  private static final int MOST_PANELS = 24;

  private final Model model;
  private final Solution solution;

  private final List<String> warnings;

  private Trajectory(Model model, Warned<Solution> run) {
    this.model = model;
    solution = run.value();
    warnings = run.texts();
  }

  static Trajectory of(Model model, State start, DoubleFunction<State> past, double end) {
    DoubleFunction<double[]> before = past == null ? null : t -> model.own(past.apply(t)).vector();
    Require.positive(end, "The end of the run");
    Problem problem =
        new Problem(
            model.compiled(),
            model.own(start).vector(),
            before,
            end,
            model.tolerance(),
            Counter.NONE);
    return new Trajectory(model, model.answer(() -> Simulation.solve(problem)));
  }

  Solution solution() {
    return solution;
  }

  /** The model that was run. */
  public Model model() {
    return model;
  }

  /** The doubts about this run, such as a rate of infection below zero; empty if there are none. */
  public List<String> warnings() {
    return warnings;
  }

  /** The time at which the run ends. */
  public double end() {
    return solution.problem().end();
  }

  double within(double t) {
    return t >= 0 && t <= end()
        ? t
        : Require.that(
            false, "The time", t, "one from 0 to " + Text.number(end()) + ", or run for longer");
  }

  /**
   * The state at any time in the run.
   *
   * @throws EpigraphException if the time is outside the run
   */
  public State at(double t) {
    return new State(model, solution.at(within(t)), t);
  }

  /** The state at the end. */
  public State last() {
    return at(end());
  }

  /**
   * A compartment, or any formula such as {@code "E + I"} or {@code "I / N"}, over time.
   *
   * @throws EpigraphException if a formula has a mistake, or holds a lag
   */
  public Series series(String formula) {
    Quantity quantity = new Quantity(model.resolved(), formula, null);
    return new Series(this, formula, quantity.groups(), t -> quantity.at(t, solution.at(t)));
  }

  /** Any function of time as a series over this run. */
  public Series series(String name, DoubleUnaryOperator function) {
    Require.given(function, "The function");
    return new Series(
        this,
        Require.given(name, "The name"),
        List.of("1"),
        t -> new double[] {function.applyAsDouble(t)});
  }

  /** The reproduction number {@link Model#r0(State)} over time, with the interventions in force. */
  public Series reproductionNumber() {
    return series(
        "reproduction number",
        t ->
            new NextGenerationOperator(new SteadyRates(model.compiled(), t), at(t).vector())
                .radius());
  }

  /**
   * The people who have moved from one compartment to another since time 0, by their new group,
   * pulses included. Null stands for outside: {@code cumulative("I", null)} counts an outflow.
   *
   * @throws EpigraphException if no flow or pulse joins the two
   */
  public Series cumulative(String from, String to) {
    return counted("moved ", from, to, Solution::at);
  }

  /**
   * The people who move from one compartment to another in a unit of time. Null is outside.
   *
   * @throws EpigraphException if no flow or pulse joins the two
   */
  public Series incidence(String from, String to) {
    return counted("rate ", from, to, Solution::slope);
  }

  /** Reads one variable of a solution at a time. */
  private interface Reading {
    double of(Solution solution, double t, int variable);
  }

  /** Solves the run again with a counter on the flows between two compartments. */
  private Series counted(String title, String from, String to, Reading reading) {
    Solution counts =
        Simulation.solve(
            solution.problem().counting(FlowCounters.between(model.compiled(), from, to)));
    List<String> groups = model.groups(to == null ? from : to);
    int first = model.compiled().size();
    return new Series(
        this,
        title + FlowCounters.words(from, to),
        groups,
        t ->
            IntStream.range(0, groups.size())
                .mapToDouble(k -> reading.of(counts, t, first + k))
                .toArray());
  }

  /**
   * The people on a delayed migration of a compartment, by the group that they are going to.
   *
   * @throws EpigraphException if the compartment is unknown
   */
  public Series inTransit(String compartment) {
    Compartment c = model.resolved().compartment(compartment);
    return new Series(
        this, compartment + " in transit", c.groups(), t -> Travellers.inTransit(solution, c, t));
  }

  /**
   * The integral over u of {@code delay.survival(u)} times the input at t - u: how much of that
   * input is still under way at time t. The input gets the states of the run and of its past.
   *
   * @throws EpigraphException if the time is outside the run
   */
  public double pending(double t, Delay delay, ToDoubleFunction<State> input) {
    Require.given(input, "The input");
    return solution.pending(
        within(t),
        Require.given(delay, "The delay").measure(),
        s -> input.applyAsDouble(new State(model, solution.at(s), s)));
  }

  /** The run at each whole time unit; in steps of a power of ten if it is very short or long. */
  public Table table() {
    return table(SampleTimes.usual(end()));
  }

  /**
   * The run at every multiple of a step, and at its end.
   *
   * @throws EpigraphException if the step is not positive, or the table would be too large
   */
  public Table table(double step) {
    return table(SampleTimes.every(step, end(), model.compiled().size()));
  }

  /**
   * The run at the given times, which must not fall: a column of time and one for each variable.
   *
   * @throws EpigraphException if the times fall or leave the run, or the table would be too large
   */
  public Table table(double[] times) {
    Tables.checkSize(Require.given(times, "The list of times").length, model.compiled().size() + 1);
    for (int i = 0; i < times.length; i++) {
      Require.that(
          within(times[i]) >= times[Math.max(0, i - 1)],
          "The time after a later one",
          times[i],
          "the times in rising order");
    }
    double[][] rows = solution.sample(times);
    Tables table = new Tables(model.name()).numbers("time", times);
    for (Compartment c : model.resolved().compartments()) {
      for (int k = 0; k < c.size(); k++) {
        table.numbers(c.label(k), rows[c.offset() + k]);
      }
    }
    return table.table();
  }

  /**
   * Compartments or formulas against time, a line for each group; with none named, every
   * compartment.
   *
   * @throws EpigraphException if a formula has a mistake, or holds a lag
   */
  public Plot plot(String... formulas) {
    List<String> shown = orAll(formulas);
    List<Series> all = shown.stream().map(this::series).toList();
    int lines = all.stream().mapToInt(series -> series.groups().size()).sum();
    Plot plot = Plot.of(model.name(), "time", axis(shown));
    for (Series series : all) {
      plot =
          (lines > (formulas.length == 0 ? MOST_UNASKED_LINES : MOST_LINES)
                  ? series.total()
                  : series)
              .draw(plot);
    }
    return plot;
  }

  private List<String> orAll(String... formulas) {
    return Draft.each(formulas).isEmpty() ? model.compartments() : List.of(formulas);
  }

  private String axis(List<String> formulas) {
    return formulas.size() > 1 && model.compartments().containsAll(formulas)
        ? "people"
        : String.join(", ", formulas);
  }

  /**
   * Small multiples: one panel for each group.
   *
   * @throws EpigraphException if a formula has a mistake, or there are over 24 groups
   */
  public Plot plotByGroup(String... formulas) {
    List<String> shown = orAll(formulas);
    List<Series> all = shown.stream().map(this::series).toList();
    List<String> groups =
        all.stream().flatMap(series -> series.groups().stream()).distinct().toList();
    Require.that(
        groups.size() <= MOST_PANELS,
        "The number of panels",
        groups.size(),
        "at most " + MOST_PANELS + " groups, or use plot()");
    List<Plot> panels = new ArrayList<>();
    for (String group : groups) {
      Plot panel = Plot.of(group.matches("\\d+") ? "group " + group : group, "time", axis(shown));
      for (int i = 0; i < all.size(); i++) {
        Series series = all.get(i);
        panel =
            series.groups().contains(group)
                ? series(shown.get(i), t -> series.at(t, group)).draw(panel)
                : panel;
      }
      panels.add(panel);
    }
    return Plot.panels(model.name(), panels);
  }

  /**
   * The path in a phase plane. Each axis is a formula such as {@code "I[1]"}, summed over groups.
   *
   * @throws EpigraphException if a formula has a mistake, or holds a lag
   */
  public Plot phase(String x, String y) {
    return phase(x, y, List.of(this));
  }

  /**
   * The paths of many runs in one phase plane, with their starts and ends marked.
   *
   * @throws EpigraphException if a formula has a mistake, or holds a lag
   */
  public static Plot phase(String x, String y, List<Trajectory> runs) {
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
      TreeMap<Double, double[]> path =
          SampleTimes.drawn(run.solution(), t -> new double[] {across.at(t), up.at(t)});
      plot = plot.line("path", Series.column(path.values(), 0), Series.column(path.values(), 1));
      starts.add(path.firstEntry().getValue());
      ends.add(path.lastEntry().getValue());
    }
    return plot.points("start", Series.column(starts, 0), Series.column(starts, 1))
        .points("end", Series.column(ends, 0), Series.column(ends, 1));
  }

  @Override
  public Map<String, Object> mimeBundle() {
    return plot().mimeBundle();
  }

  @Override
  public String toString() {
    return "a run of " + Text.quote(model.name()) + " to t = " + Text.number(end());
  }
}
