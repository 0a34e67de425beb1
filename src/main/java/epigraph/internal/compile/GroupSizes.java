package epigraph.internal.compile;

import epigraph.internal.expression.Builtin;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Add;
import epigraph.internal.expression.Expr.Multiply;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Expr.Power;
import epigraph.internal.expression.Expr.Reciprocal;
import epigraph.internal.expression.FormulaWriter;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Interpreter;
import epigraph.internal.expression.Values;
import epigraph.internal.model.FlowKind;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.model.Transition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The groups to which the parameters give the size zero: those in which a factor of an infection's
 * denominator, such as N[j], is made of parameters and vanishes.
 */
final class GroupSizes {
  private final Interpreter interpreter;

  /** For each group of size zero, the factors that say so. */
  private final Map<Group, List<Expr>> zeros = new LinkedHashMap<>();

  GroupSizes(ResolvedModel model, Values[] values) {
    interpreter = new Interpreter(values);
    for (Transition flow : model.transitions(FlowKind.INFECTION)) {
      flow.rate().parts(Reciprocal.class).forEach(e -> inspect(e.operand()));
      flow.rate().parts(Power.class).stream().filter(this::divides).forEach(e -> inspect(e.base()));
    }
  }

  private boolean divides(Power power) {
    power.exponent().free().forEach(index -> interpreter.set(index, 0));
    return power.exponent().isConstant() && interpreter.value(power.exponent()) < 0;
  }

  private void inspect(Expr factor) {
    if (factor instanceof Multiply) {
      factor.args().forEach(this::inspect);
    } else if (factor instanceof Power || factor.calls(Builtin.SQRT)) {
      inspect(factor.arg(0));
    } else if (factor.isConstant() && factor.free().size() == 1) {
      Index index = factor.free().get(0);
      for (int k = 0; k < index.size(); k++) {
        if (interpreter.set(index, k).value(factor) == 0) {
          zeros
              .computeIfAbsent(new Group(index.groups(), k), unused -> new ArrayList<>())
              .add(factor);
        }
      }
    }
  }

  /** The groups of size zero. */
  Set<Group> zeros() {
    return zeros.keySet();
  }

  /** In words, why a group has the size zero. */
  String reason(Group group) {
    return FormulaWriter.write(zeros.get(group).get(0))
        + " is 0 for the group "
        + group.set().get(group.position());
  }

  /** The parameters, with a size in place of those zeros. */
  Values[] raised(Values[] values, double size) {
    Values[] raised = values.clone();
    zeros.forEach(
        (group, factors) -> {
          for (ParameterEntry read : new Add(factors).parts(ParameterEntry.class)) {
            Values old = raised[read.number()];
            if (old.rank() == 1
                && old.rows() == group.set().size()
                && old.data()[group.position()] == 0) {
              raised[read.number()] = old.with(read.name(), group.position(), size);
            }
          }
        });
    return raised;
  }
}
