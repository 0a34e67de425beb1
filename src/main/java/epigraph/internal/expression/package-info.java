/**
 * Formulas, apart from any model: their parser, the tree of a resolved formula, its derivatives,
 * its normal form and its typesetting.
 */
package epigraph.internal.expression;
