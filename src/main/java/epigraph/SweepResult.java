package epigraph;

import epigraph.internal.display.Tables;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import epigraph.plot.Plot;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;

/** The answers of a sweep. The first parameter runs fastest. */
public final class SweepResult implements Displayable {
  private final String title;
  private final String name;
  private final List<Sweep.Dimension> axes;
  private final double[] values;
  private final double[] r0;
  private final List<String> failures;
  private final List<String> warnings;

  SweepResult(
      String title,
      String name,
      List<Sweep.Dimension> axes,
      double[] values,
      double[] r0,
      List<String> failures,
      List<String> warnings) {
    this.warnings = warnings;
    this.title = title;
    this.name = name;
    this.axes = axes;
    this.values = values;
    this.r0 = r0;
    this.failures = failures;
  }

  /** The value at each point; NaN where it failed. */
  public double[] values() {
    return values.clone();
  }

  /** The doubts about the values: one for each kind, with the number of points that had it. */
  public List<String> warnings() {
    return warnings;
  }

  /** A row for each point: the parameters, the value, R0, and why it failed if it did. */
  public Table table() {
    Tables table = new Tables(title);
    int width = axes.get(0).values().length;
    for (Sweep.Dimension axis : axes) {
      table.numbers(
          axis.label(),
          IntStream.range(0, values.length)
              .mapToDouble(i -> axis.values()[axis == axes.get(0) ? i % width : i / width])
              .toArray());
    }
    table.numbers(name, values);
    return (name.equals("R0") ? table : table.numbers("R0", r0)).text("failure", failures).table();
  }

  /** A curve, or a heat map for two parameters, with the line R0 = 1. */
  public Plot plot() {
    Sweep.Dimension x = axes.get(0);
    Plot plot;
    if (axes.size() == 2) {
      plot =
          Plot.heatMap(
              title,
              x.label(),
              axes.get(1).label(),
              name,
              x.values(),
              axes.get(1).values(),
              rows(values));
      boolean crosses =
          Arrays.stream(r0).anyMatch(r -> r < 1) && Arrays.stream(r0).anyMatch(r -> r > 1);
      plot = crosses ? plot.contour("R0 = 1", 1, rows(r0)) : plot;
    } else {
      plot =
          Plot.of(title, x.label(), name)
              .line(
                  name,
                  x.values(),
                  Arrays.stream(values).map(y -> Double.isFinite(y) ? y : Double.NaN).toArray());
      for (int i = 1; i < r0.length; i++) {
        double share = (1 - r0[i - 1]) / (r0[i] - r0[i - 1]);
        plot =
            share > 0 && share <= 1
                ? plot.vertical(
                    "R0 = 1", x.values()[i - 1] + share * (x.values()[i] - x.values()[i - 1]))
                : plot;
      }
    }
    long failed = failures.stream().filter(message -> !message.isEmpty()).count();
    return failed == 0
        ? plot
        : plot.note(failed + " of " + values.length + " points failed; table() says why.");
  }

  private double[][] rows(double[] flat) {
    int width = axes.get(0).values().length;
    return IntStream.range(0, flat.length / width)
        .mapToObj(i -> Arrays.copyOfRange(flat, i * width, (i + 1) * width))
        .toArray(double[][]::new);
  }

  @Override
  public Map<String, Object> mimeBundle() {
    return plot().mimeBundle();
  }

  @Override
  public String toString() {
    return Document.empty().table(table()).toString();
  }
}
