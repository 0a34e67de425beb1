package epigraph.internal.model;

import epigraph.internal.expression.Source;
import epigraph.internal.expression.Values;
import java.util.ArrayList;
import java.util.List;

/** Reads the values of a parameter from text, in which each entry is a formula of numbers. */
public final class ValuesParser {
  private ValuesParser() {}

  /** Text such as "11/12, 67/60" or "4, 1; 1/2, 4". */
  public static Values parse(String name, String text) {
    if (text == null) {
      return Values.of(name, (double[]) null);
    }
    String[] lines = text.strip().split(";");
    double[][] matrix = new double[lines.length][];
    for (int i = 0; i < lines.length; i++) {
      List<String> cells = cells(lines[i]);
      matrix[i] = new double[cells.size()];
      for (int j = 0; j < cells.size(); j++) {
        String row = lines.length > 1 ? "row " + (i + 1) + ", " : "";
        String where = row + "entry " + (j + 1) + " of " + name;
        Source cell = new Source(where, cells.get(j).strip());
        if (cell.text().matches("0\\d+")) {
          throw cell.error(
              0,
              "a comma separates two values. Write decimals with a point, and no thousands marks.");
        }
        matrix[i][j] = Resolver.constant(cell);
      }
    }
    return lines.length == 1 ? Values.of(name, matrix[0]) : Values.of(name, matrix);
  }

  /** The parts of a line between the commas that no bracket holds. */
  public static List<String> cells(String line) {
    List<String> cells = new ArrayList<>();
    int depth = 0;
    int from = 0;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
      if (c == ',' && depth == 0) {
        cells.add(line.substring(from, i));
        from = i + 1;
      }
    }
    cells.add(line.substring(from));
    return cells;
  }
}
