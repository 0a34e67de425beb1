package epigraph.data;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.notebook.Displayable;
import epigraph.notebook.Document;
import epigraph.notebook.Notebook;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * A contact matrix. However it came in, entry (k, j) is here the contacts that one person of group
 * k has with group j: row k is infected by column j. Immutable.
 */
public final class Contacts implements Displayable {
  static {
    Notebook.install();
  }

  private final List<String> groups;
  private final boolean labelled;
  private final double[][] matrix;
  private final String warning;

  Contacts(List<String> groups, boolean labelled, double[][] matrix, String warning) {
    this.groups = List.copyOf(groups);
    this.labelled = labelled;
    this.matrix = matrix;
    this.warning = warning;
  }

  /**
   * Reads a square matrix from a CSV or TSV file, with or without labels. When rows and columns
   * both have labels they are matched by name, and the groups take the order of the rows.
   */
  public static Contacts read(String file, Orientation orientation) {
    return read(file, orientation, Format.auto());
  }

  /** As {@link #read(String, Orientation)}. */
  public static Contacts read(Path file, Orientation orientation) {
    return read(file, orientation, Format.auto());
  }

  /** As {@link #read(String, Orientation)}, for a file that leaves something ambiguous. */
  public static Contacts read(String file, Orientation orientation, Format format) {
    return read(Arguments.path(file), orientation, format);
  }

  /** As {@link #read(String, Orientation, Format)}. */
  public static Contacts read(Path file, Orientation orientation, Format format) {
    return Sheet.read(file, format, ContactsFile::read).from(orientation);
  }

  /** A square matrix of entries that are zero or more, with no labels. */
  public static Contacts of(double[][] matrix, Orientation orientation) {
    double[][] copy = checked(matrix);
    return new Contacts(Labels.numbered(copy.length), false, copy, null).from(orientation);
  }

  /** A square matrix of entries that are zero or more, with one row and column a named group. */
  public static Contacts of(List<String> groups, double[][] matrix, Orientation orientation) {
    return of(matrix, orientation).orderedAs(Labels.of(groups));
  }

  private static double[][] checked(double[][] matrix) {
    int size = Require.given(matrix, "The matrix").length;
    Limits.check(size, Limits.MATRIX_GROUPS, "groups");
    if (size == 0) {
      throw new EpigraphException(
          "The contact matrix is empty. Give one row and one column for each group.");
    }
    for (int k = 0; k < size; k++) {
      String row = "row " + (k + 1) + " of the contact matrix";
      if (Require.given(matrix[k], row).length != size) {
        throw new EpigraphException(
            "There are "
                + size
                + " rows, but "
                + matrix[k].length
                + " entries in "
                + row
                + ". Make it square.");
      }
      for (int j = 0; j < size; j++) {
        int column = j + 1;
        Arguments.amount(matrix[k][j], () -> "Entry " + column + " in " + row);
      }
    }
    return copy(matrix);
  }

  private static double[][] copy(double[][] matrix) {
    return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
  }

  private Contacts from(Orientation orientation) {
    return Require.given(orientation, "The Orientation") == Orientation.ROWS_ARE_PARTICIPANTS
        ? this
        : transposed();
  }

  /** The groups' names: "1", "2" and so on when the matrix had none. */
  public List<String> groups() {
    return groups;
  }

  /** Whether the groups have names of their own. Row numbers are not names. */
  public boolean labelled() {
    return labelled;
  }

  /** A copy of the entries, always as {@link Orientation#ROWS_ARE_PARTICIPANTS}. */
  public double[][] matrix() {
    return copy(matrix);
  }

  /** With rows and columns exchanged, and no warning: the mend for a wrong orientation. */
  public Contacts transposed() {
    double[][] exchanged =
        IntStream.range(0, matrix.length).mapToObj(this::column).toArray(double[][]::new);
    return new Contacts(groups, labelled, exchanged, null);
  }

  private double[] column(int j) {
    return Arrays.stream(matrix).mapToDouble(row -> row[j]).toArray();
  }

  /**
   * These contacts with exactly the given groups, in their order and spelling. They are matched by
   * name, ignoring case, and by position only when this matrix is not {@link #labelled}.
   */
  public Contacts orderedAs(List<String> groups) {
    int[] order = Labels.order("the contact matrix", this.groups, labelled, groups);
    double[][] ordered =
        Arrays.stream(order)
            .mapToObj(k -> Arrays.stream(order).mapToDouble(j -> matrix[k][j]).toArray())
            .toArray(double[][]::new);
    return new Contacts(groups, true, ordered, warning);
  }

  /**
   * These contacts in the population's order, checked for reciprocity: N_k C_kj = N_j C_jk. If the
   * transpose fits clearly better, a warning is printed to {@code System.err} and kept in {@link
   * #warning}. The entries are never changed. If only one of the two is labelled, the result has
   * its labels. The check cannot see a transposition when all groups have one size.
   */
  public Contacts checkedAgainst(Population population) {
    Contacts aligned =
        Require.given(population, "The population").labelled()
            ? orderedAs(population.groups())
            : this;
    double[] people = population.orderedAs(aligned.groups).counts();
    Optional<String> found = Reciprocity.warning(aligned.matrix, people);
    found.ifPresent(text -> System.err.println("Warning: " + text));
    return new Contacts(aligned.groups, aligned.labelled, aligned.matrix, found.orElse(null));
  }

  /** What {@link #checkedAgainst} warned of, if anything. */
  public Optional<String> warning() {
    return Optional.ofNullable(warning);
  }

  /** A column "participant" (or "index", when not labelled), then one for each contacted group. */
  public Table table() {
    String corner = labelled ? "participant" : "index";
    while (groups.stream().anyMatch(corner::equalsIgnoreCase)) {
      corner += " group";
    }
    Table table = Table.create("Contacts", StringColumn.create(corner, groups));
    for (int j = 0; j < matrix.length; j++) {
      table.addColumns(DoubleColumn.create(groups.get(j), column(j)));
    }
    return table;
  }

  /** Equal when groups and entries are; a warning does not count. */
  @Override
  public boolean equals(Object other) {
    return other instanceof Contacts that
        && groups.equals(that.groups)
        && labelled == that.labelled
        && Arrays.deepEquals(matrix, that.matrix);
  }

  @Override
  public int hashCode() {
    return Objects.hash(groups, labelled, Arrays.deepHashCode(matrix));
  }

  @Override
  public Map<String, Object> mimeBundle() {
    Document document =
        Document.empty()
            .heading("Contacts")
            .text(
                "Rows are participants: the entry in row k and column j is the contacts that one"
                    + " person of group k has with group j.");
    return (warning == null ? document : document.text("Warning: " + warning))
        .table(table())
        .mimeBundle();
  }

  @Override
  public String toString() {
    return "Contacts, with rows as participants, among the groups " + Text.list(groups);
  }
}
