package epigraph.internal.model;

import epigraph.internal.Text;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Syntax;

/**
 * A flow with its meaning resolved.
 *
 * @param text the flow as it was declared, for messages
 * @param typed the rate with its names and brackets as they were typed, for the typesetter; null
 *     for a waiting or a migration
 * @param rate the people moved in a unit of time from the group {@code ends.out()} to the group
 *     {@code ends.in()}; null for a waiting, whose rate is its delay applied to all who enter
 * @param delay the law of a waiting, with its exits as the death rate, or of a journey; else null
 */
public record Transition(FlowText text, Ends ends, Syntax typed, Expr rate, Lag delay) {
  /** The source, or null for outside. */
  public Compartment from() {
    return ends.from();
  }

  /** The target, or null for outside. */
  public Compartment to() {
    return ends.to();
  }

  /** Whether the flow is of this kind. */
  public boolean is(FlowKind kind) {
    return text.kind() == kind;
  }

  /** The flow in words. */
  public String label() {
    return text.label();
  }

  /** The flow in words with its formula, to stand before a verb. */
  public String description() {
    return text.rate() == null ? label() : label() + ", " + Text.quote(text.rate()) + ",";
  }

  /** Whether the length of a journey depends on where it starts. */
  public boolean hasLawByPair() {
    return delay != null && ends.isPair() && delay.free().contains(ends.out());
  }

  /** What the source loses in the given group. Not for a waiting. */
  public Expr loss(Index group) {
    return ends.side(rate, true, group);
  }

  /** What the target gains in the given group. Not for a waiting. */
  public Expr gain(Index group) {
    if (delay == null) {
      return ends.side(rate, false, group);
    }
    // Travellers keep the rate of the day on which they left. One law needs only one lag for all.
    return hasLawByPair()
        ? ends.side(delay.of(rate), false, group)
        : ((Lag) delay.rename(ends.in(), group)).of(ends.side(rate, false, group));
  }
}
