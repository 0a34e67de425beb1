package epigraph.internal.model;

import epigraph.internal.expression.Index;
import epigraph.internal.expression.Values;
import java.util.List;
import java.util.function.Predicate;

/**
 * A parameter and the groups that its subscripts run over. One that is a single number has them
 * too, from the formulas that use it: they say what "gamma[2]" means, and how many values it
 * spreads to.
 *
 * @param number its place among the model's parameters
 * @param rows the groups of its first or only subscript
 * @param columns the groups of its second subscript
 */
public record Parameter(String name, int number, List<String> rows, List<String> columns) {
  /**
   * Takes the groups from the subscripts of all uses. Where uses disagree or are missing, a side
   * has the first set of groups that fits its values.
   */
  static Parameter of(String name, SymbolTable symbols, List<List<Index>> uses) {
    Values values = symbols.parameters().get(name);
    return new Parameter(
        name,
        symbols.parameter(name),
        side(symbols, uses, 0, values.rank() > 0 ? values.rows() : 0),
        side(symbols, uses, 1, values.rank() > 1 ? values.columns() : 0));
  }

  /** The groups of one side, whose length is 0 if the values do not fix it. */
  private static List<String> side(
      SymbolTable symbols, List<List<Index>> uses, int side, int length) {
    Predicate<List<String>> fits = groups -> length == 0 || groups.size() == length;
    List<List<String>> used =
        uses.stream()
            .filter(at -> at.size() > side)
            .map(at -> at.get(side).groups())
            .filter(groups -> groups != null && fits.test(groups))
            .distinct()
            .toList();
    // A compartment that is not split reads a single number without saying anything of its groups.
    List<List<String>> split = used.stream().filter(groups -> groups.size() > 1).toList();
    return split.size() == 1
        ? split.get(0)
        : symbols.groupSets().stream().filter(fits).findFirst().orElseThrow();
  }

  /** A single number repeated for each group; other values as they are. */
  public Values byGroup(Values values) {
    return values.spreadLike(Values.of(name, new double[rows.size()]));
  }

  /** A single number repeated for each pair of groups; other values as they are. */
  public Values byPair(Values values) {
    return values.spreadLike(Values.of(name, new double[rows.size()][columns.size()]));
  }
}
