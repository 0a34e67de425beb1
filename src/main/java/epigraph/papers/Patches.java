package epigraph.papers;

import epigraph.Delay;
import epigraph.Model;
import epigraph.Series;
import epigraph.State;
import epigraph.Trajectory;
import epigraph.TransmissionGraph;
import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Require;
import epigraph.internal.linear.Graphs;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Perron;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Any of Muroya's systems read as (1.6): its threshold, its weights and its functionals. */
final class Patches {
  /**
   * Policy iteration ends in a few rounds; this only guards against rounding that makes it cycle.
   */
  private static final int MOST_POLICIES = 1000;

  /** A weight above this comes from a matrix whose radius is 1 to rounding, and proves nothing. */
  private static final double LARGEST_WEIGHT = 1e12;

  /**
   * The chosen row gives u - 1. The other is worse only by this margin, so that ties do not cycle.
   */
  private static final double MARGIN = 0.5;

  private final Model model;
  private final int count;
  private final boolean relapses;
  private final double[][] beta;
  private final double[][] l;
  private final double[][] m;
  private final double[] leavingS;
  private final double[] leavingI;

  Patches(Model model) {
    this.model = model;
    count = model.groups().size();
    relapses = relapses(model);
    beta = model.matrix("beta");
    l = model.matrix("l");
    m = model.matrix("m");
    double[] mu1 = model.values("mu1");
    double[] mu2 = model.values("mu2");
    double[] gamma = model.values("gamma");
    leavingS = Lyapunov.vector(count, k -> mu1[k] + departures(l, k));
    leavingI =
        Lyapunov.vector(
            count,
            k -> mu2[k] + gamma[k] * (relapses ? 1 - relapse(k).mass() : 1) + departures(m, k));
  }

  /** Whether relapse is a flow of its own, as in (1.4) and (1.5). */
  static boolean relapses(Model model) {
    return Form.lags(model, "p");
  }

  private Delay relapse(int k) {
    return model.delay("p", k, k).withDeaths(model.values("mu3")[k]);
  }

  private double departures(double[][] rates, int k) {
    return IntStream.range(0, count).mapToDouble(j -> j == k ? 0 : rates[j][k]).sum();
  }

  /** μ1 plus the rate at which the susceptible leave the patch. */
  double leavingS(int k) {
    return leavingS[k];
  }

  /** μ2 + γ - κ plus the rate at which the infectious leave the patch. */
  double leavingI(int k) {
    return leavingI[k];
  }

  /** The rate at which the susceptible of j move to another patch k. */
  double travelS(int k, int j) {
    return k == j ? 0 : l[k][j];
  }

  /** The same for the infectious. */
  double travelI(int k, int j) {
    return k == j ? 0 : m[k][j];
  }

  /** The infections and arrivals in k for each infective in j, at an equilibrium. */
  Lyapunov.Entries gains(State rest) {
    double[] s = rest.values("S");
    double[] i = rest.values("I");
    double[] g = Lyapunov.infectivities(model, rest);
    return (k, j) -> beta[k][j] * s[k] * (i[j] > 0 ? g[j] / i[j] : 1) + travelI(k, j);
  }

  /** The matrix whose row k, times u, is what (1.16) takes from u[k]. */
  private Sparse rateRatios(Lyapunov.Entries gains, double[] leaving) {
    for (int k = 0; k < count; k++) {
      Require.positive(leaving[k], "The rate of leaving the patch " + model.groups().get(k));
    }
    return Sparse.of(Lyapunov.matrix(count, (k, j) -> gains.at(j, k) / leaving[k]));
  }

  private Sparse infectionRatios() {
    return rateRatios(gains(model.diseaseFreeState()), leavingI);
  }

  /** (1.13), as the largest radius of the matrix's irreducible blocks. */
  double threshold() {
    Sparse matrix = infectionRatios();
    return Graphs.components(matrix).stream()
        .mapToDouble(
            block -> Perron.of(matrix.select(block, block), Sparse.identity(block.length)).radius())
        .max()
        .orElseThrow();
  }

  double[] perronWeights() {
    return Perron.vector(infectionRatios(), threshold());
  }

  /**
   * Decides (1.16). It asks for u ≥ P u and u > M u, with P and M not negative and P of radius
   * below 1. That is solvable just when every matrix T that takes each row from P or from M has a
   * radius below 1. Policy iteration on u = 1 + max(P u, M u) ends at such a u, or at a T for which
   * u = 1 + T u has no positive solution.
   */
  Optional<double[]> diseaseFreeWeights() {
    Sparse[] choices = {infectionRatios(), rateRatios(this::travelS, leavingS)};
    int[] policy = new int[count];
    for (int round = 0; round < MOST_POLICIES; round++) {
      Interrupts.check();
      Sparse.Builder rows = new Sparse.Builder(count, count);
      for (int k = 0; k < count; k++) {
        rows.addRow(choices[policy[k]], k, 1);
        rows.endRow();
      }
      Lu lu = Lu.onDiagonal(Sparse.identity(count).plus(-1, rows.build()));
      double[] u = lu.singular() ? new double[count] : lu.solve(Lyapunov.vector(count, k -> 1));
      if (!Arrays.stream(u).allMatch(entry -> entry > 0 && entry < LARGEST_WEIGHT)) {
        return Optional.empty();
      }
      double[][] products = {choices[0].times(u), choices[1].times(u)};
      int[] worse = Vectors.where(count, k -> products[1 - policy[k]][k] > u[k] - MARGIN);
      if (worse.length == 0) {
        double total = Vectors.sum(u);
        return Optional.of(Lyapunov.vector(count, k -> u[k] / total));
      }
      Arrays.stream(worse).forEach(k -> policy[k] = 1 - policy[k]);
    }
    throw new EpigraphException(
        "The search for the vector of (1.16) did not end. Check the model for negative rates.");
  }

  /** Its tree weights are the v of (1.18), the only vector that meets the second line of (1.17). */
  TransmissionGraph graph() {
    State rest = Lyapunov.endemic(model);
    Lyapunov.Entries gains = gains(rest);
    double[] i = rest.values("I");
    return Lyapunov.graph(model.groups(), (k, j) -> gains.at(k, j) * i[j]);
  }

  /** The left side of (1.19). */
  double balance(double[] v, int k) {
    return v[k] * leavingS[k] - Lyapunov.sum(v, j -> travelS(j, k));
  }

  /** The first patch in which (1.19) fails, or -1. */
  int firstFailure(double[] v) {
    return IntStream.range(0, count)
        .filter(k -> balance(v, k) < -Checklist.ROUNDING * v[k] * leavingS[k])
        .findFirst()
        .orElse(-1);
  }

  /** W and U are one formula, around either state. */
  Series lyapunov(Trajectory run, String name, double[] weights, State rest) {
    double[] restS = rest.values("S");
    double[] restI = rest.values("I");
    double[] gamma = model.values("gamma");
    MemoryIntegrals memory = new MemoryIntegrals(run, true);
    for (int source = 0; source < count; source++) {
      int j = source;
      DoubleUnaryOperator g = model.function("G", j);
      double level = g.applyAsDouble(restI[j]);
      MemoryIntegrals.Term infectious = (s, i) -> Lyapunov.volterra(i[j], restI[j]);
      for (int k = 0; k < count; k++) {
        int to = k;
        memory.add(
            weights[k] * beta[k][j] * restS[k],
            () -> model.delay("f", to, j),
            (s, i) -> Lyapunov.volterra(g.applyAsDouble(i[j]), level));
        memory.add(
            weights[k] * l[k][j],
            () -> model.delay("g", to, j),
            (s, i) -> Lyapunov.volterra(s[j], restS[j]));
        memory.add(weights[k] * m[k][j], () -> model.delay("g", to, j), infectious);
      }
      memory.add(relapses ? weights[j] * gamma[j] : 0, () -> relapse(j), infectious);
    }
    memory.requireFinite();
    return run.series(
        name,
        t -> {
          State now = run.at(t);
          return Lyapunov.volterra(now, rest, "S", weights)
              + Lyapunov.volterra(now, rest, "I", weights)
              + memory.at(t);
        });
  }
}
