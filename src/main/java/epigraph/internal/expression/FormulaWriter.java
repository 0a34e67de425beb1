package epigraph.internal.expression;

import epigraph.internal.Text;
import epigraph.internal.expression.Expr.Add;
import epigraph.internal.expression.Expr.Age;
import epigraph.internal.expression.Expr.Call;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Delta;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.Multiply;
import epigraph.internal.expression.Expr.Negate;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Expr.Power;
import epigraph.internal.expression.Expr.Reciprocal;
import epigraph.internal.expression.Expr.Sum;
import epigraph.internal.expression.Expr.Time;
import epigraph.internal.expression.Expr.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes a resolved formula in the language that users type, with every subscript shown. */
public final class FormulaWriter {
  private static final List<String> LETTERS = List.of("j", "i", "l", "m", "n");

  /** The digits that give back every double. */
  private static final int ALL_DIGITS = 17;

  private final Map<Index, String> letters = new HashMap<>();
  private final Function<Expr, String> names;

  private FormulaWriter(Function<Expr, String> names) {
    this.names = names;
  }

  /** The formula as text. */
  public static String write(Expr e) {
    return write(e, part -> null);
  }

  /** The formula as text, with a name for each part to which the function gives one. */
  public static String write(Expr e, Function<Expr, String> names) {
    FormulaWriter writer = new FormulaWriter(names);
    e.free().forEach(index -> writer.letters.put(index, index.name()));
    return writer.text(e);
  }

  private String text(Expr e) {
    String name = names.apply(e);
    if (name != null) {
      return name;
    }
    if (e instanceof Constant constant) {
      return number(constant.value());
    }
    if (e instanceof Variable v) {
      return v.compartment().name() + (v.compartment().size() == 1 ? "" : subscripts(e));
    }
    if (e instanceof ParameterEntry entry) {
      return entry.name() + subscripts(e);
    }
    if (e instanceof Add || e instanceof Multiply) {
      return chain(e);
    }
    if (e instanceof Negate negate) {
      return "-" + operand(negate.operand(), true);
    }
    if (e instanceof Reciprocal reciprocal) {
      return "1 / " + operand(reciprocal.operand(), false);
    }
    if (e instanceof Power power) {
      return base(power.base()) + "^" + base(power.exponent());
    }
    if (e instanceof Call call) {
      return call.function().text()
          + "("
          + e.args().stream().map(this::text).collect(Collectors.joining(", "))
          + ")";
    }
    if (e instanceof Sum sum) {
      return sum(sum);
    }
    if (e instanceof Lag lag) {
      String deaths = lag.deaths().equals(Expr.ZERO) ? "" : ", " + text(lag.deaths());
      return "lag(" + text(lag.input()) + ", " + lag.law().delay() + deaths + ")";
    }
    if (e instanceof Delta) {
      return "[" + letter(e.at().get(0)) + " = " + letter(e.at().get(1)) + "]";
    }
    return e instanceof Time ? "t" : e instanceof Age ? "u" : "x" + e.label();
  }

  /** The fewest digits that give the number back. */
  private static String number(double value) {
    int digits = 1;
    while (digits < ALL_DIGITS && Double.parseDouble(Text.number(value, digits)) != value) {
      digits++;
    }
    return Text.number(value, digits);
  }

  private String chain(Expr e) {
    boolean adds = e instanceof Add;
    StringBuilder text = new StringBuilder(adds ? text(e.arg(0)) : operand(e.arg(0), true));
    for (Expr arg : e.args().subList(1, e.args().size())) {
      if (adds) {
        String term = text(arg);
        text.append(term.startsWith("-") ? " - " + term.substring(1) : " + " + term);
      } else {
        text.append(
            arg instanceof Reciprocal r
                ? " / " + operand(r.operand(), false)
                : " * " + operand(arg, true));
      }
    }
    return text.toString();
  }

  /** An operand of a product or of a quotient, in brackets where it needs them. */
  private String operand(Expr e, boolean multiplies) {
    boolean loose =
        e instanceof Add || !multiplies && (e instanceof Multiply || e instanceof Reciprocal);
    return loose ? "(" + text(e) + ")" : text(e);
  }

  private String base(Expr e) {
    boolean loose =
        e instanceof Power || e instanceof Negate || e instanceof Constant c && c.value() < 0;
    return loose ? "(" + text(e) + ")" : operand(e, false);
  }

  private String sum(Sum sum) {
    String letter =
        LETTERS.stream()
            .filter(l -> !letters.containsValue(l))
            .findFirst()
            .orElse("j" + letters.size());
    letters.put(sum.over(), letter);
    String text = "sum(" + letter + ", " + text(sum.body()) + ")";
    letters.remove(sum.over());
    return text;
  }

  private String subscripts(Expr e) {
    return e.at().isEmpty()
        ? ""
        : e.at().stream().map(this::letter).collect(Collectors.joining(",", "[", "]"));
  }

  private String letter(Index index) {
    return index.isFixed() ? index.groups().get(index.position()) : letters.get(index);
  }
}
