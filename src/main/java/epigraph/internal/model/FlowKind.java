package epigraph.internal.model;

/** How a flow moves people. */
public enum FlowKind {
  /** At a rate. */
  FLOW,
  /** At a rate that R0 counts as new cases. */
  INFECTION,
  /** At a rate, for as long as the source has people. */
  CAMPAIGN,
  /** A delay after they entered the source. */
  WAITING,
  /** Between the groups of one compartment, at once or after a delay. */
  MIGRATION
}
