package epigraph.internal.render;

import epigraph.internal.Require;
import epigraph.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** One pair of axes and what is drawn on them. The field is null unless it is a map. */
public record Chart(String title, Axis x, Axis y, List<PlotSeries> series, ScalarField field) {
  /** The share of the distance between labels that bars fill. The rest sets the groups apart. */
  private static final double BAR_SHARE = 0.8;

  /** With another title, which shows when the chart is one panel of several. */
  public Chart titled(String other) {
    return new Chart(other, x, y, series, field);
  }

  /** With other axes. */
  public Chart on(Axis otherX, Axis otherY) {
    if (field != null) {
      Require.that(
          Arrays.stream(field.x()).allMatch(v -> !Double.isNaN(otherX.place(v)))
              && Arrays.stream(field.y()).allMatch(v -> !Double.isNaN(otherY.place(v))),
          "A map on a log axis needs positive grid values. Start the grid above 0.");
    }
    return new Chart(title, otherX, otherY, series, field);
  }

  /** With these series in place of its own. */
  public Chart showing(List<PlotSeries> others) {
    return new Chart(title, x, y, List.copyOf(others), field);
  }

  /** With one more series. */
  public Chart plus(PlotSeries more) {
    List<PlotSeries> all = new ArrayList<>(series);
    all.add(more);
    return showing(all);
  }

  /** With one more series of bars. Bars of different series meet at equal labels. */
  public Chart plusBars(String name, List<String> labels, double[] heights) {
    List<String> names = new ArrayList<>(x.categories());
    double[] at = new double[labels.size()];
    for (int i = 0; i < at.length; i++) {
      String label = labels.get(i);
      Require.that(
          Collections.frequency(labels, label) == 1,
          "Two bars are labelled " + Text.quote(label) + ". Give each its own label.");
      if (!names.contains(label)) {
        names.add(label);
      }
      at[i] = names.indexOf(label);
    }
    return on(x.naming(names), y).plus(new PlotSeries(name, PlotSeries.Style.BARS, at, heights));
  }

  /** With the other chart's series as well, and its map. A reference line is not drawn twice. */
  public Chart overlay(Chart other) {
    Require.that(
        field == null || other.field == null,
        "One map would hide the other. Show them side by side with Plot.panels.");
    Chart both = new Chart(title, x, y, series, field == null ? other.field : field).on(x, y);
    for (PlotSeries s : other.series) {
      if (s.style() == PlotSeries.Style.BARS) {
        List<String> labels =
            Arrays.stream(s.x()).mapToObj(i -> other.x.categories().get((int) i)).toList();
        both = both.plusBars(s.name(), labels, s.y());
      } else if (!s.style().isReference() || series.stream().noneMatch(t -> same(s, t))) {
        both = both.plus(s);
      }
    }
    return both;
  }

  private static boolean same(PlotSeries a, PlotSeries b) {
    return a.name().equals(b.name()) && Arrays.equals(a.x(), b.x()) && Arrays.equals(a.y(), b.y());
  }

  /** The width of each bar, and then the offset of this series' bars from their labels. */
  double[] barWidthAndOffset(PlotSeries bars) {
    List<PlotSeries> all = series.stream().filter(s -> s.style() == PlotSeries.Style.BARS).toList();
    double width = BAR_SHARE / all.size();
    return new double[] {width, -BAR_SHARE / 2 + width * all.indexOf(bars)};
  }
}
