package epigraph.internal.render;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.traces.Trace;

/** Shows users' own tablesaw figures. */
public final class Figures {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Figures() {}

  /** Plotly's JSON and text, and a PNG if the figure has only points, lines and upright bars. */
  public static Map<String, Object> bundle(Figure figure) {
    ArrayNode data = JSON.createArrayNode();
    for (Trace trace : figure.getTraces() == null ? new Trace[0] : figure.getTraces()) {
      data.add(TablesawJson.trace(trace.asJavascript(data.size())));
    }
    ObjectNode layout =
        TablesawJson.layout(figure.getLayout() == null ? "{}" : figure.getLayout().asJavascript());
    layout.set("colorway", JSON.valueToTree(Palette.SERIES));
    String title = FigureImport.plain(layout.at("/title/text"));
    String text = "Figure" + (title.isEmpty() ? "" : ": " + title);
    Map<String, Object> bundle =
        FigureImport.of(data, layout)
            .map(
                spec -> Png.bundle(text, new ResolvedPlot(spec, FigureImport.colours(data))::image))
            .orElseGet(() -> new TreeMap<>(Map.of("text/plain", text)));
    bundle.put(
        ResolvedPlot.PLOTLY,
        PlotlyJson.map(
            "data", JSON.convertValue(data, List.class),
            "layout", JSON.convertValue(layout, Map.class),
            "config", PlotlyJson.config()));
    return bundle;
  }
}
