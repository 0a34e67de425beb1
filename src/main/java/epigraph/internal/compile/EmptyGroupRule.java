package epigraph.internal.compile;

import java.util.Arrays;
import java.util.BitSet;
import epigraph.internal.expression.Compartment;
import java.util.function.IntPredicate;
import epigraph.internal.model.ResolvedModel;

/**
 * Evaluates rates that divide by the size of an empty group, by the rule that such a group infects
 * no one: its shares, such as I / N, are 0 and have no slope.
 *
 * <p>It runs a variant of the code in which the value of 1 / 0 can be chosen, and takes 0. That
 * would also hide true divisions by zero, and limits such as that of (1 - exp(-I)) / I. So it first
 * makes sure of three things, once for each pattern of zeros in the state:
 *
 * <ol>
 *   <li>Every denominator that is zero stays so when the other groups' empty compartments are
 *       filled.
 *   <li>With those filled, the rates do not depend on the value of 1 / 0.
 *   <li>The rates are the limits of those with a few susceptible people in the empty groups.
 * </ol>
 */
final class EmptyGroupRule {
  /** So few people change no sum, and the cube of this number is still a double. */
  private static final double FEW = 1e-100;

  /** Fills an empty compartment. It is not round, so that it is the pole of no formula. */
  private static final double SOME = 1 / Math.E;

  /** A rate that differs from its limit by less than this share of it differs by rounding. */
  private static final double ROUNDING = 1e-9;

  /** A smaller difference is what {@link #FEW} people cause, even under a cube root. */
  private static final double NOTHING = 1e-30;

  private final ResolvedModel model;
  private final CompiledCode code;
  private final Channels channels;
  private final Routine variant;
  private final double[] held;
  private final double[] w;
  private final double[] rates;

  /** The zeros of the last state for which the rule was found to hold, or null. */
  private BitSet trusted;

  /** Works in the evaluator's workspace. */
  EmptyGroupRule(
      ResolvedModel model,
      CompiledCode code,
      Channels channels,
      Routine variant,
      double[] held,
      double[] w) {
    this.model = model;
    this.code = code;
    this.channels = channels;
    this.variant = variant;
    this.held = held;
    this.w = w;
    rates = new double[model.size()];
  }

  /** The code that gave the last result, and that differentiates it. */
  Routine routine() {
    return variant;
  }

  /** Evaluates if the rule holds at this state, and says whether it does. */
  boolean evaluate(double t, double[] y, double[] out) {
    BitSet zeros = new BitSet();
    for (int i = 0; i < rates.length; i++) {
      zeros.set(i, y[i] == 0);
    }
    if (!zeros.equals(trusted) && !holds(t, y) || !ignoresDivisions(t, y)) {
      return false;
    }
    trusted = zeros;
    System.arraycopy(rates, 0, out, 0, rates.length);
    return true;
  }

  private boolean holds(double t, double[] y) {
    EmptyGroups empty = new EmptyGroups(model, y, held);
    return empty.any()
        && divisionsByZero(t, y) == divisionsByZero(t, filled(y, empty::holds))
        && ignoresDivisions(t, filled(y, empty::mayHold))
        && isLimit(t, y, empty);
  }

  private double[] filled(double[] y, IntPredicate leftEmpty) {
    double[] filled = new double[rates.length];
    Arrays.setAll(filled, i -> y[i] == 0 && !leftEmpty.test(i) ? SOME : y[i]);
    return filled;
  }

  private boolean run(double t, double[] y, double inverseOfZero) {
    variant.divideByZeroAs(inverseOfZero);
    variant.constants(0, w);
    return variant.evaluate(t, y, w, rates);
  }

  private int divisionsByZero(double t, double[] y) {
    run(t, y, 0);
    return variant.divisionsByZero();
  }

  /** Leaves the evaluation in which 1 / 0 is 0. */
  private boolean ignoresDivisions(double t, double[] y) {
    run(t, y, 1 / FEW);
    double[] other = results();
    boolean finite = run(t, y, 0);
    double[] own = results();
    for (int i = 0; i < own.length && finite; i++) {
      finite = own[i] == other[i] && Double.isFinite(own[i]);
    }
    return finite;
  }

  /** The rates, and then the inputs of the channels. */
  private double[] results() {
    double[] all = Arrays.copyOf(rates, rates.length + channels.list().size());
    for (int c = 0; c < channels.list().size(); c++) {
      all[rates.length + c] = w[channels.list().get(c).input()];
    }
    return all;
  }

  /** Flows out of an empty group are not compared: there is no one for them to take. */
  private boolean isLimit(double t, double[] y, EmptyGroups empty) {
    boolean[] susceptible = model.mark(model::isSusceptible);
    double[] near = new double[rates.length];
    Arrays.setAll(near, i -> !empty.mayHold(i) ? y[i] : susceptible[i] ? FEW : FEW * FEW);
    run(t, near, 1 / FEW);
    double[] limits = w.clone();
    run(t, y, 0);
    for (CompiledFlow flow : code.flows()) {
      Compartment end = flow.from() == null ? flow.to() : flow.from();
      for (int k = 0; k < end.size(); k++) {
        int address = (flow.from() == null ? flow.in() : flow.out()) + k;
        boolean agrees =
            Math.abs(limits[address] - w[address]) <= ROUNDING * Math.abs(w[address]) + NOTHING;
        if (!agrees && (flow.from() == null || w[address] != 0 || !empty.holds(end.offset() + k))) {
          return false;
        }
      }
    }
    return true;
  }
}
