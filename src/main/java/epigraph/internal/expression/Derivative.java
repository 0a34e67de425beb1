package epigraph.internal.expression;

import epigraph.internal.expression.Expr.Add;
import epigraph.internal.expression.Expr.Call;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Multiply;
import epigraph.internal.expression.Expr.Negate;
import epigraph.internal.expression.Expr.Power;
import epigraph.internal.expression.Expr.Reciprocal;
import java.util.ArrayList;
import java.util.List;

/** Exact derivatives of formulas that hold no sum over groups and no lag. */
public final class Derivative {
  private Derivative() {}

  /** The partial derivative of e in one entry of an array. */
  public static Expr of(Expr e, Expr entry) {
    if (e.args().isEmpty()) {
      return e.equals(entry) ? Expr.ONE : Expr.ZERO;
    }
    List<Expr> terms = new ArrayList<>();
    for (int i = 0; i < e.args().size(); i++) {
      Expr inner = of(e.arg(i), entry);
      if (!inner.equals(Expr.ZERO)) {
        terms.add(times(inner, outer(e, i)));
      }
    }
    return Expr.add(terms);
  }

  /** The derivative of an operation in its i-th operand. */
  private static Expr outer(Expr e, int i) {
    Expr x = e.arg(0);
    if (e instanceof Add) {
      return Expr.ONE;
    }
    if (e instanceof Negate) {
      return new Constant(-1);
    }
    if (e instanceof Multiply) {
      List<Expr> others = new ArrayList<>(e.args());
      others.remove(i);
      return Expr.multiply(others);
    }
    if (e instanceof Reciprocal) {
      return times(e, e).negated();
    }
    if (e instanceof Power power) {
      Expr p = power.exponent();
      Expr less =
          p instanceof Constant c
              ? new Constant(c.value() - 1)
              : new Add(List.of(p, new Constant(-1)));
      return i == 0 ? times(p, new Power(x, less)) : times(e, Builtin.LOG.of(x));
    }
    Call call = (Call) e;
    return call.function() instanceof JavaFunction f
        ? new Call(f.partial(i), e.args())
        : call(call, i);
  }

  private static Expr call(Call e, int i) {
    Expr x = e.arg(0);
    return switch ((Builtin) e.function()) {
      case EXP -> e;
      case LOG -> new Reciprocal(x);
      case EXPM1 -> Builtin.EXP.of(x);
      case LOG1P -> new Reciprocal(new Add(List.of(Expr.ONE, x)));
      case SQRT -> times(new Constant(0.5), new Reciprocal(e));
      case SIN -> Builtin.COS.of(x);
      case COS -> Builtin.SIN.of(x).negated();
      case TANH -> minus(Expr.ONE, times(e, e));
      case ABS -> minus(times(new Constant(2), Builtin.STEP.of(x)), Expr.ONE);
      case STEP -> Expr.ZERO;
      case MIN -> pick(i, Builtin.STEP.of(minus(e.arg(1), x)));
      case MAX -> pick(i, Builtin.STEP.of(minus(x, e.arg(1))));
    };
  }

  private static Expr pick(int i, Expr firstWins) {
    return i == 0 ? firstWins : minus(Expr.ONE, firstWins);
  }

  private static Expr minus(Expr a, Expr b) {
    return Expr.add(List.of(a, b.negated()));
  }

  private static Expr times(Expr a, Expr b) {
    return Expr.multiply(List.of(a, b));
  }
}
