package epigraph.internal.model;

import epigraph.internal.Text;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Delta;
import epigraph.internal.expression.Expr.Sum;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Parser;
import epigraph.internal.expression.Source;
import epigraph.internal.expression.Syntax;
import java.util.List;

/**
 * The two ends of a flow or a pulse. If their indices differ, its rate holds for each pair of
 * groups, and each end sees the sum over the other.
 *
 * @param from the source, or null for outside
 * @param to the target, or null for outside
 */
public record Ends(Compartment from, Index out, Compartment to, Index in) {

  /** Reads two ends such as "S" and "E", or "S[i]" and "E[j]". */
  public static Ends of(SymbolTable symbols, String where, String from, String to) {
    Syntax source = end(where, from);
    Syntax target = end(where, to);
    Compartment a = compartment(symbols, where, from, source);
    Compartment b = compartment(symbols, where, to, target);
    Index out = a == null ? null : index(where, from, source, a, "k");
    if (b == null) {
      return new Ends(a, out, null, null);
    }
    boolean sameName =
        !target.isPlainName()
            && out != null
            && !out.isFixed()
            && target.subscripts().get(0).text().equals(out.name());
    boolean sameGroups = a != null && a.groups().equals(b.groups());
    if (sameGroups && (target.isPlainName() || sameName)) {
      return new Ends(a, out, b, out);
    }
    if (sameName) {
      throw new Source(where, to)
          .error(
              0,
              a.name() + " and " + b.name() + " have different groups. Give each its own index.");
    }
    boolean taken = out != null && !out.isFixed() && out.name().equals("k");
    return new Ends(a, out, b, index(where, to, target, b, taken ? "j" : "k"));
  }

  private static Syntax end(String where, String text) {
    Syntax end = text == null ? null : Parser.parse(new Source(where, text));
    if (end != null && (end.type() != Syntax.Type.NAME || end.subscripts().size() > 1)) {
      throw new Source(where, text).error(0, "name one compartment here, as in S or S[i].");
    }
    return end;
  }

  private static Compartment compartment(
      SymbolTable symbols, String where, String text, Syntax end) {
    if (end != null && !symbols.compartments().containsKey(end.text())) {
      String known = Text.suggest(end.text(), symbols.compartments().keySet());
      throw new Source(where, text)
          .error(end.at(), "unknown compartment " + Text.quote(end.text()) + ". " + known);
    }
    return end == null ? null : symbols.compartment(end.text());
  }

  private static Index index(String where, String text, Syntax end, Compartment of, String letter) {
    if (end.isPlainName()) {
      return of.index(letter);
    }
    Syntax subscript = end.subscripts().get(0);
    String name = subscript.text();
    int position = Index.find(of.groups(), name);
    if (position >= 0) {
      return Index.fixed(position, of.groups());
    }
    if (!subscript.isPlainName() || name.length() > 1) {
      throw new Source(where, text)
          .error(
              subscript.at(),
              "write one letter for an index, or a group. " + Index.suggest(of.groups(), name));
    }
    return Index.over(name, of.groups());
  }

  /** Whether the rate holds for each pair of groups. */
  public boolean isPair() {
    return from != null && to != null && out != in && !out.isFixed() && !in.isFixed();
  }

  /** The scope of the rate's formula. */
  public Scope scope(Source source) {
    boolean bySource = from != null && (!out.isFixed() || to == null || in.isFixed());
    return Scope.of(source, bySource ? out : in, isPair() ? in : null);
  }

  /** What one end loses or gains, as a formula in the given index. */
  Expr side(Expr rate, boolean source, Index own) {
    Index mine = source ? out : in;
    Index theirs = source ? in : out;
    Expr total =
        theirs == null || theirs == mine || theirs.isFixed() ? rate : new Sum(theirs, rate);
    if (!mine.isFixed()) {
      return total.rename(mine, own);
    }
    Expr chosen = new Delta(List.of(own, mine));
    return own.isFixed() ? total : Expr.multiply(List.of(chosen, total));
  }
}
