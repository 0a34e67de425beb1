package epigraph.internal.render;

import com.fasterxml.jackson.databind.JsonNode;
import epigraph.internal.render.PlotSeries.Style;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads a Plotly figure as a plot of ours, if that can show the same data, so that it has a PNG.
 */
final class FigureImport {
  private FigureImport() {}

  static Optional<PlotSpec> of(JsonNode data, JsonNode layout) {
    if (layout.has("grid")
        || layout.path("barmode").asText().matches("stack|relative")
        || !data.valueStream().allMatch(FigureImport::isSimple)) {
      return Optional.empty();
    }
    boolean bars = data.valueStream().anyMatch(FigureImport::isBar);
    Axis x = axis(layout.path("xaxis"));
    if (bars && (x.log() || !data.valueStream().allMatch(FigureImport::isBar))) {
      return Optional.empty();
    }
    Chart chart =
        new Chart("", bars ? Axis.of(x.label()) : x, axis(layout.path("yaxis")), List.of(), null);
    for (int i = 0; i < data.size(); i++) {
      JsonNode trace = data.get(i);
      String name = name(data, i);
      double[] y = numbers(trace.path("y"));
      if (bars) {
        List<String> labels = trace.path("x").valueStream().map(FigureImport::plain).toList();
        if (labels.stream().distinct().count() < labels.size()) {
          return Optional.empty();
        }
        chart = chart.plusBars(name, labels, y);
        continue;
      }
      String mode = trace.path("mode").asText("lines");
      if (mode.contains("lines")) {
        boolean solid = trace.at("/line/dash").asText("solid").equalsIgnoreCase("solid");
        chart =
            chart.plus(
                new PlotSeries(
                    name, solid ? Style.LINE : Style.DASHED, numbers(trace.path("x")), y));
      }
      if (mode.contains("markers")) {
        chart = chart.plus(new PlotSeries(name, Style.POINTS, numbers(trace.path("x")), y));
      }
    }
    return Optional.of(PlotSpec.of(plain(layout.at("/title/text")), List.of(chart)));
  }

  /** The traces' own colours by name, where they are given as #rrggbb. */
  static Map<String, String> colours(JsonNode data) {
    Map<String, String> colours = new HashMap<>();
    for (int i = 0; i < data.size(); i++) {
      String colour =
          data.get(i).at("/line/color").asText(data.get(i).at("/marker/color").asText());
      if (colour.matches("#\\p{XDigit}{6}")) {
        colours.put(name(data, i), colour);
      }
    }
    return colours;
  }

  private static String name(JsonNode data, int index) {
    String name = plain(data.get(index).path("name"));
    return name.isEmpty() && data.size() > 1 ? "trace " + index : name;
  }

  private static boolean isBar(JsonNode trace) {
    return trace.path("type").asText().equals("bar");
  }

  private static boolean isSimple(JsonNode trace) {
    boolean scatter =
        trace.path("type").asText().matches("scatter(gl)?") && isNumeric(trace.path("x"));
    return (scatter || isBar(trace) && !trace.path("orientation").asText().equals("h"))
        && isNumeric(trace.path("y"))
        && trace.path("x").size() == trace.path("y").size()
        && trace.path("xaxis").asText("x").equals("x")
        && trace.path("yaxis").asText("y").equals("y");
  }

  private static boolean isNumeric(JsonNode values) {
    return values.isArray() && values.valueStream().allMatch(v -> v.isNumber() || v.isNull());
  }

  private static double[] numbers(JsonNode values) {
    return values
        .valueStream()
        .mapToDouble(v -> v.isNumber() ? v.asDouble() : Double.NaN)
        .toArray();
  }

  private static Axis axis(JsonNode json) {
    Axis linear = Axis.of(plain(json.at("/title/text")));
    Axis axis = json.path("type").asText().equals("log") ? linear.logarithmic() : linear;
    double[] ends = numbers(json.path("range"));
    boolean given =
        ends.length == 2 && axis.place(axis.value(ends[0])) < axis.place(axis.value(ends[1]));
    return given ? axis.between(axis.value(ends[0]), axis.value(ends[1])) : axis;
  }

  /** The text without the HTML escapes that tablesaw adds. */
  static String plain(JsonNode node) {
    if (node.isNumber()) {
      return TableView.number(node.asDouble());
    }
    return node.asText("")
        .replace("&#34;", "\"")
        .replace("&#36;", "$")
        .replace("&#39;", "'")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
  }
}
