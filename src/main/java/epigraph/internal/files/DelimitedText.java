package epigraph.internal.files;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** A file split into rows of cells, without its empty rows, and the separator that split it. */
record DelimitedText(List<Row> all, char separator) {
  /** A comma comes last, for it may also be a decimal mark. */
  private static final String SEPARATORS = "\t;|,";

  /** The rows on which each separator is tried: enough to get past titles to the data. */
  private static final int SAMPLE_ROWS = 40;

  static DelimitedText read(Path file, ReadOptions options) {
    try {
      List<Row> rows = new ArrayList<>();
      char separator = separator(file, options);
      split(file, options, separator, Integer.MAX_VALUE, rows);
      return new DelimitedText(rows, separator);
    } catch (IOException e) {
      throw new EpigraphException("The file cannot be read (" + e + "). Check its permissions.", e);
    }
  }

  /** The first separator that finds numbers in more than half as many rows as the best does. */
  private static char separator(Path file, ReadOptions options) throws IOException {
    long[] scores = new long[SEPARATORS.length()];
    for (int i = 0; i < scores.length; i++) {
      scores[i] = score(sample(file, options, SEPARATORS.charAt(i)));
    }
    long best = Arrays.stream(scores).max().orElseThrow();
    for (int i = 0; i < scores.length; i++) {
      if (2 * scores[i] > best) {
        return SEPARATORS.charAt(i);
      }
    }
    return ',';
  }

  private static List<Row> sample(Path file, ReadOptions options, char separator)
      throws IOException {
    List<Row> sample = new ArrayList<>();
    try {
      split(file, options, separator, SAMPLE_ROWS, sample);
      return sample;
    } catch (Interrupts.Interrupted e) {
      throw e;
    } catch (EpigraphException e) {
      // A wrong separator can leave a quote open. A real fault comes again in the full reading.
      return sample;
    }
  }

  /**
   * The number of rows that this split turns into several cells of data. A first cell that ends in
   * its only comma or semicolon shows that the split fell on padding after the real separator.
   */
  private static long score(List<Row> sample) {
    return sample.stream()
        .filter(
            row -> row.size() > 1 && !row.cell(0).matches("[^,;]*[,;]") && FileTable.holdsData(row))
        .count();
  }

  private static void split(
      Path file, ReadOptions options, char separator, int most, List<Row> rows) throws IOException {
    CSVFormat csv =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(true)
            .setTrailingData(true)
            .get();
    int line = 1;
    try (TextDecoder text = new TextDecoder(file, options);
        CSVParser parser = csv.parse(text)) {
      long cells = 0;
      long width = 0;
      Iterator<CSVRecord> records = parser.iterator();
      while (rows.size() < most && records.hasNext()) {
        CSVRecord record = records.next();
        Row row = new Row(line, record.stream().map(Labels::clean).toList());
        requireReadable(row, text.charset());
        if (row.size() > 0) {
          rows.add(row);
        }
        cells += record.size();
        width = Math.max(width, row.size());
        FileLimits.check(rows.size(), FileLimits.ROWS, "rows");
        FileLimits.check(Math.max(cells, width * rows.size()), FileLimits.CELLS, "cells");
        line = (int) parser.getCurrentLineNumber() + 1;
        text.startRow(line);
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw new EpigraphException(
            "Line " + line + " opens a quote (\") that is never closed. Close it or remove it.");
      }
      throw e.getCause();
    }
  }

  private static void requireReadable(Row row, Charset charset) {
    for (int column = 0; column < row.size(); column++) {
      String cell = row.cell(column);
      if (cell.indexOf(TextDecoder.UNREADABLE) >= 0) {
        throw new EpigraphException(
            row.place(column)
                + ": "
                + Text.quote(cell.replace(TextDecoder.UNREADABLE, '?'))
                + " is not valid "
                + charset
                + ". Save the file as \"CSV UTF-8\", or pass its code page, such as"
                + " Format.auto().charset(\"windows-1252\") for Western Europe.");
      }
    }
  }
}
