package epigraph.internal.compile;

import epigraph.internal.expression.Compartment;
import epigraph.internal.model.FlowKind;
import epigraph.internal.model.Transition;

/**
 * Where compiled code leaves the two sides of a transition.
 *
 * @param out the address of what the source's first group loses, or -1
 * @param in the address of what the target's first group gains, or -1
 */
public record CompiledFlow(Transition transition, int out, int in) {
  /** The source, or null for outside. */
  public Compartment from() {
    return transition.from();
  }

  /** The target, or null for outside. */
  public Compartment to() {
    return transition.to();
  }

  /** Whether the flow is of this kind. */
  public boolean is(FlowKind kind) {
    return transition.is(kind);
  }
}
