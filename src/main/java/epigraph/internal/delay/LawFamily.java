package epigraph.internal.delay;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A family of laws as users type it: its name, the arguments it accepts, and how to make a law. */
public final class LawFamily {
  /** The argument that every family accepts: the age at which the law is cut off. */
  public static final String MAX = "max";

  /** How a family's arguments are written. */
  public enum ArgumentStyle {
    /** Each with its name, as in {@code gamma(mean = 2, shape = 3)}. */
    NAMED,
    /** With or without names, since they cannot be mistaken, as in {@code uniform(1, 3)}. */
    POSITIONAL,
    /** Any number of pairs, as in {@code table(1: 0.2, 2: 0.8)}. */
    PAIRS,
    /** A formula in the age u, which comes first, as in {@code density(exp(-u))}. */
    FORMULA
  }

  private final String name;
  private final ArgumentStyle style;
  private final Function<LawArguments, Law> factory;
  private final List<List<String>> forms;

  /** Each form is one accepted set of argument names, with spaces between them. */
  LawFamily(
      String name, ArgumentStyle style, Function<LawArguments, Law> factory, String... forms) {
    this.name = name;
    this.style = style;
    this.factory = factory;
    this.forms = Arrays.stream(forms).map(form -> List.of(form.split(" "))).toList();
  }

  /** Returns the name, in lower case. */
  public String name() {
    return name;
  }

  /** Returns how the arguments are written. */
  public ArgumentStyle style() {
    return style;
  }

  /** Returns the names that unnamed arguments take, in order; none if all must be named. */
  public List<String> positions() {
    return style == ArgumentStyle.NAMED ? List.of() : forms.get(0);
  }

  /** Returns whether arguments with these names, in this order, specify a law of this family. */
  public boolean accepts(List<String> names) {
    Set<String> given = new HashSet<>(names);
    given.remove(MAX);
    return forms.stream().map(Set::copyOf).anyMatch(given::equals)
        && (style != ArgumentStyle.FORMULA || names.get(0).equals(positions().get(0)));
  }

  /** Returns the ways to write a law of this family, for a message. */
  public String usage() {
    return switch (style) {
      case NAMED ->
          forms.stream()
              .map(form -> call(String.join(" = ..., ", form) + " = ..."))
              .collect(Collectors.joining(" or "));
      case POSITIONAL -> call(String.join(", ", positions()));
      case PAIRS -> call((String.join(": ", positions()) + ", ").repeat(2) + "...");
      case FORMULA -> call("a formula in u");
    };
  }

  private String call(String arguments) {
    return name + "(" + arguments + ")";
  }

  Law make(LawArguments arguments) {
    return factory.apply(arguments);
  }
}
