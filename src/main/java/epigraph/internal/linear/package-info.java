/**
 * Numerical linear algebra that knows nothing of epidemics: sparse and complex matrices, LU
 * factors, eigenvalues, the Perron root, strongly connected components, spanning-tree weights and
 * Gauss rules. Long loops obey an interrupt.
 */
package epigraph.internal.linear;
