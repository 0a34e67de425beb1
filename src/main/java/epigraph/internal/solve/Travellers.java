package epigraph.internal.solve;

import epigraph.internal.compile.CompiledModel;
import epigraph.internal.delay.Measure;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Interpreter;
import epigraph.internal.linear.Sparse;
import epigraph.internal.model.FlowKind;
import epigraph.internal.model.Transition;
import java.util.function.DoubleFunction;

/** Counts the people of a run who are on a delayed migration. */
public final class Travellers {
  private Travellers() {}

  /** Those of a compartment at a time, by the group that they are going to. */
  public static double[] inTransit(Solution run, Compartment c, double t) {
    CompiledModel compiled = run.problem().compiled();
    double[] people = new double[c.size()];
    for (Transition flow : compiled.model().transitions(FlowKind.MIGRATION)) {
      if (flow.from() == c && flow.delay() != null) {
        Sparse links = compiled.links(flow.text().rate());
        for (int to = 0; to < c.size(); to++) {
          for (int q = links.start()[to]; q < links.start()[to + 1]; q++) {
            people[to] += onLink(run, flow, to, links.column()[q], t);
          }
        }
      }
    }
    return people;
  }

  private static double onLink(Solution run, Transition flow, int to, int from, double t) {
    CompiledModel compiled = run.problem().compiled();
    DoubleFunction<Interpreter> at =
        s ->
            new Interpreter(compiled.model().valuesAt(s))
                .set(flow.ends().in(), to)
                .set(flow.ends().out(), from);
    Measure law = compiled.kernel(flow.delay(), at.apply(0)).measure();
    return run.pending(t, law, s -> at.apply(s).at(s, run.at(s)).value(flow.rate()));
  }
}
