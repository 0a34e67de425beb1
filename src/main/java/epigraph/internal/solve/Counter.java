package epigraph.internal.solve;

import epigraph.internal.expression.Compartment;
import java.util.function.BiPredicate;

/**
 * Flows to add up during a run, by group. Their totals follow the state in the solution.
 *
 * @param addresses where the workspace holds each flow's first group
 * @param jumps for people who move at an instant, from and to which compartments they count
 */
public record Counter(int groups, int[] addresses, BiPredicate<Compartment, Compartment> jumps) {
  /** Counts nothing. */
  public static final Counter NONE = new Counter(0, new int[0], (from, to) -> false);
}
