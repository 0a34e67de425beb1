package epigraph.data;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.files.Arguments;
import epigraph.internal.files.FileTable;
import epigraph.internal.files.ObservationsFile;
import epigraph.internal.files.ObservationsFile.ObservationData;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import epigraph.notebook.Notebook;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import tech.tablesaw.api.DateTimeColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** One observed series, such as cases by day, in order of time. It may have gaps. Immutable. */
public final class Observations implements Displayable {
  static {
    Notebook.install();
  }

  private final String name;
  private final LocalDate firstDate;
  private final double[] times;
  private final double[] values;

  /**
   * Sorts and checks the points. {@code place} gives the words that locate a point in a message.
   */
  private Observations(
      String name,
      LocalDate firstDate,
      double[] times,
      double[] values,
      Function<Integer, String> place) {
    int[] order =
        IntStream.range(0, times.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> times[i]))
            .mapToInt(i -> i)
            .toArray();
    for (int i = 1; i < order.length; i++) {
      if (times[order[i]] == times[order[i - 1]]) {
        throw new EpigraphException(
            "The same time comes twice, at "
                + place.apply(order[i - 1])
                + " and "
                + place.apply(order[i])
                + ". Keep one value for each time.");
      }
    }
    if (Arrays.stream(values).allMatch(Double::isNaN)) {
      throw new EpigraphException(
          "The series " + Text.quote(name) + " has no values. Give at least one.");
    }
    this.name = name;
    this.firstDate = firstDate;
    this.times = Arrays.stream(order).mapToDouble(i -> times[i]).toArray();
    this.values = Arrays.stream(order).mapToDouble(i -> values[i]).toArray();
  }

  /**
   * Returns the series in a CSV or TSV file with a column of times or dates and one column of
   * values.
   *
   * @throws EpigraphException if the file is missing, too large or ambiguous, has several columns
   *     of values or none, repeats a time, or holds a cell that is no number or date
   */
  public static Observations read(String file) {
    return read(file, Format.auto());
  }

  /** As {@link #read(String)}. */
  public static Observations read(Path file) {
    return read(file, Format.auto());
  }

  /** As {@link #read(String)}, for a file that leaves something ambiguous. */
  public static Observations read(String file, Format format) {
    return read(Arguments.path(file), format);
  }

  /** As {@link #read(String, Format)}. */
  public static Observations read(Path file, Format format) {
    return readColumn(file, null, format);
  }

  /**
   * Returns the series in the named column, ignoring case. With no header the names are "column 2"
   * and so on.
   *
   * @throws EpigraphException if no column or more than one has that name, or the file is faulty as
   *     for {@link #read(String)}
   */
  public static Observations read(String file, String column) {
    return read(file, column, Format.auto());
  }

  /** As {@link #read(String, String)}. */
  public static Observations read(Path file, String column) {
    return read(file, column, Format.auto());
  }

  /** As {@link #read(String, String)}, for a file that leaves something ambiguous. */
  public static Observations read(String file, String column, Format format) {
    return read(Arguments.path(file), column, format);
  }

  /** As {@link #read(String, String, Format)}. */
  public static Observations read(Path file, String column, Format format) {
    return readColumn(file, Require.given(column, "The column"), format);
  }

  /** Reads the named column, or the only column of values if the name is null. */
  private static Observations readColumn(Path file, String column, Format format) {
    return FileTable.read(
        file,
        Format.options(format),
        table -> {
          ObservationData data = ObservationsFile.read(table, column);
          return new Observations(
              data.name(), data.firstDate(), data.times(), data.values(), data.place());
        });
  }

  /**
   * Returns the series named "value" with one value a time, in any order. A NaN value is a gap.
   *
   * @throws EpigraphException if the arrays differ in length, a time is repeated or not finite, a
   *     value is infinite, or every value is a gap
   */
  public static Observations of(double[] times, double[] values) {
    if (Require.given(times, "The times").length != Require.given(values, "The values").length) {
      throw new EpigraphException(
          "There are "
              + times.length
              + " times and "
              + values.length
              + " values. Give one value a time, with NaN for a gap.");
    }
    Function<Integer, String> place =
        i -> "position " + (i + 1) + " (time " + Text.number(times[i]) + ")";
    for (int i = 0; i < times.length; i++) {
      if (!Double.isFinite(times[i]) || Double.isInfinite(values[i])) {
        throw new EpigraphException(
            "The value "
                + Text.number(values[i])
                + " at "
                + place.apply(i)
                + " cannot be used. Give finite times, and values that are finite or NaN for a"
                + " gap.");
      }
    }
    return new Observations(ObservationsFile.UNNAMED, null, times, values, place);
  }

  /** Returns a copy of the times, rising. Dates have become days since {@link #firstDate}. */
  public double[] times() {
    return times.clone();
  }

  /** Returns a copy of the values, one a time, with NaN for a gap. */
  public double[] values() {
    return values.clone();
  }

  /** Returns the header of the column of values, or "value" if there was none. */
  public String name() {
    return name;
  }

  /** Returns the date of time zero, if the file had dates. */
  public Optional<LocalDate> firstDate() {
    return Optional.ofNullable(firstDate);
  }

  /** Returns the column "date" or "time", and the values under their {@link #name}. */
  public Table table() {
    return Table.create("Observations", timeColumn(), DoubleColumn.create(name, values()));
  }

  private Column<?> timeColumn() {
    String usual = firstDate == null ? "time" : "date";
    String header = usual.equalsIgnoreCase(name) ? "t" : usual;
    if (firstDate == null) {
      return DoubleColumn.create(header, times());
    }
    DateTimeColumn dates =
        DateTimeColumn.create(
            header,
            Arrays.stream(times)
                .mapToObj(
                    t ->
                        firstDate
                            .atStartOfDay()
                            .plusSeconds(Math.round(t * ObservationsFile.SECONDS_A_DAY)))
                .toList());
    return Arrays.stream(times).allMatch(t -> t == Math.rint(t))
        ? dates.date().setName(header)
        : dates;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Observations that
        && name.equals(that.name)
        && Objects.equals(firstDate, that.firstDate)
        && Arrays.equals(times, that.times)
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, firstDate, Arrays.hashCode(times), Arrays.hashCode(values));
  }

  @Override
  public Map<String, Object> mimeBundle() {
    return Document.empty()
        .heading("Observations")
        .text(toString() + ".")
        .table(table())
        .mimeBundle();
  }

  @Override
  public String toString() {
    return "Observations of "
        + name
        + " at "
        + times.length
        + " times from "
        + Text.number(times[0])
        + " to "
        + Text.number(times[times.length - 1])
        + (firstDate == null ? "" : ", in days since " + firstDate);
  }
}
