package epigraph.internal.solve;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.model.ResolvedModel;
import java.util.List;
import java.util.function.Function;

/** Tells a population that the model drains below zero from one that solver error took there. */
final class Positivity {
  private static final int SAMPLES = 8;

  private final Problem problem;
  private final ErrorScales accuracy;
  private final Solution solution;
  private final boolean[] watched;

  Positivity(Problem problem, ErrorScales accuracy, Solution solution) {
    this.problem = problem;
    this.accuracy = accuracy;
    this.solution = solution;
    ResolvedModel model = problem.equations().model();
    // No one can leave a waiting who has not entered it.
    watched = model.mark(c -> !c.signed() && !model.waitsIn(c));
  }

  /** Throws if the step that was just added drains a compartment; says if it ends below zero. */
  boolean check(double t, double h, double[] piece) {
    int size = problem.outputs();
    boolean below = false;
    for (int i = 0; i < watched.length; i++) {
      double end = piece[i] + piece[size + i];
      double bulge = 0;
      for (int at = 2 * size + i; at < piece.length; at += size) {
        bulge += Math.abs(piece[at]);
      }
      if (watched[i] && (piece[i] < bulge / 4 || end < bulge / 4)) {
        inspect(t, h, piece, i);
        below |= end < 0;
      }
    }
    return below;
  }

  private void inspect(double t, double h, double[] piece, int i) {
    for (int q = 1; q <= SAMPLES; q++) {
      double value = Solution.value(piece, problem.outputs(), i, (double) q / SAMPLES);
      if (value < 0
          && -value > problem.tolerance() * (accuracy.peak(i) + 1e-3 * accuracy.largestPeak())) {
        ResolvedModel model = problem.equations().model();
        List<String> exits =
            model.transitions().stream()
                .filter(f -> f.from() == model.owner(i))
                .map(f -> f.label())
                .toList();
        throw new EpigraphException(
            "%s falls below zero at t = %s: the model takes people out when there are none%s. Make such a rate vanish with %s, or use campaign() for a fixed number of doses, or declare it with allowNegative()."
                .formatted(
                    model.label(i),
                    Text.number(crossing(i, t + h * q / SAMPLES)),
                    exits.isEmpty() ? "" : " (see " + Text.list(exits) + ")",
                    model.owner(i).name()));
      }
    }
  }

  private double crossing(int i, double negative) {
    double[] mesh = solution.mesh();
    int step = mesh.length - 2;
    while (step > 0 && solution.raw(mesh[step], i) < 0) {
      step--;
    }
    double low = mesh[step];
    double high = negative;
    for (int halving = 0; halving < 60; halving++) {
      double middle = (low + high) / 2;
      if (solution.raw(middle, i) < 0) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low < 1e-15 * negative ? 0 : low;
  }

  /** Sets to zero the negative variables that the model would not take below zero from there. */
  void repair(double[] x, Function<double[], double[]> rates) {
    double[] clipped = x.clone();
    for (int i = 0; i < watched.length; i++) {
      clipped[i] = watched[i] ? Math.max(0, x[i]) : x[i];
    }
    double[] slope = rates.apply(clipped);
    for (int i = 0; i < watched.length; i++) {
      x[i] = slope[i] >= 0 ? clipped[i] : x[i];
    }
  }
}
