/**
 * The laws of waiting times: their survival functions, their Laplace transforms, and the piecewise
 * polynomial form in which the solver convolves them.
 *
 * <p>Each family of laws is a type that implements {@link Law} and describes its arguments in a
 * {@link LawFamily}. To add one, write that type and list its family in {@link Laws}. A {@link
 * Kernel} is a law discounted for deaths, and an {@link ErlangChain} is its exact form as ordinary
 * equations, where it has one.
 */
package epigraph.internal.delay;
