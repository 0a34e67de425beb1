package epigraph.internal.solve;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.compile.CompiledModel;
import epigraph.internal.expression.Compartment;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.model.Transition;
import java.util.List;

/** Chooses the flows that a run is to count. */
public final class FlowCounters {
  private FlowCounters() {}

  /**
   * The flows and pulses between two compartments, of which one may be null for outside. Throws if
   * there are none.
   */
  public static Counter between(CompiledModel compiled, String from, String to) {
    ResolvedModel model = compiled.model();
    Compartment source = from == null ? null : model.compartment(from);
    Compartment target = to == null ? null : model.compartment(to);
    int[] addresses =
        compiled.flows().stream()
            .filter(f -> f.from() == source && f.to() == target)
            .mapToInt(f -> target == null ? f.out() : f.in())
            .toArray();
    boolean pulsed =
        model.schedule().pulses().stream()
            .anyMatch(p -> p.ends().from() == source && p.ends().to() == target);
    if (addresses.length == 0 && !pulsed) {
      List<String> known = model.transitions().stream().map(Transition::label).toList();
      throw new EpigraphException(
          "No flow goes " + words(from, to) + ". Name one of: " + Text.list(known) + ".");
    }
    return new Counter(
        (target == null ? source : target).size(), addresses, (a, b) -> a == source && b == target);
  }

  /** The two ends in words, as "from S to outside". */
  public static String words(String from, String to) {
    return "from " + (from == null ? "outside" : from) + " to " + (to == null ? "outside" : to);
  }
}
