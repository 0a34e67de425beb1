package epigraph.internal.model;

import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Interpreter;
import epigraph.internal.expression.Source;
import java.util.Arrays;
import java.util.List;

/** A user's formula to evaluate at states, in each group that it depends on. */
public final class Quantity {
  private final ResolvedModel model;
  private final Index own;
  private final Expr formula;

  /** The groups may be null, to take those of the compartments that the formula names. */
  public Quantity(ResolvedModel model, String text, List<String> groups) {
    this.model = model;
    own = Index.over("k", groups);
    formula =
        Resolver.resolve(model.symbols(), Scope.of(new Source("the formula", text), own, null));
  }

  /** The groups, or a list of one name if the formula has one value. */
  public List<String> groups() {
    return formula.free().isEmpty() ? List.of("1") : own.groups();
  }

  /** The value in each of {@link #groups}. */
  public double[] at(double t, double[] y) {
    return values(t, y, groups().size());
  }

  /** The value in every group, even if they are all the same. */
  public double[] everywhere(double t, double[] y) {
    return values(t, y, own.size());
  }

  private double[] values(double t, double[] y, int count) {
    Interpreter interpreter = new Interpreter(model.valuesAt(t)).at(t, y);
    double[] values = new double[count];
    Arrays.setAll(values, k -> interpreter.set(own, k).value(formula));
    return values;
  }
}
