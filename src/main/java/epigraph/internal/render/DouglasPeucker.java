package epigraph.internal.render;

import java.awt.geom.Line2D;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * Leaves out the points of a long line that move it by less than a fifth of a pixel, by the method
 * of Douglas and Peucker (1973). The distance is measured against the extent of the series and not
 * of the axis, so a small series keeps its shape when the reader zooms in.
 */
final class DouglasPeucker {
  /**
   * A later point must be farther by this share, or rounding would choose between equals and differ
   * by machine.
   */
  private static final double TIE_MARGIN = 1e-6;

  /** A line of up to this many points is kept whole, since thinning would save little. */
  private static final int SHORT_LINE = 60;

  /**
   * Lines are thinned in pieces of this many points, which bounds the quadratic worst case and the
   * recursion.
   */
  private static final int LONGEST_RUN = 1000;

  /** The farthest that a line may move, as a share of its extent: a fifth of a pixel in 400. */
  private static final double TOLERANCE = 1.0 / 2000;

  /**
   * A series smaller than this share of its axis is thinned as if it had that size, so that noise
   * is not kept.
   */
  private static final double DEEPEST_ZOOM = 1e-3;

  private DouglasPeucker() {}

  static PlotSeries thin(PlotSeries line, Axis xAxis, Axis yAxis) {
    int n = line.x().length;
    if (n <= SHORT_LINE) {
      return line;
    }
    double[] x = scaled(line.x(), xAxis);
    double[] y = scaled(line.y(), yAxis);
    boolean[] keep = new boolean[n];
    int start = 0;
    while (start < n) {
      boolean gap = Double.isNaN(x[start] + y[start]);
      int end = start;
      while (end + 1 < n
          && end - start < LONGEST_RUN
          && gap == Double.isNaN(x[end + 1] + y[end + 1])) {
        end++;
      }
      keep[start] = true;
      if (!gap) {
        keep[end] = true;
        split(x, y, start, end, keep);
      }
      start = end + 1;
    }
    int[] kept = IntStream.range(0, n).filter(i -> keep[i]).toArray();
    return line.at(
        Arrays.stream(kept).mapToDouble(i -> line.x()[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> line.y()[i]).toArray());
  }

  private static double[] scaled(double[] values, Axis axis) {
    double[] places = Arrays.stream(values).map(axis::place).toArray();
    DoubleSummaryStatistics own =
        Arrays.stream(places).filter(Double::isFinite).summaryStatistics();
    double span =
        Math.max(DEEPEST_ZOOM * axis.span(), Math.min(axis.span(), own.getMax() - own.getMin()));
    return Arrays.stream(places).map(place -> place / span).toArray();
  }

  private static void split(double[] x, double[] y, int from, int to, boolean[] keep) {
    int farthest = -1;
    double most = TOLERANCE * TOLERANCE;
    for (int i = from + 1; i < to; i++) {
      double distance = Line2D.ptSegDistSq(x[from], y[from], x[to], y[to], x[i], y[i]);
      if (distance > most * (1 + TIE_MARGIN)) {
        most = distance;
        farthest = i;
      }
    }
    if (farthest >= 0) {
      keep[farthest] = true;
      split(x, y, from, farthest, keep);
      split(x, y, farthest, to, keep);
    }
  }
}
