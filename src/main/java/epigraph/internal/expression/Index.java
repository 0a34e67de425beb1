package epigraph.internal.expression;

import java.util.List;

/**
 * A subscript: one fixed group, or a variable that runs over a set of groups. Equal by identity.
 */
public final class Index {
  private final String name;
  private final int position;
  private List<String> groups;

  private Index(String name, int position, List<String> groups) {
    this.name = name;
    this.position = position;
    this.groups = groups;
  }

  /** A variable. The groups of a sum's variable are null until its uses have settled them. */
  public static Index over(String name, List<String> groups) {
    return new Index(name, -1, groups);
  }

  /** One group, counted from zero. */
  public static Index fixed(int position, List<String> groups) {
    return new Index(String.valueOf(position + 1), position, groups);
  }

  /** The position of the group with this name, or else with this number from 1; or -1. */
  public static int find(List<String> groups, String text) {
    int named = groups.indexOf(text);
    for (int k = 0; named < 0 && k < groups.size(); k++) {
      // The parser drops the spaces around a subscript and its commas.
      named =
          groups.get(k).contains(" ")
                  && groups.get(k).strip().replaceAll("\\s*,\\s*", ",").equals(text)
              ? k
              : -1;
    }
    int number = named < 0 && text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
    return number >= 1 && number <= groups.size() ? number - 1 : named;
  }

  /** The name as it was typed. */
  public String name() {
    return name;
  }

  /** Whether this is one fixed group. */
  public boolean isFixed() {
    return position >= 0;
  }

  /** The fixed group, counted from zero. */
  public int position() {
    return position;
  }

  /** The set of groups. */
  public List<String> groups() {
    return groups;
  }

  /** The number of groups. */
  public int size() {
    return groups.size();
  }

  /** Gives a sum's variable its groups. Only the resolver does so, before a formula is shared. */
  public void settle(List<String> found) {
    groups = found;
  }
}
