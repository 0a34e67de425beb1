package epigraph.internal.expression;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A subscript: one fixed group, or a variable that runs over a set of groups. Equal by identity.
 */
public final class Index {
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");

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

  /**
   * The position of the group with this name, or -1. A number that is no name counts places from 1,
   * unless the groups {@link #areNamedByNumbers}.
   */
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
    return number >= 1 && number <= groups.size() && !areNamedByNumbers(groups)
        ? number - 1
        : named;
  }

  /**
   * Whether some group's name is a number other than its place, as with ages from 0. A number could
   * then be taken either way, so it must be a name.
   */
  public static boolean areNamedByNumbers(List<String> groups) {
    for (int k = 0; k < groups.size(); k++) {
      String name = groups.get(k).strip();
      if (NUMBER.matcher(name).matches() && Double.parseDouble(name) != k + 1) {
        return true;
      }
    }
    return false;
  }

  /** The sentences for a subscript that {@link #find} did not find. */
  public static String suggest(List<String> groups, String text) {
    if (!NUMBER.matcher(text).matches() || !areNamedByNumbers(groups)) {
      return Text.suggest(text, groups);
    }
    return "These groups are named by numbers, from %s to %s, so give a name and not a place."
        .formatted(groups.get(0), groups.get(groups.size() - 1));
  }

  /** As {@link #find}, but throws if there is no such group. */
  public static int require(List<String> groups, String text) {
    int position = find(groups, text);
    if (position < 0) {
      throw new EpigraphException(
          "There is no group " + Text.quote(text) + ". " + suggest(groups, text));
    }
    return position;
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
