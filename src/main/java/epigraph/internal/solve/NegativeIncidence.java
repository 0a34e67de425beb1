package epigraph.internal.solve;

import epigraph.internal.Text;
import epigraph.internal.Warnings;
import epigraph.internal.compile.Evaluator;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.FlowKind;
import java.util.Arrays;
import java.util.List;

/**
 * Warns of an infection whose rate is below zero, so that it makes the infected susceptible again.
 *
 * <p>It notes the lowest rate among the evaluations that it is shown. Those are at trial states, so
 * it then looks again at the solution, and asks whether the solver's error explains the sign.
 */
final class NegativeIncidence {
  private final Problem problem;
  private final List<GroupFlow> infections;
  private final int[] addresses;
  private final double[] lagPeaks;
  private double lowest;
  private double time;
  private double[] lags;
  private boolean warned;

  NegativeIncidence(Problem problem, List<GroupFlow> sides) {
    this.problem = problem;
    infections = sides.stream().filter(side -> side.flow().is(FlowKind.INFECTION)).toList();
    addresses = infections.stream().mapToInt(GroupFlow::address).toArray();
    lagPeaks = new double[problem.channels().size()];
  }

  /** Takes note of an evaluation. */
  void see(double t, Evaluator evaluator, double[] lagValues) {
    for (int address : addresses) {
      if (evaluator.get(address) < lowest) {
        lowest = evaluator.get(address);
        time = t;
        lags = lagValues.clone();
      }
    }
  }

  /** Forgets what it has seen, before a new attempt at a step. */
  void forget() {
    lowest = 0;
  }

  /** Warns if what it saw of the step that was just accepted holds for the solution. */
  void check(Solution solution, Evaluator evaluator, double[] lagValues) {
    for (int c = 0; c < lagPeaks.length; c++) {
      lagPeaks[c] = Math.max(lagPeaks[c], Math.abs(lagValues[c]));
    }
    if (lowest == 0 || warned) {
      return;
    }
    double[] y = solution.at(time);
    evaluator.evaluate(time, y, lags, new double[y.length]);
    for (GroupFlow side : infections) {
      double rate = evaluator.get(side.address());
      Compartment target = side.flow().to();
      double infected = side.end() == target ? Math.abs(y[side.variable()]) : largest(target, y);
      // A rate that could not move that share of the infected in the whole run is rounding.
      if (-rate * problem.end() > problem.tolerance() * infected
          && -rate > solverError(evaluator, side.address(), y)) {
        warned = true;
        Warnings.raise(
            "negative incidence",
            "At t = %s, %s has the rate %s%s, so infections run backwards. Keep every factor of that rate at zero or more."
                .formatted(
                    Text.number(time), side.flow().description(), Text.number(rate), side.where()));
        return;
      }
    }
  }

  private static double largest(Compartment c, double[] y) {
    return Vectors.norm(Arrays.copyOfRange(y, c.offset(), c.offset() + c.size()));
  }

  /** How far a rate moves if the state and the lags are off by the tolerance. */
  private double solverError(Evaluator evaluator, int address, double[] y) {
    Sparse slopes = evaluator.gradients(new int[] {address});
    int variables = problem.compiled().size();
    double sum = 0;
    for (int q = 0; q < slopes.entries(); q++) {
      int j = slopes.column()[q];
      double part = Math.abs(slopes.value()[q] * (j < variables ? y[j] : lagPeaks[j - variables]));
      sum += Double.isFinite(part) ? part : 0;
    }
    return problem.tolerance() * sum;
  }
}
