package epigraph.internal.model;

import epigraph.internal.Text;
import epigraph.internal.expression.LawForm;
import epigraph.internal.expression.Parser;
import epigraph.internal.expression.Source;
import epigraph.internal.expression.Syntax;
import epigraph.internal.expression.Syntax.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A delay's law as it was typed, such as {@code gamma(mean = tau, shape = 2.5)}. */
public record DelayText(Source source, Syntax call, LawForm form, List<Syntax> arguments) {
  /** The sets of arguments that each family takes, beside {@code max}. */
  private static final Map<String, List<String>> FORMS =
      new TreeMap<>(
          Map.of(
              "fixed", List.of("time", "mean"),
              "exponential", List.of("mean", "rate"),
              "gamma", List.of("mean shape", "mean sd", "scale shape", "rate shape"),
              "erlang", List.of("mean shape", "scale shape", "rate shape"),
              "uniform", List.of("from to"),
              "lognormal", List.of("mean sd", "meanlog sdlog"),
              "weibull", List.of("mean shape", "scale shape"),
              "table", List.of("time weight"),
              "density", List.of("formula"),
              "survival", List.of("formula")));

  /** Families whose arguments cannot be mistaken, and so need no names. */
  private static final Set<String> POSITIONAL = Set.of("fixed", "uniform", "density", "survival");

  /** Parses a law and checks its family and the names of its arguments. */
  public static DelayText of(String name, String text) {
    Source source = new Source("the delay " + name, text);
    Syntax call = Parser.parse(source);
    String family = call.text().toLowerCase(Locale.ROOT);
    if (call.type() != Type.CALL) {
      throw source.error(0, "write a law, such as fixed(2) or gamma(mean = 2, shape = 3).");
    }
    if (!FORMS.containsKey(family)) {
      throw source.error(
          call.at(),
          "there is no law " + call.text() + ". " + Text.suggest(family, FORMS.keySet()));
    }
    String[] places = FORMS.get(family).get(0).split(" ");
    List<String> names = new ArrayList<>();
    List<Syntax> arguments = new ArrayList<>();
    for (Syntax arg : call.args()) {
      boolean pair = arg.type() == Type.PAIR;
      if (pair && family.equals("table") && !arg.arg(0).text().equals("max")) {
        names.addAll(List.of(places));
        arguments.addAll(arg.args());
      } else if (pair && !names.contains(arg.arg(0).text())) {
        names.add(arg.arg(0).text());
        arguments.add(arg.arg(1));
      } else if (!pair && POSITIONAL.contains(family) && names.size() < places.length) {
        names.add(places[names.size()]);
        arguments.add(arg);
      } else {
        throw source.error(arg.at(), usage(family));
      }
    }
    Set<String> given = new TreeSet<>(names);
    given.remove("max");
    LawForm form = new LawForm(name, family, List.copyOf(names));
    if (!FORMS.get(family).contains(String.join(" ", given))
        || form.isCustom() && !names.get(0).equals("formula")) {
      throw source.error(call.at(), usage(family));
    }
    return new DelayText(source, call, form, List.copyOf(arguments));
  }

  private static String usage(String family) {
    String forms =
        switch (family) {
          case "table" -> "table(time: weight, time: weight, ...)";
          case "fixed" -> "fixed(time)";
          case "uniform" -> "uniform(from, to)";
          case "density", "survival" -> family + "(a formula in u)";
          default ->
              FORMS.get(family).stream()
                  .map(form -> family + "(" + form.replace(" ", " = ..., ") + " = ...)")
                  .collect(Collectors.joining(" or "));
        };
    return "write " + forms + ". Add max = ... to cut it off.";
  }
}
