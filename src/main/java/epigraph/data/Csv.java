package epigraph.data;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Require;
import epigraph.internal.files.Arguments;
import epigraph.internal.files.Labels;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Saves any table as CSV. */
public final class Csv {
  private static final CSVFormat FORMAT =
      CSVFormat.DEFAULT
          .builder()
          .setQuoteMode(QuoteMode.NON_NUMERIC)
          .setRecordSeparator('\n')
          .get();

  /** Whole numbers below this are written with no ".0". Spreadsheets keep only 15 digits. */
  private static final double LARGEST_WHOLE = 1e15;

  private Csv() {}

  /**
   * Saves the table in UTF-8 with commas, decimal points, ISO dates and every digit of its numbers,
   * in any locale. A missing value is an empty cell. Text that a spreadsheet would run as a formula
   * gets an apostrophe in front, which this package's readers take off. An existing file is
   * replaced only when the new one is complete.
   *
   * @throws EpigraphException if the folder is missing, or the file cannot be written. An existing
   *     file is then unchanged.
   */
  public static void save(Table table, String file) {
    save(table, Arguments.path(file));
  }

  /** As {@link #save(Table, String)}. */
  public static void save(Table table, Path file) {
    Require.given(table, "The table");
    Path target = Require.given(file, "The file").toAbsolutePath();
    try {
      if (Files.exists(target)) {
        target = target.toRealPath();
        if (!Files.isRegularFile(target) || !Files.isWritable(target)) {
          throw failure(
              target, "it is a folder, a device or a read-only file. Choose another name.", null);
        }
      } else if (target.getParent() == null || !Files.isDirectory(target.getParent())) {
        throw failure(target, "its folder does not exist. Make the folder first.", null);
      }
      replace(target, table);
    } catch (CharacterCodingException e) {
      throw failure(
          target, "a text in the table holds half of a surrogate pair. Correct that text.", e);
    } catch (IOException e) {
      throw failure(
          target,
          e
              + ". Check that the folder can be written and has room, and that no other program has"
              + " the file open.",
          e);
    }
  }

  private static EpigraphException failure(Path target, String why, IOException cause) {
    return new EpigraphException("Nothing was saved to " + target + ": " + why, cause);
  }

  private static void replace(Path target, Table table) throws IOException {
    Path draft = target.resolveSibling(".epigraph-" + UUID.randomUUID() + ".tmp");
    try {
      try (Writer out = Files.newBufferedWriter(draft, StandardOpenOption.CREATE_NEW)) {
        if (Files.exists(target)
            && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
          Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
        }
        write(table, out);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void write(Table table, Writer out) throws IOException {
    FORMAT.printRecord(out, table.columnNames().stream().map(Labels::escape).toArray());
    for (int i = 0; i < table.rowCount(); i++) {
      Interrupts.check();
      int row = i;
      FORMAT.printRecord(out, table.columns().stream().map(column -> cell(column, row)).toArray());
    }
  }

  /** A number, which is written bare, or text, which is quoted, or null for an empty cell. */
  private static Object cell(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return null;
    }
    Object value = column.get(row);
    if (value instanceof Double number
        && number != 0
        && number == Math.rint(number)
        && Math.abs(number) < LARGEST_WHOLE) {
      return number.longValue();
    }
    return value instanceof Number number && Double.isFinite(number.doubleValue())
        ? value
        : Labels.escape(String.valueOf(value));
  }
}
