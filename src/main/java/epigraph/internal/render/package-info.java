/**
 * Turns plots, diagrams and tables into Plotly's JSON, PNG, HTML and text. A {@code PlotSpec} holds
 * what was asked for. A {@code ResolvedPlot} settles its ranges and colours once, so that {@code
 * PlotlyJson}, {@code PlotImage} and {@code FigureExport} agree. Lengths are in pixels.
 */
package epigraph.internal.render;
