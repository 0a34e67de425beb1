package epigraph.internal.compile;

import epigraph.internal.Text;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.Sum;
import epigraph.internal.expression.FormulaWriter;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Interpreter;
import epigraph.internal.model.Transition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Finds where a rate stops being a number. A sum spreads one group's NaN to all, so the group whose
 * rate is NaN need not be at fault: the innermost part that is not finite is.
 */
final class RateDiagnosis {
  /** A part that is not finite although its operands are. */
  record Cause(String words, boolean inEmptyGroup) {}

  private final Interpreter interpreter;
  private final EmptyGroups empty;
  private final Map<Index, Integer> positions = new HashMap<>();

  RateDiagnosis(Interpreter interpreter, EmptyGroups empty) {
    this.interpreter = interpreter;
    this.empty = empty;
  }

  /**
   * The cause in a flow's rate, or null if there is none at this state. An empty group alone does
   * no harm, so it is blamed last.
   */
  Cause of(Transition flow) {
    if (flow.rate() == null) {
      return null;
    }
    Expr everywhere = withoutLags(flow.rate());
    for (Index index : everywhere.free()) {
      everywhere = new Sum(index, everywhere);
    }
    return find(everywhere);
  }

  private static Expr withoutLags(Expr e) {
    return e instanceof Lag lag ? withoutLags(lag.input()) : e.map(RateDiagnosis::withoutLags);
  }

  private Cause find(Expr e) {
    if (!(e instanceof Sum) && Double.isFinite(interpreter.value(e))) {
      return null;
    }
    Cause found = null;
    int parts = e instanceof Sum sum ? sum.over().size() : e.args().size();
    for (int i = 0; i < parts && (found == null || found.inEmptyGroup); i++) {
      if (e instanceof Sum sum) {
        interpreter.set(sum.over(), i);
        positions.put(sum.over(), i);
      }
      found = likelier(found, find(e.arg(e instanceof Sum ? 0 : i)));
    }
    return found != null || e instanceof Sum ? found : describe(e);
  }

  /** The first of two causes, unless only the second lies outside the empty groups. */
  static Cause likelier(Cause first, Cause second) {
    return first == null || second != null && first.inEmptyGroup && !second.inEmptyGroup
        ? second
        : first;
  }

  private Cause describe(Expr e) {
    List<Index> free = e.free();
    String groups =
        free.stream()
            .map(index -> index.name() + " = " + index.groups().get(positions.get(index)))
            .collect(Collectors.joining(", "));
    return new Cause(
        FormulaWriter.write(e)
            + " is "
            + Text.number(interpreter.value(e))
            + (free.isEmpty() ? "" : " for the group " + groups),
        free.stream()
            .anyMatch(index -> empty.includes(new Group(index.groups(), positions.get(index)))));
  }
}
