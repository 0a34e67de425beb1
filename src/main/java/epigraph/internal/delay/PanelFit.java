package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Approximates a function by piecewise polynomials of degree up to 15: adaptive Chebyshev
 * interpolation with bisection.
 *
 * <p>An interval is accepted when its last two Chebyshev coefficients, and the misfit just inside
 * both ends, are within the tolerance. Otherwise it is halved, down to a few units of rounding,
 * which locates any jump. Each try costs 18 values of the function, and a jump about 100 tries.
 */
final class PanelFit {

  /** Halving towards age 0 never meets rounding, so it stops at this share of the interval. */
  private static final double NARROWEST_AT_ZERO = 1e-16;

  /** Elsewhere halving stops at this many units of rounding, where the points coincide. */
  private static final int NARROWEST_ULPS = 8;

  /** The rounding error allowed in a density's values, in tolerances of the largest. Empirical. */
  private static final double VALUE_NOISE = 25;

  /** The error allowed for the rounding of ages, in units of that rounding. Empirical. */
  private static final double AGE_NOISE = 20;

  /** Trailing coefficients below this share of the allowed error are dropped. Empirical. */
  private static final double NEGLIGIBLE_TERM = 0.1;

  /**
   * The ends are tested this share of the width inside, so that a jump exactly at an end does not
   * count.
   */
  private static final double END_INSET = 1e-14;

  /**
   * The misfit at an end may be this many times the allowed error, as interpolation is worst there.
   * Empirical.
   */
  private static final double END_ALLOWANCE = 4;

  /** Past this many scales, a joined panel may at most double the age. Empirical. */
  private static final double BODY_SCALES = 8;

  /**
   * Joining may change the mass by this share; more means that a narrow peak fell between the
   * points.
   */
  private static final double JOINED_MASS_ERROR = 1e-13;

  /**
   * Panels narrower than this share of their age are left over from locating a jump, and are
   * dropped.
   */
  private static final double SLIVER = 1e-12;

  /**
   * The share of its mass at which a tail is cut: the square of the rounding unit, so that a trough
   * 1e-16 of the peak deep is still resolved.
   */
  static final double TAIL_CUTOFF = 1e-32;

  /** The Chebyshev points on a panel, one more than its highest degree. */
  static final int NODES = 16;

  /** Bounds the work on a function that is noise, or that jumps without end. */
  private static final int MOST_PANELS = 20_000;

  /** The error allowed on a panel, as a share of the mass: about 100 units of rounding. */
  private static final double TOLERANCE = 2e-14;

  private static final double[][] COSINES = new double[NODES][NODES];
  private static final double[][] CHEBYSHEV = new double[NODES][NODES];

  static {
    for (int m = 0; m < NODES; m++) {
      for (int q = 0; q < NODES; q++) {
        COSINES[m][q] = Math.cos(Math.PI * m * (q + 0.5) / NODES);
        double raised = m > 1 && q > 0 ? 2 * CHEBYSHEV[m - 1][q - 1] : 0;
        CHEBYSHEV[m][q] = m > 1 ? raised - CHEBYSHEV[m - 2][q] : m == q ? 1 : 0;
      }
    }
  }

  private final DoubleUnaryOperator f;

  /** About the mass of a density; 0 for a survival function. */
  private final double mass;

  private final DoubleUnaryOperator toleranceAtAge;
  private final List<Panel> panels = new ArrayList<>();

  private PanelFit(DoubleUnaryOperator f, double mass, DoubleUnaryOperator toleranceAtAge) {
    this.toleranceAtAge = toleranceAtAge;
    this.f = f;
    this.mass = mass;
  }

  /**
   * For a density of about this mass: errors count by their area, and past the scale by their age
   * too.
   */
  static PanelFit ofDensity(DoubleUnaryOperator f, double mass, double scale) {
    return new PanelFit(f, mass, age -> 1 / Math.max(1, age / scale));
  }

  /**
   * For a density that is free of noise. Its tail is followed to a relative error, because in a
   * falling epidemic the few who wait longest come from the largest generations.
   */
  static PanelFit withTail(DoubleUnaryOperator f, double mass, double centre) {
    return new PanelFit(f, mass, age -> age < centre ? 1 : TAIL_CUTOFF / TOLERANCE);
  }

  /** For a survival function: errors count by their height. */
  static PanelFit ofSurvival(DoubleUnaryOperator f) {
    return new PanelFit(f, 0, null);
  }

  List<Panel> panels() {
    return panels;
  }

  /**
   * Adds panels for the next interval.
   *
   * @throws EpigraphException if the function needs too many panels
   */
  void cover(double a, double b) {
    cover(a, b, a == 0 ? NARROWEST_AT_ZERO * b : 0);
  }

  private void cover(double a, double b, double narrowest) {
    Panel panel = fit(a, b);
    if (panel != null) {
      panels.add(panel);
    } else if (panels.size() > MOST_PANELS) {
      throw new EpigraphException(
          "A delay's law is too rough to follow near u = "
              + Text.number(a)
              + ". Give a function that is smooth between a few jumps.");
    } else if (b - a > Math.max(narrowest, NARROWEST_ULPS * Math.ulp(b))) {
      Interrupts.check();
      cover(a, (a + b) / 2, narrowest);
      cover((a + b) / 2, b, 0);
    } else if (a == 0 && mass > 0) {
      // An infinite density at zero is a power of u there, whose mean over [0, b] is known.
      double end = f.applyAsDouble(b);
      double power = 1 + Math.log(end / f.applyAsDouble(b / 2)) / Math.log(2);
      panels.add(
          new Panel(a, b, new double[] {power > 0 ? end / power : Double.POSITIVE_INFINITY}));
    }
  }

  /** The polynomial for an interval, or null if none is close enough. */
  private Panel fit(double a, double b) {
    double[] series = new double[NODES];
    double largest = 0;
    for (int q = 0; q < NODES; q++) {
      double value = f.applyAsDouble((a + b) / 2 + (b - a) / 2 * COSINES[1][q]);
      largest = Math.max(largest, Math.abs(value));
      for (int m = 0; m < NODES; m++) {
        series[m] += (m == 0 ? 1 : 2) * value * COSINES[m][q] / NODES;
      }
    }
    double allowed =
        TOLERANCE
            * (mass > 0
                ? mass / (b - a) * toleranceAtAge.applyAsDouble(a) + VALUE_NOISE * largest
                : 1);
    // On a narrow interval far from zero, rounding the age itself changes the value.
    allowed += mass > 0 ? AGE_NOISE * largest * Math.ulp(b) / (b - a) : 0;
    int degree = NODES - 1;
    while (degree > 0 && Math.abs(series[degree]) < NEGLIGIBLE_TERM * allowed) {
      degree--;
    }
    double[] powers = new double[degree + 1];
    for (int m = 0; m <= degree; m++) {
      Vectors.add(powers, m + 1, series[m], CHEBYSHEV[m]);
    }
    Panel panel = new Panel(a, b, powers);
    double nudge = Math.max(2 * Math.ulp(b), END_INSET * (b - a));
    double error = Math.abs(series[NODES - 1]) + Math.abs(series[NODES - 2]);
    for (double u : new double[] {a + nudge, b - nudge}) {
      error = Math.max(error, Math.abs(panel.at(u) - f.applyAsDouble(u)) / END_ALLOWANCE);
    }
    return error <= allowed ? panel : null;
  }

  /** Joins neighbours that one polynomial serves. Far in a tail, panels stay short. */
  List<Panel> merged(double scale) {
    List<Panel> result = new ArrayList<>();
    for (Panel next : panels) {
      Panel last = result.isEmpty() ? null : result.get(result.size() - 1);
      boolean near = last != null && next.to() <= Math.max(2 * last.from(), BODY_SCALES * scale);
      Panel both = near ? fit(last.from(), next.to()) : null;
      if (both != null
          && (mass == 0
              || Math.abs(both.mass() - last.mass() - next.mass()) < JOINED_MASS_ERROR * mass)) {
        result.set(result.size() - 1, both);
      } else {
        result.add(next);
      }
    }
    result.removeIf(panel -> panel.width() < SLIVER * panel.from());
    return result;
  }
}
