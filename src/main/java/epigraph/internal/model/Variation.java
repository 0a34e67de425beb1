package epigraph.internal.model;

import epigraph.internal.expression.Index;
import epigraph.internal.expression.Syntax;
import java.util.List;

/**
 * A formula that a parameter follows, or one entry of it. The formula's head is the parameter's
 * name, which within it stands for the value that earlier variations have left.
 *
 * @param entry the groups of the one entry; empty for the whole parameter
 */
public record Variation(Definition formula, List<Index> entry) {

  /** The parameter's name, with the groups of the entry as its subscripts. */
  public Syntax target() {
    return Syntax.name(
        formula.name(),
        entry.stream().map(group -> group.groups().get(group.position())).toArray(String[]::new));
  }
}
