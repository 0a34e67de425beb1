package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.linear.Gauss;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * The law with a user's density g(u) ≥ 0 on u ≥ 0. It must integrate to 1, unless it is cut off at
 * {@code max} and so scaled. A first pass over the grid of {@link AgeFunction} finds the mass and
 * where the tail has faded; {@link PanelFit} then resolves the density up to there.
 */
final class DensityLaw extends NumericalLaw {

  /** An interval that adds less than this share to the mean is lost in rounding. */
  private static final double FADED = 1e-16;

  /**
   * A faded density may rise again, so the search ends only with the mass this close to 1.
   * Empirical.
   */
  private static final double ALL_MASS_FOUND = 1e-9;

  /** Missing mass is looked for up to this many means. Empirical. */
  private static final double SEARCH_MEANS = 1e3;

  /**
   * Past this many means, the fit weighs an error by its age too, to keep the mean accurate.
   * Empirical.
   */
  private static final double TAIL_MEANS = 4;

  /** The integral may miss 1 by this much, which admits a constant typed to seven digits. */
  private static final double MASS_TOLERANCE = 1e-6;

  static final LawFamily FAMILY =
      new LawFamily("density", LawFamily.ArgumentStyle.FORMULA, DensityLaw::of, "formula");

  private DensityLaw(Measure measure, double abscissa) {
    super(measure, abscissa);
  }

  /**
   * Reads the formula.
   *
   * @throws EpigraphException if it is negative or not finite, does not integrate to 1, or has no
   *     finite mean
   */
  private static Law of(LawArguments arguments) {
    AgeFunction function = new AgeFunction(arguments);
    Measure measure = arguments.normalise(fit(function, arguments));
    function.requireFiniteMean(measure, 2);
    return new DensityLaw(measure, function.abscissa(measure));
  }

  private static Measure fit(AgeFunction function, LawArguments arguments) {
    List<Double> edges = new ArrayList<>(List.of(0.0));
    double mass = 0;
    double moment = 0;
    for (double a = 0, b = function.nextEdge(0);
        a < arguments.max() && a < AgeFunction.LAST_EDGE;
        a = b, b = function.nextEdge(b)) {
      double part = Gauss.of(32).integrate(function::value, a, b);
      mass += part;
      moment += part * b;
      edges.add(b);
      boolean faded = part * b < FADED * moment;
      if (function.hasOpenTail()
          && faded
          && (Math.abs(mass - 1) < ALL_MASS_FOUND
              || b > SEARCH_MEANS * moment / mass
              || !Double.isFinite(arguments.function().applyAsDouble(function.nextEdge(b))))) {
        break;
      }
    }
    PanelFit fit = PanelFit.ofDensity(function::value, mass, TAIL_MEANS * moment / mass);
    for (int i = 1; i < edges.size() && mass > 0; i++) {
      fit.cover(edges.get(i - 1), edges.get(i));
    }
    List<Panel> panels = fit.merged(moment / mass);
    while (panels.size() > 1 && Vectors.norm(panels.get(panels.size() - 1).powers()) == 0) {
      panels.remove(panels.size() - 1);
    }
    Measure measure = Measure.ofDensity(panels);
    if (function.hasOpenTail() && !(Math.abs(measure.mass() - 1) < MASS_TOLERANCE)) {
      throw arguments.error(
          "the density integrates to %s, not to 1. Divide it by that, or give max = ... to have it scaled."
              .formatted(Text.number(measure.mass(), 10)));
    }
    return measure;
  }
}
