package epigraph.internal.files;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds the labels and the counts in a table. */
public final class PopulationFile {
  /** A year as a header, from 1950 to 2099. It leaves out 2000, which is more often a count. */
  private static final Pattern YEAR = Pattern.compile("19[5-9]\\d|20(?!00)\\d\\d");

  /** The share by which a total may miss the sum, since published counts are often rounded. */
  private static final double TOTAL_ROUNDING = 0.005;

  /** The digits after a thousands mark. A longer cell cannot be the end of a split number. */
  private static final int THOUSANDS_DIGITS = 3;

  private PopulationFile() {}

  /** The groups of a file with their counts. Unlabelled groups are numbered from 1. */
  public record PopulationData(List<String> groups, boolean labelled, double[] counts) {}

  /** Picks the column of counts and the column of labels, and checks and drops a total. */
  public static PopulationData read(FileTable found) {
    FileTable table = withCorrectedHeader(found);
    table.requireWithinHeader();
    int count = countColumn(table);
    requireCounts(table, count);
    Optional<Integer> label = labelColumn(table, count);
    Numbers numbers = Numbers.of(table, List.of(count));
    FileTable groups =
        label.map(column -> withoutTotal(table, column, count, numbers)).orElse(table);
    double[] counts =
        groups.body().stream().mapToDouble(row -> numbers.amount(row, count)).toArray();
    if (label.isEmpty() || isIndex(groups, label.get())) {
      return new PopulationData(Labels.numbered(counts.length), false, counts);
    }
    requireTwoColumns(groups, label.get(), count);
    return new PopulationData(Labels.of(groups, label.get()), true, counts);
  }

  /**
   * Corrects two mistakes in finding the header. One with a number (age,2020) was taken for a
   * group, and becomes the header. A first group with no count (0-4,NA) was taken for the header,
   * and is an error.
   */
  private static FileTable withCorrectedHeader(FileTable table) {
    Row first = table.body().get(0);
    List<Row> above = table.above();
    if (!above.isEmpty() && first.size() == 2 && !Numbers.isNumber(first.cell(0))) {
      Row last = above.get(above.size() - 1);
      Row before = above.size() > 1 ? above.get(above.size() - 2) : null;
      boolean underHeader =
          before != null && before.size() == 2 && before.line() + 1 == last.line();
      boolean noCount = last.size() > 1 && Numbers.isGap(last.cell(1));
      boolean damaged =
          (last.size() == 1 || last.cell(1).matches(".*\\d.*|#.*|(?i)inf.*"))
              && !Headers.ofLabels(last.cell(0));
      boolean alike =
          last.cell(0).matches(".*\\d.*") && shape(last.cell(0)).equals(shape(first.cell(0)));
      if (noCount || alike || underHeader && damaged) {
        throw last.error(
            1,
            "is not a number, and "
                + Text.quote(last.cell(0))
                + " looks like a group. Write its count, or delete the row.");
      }
    }
    boolean year = YEAR.matcher(first.cell(1)).matches();
    boolean named =
        Headers.ofLabels(first.cell(0))
            || Headers.ofIndex(first.cell(0)) && (year || first.cell(1).equals("0"));
    if (table.header() != null
        || table.body().size() == 1
        || table.body().get(1).cell(0).isEmpty()) {
      return table;
    }
    if (!named && first.cell(0).matches("\\D+") && year) {
      throw first.error(
          1,
          "may be a count, or a year in a header. Start the table with the header"
              + " group,population.");
    }
    return named ? table.withFirstRowAsHeader() : table;
  }

  /** The label with each number made 0, so that 0-4 and 15-19 compare equal. */
  private static String shape(String label) {
    return label.replaceAll("\\d+", "0");
  }

  private static int countColumn(FileTable table) {
    List<Integer> all = table.columns();
    List<Integer> numeric = all.stream().filter(table::numeric).toList();
    List<Integer> named = numeric.stream().filter(c -> Headers.ofCounts(table.name(c))).toList();
    List<Integer> rest =
        numeric.stream()
            .filter(c -> !Headers.ofLabels(table.name(c)) && !isIndex(table, c))
            .toList();
    if (named.size() == 1) {
      return named.get(0);
    }
    if (rest.size() == 1) {
      return rest.get(0);
    }
    if (numeric.size() == 1 && !Headers.ofLabels(table.name(numeric.get(0)))) {
      return numeric.get(0);
    }
    if (rest.isEmpty() || all.size() == 2) {
      return all.get(all.size() - 1);
    }
    throw new EpigraphException(
        "From line "
            + table.body().get(0).line()
            + " on, several columns could hold the counts: "
            + Text.list(rest.stream().map(table::title).toList())
            + ". Name one of them \"population\", or delete the others.");
  }

  /** Refuses a file of one column that holds ages or row numbers, which would pass for counts. */
  private static void requireCounts(FileTable table, int count) {
    Row first = table.body().get(0);
    boolean rowNumbers = isIndex(table, count) && Labels.key(first.cell(count)).equals("0");
    if (table.columns().size() == 1 && (rowNumbers || Headers.ofLabels(table.name(count)))) {
      throw first.error(
          count, "starts a column of groups with no counts beside it. Add the counts.");
    }
  }

  /** Of the other columns, the first that names each row once, and text before numbers. */
  private static Optional<Integer> labelColumn(FileTable table, int count) {
    return table.columns().stream()
        .filter(column -> column != count)
        .min(
            Comparator.comparing((Integer column) -> !Labels.distinct(table.labels(column)))
                .thenComparing(column -> !Headers.ofLabels(table.name(column)))
                .thenComparing(table::numeric)
                .thenComparing(column -> isIndex(table, column)));
  }

  private static boolean isIndex(FileTable table, int column) {
    return Headers.ofIndex(table.name(column)) && Labels.isIndex(table.labels(column), "");
  }

  /**
   * Refuses lines such as 12,345 under no header: each may be a group and a count, or one number.
   */
  private static void requireTwoColumns(FileTable table, int label, int count) {
    boolean split =
        table.header() == null
            && table.separator() == ','
            && table.body().stream().allMatch(row -> row.cell(label).matches("\\d+"));
    if (split
        && (!Labels.areIncreasingIntegers(table.labels(label))
            || table.body().stream()
                .allMatch(row -> row.cell(count).length() <= THOUSANDS_DIGITS))) {
      throw table
          .body()
          .get(0)
          .error(
              label,
              "may be a group, or the start of a number with a comma in it."
                  + " Add the header group,population, or put each number in quotes.");
    }
  }

  private static FileTable withoutTotal(FileTable table, int label, int count, Numbers numbers) {
    List<Row> groups =
        table.body().stream().filter(row -> !Labels.isTotal(row.label(label))).toList();
    if (groups.isEmpty()) {
      return table;
    }
    double sum = groups.stream().mapToDouble(row -> numbers.amount(row, count)).sum();
    for (Row row : table.body()) {
      if (Labels.isTotal(row.label(label))
          && Math.abs(numbers.read(row, count) - sum) > TOTAL_ROUNDING * sum) {
        throw row.error(
            count,
            "is marked as a total, but the groups add up to "
                + Text.number(sum, 10)
                + ". Correct the counts, or delete or rename the row.");
      }
    }
    return table.with(table.header(), groups);
  }
}
