package epigraph.internal.equilibrium;

import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.NextGenerationOperator;
import java.util.BitSet;

/**
 * Starts for Newton's method: a known state with newcomers in some of its empty variables.
 *
 * @param infection spreads the infected over their stages as a steady flow of cases would; may be
 *     null
 * @param population the size of the population, or 1 if nothing tells it
 */
record FirstGuess(SteadyRates steady, NextGenerationOperator infection, double population) {
  /**
   * The base on a support, with a share of the population in the variables that it leaves empty.
   */
  double[] of(double[] base, BitSet support, double share) {
    double[] shape = shape(support);
    double[] y = new double[base.length];
    int[] newcomers = support.stream().filter(i -> base[i] == 0).toArray();
    double total = Vectors.sum(Vectors.select(shape, newcomers));
    double even = share * population / newcomers.length;
    for (int i : support.stream().toArray()) {

      y[i] =
          base[i] != 0
              ? base[i] * (newcomers.length == 0 ? 1 : 1 - share)
              : shape[i] > 0 ? share * population * shape[i] / total : even;
    }
    return y;
  }

  /** The time spent in each infected variable by those whom one infective of every kind infects. */
  private double[] shape(BitSet support) {
    double[] shape = new double[steady.size()];
    if (infection == null) {
      return shape;
    }
    int[] variables = infection.variables();
    Sparse f = infection.f();
    double[] entering = new double[variables.length];
    for (int i = 0; i < entering.length; i++) {
      for (int q = f.start()[i]; support.get(variables[i]) && q < f.start()[i + 1]; q++) {
        entering[i] += Double.isFinite(f.value()[q]) ? f.value()[q] : 1;
      }
    }
    double[] stay = infection.stay(entering);
    for (int i = 0; i < variables.length; i++) {
      shape[variables[i]] = stay[i];
    }
    return shape;
  }
}
