package epigraph.internal.files;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Finds the times and one series of values in a table. */
public final class ObservationsFile {
  /** Dates become times in days. */
  public static final double SECONDS_A_DAY = 86_400;

  /** The name of a series that has no header. */
  public static final String UNNAMED = "value";

  /**
   * A series in the order of its file.
   *
   * @param firstDate the date of time zero, or null if the times are numbers
   * @param place for a point's index, the words with which a message locates it
   */
  public record ObservationData(
      String name,
      LocalDate firstDate,
      double[] times,
      double[] values,
      Function<Integer, String> place) {}

  private ObservationsFile() {}

  /** Reads the named column, or the only column of values if the name is null. */
  public static ObservationData read(FileTable found, String name) {
    FileTable table = withoutTotals(found);
    if (table.header() == null
        && table.body().get(0).filled().stream().anyMatch(Headers::ofTimes)) {
      table = table.withFirstRowAsHeader();
    }
    table.requireWithinHeader();
    int named = name == null ? -1 : column(table, name);
    int time = timeColumn(table, named);
    int value = name == null ? onlyValueColumn(table, time) : named;
    return read(table, time, value);
  }

  private static ObservationData read(FileTable table, int time, int value) {
    List<Row> rows = table.body();
    boolean dated = Dates.isDateColumn(table, time);
    Numbers numbers = Numbers.of(table, dated ? List.of(value) : List.of(time, value));
    LocalDate first = null;
    double[] times;
    if (dated) {
      List<LocalDateTime> dates = Dates.read(table, time);
      first = dates.stream().min(Comparator.naturalOrder()).orElseThrow().toLocalDate();
      LocalDateTime zero = first.atStartOfDay();
      times =
          dates.stream()
              .mapToDouble(date -> Duration.between(zero, date).toSeconds() / SECONDS_A_DAY)
              .toArray();
    } else {
      times = rows.stream().mapToDouble(row -> numbers.read(row, time)).toArray();
    }
    double[] values =
        rows.stream()
            .mapToDouble(
                row -> Numbers.isGap(row.cell(value)) ? Double.NaN : numbers.read(row, value))
            .toArray();
    String name = table.name(value).isEmpty() ? UNNAMED : table.name(value);
    return new ObservationData(
        name,
        first,
        times,
        values,
        i -> "line " + rows.get(i).line() + " (" + Text.quote(rows.get(i).cell(time)) + ")");
  }

  /** Drops the rows that start with a word such as "Total" and hold no date. */
  private static FileTable withoutTotals(FileTable table) {
    return table.with(
        table.header(),
        table.body().stream()
            .filter(
                row ->
                    !Labels.isTotal(row.cell(0)) || row.filled().stream().anyMatch(Dates::isDate))
            .toList());
  }

  private static int column(FileTable table, String name) {
    int width = (table.header() == null ? table.body().get(0) : table.header()).size();
    List<String> titles = IntStream.range(0, width).mapToObj(table::title).toList();
    String key = Labels.key(name);
    int[] matches =
        IntStream.range(0, width).filter(c -> Labels.key(titles.get(c)).equals(key)).toArray();
    if (matches.length == 0) {
      throw new EpigraphException(
          "There is no column " + Text.quote(name) + ". " + Text.suggest(name, titles));
    }
    if (matches.length > 1) {
      throw table.header().error(matches[1], "names two columns. Rename one.");
    }
    return matches[0];
  }

  /** The first column of dates, or else the one named as a time, or else the first of numbers. */
  private static int timeColumn(FileTable table, int value) {
    List<Integer> others = table.columns().stream().filter(column -> column != value).toList();
    List<Integer> numeric = others.stream().filter(table::numeric).toList();
    // Row numbers serve as times only if there is no column to spare: one is needed for the times,
    // and one for the values unless they are named.
    int needed = value < 0 ? 2 : 1;
    return others.stream()
        .filter(column -> table.mostly(column, Dates::isDate))
        .findFirst()
        .or(() -> others.stream().filter(column -> Headers.ofTimes(table.name(column))).findFirst())
        .or(
            () ->
                numeric.stream()
                    .filter(column -> numeric.size() <= needed || !isRowNumber(table, column))
                    .findFirst()
                    .filter(column -> value < 0 || column < value))
        .orElseThrow(
            () ->
                new EpigraphException(
                    "From line "
                        + table.body().get(0).line()
                        + " on, no column holds times. Put numbers, or dates such as 2024-01-31, in"
                        + " a column named \"time\" or \"date\"."));
  }

  private static boolean isRowNumber(FileTable table, int column) {
    return table.header() != null && column == 0 && Headers.ofIndex(table.name(column));
  }

  private static int onlyValueColumn(FileTable table, int time) {
    List<Integer> numeric =
        table.columns().stream()
            .filter(
                column -> column != time && table.numeric(column) && !isRowNumber(table, column))
            .toList();
    List<Integer> series =
        numeric.size() == 1
            ? numeric
            : numeric.stream().filter(column -> !Headers.ofTimes(table.name(column))).toList();
    if (series.isEmpty()) {
      throw new EpigraphException(
          "From line "
              + table.body().get(0).line()
              + " on, there are times in "
              + Text.quote(table.title(time))
              + " but no column of numbers beside them. Give a column of times and a column of"
              + " values.");
    }
    if (series.size() > 1) {
      throw new EpigraphException(
          "There are several columns of values: "
              + Text.list(series.stream().map(table::title).toList())
              + ". Name one, as in Observations.read(file, "
              + Text.quote(table.title(series.get(0)))
              + ").");
    }
    return series.get(0);
  }
}
