/**
 * The reproduction number at a state, and the questions that invert it: thresholds, elasticities
 * and vaccination shares.
 */
package epigraph.internal.threshold;
