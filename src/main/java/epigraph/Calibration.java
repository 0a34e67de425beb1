package epigraph;

import epigraph.internal.Require;
import epigraph.internal.fit.ParameterBounds;
import epigraph.internal.formula.Compartment;
import epigraph.internal.solve.Problem;
import epigraph.internal.solve.Simulation;
import epigraph.internal.solve.Solution;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A fit's model as a function from the unknowns to one prediction for each datum. */
final class Calibration {
  private final Model base;
  private final double[] given;
  private final List<Observed> series;
  private final List<Unknown> unknowns;
  private final LocalDate zero;
  private final List<Reports> reports;

  /** The date of time 0 may be null, for the earliest in the series. */
  Calibration(
      Model model, State start, List<Observed> series, List<Unknown> unknowns, LocalDate date) {
    this.series = series;
    this.unknowns = unknowns;
    // Setting an entry of a single number compiles the model anew: let that happen only once.
    Model spread = model;
    for (Unknown unknown : unknowns) {
      if (unknown.place() == null) {
        Knob knob = new Knob(spread, unknown.name());
        spread = knob.set(knob.value());
      }
    }
    base = spread;
    given = base.own(start).vector();
    zero =
        date != null
            ? date
            : series.stream()
                .flatMap(s -> s.data().firstDate().stream())
                .min(Comparator.naturalOrder())
                .orElse(null);
    reports = series.stream().map(s -> Reports.of(s.data(), s.counts(), zero)).toList();
  }

  List<Observed> series() {
    return series;
  }

  List<Reports> reports() {
    return reports;
  }

  List<Unknown> unknowns() {
    return unknowns;
  }

  String timeLabel() {
    return zero == null ? "time" : "days since " + zero;
  }

  ParameterBounds box() {
    return new ParameterBounds(
        unknowns.stream().map(Unknown::label).toList(),
        unknowns.stream().mapToDouble(Unknown::guess).toArray(),
        unknowns.stream().mapToDouble(Unknown::lower).toArray(),
        unknowns.stream().mapToDouble(Unknown::upper).toArray());
  }

  /** The values of all series, one after the other. */
  double[] data() {
    return reports.stream().flatMapToDouble(r -> Arrays.stream(r.values())).toArray();
  }

  /** The part of such a vector that belongs to one series. */
  double[] part(double[] all, int s) {
    int first = reports.stream().limit(s).mapToInt(r -> r.values().length).sum();
    return Arrays.copyOfRange(all, first, first + reports.get(s).values().length);
  }

  double end() {
    double last = reports.stream().mapToDouble(Reports::end).max().orElseThrow();
    return last > 0 ? last : 1;
  }

  Model model(double[] x) {
    Model model = base;
    for (int i = 0; i < x.length; i++) {
      if (unknowns.get(i).place() == null) {
        model = new Knob(model, unknowns.get(i).name()).set(x[i]);
      }
    }
    return model;
  }

  /** The model at a tolerance that differences can bear. */
  Model precise(double[] x) {
    return model(x).withTolerance(Math.min(1e-10, base.tolerance()));
  }

  State start(Model model, double[] x) {
    double[] y = given.clone();
    List<Integer> estimated =
        unknowns.stream()
            .filter(u -> u.place() != null)
            .flatMap(u -> IntStream.of(u.place().variables()).boxed())
            .toList();
    for (int i = 0; i < x.length; i++) {
      if (unknowns.get(i).place() != null) {
        unknowns.get(i).setStart(model, given, y, x[i], estimated);
      }
    }
    for (Compartment c : model.names().compartments().values()) {
      for (int k = 0; k < c.size() && !c.signed(); k++) {
        Require.that(
            y[c.offset() + k] >= 0,
            c.label(k) + " at the start",
            y[c.offset() + k],
            "the estimated start values upper bounds that leave people in it");
      }
    }
    return new State(model, y, 0);
  }

  /** The predictions in the order of {@link #data}, from one run for each flow that is counted. */
  double[] predict(double[] x, boolean precisely) {
    Model model = precisely ? precise(x) : model(x).withTolerance(1e-6);
    double[] y = start(model, x).vector();
    Observed anyFlow = series.stream().filter(Observed::counts).findFirst().orElse(series.get(0));
    Map<List<String>, Solution> runs = new HashMap<>();
    List<double[]> parts = new ArrayList<>();
    for (int s = 0; s < series.size(); s++) {
      Observed counted = series.get(s).counts() ? series.get(s) : anyFlow;
      Solution run =
          runs.computeIfAbsent(
              counted.flow(),
              flow ->
                  Simulation.solve(
                      new Problem(
                          model.system(),
                          y,
                          null,
                          end(),
                          model.tolerance(),
                          counted.counter(model))));
      parts.add(series.get(s).predict(model, run, reports.get(s)));
    }
    return parts.stream().flatMapToDouble(Arrays::stream).toArray();
  }
}
