package epigraph.internal.files;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds a square matrix and its labels in a table. Labels may be numbers, such as ages: then the
 * row or column that keeps the matrix from being square holds them.
 */
public final class ContactsFile {
  private static final int NONE = -1;

  /** The columns that R and spreadsheets name by themselves: V1, X1, Column1. */
  private static final String GENERATED = "(?:v|x|col|column) ?";

  private FileTable table;
  private List<Integer> values;
  private int label;

  private ContactsFile(FileTable table) {
    this.table = table;
    List<Integer> all = table.columns();
    values = all.stream().filter(table::numeric).toList();
    Set<Integer> numeric = new HashSet<>(values);
    label = all.stream().filter(column -> !numeric.contains(column)).findFirst().orElse(NONE);
  }

  /** A matrix and its groups. Unlabelled groups are numbered from 1. */
  public record ContactData(List<String> groups, boolean labelled, double[][] matrix) {}

  /** The matrix with its rows as the file has them, and its columns in the same order. */
  public static ContactData read(FileTable table) {
    ContactsFile file = new ContactsFile(table);
    if (file.values.isEmpty()) {
      throw table
          .body()
          .get(0)
          .error(0, "starts a table with no column of numbers. Give a square matrix of numbers.");
    }
    file.placeHeader();
    file.findLabelsAmongNumbers();
    file.dropTotals();
    file.requireSquare();
    return file.contacts();
  }

  /** Drops a title that has a separator in it, and shifts a header that has no corner cell. */
  private void placeHeader() {
    Row header = table.header();
    if (header == null) {
      return;
    }
    int last = values.get(values.size() - 1);
    if (header.size() == last && last == table.body().size() && !header.cell(0).isEmpty()) {
      List<String> shifted =
          IntStream.rangeClosed(0, last).mapToObj(i -> i == 0 ? "" : header.cell(i - 1)).toList();
      table = table.with(new Row(header.line(), shifted), table.body());
    } else if (header.size() == 2 && values.size() > 2) {
      table = table.with(null, table.body());
    }
  }

  /** Finds labels that were taken for data: in the first row and column, or in just one of them. */
  private void findLabelsAmongNumbers() {
    List<Row> body = table.body();
    Row top = body.get(0);
    int first =
        label == NONE || label > values.get(0) && !Labels.distinct(table.labels(label))
            ? values.get(0)
            : label;
    List<Integer> others = values.stream().filter(column -> column != first).toList();
    List<String> across = others.stream().map(top::label).toList();
    List<String> down = table.labels(first);
    boolean corner = first == label || !Numbers.isNumber(top.cell(first));
    boolean indexed =
        Headers.ofIndex(top.cell(first))
            && Labels.isIndex(across, "")
            && others.size() == body.size() - 1;
    if (corner
        && !others.isEmpty()
        && (indexed || Labels.same(across, down.subList(1, down.size())))) {
      table = table.withFirstRowAsHeader();
      label = first;
      values = others;
    } else if (table.header() == null
        && body.size() == values.size() + 1
        && couldBeLabels(values.stream().map(top::label).toList())) {
      table = table.withFirstRowAsHeader();
    } else if (first != label
        && others.size() == body.size()
        && (couldBeLabels(down) || Labels.same(down, others.stream().map(table::name).toList()))) {
      label = first;
      values = others;
    }
  }

  private static boolean couldBeLabels(List<String> cells) {
    return Labels.areIncreasingIntegers(cells)
        || cells.stream().anyMatch(cell -> !Numbers.isNumber(cell) && !Numbers.isGap(cell));
  }

  /** Drops any row and any column named as a total, even if the matrix is square with them. */
  private void dropTotals() {
    if (label != NONE && table.body().size() > 1) {
      table =
          table.with(
              table.header(),
              table.body().stream().filter(row -> !Labels.isTotal(row.label(label))).toList());
    }
    if (values.size() > 1) {
      values = values.stream().filter(column -> !Labels.isTotal(table.name(column))).toList();
    }
  }

  private void requireSquare() {
    List<Row> body = table.body();
    FileLimits.check(Math.min(body.size(), values.size()), FileLimits.MATRIX_GROUPS, "groups");
    if (body.size() != values.size()) {
      String uneven =
          body.stream()
              .filter(row -> row.size() != body.get(0).size())
              .findFirst()
              .map(
                  row ->
                      " Line "
                          + row.line()
                          + " has "
                          + row.size()
                          + " cells where the first has "
                          + body.get(0).size()
                          + ".")
              .orElse("");
      throw new EpigraphException(
          "Lines "
              + body.get(0).line()
              + " to "
              + body.get(body.size() - 1).line()
              + " hold "
              + body.size()
              + " rows and "
              + values.size()
              + " columns of numbers."
              + uneven
              + " Give one row and one column for each group.");
    }
  }

  private ContactData contacts() {
    List<String> down = label == NONE || isRemarks() ? List.of() : Labels.of(table, label);
    List<String> across =
        table.header() == null ? List.of() : values.stream().map(table::name).toList();
    Labels.positions(
        across, i -> "line " + table.header().line() + ", column " + (values.get(i) + 1));
    boolean same = Labels.same(down, across);
    boolean unnamed = label == NONE || Headers.ofIndex(table.name(label));
    boolean rowsNamed =
        !down.isEmpty()
            && !(unnamed && Labels.isIndex(down, "") && (!same || Labels.isIndex(across, "")));
    boolean columnsNamed =
        same
            ? rowsNamed || !Labels.isIndex(across, "")
            : !Labels.isIndex(across, "(?:" + GENERATED + ")?");
    List<Integer> columns = values;
    if (rowsNamed && columnsNamed) {
      int[] order = Labels.order("the header on line " + table.header().line(), across, true, down);
      columns = Arrays.stream(order).mapToObj(values::get).toList();
    }
    List<String> groups = rowsNamed ? down : columnsNamed ? across : Labels.numbered(values.size());
    return new ContactData(groups, rowsNamed || columnsNamed, entries(columns));
  }

  /** Whether the text column stands after the numbers and does not name the rows. */
  private boolean isRemarks() {
    return label > values.get(0) && !Labels.distinct(table.labels(label));
  }

  private double[][] entries(List<Integer> columns) {
    Numbers numbers = Numbers.of(table, columns);
    double[][] entries = new double[columns.size()][];
    for (int k = 0; k < entries.length; k++) {
      Interrupts.check();
      Row row = table.body().get(k);
      entries[k] = columns.stream().mapToDouble(column -> numbers.amount(row, column)).toArray();
    }
    return entries;
  }
}
