/**
 * Plots and diagrams that show in a cell or save as PNG files. A null argument throws an {@link
 * epigraph.error.EpigraphException}, unless a method says otherwise.
 */
package epigraph.plot;
