package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The law with a user's survival function P(u), which starts at P(0) = 1 and never rises. {@link
 * PanelFit} resolves it until its tail has faded. Its jumps become point masses, and minus its
 * slope the density.
 */
final class SurvivalLaw extends NumericalLaw {

  /** P(0) may miss 1 by this much, for rounding in the formula. */
  private static final double START_TOLERANCE = 1e-9;

  /** The tail ends where it adds less than this share to the mean, a few units of rounding. */
  private static final double FADED = 1e-15;

  /** A smaller rise or jump may be an error of the fit, whose tolerance is 500 times finer. */
  private static final double NOISE = 1e-11;

  /** The parts of a panel that are checked for a rise: one for each coefficient it can have. */
  private static final int SAMPLES = 16;

  /** The digits of a jump's age that halving finds reliably. */
  private static final int JUMP_DIGITS = 13;

  static final LawFamily FAMILY =
      new LawFamily("survival", LawFamily.ArgumentStyle.FORMULA, SurvivalLaw::of, "formula");

  private SurvivalLaw(Measure measure, double abscissa) {
    super(measure, abscissa);
  }

  /**
   * Reads the formula.
   *
   * @throws EpigraphException if it does not start at 1, rises, is negative, or has no finite mean
   */
  private static Law of(LawArguments arguments) {
    AgeFunction function = new AgeFunction(arguments);
    Measure measure = arguments.normalise(fit(function, arguments));
    function.requireFiniteMean(measure, 1);
    return new SurvivalLaw(measure, function.abscissa(measure));
  }

  private static Measure fit(AgeFunction function, LawArguments arguments) {
    if (Math.abs(function.value(0) - 1) > START_TOLERANCE) {
      throw arguments.error(
          "the survival function is "
              + Text.number(function.value(0))
              + " at u = 0. Make it start at 1.");
    }
    PanelFit fit = PanelFit.ofSurvival(function::value);
    double mean = 0;
    double end = 0;
    while (end < arguments.max()
        && end < AgeFunction.LAST_EDGE
        && function.value(end) * end >= FADED * mean) {
      mean += function.value(end) * (function.nextEdge(end) - end);
      fit.cover(end, function.nextEdge(end));
      end = function.nextEdge(end);
    }
    List<Panel> density = new ArrayList<>();
    TreeMap<Double, Double> jumps = new TreeMap<>();
    double level = 1;
    for (Panel panel : fit.merged(mean)) {
      addJump(jumps, panel.from(), level - panel.local(-1), arguments);
      for (int q = 0; q < SAMPLES; q++) {
        if (panel.local(2.0 * (q + 1) / SAMPLES - 1) > panel.local(2.0 * q / SAMPLES - 1) + NOISE) {
          throw rises(panel.from() + panel.width() * q / SAMPLES, arguments);
        }
      }
      if (panel.degree() > 0) {
        density.add(panel.derivative().times(-1));
      } else if (!density.isEmpty() && panel.local(0) > 0) {
        density.add(panel.derivative());
      }
      level = panel.local(1);
    }
    addJump(jumps, end, level - function.value(Math.nextUp(end)), arguments);
    return Measure.of(jumps, density);
  }

  /** Records a fall of the function at an age as a point mass, unless it is only noise. */
  private static void addJump(
      Map<Double, Double> jumps, double age, double mass, LawArguments arguments) {
    if (mass < -NOISE) {
      throw rises(age, arguments);
    }
    if (mass > NOISE) {
      // Halving finds a jump to a few units in the last place; rounding puts it where it was typed.
      jumps.merge(Double.parseDouble(Text.number(age, JUMP_DIGITS)), mass, Double::sum);
    }
  }

  private static EpigraphException rises(double age, LawArguments arguments) {
    return arguments.error(
        "the survival function rises near u = " + Text.number(age) + ". It may only fall.");
  }
}
