package epigraph.internal.files;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Require;
import epigraph.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The table within a file, without the titles above it and the notes below.
 *
 * @param above the rows before the data, the header among them
 * @param header the row of column names, or null
 * @param body the rows of data, at least one
 */
public record FileTable(
    List<Row> above, Row header, List<Row> body, char separator, ReadOptions options) {
  private static final Pattern UNIT = Pattern.compile("-+|\\(.*\\)|\\[.*]");
  private static final Pattern NOTE = Pattern.compile("(?i)```|#|\\*|\u00A9|(source|note)s?\\b");

  /** How far down a header is sought. Exports put a few lines of metadata above it, not pages. */
  private static final int METADATA_ROWS = 20;

  /** How many values decide a column's type: enough to outvote typing errors, and quick to test. */
  private static final int SAMPLE_ROWS = 200;

  /** Text of this many words after an empty line is a note. A group's name is mostly shorter. */
  private static final int SENTENCE_WORDS = 3;

  /** Finds the table and hands it to a reader. Every message then starts with the file's name. */
  public static <T> T read(Path file, ReadOptions options, Function<FileTable, T> reader) {
    Require.given(file, "The file");
    return Interrupts.attempt(
        () -> reader.apply(find(DelimitedText.read(file, options), options)),
        e -> {
          throw new EpigraphException(
              Objects.requireNonNullElse(file.getFileName(), file) + ": " + e.getMessage(),
              e.getCause());
        });
  }

  private static FileTable find(DelimitedText file, ReadOptions options) {
    List<Row> rows = withoutMetadata(file.all());
    int start = first(rows, row -> row.filled().size() > 1 && holdsData(row));
    boolean oneColumn = start < 0;
    if (oneColumn) {
      start = first(rows, FileTable::holdsData);
    }
    if (start < 0) {
      throw new EpigraphException(
          rows.isEmpty()
              ? "The file is empty. Save or export it again."
              : "No row holds a number; the last, on line "
                  + rows.get(rows.size() - 1).line()
                  + ", starts with "
                  + Text.quote(rows.get(rows.size() - 1).cell(0))
                  + ". Give rows of data, with commas, semicolons or tabs between the cells.");
    }
    while (start > 0 && holdsData(rows.get(start - 1))) {
      start--;
    }
    int end = rows.size();
    while (end > start + 1 && isNote(rows.get(end - 1), rows.get(end - 2))) {
      end--;
    }
    int top = start > 1 && isUnits(rows.get(start - 1)) ? start - 1 : start;
    boolean headed = top > 0 && (oneColumn || rows.get(top - 1).size() > 1);
    return new FileTable(
        rows.subList(0, top),
        headed ? rows.get(top - 1) : null,
        rows.subList(start, end),
        file.separator(),
        options);
  }

  /** Drops comments, and metadata such as "Year,2020" that stands above an evident header. */
  private static List<Row> withoutMetadata(List<Row> all) {
    List<Row> rows = all.stream().dropWhile(row -> (row.cell(0) + " ").startsWith("# ")).toList();
    List<Row> top =
        rows.stream().limit(METADATA_ROWS).takeWhile(row -> !isData(row.cell(0))).toList();
    int header = first(top, FileTable::isEvidentHeader);
    return rows.subList(Math.max(header, 0), rows.size());
  }

  private static boolean isEvidentHeader(Row row) {
    return row.filled().size() > 1
        && !holdsData(row)
        && !isUnits(row)
        && (row.cell(0).isEmpty() || Headers.ofLabels(row.cell(0)) || Headers.ofTimes(row.cell(0)));
  }

  private static boolean isData(String cell) {
    return Numbers.isNumber(cell) || Dates.isDate(cell);
  }

  private static int first(List<Row> rows, Predicate<Row> test) {
    return IntStream.range(0, rows.size())
        .filter(i -> test.test(rows.get(i)))
        .findFirst()
        .orElse(-1);
  }

  static boolean holdsData(Row row) {
    return row.filled().stream().anyMatch(FileTable::isData);
  }

  private static boolean isUnits(Row row) {
    return row.filled().stream().allMatch(UNIT.asMatchPredicate());
  }

  /**
   * Whether a last row is a note: one cell that starts like a note, or a sentence after an empty
   * line. Other text may be a group with a missing number, which must be reported and not dropped.
   */
  private static boolean isNote(Row row, Row before) {
    boolean sentenceApart =
        row.line() > before.line() + 1 && row.cell(0).split(" ").length >= SENTENCE_WORDS;
    return row.size() == 1
        && !holdsData(row)
        && (sentenceApart || NOTE.matcher(row.cell(0)).lookingAt());
  }

  FileTable with(Row newHeader, List<Row> newBody) {
    if (newBody.isEmpty()) {
      throw new EpigraphException(
          "Line "
              + body.get(0).line()
              + " is a header or a total, and there is no data. Add rows of data.");
    }
    return new FileTable(above, newHeader, newBody, separator, options);
  }

  /**
   * With the first row of data as the header. A header that holds numbers is at first taken for
   * data.
   */
  FileTable withFirstRowAsHeader() {
    return with(body.get(0), body.subList(1, body.size()));
  }

  /** The columns that hold anything below the header. */
  List<Integer> columns() {
    int width = body.stream().mapToInt(Row::size).max().orElseThrow();
    return IntStream.range(0, width)
        .filter(column -> filled(column).findAny().isPresent())
        .boxed()
        .toList();
  }

  /** The column's header, or the empty text. */
  String name(int column) {
    return header == null ? "" : header.label(column);
  }

  /** The column's header, or else its position. */
  String title(int column) {
    return name(column).isEmpty() ? "column " + (column + 1) : name(column);
  }

  List<String> labels(int column) {
    return body.stream().map(row -> row.label(column)).toList();
  }

  /** Whether at least half of the column's first values, gaps aside, pass the test. */
  boolean mostly(int column, Predicate<String> test) {
    Interrupts.check();
    List<String> sample =
        filled(column).filter(cell -> !Numbers.isGap(cell)).limit(SAMPLE_ROWS).toList();
    return !sample.isEmpty() && 2 * sample.stream().filter(test).count() >= sample.size();
  }

  boolean numeric(int column) {
    return mostly(column, Numbers::isNumber);
  }

  private Stream<String> filled(int column) {
    return body.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty());
  }

  /**
   * Refuses a number to the right of the last header. An unquoted 1,234 is split into such cells.
   */
  void requireWithinHeader() {
    for (Row row : header == null ? List.<Row>of() : body) {
      for (int column = header.size(); column < row.size(); column++) {
        if (Numbers.isNumber(row.cell(column))) {
          throw row.error(
              column,
              "has no column name above it on line "
                  + header.line()
                  + ". Name the column or, if a comma has split a number, put the number in"
                  + " quotes.");
        }
      }
    }
  }
}
