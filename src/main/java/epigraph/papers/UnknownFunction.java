package epigraph.papers;

import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Call;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Expr.Variable;
import epigraph.internal.expression.FormulaWriter;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.JavaFunction;
import epigraph.internal.expression.Monomial;
import epigraph.internal.expression.Monomial.Factor;
import epigraph.internal.expression.NormalForm;
import epigraph.internal.model.Definition;
import epigraph.internal.model.Draft;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.model.Transition;
import java.util.List;
import java.util.function.Predicate;

/**
 * A function of a paper, such as G, that a model has written out in its flows. It is read off one
 * term of the paper's equations: where that is c G(I), the model's terms with the factor c that
 * otherwise depend on I alone, divided by c, make G. This is only a guess, which {@link FormMatch}
 * then checks in every equation.
 */
final class UnknownFunction {
  /** Marks the stand-ins for unknown functions, with a character that no user's name has. */
  private static final String UNKNOWN = "?";

  private final Definition paper;
  private final JavaFunction standIn;

  /** Declares the function in a draft, as a call that no rule takes apart. */
  UnknownFunction(Definition paper, Draft draft) {
    this.paper = paper;
    String alias = paper.name() + "_unknown";
    standIn =
        new JavaFunction(UNKNOWN + paper.name(), paper.arguments().size(), (x, y) -> Double.NaN);
    draft.functions().remove(paper.name());
    draft.functions().put(alias, standIn);
    draft.definitions().put(paper.name(), Definition.of(head(), alias + arguments()));
  }

  private String arguments() {
    return "(" + String.join(", ", paper.arguments()) + ")";
  }

  /** The left side of its definition, such as "G(I)". */
  String head() {
    return paper.name() + arguments();
  }

  private static boolean isKnown(Monomial term) {
    return !term.toExpr()
        .any(e -> e instanceof Call call && call.function().text().startsWith(UNKNOWN));
  }

  private boolean standsIn(Expr e) {
    return e.any(part -> part.calls(standIn));
  }

  /** The right side of its definition. The pattern is the paper's system, resolved in the draft. */
  String solve(ResolvedModel model, ResolvedModel pattern, Predicate<Transition> counted) {
    for (Compartment c : pattern.compartments()) {
      Index k = c.index("k");
      NormalForm wanted = NormalForm.of(pattern.change(c, k, counted));
      NormalForm rest =
          NormalForm.of(model.change(model.compartment(c.name()), k, counted))
              .minus(wanted.part(UnknownFunction::isKnown));
      for (Monomial term : wanted.terms()) {
        if (standsIn(term.toExpr())) {
          Call call =
              term.toExpr().parts(Call.class).stream()
                  .filter(e -> e.calls(standIn))
                  .findFirst()
                  .orElseThrow();
          return write(
              Expr.add(rest.terms().stream().map(own -> quotient(own, term)).toList()), call);
        }
      }
    }
    return "0";
  }

  /**
   * What the function must hold for the paper's term to give the model's; zero if nothing would.
   */
  private Expr quotient(Monomial own, Monomial term) {
    Predicate<Factor> holds = factor -> standsIn(factor.base());
    Monomial known = term.without(holds);
    if (!own.factors().keySet().containsAll(known.factors().keySet())) {
      return Expr.ZERO;
    }
    Monomial rest = own.times(known.reciprocal());
    Expr holder = term.part(holds).toExpr();
    if (holder instanceof Call call) {
      Expr body = rest.toExpr();
      boolean fits =
          !body.any(Lag.class::isInstance)
              && body.parts(Variable.class).stream().allMatch(v -> argument(v, call) >= 0);
      return fits ? body : Expr.ZERO;
    }
    // The holder is a sum or a lag, from which the normal form has taken the factors that it could.
    for (Factor factor : rest.factors().values()) {
      if (factor.toExpr().getClass() == holder.getClass() && !factor.base().isConstant()) {
        Monomial inside = only(factor.base().arg(0)).times(rest.without(factor::equals));
        return quotient(inside, only(holder.arg(0)));
      }
    }
    return Expr.ZERO;
  }

  private static Monomial only(Expr product) {
    return NormalForm.of(product).terms().iterator().next();
  }

  /** The argument of the call that a variable is, or -1. */
  private static int argument(Variable v, Call call) {
    return call.args().stream().map(NormalForm::of).toList().indexOf(NormalForm.of(v));
  }

  /** The body with the paper's names for its arguments, and k and j for their groups. */
  private String write(Expr body, Call call) {
    List<String> groups = call.args().stream().map(arg -> arg.at().get(0).name()).toList();
    return FormulaWriter.write(
        body,
        e -> {
          if (e instanceof Variable v) {
            return paper.arguments().get(argument(v, call));
          }
          if (e instanceof ParameterEntry entry
              && !e.free().isEmpty()
              && e.at().stream().allMatch(index -> groups.contains(index.name()))) {
            return entry.name()
                + e.at().stream()
                    .map(index -> paper.indices().get(groups.indexOf(index.name())))
                    .toList();
          }
          return null;
        });
  }
}
