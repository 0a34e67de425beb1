package epigraph.internal.expression;

import epigraph.error.EpigraphException;
import epigraph.internal.Limits;
import epigraph.internal.Text;
import epigraph.internal.expression.Syntax.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a formula by recursive descent. A power binds tighter than a sign, and to the right. */
public final class Parser {
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*+");
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  private final Source source;
  private final String text;
  private int at;
  private int depth;

  private Parser(Source source) {
    this.source = source;
    // Signs pasted from a paper; each replacement keeps the positions.
    text =
        source
            .text()
            .replace('−', '-')
            .replace('·', '*')
            .replace('×', '*')
            .replace('\u00a0', ' ')
            .replace("**", "^ ");
  }

  /** The tree of a formula, or an error with a caret under the mistake. */
  public static Syntax parse(Source source) {
    Parser parser = new Parser(source);
    Syntax result = parser.sum();
    parser.peek();
    if (parser.at < parser.text.length()) {
      throw parser.unexpected("an operator or the end of the formula");
    }
    return result;
  }

  /**
   * Reads the name of a parameter or compartment in a Java call, such as "beta[1,2]" or "I[0-4]".
   * The subscripts run to the text's end, so a group's name may hold brackets. Any other text is a
   * name.
   */
  public static Syntax reference(String text) {
    int bracket = text.endsWith("]") ? text.indexOf('[') : -1;
    if (bracket < 0) {
      return Syntax.name(text);
    }
    Parser parser = new Parser(new Source("a name", text));
    parser.at = bracket;
    return new Syntax(
        Type.NAME,
        0,
        text.substring(0, bracket).strip(),
        parser.subscripts(text.length() - 1),
        List.of());
  }

  /** Whether the text can stand as a name in a formula. */
  public static boolean isName(String text) {
    return text != null && NAME.matcher(text).matches();
  }

  private Syntax sum() {
    List<Syntax> terms = new ArrayList<>(List.of(product()));
    for (char c = peek(); c == '+' || c == '-'; c = peek()) {
      int sign = at++;
      terms.add(c == '+' ? product() : Syntax.of(Type.NEG, sign, List.of(product())));
    }
    return terms.size() == 1 ? terms.get(0) : Syntax.of(Type.ADD, terms.get(0).at(), terms);
  }

  private Syntax product() {
    List<Syntax> factors = new ArrayList<>(List.of(signed()));
    for (char c = peek(); c == '*' || c == '/'; c = peek()) {
      int sign = at++;
      factors.add(c == '*' ? signed() : Syntax.of(Type.INV, sign, List.of(signed())));
    }
    if (peek() == '(' || matches(NAME) != null || matches(NUMBER) != null) {
      throw source.error(at, "an operator is missing. Write a product with *, as in beta * S * I.");
    }
    return factors.size() == 1 ? factors.get(0) : Syntax.of(Type.MUL, factors.get(0).at(), factors);
  }

  private Syntax signed() {
    peek();
    int from = at;
    if (++depth > Limits.NESTING) {
      throw source.error(at, "more than " + Limits.NESTING + " levels are nested. Flatten it.");
    }
    Syntax result;
    if (accept('-')) {
      result = Syntax.of(Type.NEG, from, List.of(signed()));
    } else if (accept('+')) {
      result = signed();
    } else {
      result = atom();
      if (accept('^')) {
        result = Syntax.of(Type.POW, from, List.of(result, signed()));
      }
    }
    depth--;
    return result;
  }

  private Syntax atom() {
    int from = at;
    if (accept('(')) {
      Syntax inner = sum();
      close(from);
      return inner;
    }
    String number = matches(NUMBER);
    if (number != null) {
      if (Double.isInfinite(Double.parseDouble(number))) {
        throw source.error(at, "the number is too large. The largest is about 1e308.");
      }
      at += number.length();
      return new Syntax(Type.NUMBER, from, number, List.of(), List.of());
    }
    String name = matches(NAME);
    if (name == null) {
      throw unexpected("a number, a name or (");
    }
    at += name.length();
    List<Syntax> subscripts = peek() == '[' ? subscripts(text.indexOf(']', at)) : List.of();
    return peek() == '('
        ? new Syntax(Type.CALL, from, name, subscripts, arguments())
        : new Syntax(Type.NAME, from, name, subscripts, List.of());
  }

  /**
   * The subscripts up to the bracket at the end. They are text, since a group may be called 0-4.
   */
  private List<Syntax> subscripts(int end) {
    if (end < 0) {
      throw source.error(at, "this bracket is never closed. Add ].");
    }
    List<Syntax> items = new ArrayList<>();
    for (String item : source.text().substring(at + 1, end).split(",", -1)) {
      String word = item.replace('\u00a0', ' ').strip();
      Type type = isName(word) ? Type.NAME : Type.GROUP;
      items.add(
          new Syntax(type, at + 1 + Math.max(0, item.indexOf(word)), word, List.of(), List.of()));
      at += item.length() + 1;
    }
    at++;
    return items;
  }

  private List<Syntax> arguments() {
    int opener = at++;
    List<Syntax> items = new ArrayList<>();
    do {
      Syntax item = sum();
      if (accept('=') || accept(':')) {
        item = Syntax.of(Type.PAIR, item.at(), List.of(item, sum()));
      }
      items.add(item);
    } while (accept(','));
    close(opener);
    return items;
  }

  private void close(int opener) {
    if (!accept(')')) {
      throw at < text.length()
          ? unexpected(")")
          : source.error(opener, "this bracket is never closed. Add ).");
    }
  }

  private EpigraphException unexpected(String wanted) {
    if (at == text.length()) {
      return source.error(at, "the formula ends where " + wanted + " should follow.");
    }
    String found = Character.toString(text.codePointAt(at));
    String hint =
        switch (found) {
          case "," -> " Decimals are written with a point.";
          case "[" -> " Two subscripts share one bracket, as in beta[k,j].";
          default -> "";
        };
    return source.error(at, "found " + Text.quote(found) + " in place of " + wanted + "." + hint);
  }

  private String matches(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    return matcher.lookingAt() ? matcher.group() : null;
  }

  private boolean accept(char c) {
    boolean found = peek() == c;
    at += found ? 1 : 0;
    return found;
  }

  private char peek() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at < text.length() ? text.charAt(at) : '\0';
  }
}
