package epigraph.internal.render;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import epigraph.error.EpigraphException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Turns what tablesaw writes, which is JavaScript for an old Plotly, into JSON that today's Plotly
 * finds valid.
 */
final class TablesawJson {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final ObjectMapper LENIENT =
      JsonMapper.builder()
          .enable(
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS,
              JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
          .build();

  /** The attributes whose numbers tablesaw may put in quotes. */
  private static final Set<String> NUMERIC =
      Set.of(
          "x",
          "y",
          "z",
          "open",
          "high",
          "low",
          "close",
          "values",
          "range",
          "opacity",
          "nticks",
          "scaleratio");

  /** The attributes whose true and false it puts in quotes. */
  private static final Set<String> BOOLEAN = Set.of("autorange", "hovermode", "visible");

  /** The attributes whose text it does not escape, as it does names and titles. */
  private static final Set<String> UNESCAPED = Set.of("x", "y", "labels");

  private static final Map<String, String> MISSPELT =
      Map.of("showspike", "showspikes", "showExponent", "showexponent");

  /** Tablesaw writes every trace as if it were a scatter. By type, the attributes that it lacks. */
  private static final Map<String, List<String>> INAPPLICABLE =
      Map.of(
          "bar", List.of("/marker/size", "/marker/sizemode", "/marker/symbol"),
          "histogram", List.of("/marker/size", "/marker/sizemode", "/marker/symbol"),
          "scatter3d", List.of("/xaxis", "/yaxis"),
          "candlestick", List.of("/mode", "/marker"),
          "ohlc", List.of("/mode", "/marker", "/increasing/fillcolor", "/decreasing/fillcolor"));

  /** It also writes a marker's outline as if it were a curve. */
  private static final List<String> CURVE_ONLY =
      List.of("/marker/line/shape", "/marker/line/simplify", "/marker/line/smoothing");

  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?(E-?\\d+)?");
  private static final Set<String> MISSING = Set.of("NaN", "null", "", "Infinity", "-Infinity");

  private TablesawJson() {}

  /** A trace, from its script. */
  static ObjectNode trace(String script) {
    ObjectNode trace = parse(script);
    INAPPLICABLE
        .getOrDefault(trace.path("type").asText(), List.of())
        .forEach(path -> remove(trace, path));
    CURVE_ONLY.forEach(path -> remove(trace, path));
    if (trace.has("mode")) {
      trace.put(
          "mode", trace.get("mode").asText().replace(" ", "").replaceAll("\\bline\\b", "lines"));
    }
    return trace;
  }

  /** A layout, from its script. */
  static ObjectNode layout(String script) {
    ObjectNode layout = parse(script);
    layout.remove("zaxis"); // Plotly has one only inside a scene.
    for (String gap : List.of("/grid/xgap", "/grid/ygap")) {
      if (layout.at(gap).asDouble() > 1) { // Tablesaw's default is in pixels, and a gap is a share.
        remove(layout, gap);
      }
    }
    return layout;
  }

  private static void remove(ObjectNode root, String path) {
    JsonPointer pointer = JsonPointer.compile(path);
    if (root.at(pointer.head()) instanceof ObjectNode parent) {
      parent.remove(pointer.last().getMatchingProperty());
    }
  }

  private static ObjectNode parse(String script) {
    String object = script.substring(script.indexOf('{'), script.lastIndexOf('}') + 1);
    try {
      return object(LENIENT.readTree(object));
    } catch (JsonProcessingException e) {
      throw new EpigraphException(
          "Cannot show this figure: tablesaw wrote it as broken JavaScript ("
              + e.getOriginalMessage()
              + "). If a name or title ends in a backslash, double it. If a colour bar has an"
              + " outlineWidth, leave that out.");
    }
  }

  private static ObjectNode object(JsonNode node) {
    ObjectNode out = NODES.objectNode();
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      String key = MISSPELT.getOrDefault(entry.getKey(), entry.getKey());
      boolean unsetColour = key.endsWith("color") && "".equals(entry.getValue().textValue());
      if (!unsetColour) {
        out.set(key, attribute(key, entry.getValue()));
      }
    }
    if (out.path("title").isTextual()) {
      ObjectNode title = NODES.objectNode().set("text", out.get("title"));
      out.set("title", out.has("titlefont") ? title.set("font", out.remove("titlefont")) : title);
    }
    if (out.has("range") && out.path("autorange").booleanValue()) {
      out.remove("autorange");
    }
    return out;
  }

  private static JsonNode attribute(String key, JsonNode node) {
    if (node.isTextual() && NUMERIC.contains(key) && NUMBER.matcher(node.asText()).matches()) {
      return node.asText().matches("\\d{1,9}")
          ? NODES.numberNode(node.asInt())
          : number(node.asText());
    }
    if (BOOLEAN.contains(key) && node.asText().matches("(?i)true|false")) {
      return NODES.booleanNode(Boolean.parseBoolean(node.asText()));
    }
    return value(key, node);
  }

  private static JsonNode value(String key, JsonNode node) {
    if (node.isObject()) {
      return object(node);
    }
    if (node.isArray()) {
      boolean numeric =
          NUMERIC.contains(key) && node.valueStream().allMatch(TablesawJson::isNumber);
      ArrayNode out = NODES.arrayNode();
      node.forEach(entry -> out.add(numeric ? number(entry.asText()) : value(key, entry)));
      return out;
    }
    if (node.isTextual()) {
      // Plotly does not know "&quot;", and hands text between dollar signs to MathJax.
      String text = UNESCAPED.contains(key) ? Markup.entities(node.asText()) : node.asText();
      return NODES.textNode(text.replace("&quot;", "&#34;").replace("$", "&#36;"));
    }
    return node.isNumber() && !Double.isFinite(node.asDouble()) ? NODES.nullNode() : node;
  }

  private static boolean isNumber(JsonNode node) {
    return node.isValueNode()
        && (MISSING.contains(node.asText()) || NUMBER.matcher(node.asText()).matches());
  }

  private static JsonNode number(String text) {
    return MISSING.contains(text) ? NODES.nullNode() : NODES.numberNode(Double.parseDouble(text));
  }
}
