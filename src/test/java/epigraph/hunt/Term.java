package epigraph.hunt;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A formula as a tree, read without the library's parser. The head is an operator, a function, or
 * the text of a leaf. The families write no negative numbers, and a sign reads as 0 minus.
 */
record Term(String head, List<Term> parts) {
  private static final Pattern TOKEN =
      Pattern.compile("[\\d.]+(?:[eE]-?\\d+)?|\\w+(?:\\[[^]]*])?|\\S");

  private static final List<String> LEVELS = List.of("+-", "*/", "^");

  static Term of(String head, Term... parts) {
    return new Term(head, List.of(parts));
  }

  static Term parse(String formula) {
    Deque<String> tokens = new ArrayDeque<>();
    TOKEN.matcher(formula).results().forEach(token -> tokens.add(token.group()));
    return parse(tokens, 0);
  }

  private static Term parse(Deque<String> tokens, int level) {
    if (level < LEVELS.size()) {
      Term left = parse(tokens, level + 1);
      while (!tokens.isEmpty() && LEVELS.get(level).contains(tokens.peek())) {
        left = of(tokens.pop(), left, parse(tokens, level + 1));
      }
      return left;
    }
    String token = tokens.pop();
    if (token.equals("-")) {
      return of("-", of("0"), parse(tokens, level - 1));
    }
    if (token.equals("(")) {
      Term inner = parse(tokens, 0);
      tokens.pop();
      return inner;
    }
    List<Term> arguments = new ArrayList<>();
    if ("(".equals(tokens.peek())) {
      while (!tokens.pop().equals(")")) {
        arguments.add(parse(tokens, 0));
      }
    }
    return new Term(token, arguments);
  }

  boolean is(String operator) {
    return head.equals(operator);
  }

  boolean isSum() {
    return is("+") || is("-");
  }

  Term left() {
    return parts.get(0);
  }

  Term right() {
    return parts.get(1);
  }

  /** Applies a rule to every node, from the leaves up. */
  Term rewrite(UnaryOperator<Term> rule) {
    return rule.apply(new Term(head, parts.stream().map(part -> part.rewrite(rule)).toList()));
  }

  private int level() {
    return isSum() ? 0 : is("*") || is("/") ? 1 : is("^") ? 2 : 3;
  }

  private String bracketedBelow(int level) {
    return level() < level ? "(" + this + ")" : toString();
  }

  @Override
  public String toString() {
    if (parts.isEmpty()) {
      return head;
    }
    if (level() == 3) {
      return parts.stream().map(Term::toString).collect(Collectors.joining(", ", head + "(", ")"));
    }
    if (is("-") && left().is("0")) {
      return "-" + right().bracketedBelow(2);
    }
    return left().bracketedBelow(is("^") ? 3 : level())
        + (isSum() ? " " + head + " " : head)
        + right().bracketedBelow(level() + 1);
  }
}
