package epigraph.internal.equilibrium;

import java.util.BitSet;

/**
 * A state that has passed the {@link EquilibriumCheck}. Its counters are not yet filled in.
 *
 * @param support the variables that are not empty
 * @param isolated false if it is one of a continuum with the same totals
 */
record Equilibrium(
    double[] y, BitSet support, boolean isolated, double infected, UnstableDirections unstable) {
  boolean isEndemic() {
    return infected > 0;
  }
}
