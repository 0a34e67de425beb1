/**
 * A model's rates when its state has always been as it is, and the totals that it conserves. The
 * zeros of these rates are the equilibria.
 */
package epigraph.internal.steady;
