package epigraph.internal.expression;

import java.util.List;

/**
 * A compartment and its groups.
 *
 * @param offset the place of its first group in the state vector
 * @param signed whether it may be negative
 */
public record Compartment(
    String name, List<String> groups, int offset, boolean infected, boolean signed) {

  /** The number of groups. */
  public int size() {
    return groups.size();
  }

  /** Its people in the given group, as a formula. */
  public Expr at(Index index) {
    return new Expr.Variable(this, index);
  }

  /** The name of one of its variables, such as "I[women]", or "I" if it is not split. */
  public String label(int group) {
    return size() == 1 ? name : name + "[" + groups.get(group) + "]";
  }

  /** A variable over its groups, or its only group. */
  public Index index(String letter) {
    return size() == 1 ? Index.fixed(0, groups) : Index.over(letter, groups);
  }

  /** Names are unique in a model, and hashing thousands of groups would be slow. */
  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Compartment c
        && name.equals(c.name)
        && offset == c.offset
        && infected == c.infected
        && signed == c.signed
        && groups.equals(c.groups);
  }
}
