package epigraph.papers;

import epigraph.Delay;
import epigraph.Model;
import epigraph.Series;
import epigraph.State;
import epigraph.Trajectory;
import epigraph.TransmissionGraph;
import epigraph.internal.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What the systems of Song and of Wang share, and their Lyapunov functions. New infections in group
 * k are the sum of β f(S, I) over its links; the share Q of them becomes infectious, and is removed
 * at the rate m h(I).
 */
final class Latent {
  /** A pair in which group j infects group k. */
  record Link(int k, int j, double beta, DoubleBinaryOperator f) {
    double rate(double[] s, double[] i) {
      return beta * f.applyAsDouble(s[k], i[j]);
    }
  }

  private final Model model;
  private final List<Link> links;
  private final List<DoubleBinaryOperator> own;
  private final List<DoubleUnaryOperator> removal;
  private final double[] m;
  private final List<String> stages;
  private final boolean waits;
  private final boolean lags;

  /**
   * Reads a model of the right form.
   *
   * @param own f of each group with itself, linked or not
   * @param removal h of each group
   * @param rate the formula of m
   */
  Latent(
      Model model,
      List<Link> links,
      IntFunction<DoubleBinaryOperator> own,
      IntFunction<DoubleUnaryOperator> removal,
      String rate) {
    this.model = model;
    this.links = links;
    int n = model.groups().size();
    this.own = IntStream.range(0, n).mapToObj(own).toList();
    this.removal = IntStream.range(0, n).mapToObj(removal).toList();
    m = Form.inGroups(model, "I", rate);
    stages = stages(model);
    waits = model.compartments().contains("E");
    lags = Form.lags(model, "latency");
  }

  /** The compartments y1, y2 and so on of a chain. */
  static List<String> stages(Model model) {
    return model.compartments().stream().filter(c -> c.startsWith("y")).toList();
  }

  Model model() {
    return model;
  }

  List<Link> links() {
    return links;
  }

  /** f of a group with itself as a function of S, at a fixed I. */
  DoubleUnaryOperator ofSusceptible(int k, double infectious) {
    return s -> own.get(k).applyAsDouble(s, infectious);
  }

  DoubleUnaryOperator removal(int k) {
    return removal.get(k);
  }

  double removalRate(int k) {
    return m[k];
  }

  boolean hasMemory() {
    return waits || lags;
  }

  /** The latency of each group, weighted by the chance to live through it. */
  private List<Delay> latencies() {
    double[] delta = model.values("delta");
    return IntStream.range(0, m.length)
        .mapToObj(k -> model.delay("latency", k, k).withDeaths(delta[k]))
        .toList();
  }

  /** Q in each group. */
  double[] survivors() {
    if (hasMemory()) {
      return latencies().stream().mapToDouble(Delay::mass).toArray();
    }
    String share = stages.isEmpty() ? "Q" : "1 / (1 + delta * b)^" + stages.size();
    return Form.inGroups(model, "I", share);
  }

  /** The graph of β f(S*, I*), each row times its Q unless it is to be as printed. */
  TransmissionGraph graph(boolean printed) {
    State rest = Lyapunov.endemic(model);
    double[] s = rest.values("S");
    double[] i = rest.values("I");
    double[] q = survivors();
    double[][] weights = new double[m.length][m.length];
    links.forEach(link -> weights[link.k][link.j] = (printed ? 1 : q[link.k]) * link.rate(s, i));
    return TransmissionGraph.of(model.groups(), weights);
  }

  /**
   * The sum of ω / m times the infectious and, unless as printed, the latent who will become so.
   */
  Series diseaseFree(Trajectory run, boolean printed) {
    // New infections enter E before the latent die, and the other systems after.
    double[] left = model.nextGeneration().leftVector();
    double[] q = survivors();
    double[] raw = Lyapunov.vector(m.length, k -> waits ? left[k] / q[k] : left[k]);
    double total = Lyapunov.sum(raw, k -> m[k]);
    double[] weights = Lyapunov.vector(m.length, k -> raw[k] / total);
    List<String> counted = new ArrayList<>(printed ? List.of() : stages);
    counted.add("I");
    MemoryIntegrals memory = new MemoryIntegrals(run, lags);
    List<Delay> latencies = hasMemory() && !printed ? latencies() : List.of();
    for (Link link : latencies.isEmpty() ? List.<Link>of() : links) {
      memory.add(weights[link.k], () -> latencies.get(link.k), link::rate);
    }
    double[] first = waits && !printed ? run.at(0).values("E") : new double[m.length];
    return run.series(
        printed ? "V0 as printed" : "V0",
        t -> {
          State now = run.at(t);
          double sum = memory.at(t);
          for (String compartment : counted) {
            double[] people = now.values(compartment);
            sum += Lyapunov.sum(weights, k -> people[k]);
          }
          return sum + Lyapunov.sum(first, k -> weights[k] * latencies.get(k).survival(t));
        });
  }

  /** The sum of the groups' functionals, under the tree weights of {@link #graph}. */
  Series endemic(Trajectory run, boolean printed) {
    Require.that(
        !waits,
        "The endemic functional takes logarithms of past infections, and this system has none"
            + " before t = 0. Run the limiting system, from limitBuilder().");
    double[] weights = graph(printed).treeWeights();
    double[] q = survivors();
    State rest = model.endemicEquilibrium();
    double[] restS = rest.values("S");
    double[] restI = rest.values("I");
    for (int k = 0; k < m.length; k++) {
      Require.positive(
          own.get(k).applyAsDouble(restS[k], restI[k]),
          "The functional divides by f of the group "
              + model.groups().get(k)
              + " with itself, which");
    }
    MemoryIntegrals memory = new MemoryIntegrals(run, true);
    List<Delay> latencies = lags ? latencies() : List.of();
    for (Link link : lags ? links : List.<Link>of()) {
      double level = link.rate(restS, restI);
      memory.add(
          weights[link.k],
          () -> latencies.get(link.k),
          (s, i) -> Lyapunov.volterra(link.rate(s, i), level));
    }
    memory.requireFinite();
    return run.series(
        printed ? "V as printed" : "V",
        t -> {
          State now = run.at(t);
          double[] s = now.values("S");
          double[] i = now.values("I");
          IntToDoubleFunction group =
              k ->
                  q[k] * Lyapunov.integral(ofSusceptible(k, restI[k]), s[k], restS[k])
                      + Lyapunov.integral(removal(k), i[k], restI[k]);
          return Lyapunov.sum(weights, group)
              + memory.at(t)
              + stages.stream().mapToDouble(y -> Lyapunov.volterra(now, rest, y, weights)).sum();
        });
  }
}
