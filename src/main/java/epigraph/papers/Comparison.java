package epigraph.papers;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.model.SymbolTable;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** A paper's printed numbers beside computed ones. The verdicts come from the digits. Immutable. */
public final class Comparison implements Displayable {
  private record PrintedValue(String quantity, String printed, double computed, String cause) {
    boolean agrees() {
      BigDecimal number = parse(printed);
      double half = number.ulp().doubleValue() / 2;
      return Math.abs(computed - number.doubleValue()) <= half + 2 * Math.ulp(computed);
    }

    String shown() {
      return Text.number(computed, Math.min(17, Math.max(6, parse(printed).precision() + 3)));
    }
  }

  private final String title;
  private final List<PrintedValue> rows;

  private Comparison(String title, List<PrintedValue> rows) {
    this.title = title;
    this.rows = rows;
  }

  /** A comparison with no rows. */
  public static Comparison of(String title) {
    return new Comparison(Require.given(title, "The title"), List.of());
  }

  private static BigDecimal parse(String printed) {
    try {
      return new BigDecimal(printed.strip().replace('−', '-'));
    } catch (NumberFormatException e) {
      throw new EpigraphException(
          "The printed value %s is not a number. Give its digits as printed, such as \"0.9312\"."
              .formatted(Text.quote(printed)));
    }
  }

  /**
   * Adds a number, as text with every printed digit, and the value computed for it.
   *
   * @throws EpigraphException if the quantity is there already, or a value is no finite number
   */
  public Comparison add(String quantity, String printed, double computed) {
    return add(quantity, printed, computed, "");
  }

  /**
   * Adds a number with a remark, such as the cause of a difference.
   *
   * @throws EpigraphException if the quantity is there already, or a value is no finite number
   */
  public Comparison add(String quantity, String printed, double computed, String cause) {
    Require.that(
        !quantities().contains(Require.given(quantity, "The quantity")),
        "The quantity " + Text.quote(quantity) + " is there already. Give each its own name.");
    Require.finite(parse(Require.given(printed, "The printed value")).doubleValue(), printed);
    Require.finite(computed, "The computed value of " + quantity);
    PrintedValue row =
        new PrintedValue(quantity, printed, computed, Require.given(cause, "The cause"));
    return new Comparison(title, Stream.concat(rows.stream(), Stream.of(row)).toList());
  }

  /** The names of the rows. */
  public List<String> quantities() {
    return rows.stream().map(PrintedValue::quantity).toList();
  }

  /**
   * Whether the computed value is within half a unit of the last printed digit.
   *
   * @throws EpigraphException if the quantity is unknown
   */
  public boolean agrees(String quantity) {
    return row(quantity).agrees();
  }

  /**
   * The computed value of a row.
   *
   * @throws EpigraphException if the quantity is unknown
   */
  public double computed(String quantity) {
    return row(quantity).computed;
  }

  private PrintedValue row(String quantity) {
    return rows.stream()
        .filter(row -> row.quantity.equals(quantity))
        .findFirst()
        .orElseThrow(() -> SymbolTable.unknown("quantity", quantity, quantities()));
  }

  /** The rows as text: quantity, printed, computed, verdict and cause. */
  public Table table() {
    return Table.create(
        "",
        StringColumn.create("quantity", quantities()),
        StringColumn.create("printed", rows.stream().map(PrintedValue::printed)),
        StringColumn.create("computed", rows.stream().map(PrintedValue::shown)),
        StringColumn.create(
            "verdict", rows.stream().map(row -> row.agrees() ? "agrees to rounding" : "differs")),
        StringColumn.create("cause", rows.stream().map(PrintedValue::cause)));
  }

  private Document document() {
    return Document.empty().heading(title).table(table());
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
