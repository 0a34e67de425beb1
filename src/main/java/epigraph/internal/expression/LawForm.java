package epigraph.internal.expression;

import java.util.List;

/** The family of a delay's law and the names of its arguments, in the order of their formulas. */
public record LawForm(String delay, String family, List<String> arguments) {

  /** Whether the first argument is a formula in u: a density or a survival function. */
  public boolean isCustom() {
    return family.equals("density") || family.equals("survival");
  }
}
