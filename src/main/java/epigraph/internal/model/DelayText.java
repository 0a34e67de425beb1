package epigraph.internal.model;

import epigraph.internal.Text;
import epigraph.internal.delay.LawFamily;
import epigraph.internal.delay.Laws;
import epigraph.internal.expression.LawForm;
import epigraph.internal.expression.Parser;
import epigraph.internal.expression.Source;
import epigraph.internal.expression.Syntax;
import epigraph.internal.expression.Syntax.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A delay's law as it was typed, such as {@code gamma(mean = tau, shape = 2.5)}. */
public record DelayText(Source source, Syntax call, LawForm form, List<Syntax> arguments) {
  /** Parses a law and checks its family and the names of its arguments. */
  public static DelayText of(String name, String text) {
    Source source = new Source("the delay " + name, text);
    Syntax call = Parser.parse(source);
    if (call.type() != Type.CALL) {
      throw source.error(0, "write a law, such as fixed(2) or gamma(mean = 2, shape = 3).");
    }
    LawFamily family = family(source, call);
    List<String> places = family.positions();
    boolean takesPairs = family.style() == LawFamily.ArgumentStyle.PAIRS;
    List<String> names = new ArrayList<>();
    List<Syntax> arguments = new ArrayList<>();
    for (Syntax arg : call.args()) {
      boolean pair = arg.type() == Type.PAIR;
      if (pair && takesPairs && !arg.arg(0).text().equals(LawFamily.MAX)) {
        names.addAll(places);
        arguments.addAll(arg.args());
      } else if (pair && !names.contains(arg.arg(0).text())) {
        names.add(arg.arg(0).text());
        arguments.add(arg.arg(1));
      } else if (!pair && !takesPairs && names.size() < places.size()) {
        names.add(places.get(names.size()));
        arguments.add(arg);
      } else {
        throw source.error(arg.at(), usage(family));
      }
    }
    if (!family.accepts(names)) {
      throw source.error(call.at(), usage(family));
    }
    LawForm form = new LawForm(name, family.name(), List.copyOf(names));
    return new DelayText(source, call, form, List.copyOf(arguments));
  }

  private static LawFamily family(Source source, Syntax call) {
    String name = call.text().toLowerCase(Locale.ROOT);
    Optional<LawFamily> family = Laws.family(name);
    if (family.isEmpty()) {
      throw source.error(
          call.at(),
          "there is no law " + call.text() + ". " + Text.suggest(name, Laws.familyNames()));
    }
    return family.get();
  }

  private static String usage(LawFamily family) {
    return "write " + family.usage() + ". Add max = ... to cut it off.";
  }
}
