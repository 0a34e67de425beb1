package epigraph.internal.model;

import epigraph.error.EpigraphException;
import epigraph.internal.expression.Builtin;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Add;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.Multiply;
import epigraph.internal.expression.Expr.Reciprocal;
import epigraph.internal.expression.Expr.Variable;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.NormalForm;
import epigraph.internal.expression.Parser;
import epigraph.internal.expression.Source;
import epigraph.internal.expression.Syntax;
import epigraph.internal.expression.Values;
import java.util.ArrayList;
import java.util.List;

/** Checks declared flows, and gives them their meaning as {@link Transition}s. */
final class TransitionResolver {
  /**
   * A campaign takes at most this multiple of its source in a unit of time. So it empties the
   * source in about 1e-8 units, without a switch and without passing zero.
   */
  private static final double CAMPAIGN_LIMIT = 1e8;

  private final SymbolTable symbols;
  private final Resolver resolver;

  TransitionResolver(SymbolTable symbols, Resolver resolver) {
    this.symbols = symbols;
    this.resolver = resolver;
  }

  List<Transition> resolve(List<FlowText> flows) {
    List<Transition> all = flows.stream().map(this::transition).toList();
    return all.stream().map(flow -> flow.is(FlowKind.WAITING) ? withLaw(flow, all) : flow).toList();
  }

  private static EpigraphException error(FlowText flow, String message) {
    return new EpigraphException("In " + flow.label() + ": " + message);
  }

  private Transition transition(FlowText flow) {
    Ends ends = Ends.of(symbols, flow.label(), flow.from(), flow.to());
    boolean plain = flow.kind() == FlowKind.FLOW || flow.kind() == FlowKind.INFECTION;
    if (!plain && (ends.in() != ends.out() || ends.out().isFixed() && ends.from().size() > 1)) {
      throw error(
          flow, "both ends need the same groups and no subscript. Use flow() between groups.");
    }
    if (flow.kind() == FlowKind.MIGRATION) {
      return migration(flow, ends.from());
    }
    if (ends.from() == ends.to() && ends.in() == ends.out()) {
      throw error(flow, "it ends where it starts. Name another compartment, or use migration().");
    }
    if (flow.kind() == FlowKind.WAITING) {
      Index own = ends.from().index("k");
      return new Transition(flow, new Ends(ends.from(), own, ends.to(), own), null, null, null);
    }
    Source source = new Source(flow.label(), flow.rate());
    Syntax typed = Parser.parse(source);
    Expr rate = resolver.resolve(typed, ends.scope(source));
    if (flow.kind() == FlowKind.CAMPAIGN) {
      rate =
          Builtin.MIN.of(
              rate,
              new Multiply(List.of(new Constant(CAMPAIGN_LIMIT), ends.from().at(ends.out()))));
    }
    return new Transition(flow, ends, typed, rate, null);
  }

  /** A migration moves m[k,j] X[j] from j to k. */
  private Transition migration(FlowText flow, Compartment of) {
    symbols.parameter(flow.rate());
    Values matrix = symbols.parameters().get(flow.rate());
    int n = of.size();
    if (matrix.rows() != n || matrix.columns() != n) {
      throw error(
          flow,
          "%s has the shape: %s. Give a matrix of %s by %s whose entry [k,j] moves people from j to k."
              .formatted(flow.rate(), matrix.shape(), n, n));
    }
    Ends ends = new Ends(of, of.index("j"), of, of.index("k"));
    Scope scope = Scope.of(new Source(flow.label(), flow.rate()), ends.in(), ends.out());
    Expr perCapita = resolver.resolve(Syntax.name(flow.rate(), "k", "j"), scope);
    Lag journey = flow.delay() == null ? null : resolver.kernel(flow.delay(), Expr.ZERO, scope);
    return new Transition(
        flow, ends, null, new Multiply(List.of(perCapita, of.at(ends.out()))), journey);
  }

  /** Gives a waiting its law, with the other exits from its source as deaths on the way. */
  private Transition withLaw(Transition waiting, List<Transition> all) {
    Compartment from = waiting.from();
    Index own = waiting.ends().out();
    List<Expr> exits = new ArrayList<>();
    for (Transition other : all) {
      boolean leaves = other != waiting && other.from() == from;
      Expr exit =
          leaves && other.is(FlowKind.FLOW) ? perCapita(other.loss(own), from.at(own)) : null;
      boolean enters = other.to() == from && !other.is(FlowKind.WAITING);
      if (leaves && exit == null || enters && hidesExit(other.gain(own), from)) {
        throw error(
            waiting.text(),
            "%s also takes people out of %s, and not as a constant rate times %s. Write it as such an outflow, or use flow() in place of waiting()."
                .formatted(other.label(), from.name(), from.name()));
      }
      if (leaves) {
        exits.add(exit);
      }
    }
    Scope scope = Scope.of(new Source(waiting.label(), ""), own, null);
    Lag law = resolver.kernel(waiting.text().delay(), Expr.add(exits), scope);
    return new Transition(waiting.text(), waiting.ends(), null, null, law);
  }

  /** The constant c if the loss is c times the people, or else null. */
  private static Expr perCapita(Expr loss, Expr people) {
    Expr ratio = NormalForm.of(new Multiply(List.of(loss, new Reciprocal(people)))).toExpr();
    return ratio.isConstant() ? ratio : null;
  }

  /** Whether an inflow subtracts a multiple of its own target, as Lambda - mu * E does. */
  private static boolean hidesExit(Expr gain, Compartment target) {
    if (gain instanceof Add) {
      return gain.args().stream().anyMatch(term -> hidesExit(term, target));
    }
    List<Expr> factors = gain.factors();
    return factors.stream().filter(f -> f instanceof Constant c && c.value() < 0).count() % 2 == 1
        && factors.stream().anyMatch(f -> f instanceof Variable v && v.compartment() == target);
  }
}
