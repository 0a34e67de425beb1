/**
 * Branches of equilibria along one parameter, and the bifurcations on them.
 *
 * <p>{@link epigraph.internal.continuation.BranchSearch} is the entry, and finds where branches
 * start. {@code ArclengthContinuation} follows one branch, {@code EquilibriumProblem} holds its
 * equations and corrector, and {@code Support} says which populations are absent from it. {@code
 * BifurcationLocator} finds and confirms its bifurcations, and {@code BranchSwitch} steps to the
 * branches that meet it.
 *
 * <p>Throughout, a point x is a state of n variables with the parameter's value appended as x[n].
 */
package epigraph.internal.continuation;
