package epigraph.internal.solve;

import epigraph.internal.compile.CompiledFlow;
import epigraph.internal.compile.CompiledModel;
import epigraph.internal.expression.Compartment;
import epigraph.internal.model.Transition;
import java.util.ArrayList;
import java.util.List;

/**
 * What one variable gains or loses by a flow.
 *
 * @param address where the workspace holds that rate
 */
record GroupFlow(Transition flow, Compartment end, int group, int address) {

  /** Those of all flows. Where one rate serves both ends of a flow, the target stands for both. */
  static List<GroupFlow> of(CompiledModel compiled) {
    List<GroupFlow> sides = new ArrayList<>();
    for (CompiledFlow flow : compiled.flows()) {
      for (int k = 0; flow.to() != null && k < flow.to().size(); k++) {
        sides.add(new GroupFlow(flow.transition(), flow.to(), k, flow.in() + k));
      }
      for (int k = 0;
          flow.from() != null && flow.out() != flow.in() && k < flow.from().size();
          k++) {
        sides.add(new GroupFlow(flow.transition(), flow.from(), k, flow.out() + k));
      }
    }
    return sides;
  }

  /** The variable's place in the state. */
  int variable() {
    return end.offset() + group;
  }

  /** The group in words, to follow a rate; nothing if there is only one. */
  String where() {
    return end.size() == 1 ? "" : " in group " + end.groups().get(group);
  }
}
