package epigraph.internal.render;

import epigraph.internal.Require;
import epigraph.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Values z[y][x] on a grid, NaN where the computation failed. If there are categories, z holds
 * their indices.
 */
public record ScalarField(
    String label, double[] x, double[] y, double[][] z, List<String> categories) {
  /** A checked copy of a field of numbers. */
  public static ScalarField of(String label, double[] x, double[] y, double[][] z) {
    checkGrid(x, "x");
    checkGrid(y, "y");
    Require.that(
        Require.given(z, "The grid of values").length == y.length
            && Arrays.stream(z).allMatch(row -> row != null && row.length == x.length),
        "The grid needs " + y.length + " rows (one a y) of " + x.length + " values (one an x).");
    double[][] copy = Arrays.stream(z).map(double[]::clone).toArray(double[][]::new);
    return new ScalarField(
        Require.given(label, "The z label"), x.clone(), y.clone(), copy, List.of());
  }

  /** A checked field of categories, in order of first appearance. Null marks a failed cell. */
  public static ScalarField of(double[] x, double[] y, String[][] cells) {
    List<String> names = new ArrayList<>();
    double[][] z = new double[Require.given(cells, "The grid of categories").length][];
    for (int r = 0; r < z.length; r++) {
      z[r] = new double[Require.given(cells[r], "A row of categories").length];
      for (int c = 0; c < z[r].length; c++) {
        if (cells[r][c] != null && !names.contains(cells[r][c])) {
          names.add(cells[r][c]);
        }
        z[r][c] = cells[r][c] == null ? Double.NaN : names.indexOf(cells[r][c]);
      }
    }
    ScalarField field = of("category", x, y, z);
    return new ScalarField(field.label, field.x, field.y, field.z, List.copyOf(names));
  }

  private static void checkGrid(double[] values, String name) {
    String what = "The grid's " + name;
    Require.that(Require.given(values, what).length > 0, what + " is empty. Give some values.");
    for (int i = 0; i < values.length; i++) {
      Require.finite(values[i], what);
      Require.that(
          i == 0 || Math.signum(values[i] - values[i - 1]) * (values[1] - values[0]) > 0,
          what + " repeats or turns at " + Text.number(values[i]) + ". Give it sorted.");
    }
  }

  DoubleStream values() {
    return Arrays.stream(z).flatMapToDouble(Arrays::stream);
  }

  /** The places of the cells' borders on the scale: half way between neighbouring centres. */
  static double[] borders(double[] centres, Axis axis) {
    double[] at = Arrays.stream(centres).map(axis::place).toArray();
    int n = at.length;
    double[] borders = new double[n + 1];
    for (int i = 1; i < n; i++) {
      borders[i] = (at[i - 1] + at[i]) / 2;
    }
    borders[0] = n == 1 ? at[0] - 0.5 : 2 * at[0] - borders[1];
    borders[n] = n == 1 ? at[0] + 0.5 : 2 * at[n - 1] - borders[n - 1];
    return borders;
  }

  /** The level line, by marching squares: segments with gaps between, none in a failed square. */
  public PlotSeries contour(String name, double level) {
    DoubleStream.Builder xs = DoubleStream.builder();
    DoubleStream.Builder ys = DoubleStream.builder();
    for (int r = 0; r + 1 < y.length; r++) {
      for (int c = 0; c + 1 < x.length; c++) {
        List<double[]> crossings = crossings(r, c, level);
        for (int i = 0; i < crossings.size(); i += 2) {
          xs.add(crossings.get(i)[0]).add(crossings.get(i + 1)[0]).add(Double.NaN);
          ys.add(crossings.get(i)[1]).add(crossings.get(i + 1)[1]).add(Double.NaN);
        }
      }
    }
    return new PlotSeries(
        name, PlotSeries.Style.CONTOUR, xs.build().toArray(), ys.build().toArray());
  }

  /** Where the level crosses the sides of one square, in pairs to be joined. */
  private List<double[]> crossings(int r, int c, double level) {
    double[] cx = {x[c], x[c + 1], x[c + 1], x[c]};
    double[] cy = {y[r], y[r], y[r + 1], y[r + 1]};
    double[] cz = {z[r][c], z[r][c + 1], z[r + 1][c + 1], z[r + 1][c]};
    double mean = (cz[0] + cz[1] + cz[2] + cz[3]) / 4;
    List<double[]> found = new ArrayList<>();
    for (int a = 0; a < 4 && Double.isFinite(mean); a++) {
      int b = (a + 1) % 4;
      if (cz[a] > level != cz[b] > level) {
        double t = (level - cz[a]) / (cz[b] - cz[a]);
        found.add(new double[] {cx[a] + t * (cx[b] - cx[a]), cy[a] + t * (cy[b] - cy[a])});
      }
    }
    if (found.size() == 4 && mean > level != cz[0] > level) {
      found.add(found.remove(0)); // a saddle: cut off the corners that differ from the centre
    }
    return found;
  }
}
