/**
 * From a resolved model to bytecode for its rates and their exact derivatives, bound to the values
 * of its parameters and the kernels of its delays.
 */
package epigraph.internal.compile;
