/** Finds where a model comes to rest: its equilibria, and the end of an epidemic. */
package epigraph.internal.equilibrium;
