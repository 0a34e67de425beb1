package epigraph.internal.render;

import epigraph.internal.Text;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/** Chooses the ends and the ticks of axes. */
final class Scales {
  /** Data below this size are drawn as zero, since steps between ticks would underflow. */
  private static final double NEGLIGIBLE = 1e-290;

  /** From here on, plain labels grow too wide, and 200000 is written 200k. */
  private static final double FIRST_ABBREVIATED = 1e5;

  /** The suffixes k, M and B end here. */
  private static final double LAST_ABBREVIATED = 1e12;

  /** On a log axis, 10000 is written out and 1e5 is not, to keep labels short. */
  private static final int LAST_PLAIN_POWER = 4;

  /** A tick that rounding puts this share beyond an axis's end still counts as on it. */
  private static final double END_SLACK = 1e-9;

  /**
   * Data that vary by less than this share of their size are drawn as constant: that is the
   * solver's error.
   */
  private static final double FLAT = 1e-7;

  /** Beyond this many, upright labels of bars would touch, so only some are written. */
  private static final int MOST_CATEGORIES = 45;

  /** Where a bar's label is cut, so that labels leave room for the bars. */
  private static final int LONGEST_CATEGORY = 24;

  private Scales() {}

  /** The axis with ends that cover the places and a margin, unless it has ends already. */
  static Axis fit(Axis axis, DoubleStream places, double margin) {
    if (!Double.isNaN(axis.lo())) {
      return axis;
    }
    DoubleSummaryStatistics all = places.filter(Double::isFinite).summaryStatistics();
    double lo = all.getCount() == 0 ? 0 : all.getMin();
    double hi = all.getCount() == 0 ? 1 : all.getMax();
    double size = Math.max(Math.abs(lo), Math.abs(hi));
    double pad = margin * hi - margin * lo;
    if (hi - lo <= FLAT * size || size < NEGLIGIBLE) {
      pad = axis.log() || size < NEGLIGIBLE ? 1 : size / 10;
    }
    double least = axis.log() ? Double.MIN_VALUE : -Double.MAX_VALUE;
    return axis.between(
        Math.max(least, axis.value(lo - pad)), Math.min(Double.MAX_VALUE, axis.value(hi + pad)));
  }

  /** Whether ticks read 20M and not 2e7. */
  static boolean abbreviates(Axis axis) {
    double size = Math.max(Math.abs(axis.lo()), Math.abs(axis.hi()));
    return !axis.log() && size >= FIRST_ABBREVIATED && size < LAST_ABBREVIATED;
  }

  /** At most about so many ticks: their labels by their places on the scale. */
  static Map<Double, String> ticks(Axis axis, int most) {
    Map<Double, String> ticks = new TreeMap<>();
    double lo = axis.place(axis.lo());
    double hi = axis.place(axis.hi());
    if (!axis.categories().isEmpty()) {
      int stride = (axis.categories().size() - 1) / MOST_CATEGORIES + 1;
      for (int i = 0; i < axis.categories().size(); i += stride) {
        ticks.put((double) i, Markup.cut(axis.categories().get(i), LONGEST_CATEGORY));
      }
    } else if (axis.log() && hi - lo >= 1) {
      int stride = (int) Math.max(1, step((hi - lo) / most));
      int[] leads = 3 * (hi - lo) <= most ? new int[] {1, 2, 5} : new int[] {1};
      for (int power = Math.floorDiv((int) Math.floor(lo), stride) * stride;
          power <= hi;
          power += stride) {
        for (int lead : leads) {
          String plain = Text.number(lead * Math.pow(10, power));
          ticks.put(
              power + Math.log10(lead), power > LAST_PLAIN_POWER ? lead + "e" + power : plain);
        }
      }
    } else {
      double step = step(axis.hi() / most - axis.lo() / most);
      for (int i = 0; i <= most; i++) {
        double value = (Math.ceil(axis.lo() / step - END_SLACK) + i) * step;
        ticks.put(axis.place(value), label(value, abbreviates(axis)));
      }
    }
    double slack = END_SLACK * (hi - lo);
    ticks.keySet().removeIf(place -> !(place >= lo - slack && place <= hi + slack));
    return ticks;
  }

  /** The least of 1, 2 and 5 times a power of ten that is no less than the gap. */
  private static double step(double gap) {
    double power = Math.pow(10, Math.floor(Math.log10(gap)));
    double lead = gap / power;
    return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
  }

  private static String label(double value, boolean abbreviated) {
    int thousands = abbreviated ? (int) Math.max(0, Math.log10(Math.abs(value)) / 3) : 0;
    if (thousands == 0 || thousands > 3) {
      return Text.number(value, 10);
    }
    return Text.number(value / Math.pow(1000, thousands), 10) + "kMB".charAt(thousands - 1);
  }
}
