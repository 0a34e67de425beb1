/**
 * The resolved model, which the compiler, the analyses, the typesetter and the papers' checks all
 * read; and the steps that lead to it from what a user typed.
 */
package epigraph.internal.model;
