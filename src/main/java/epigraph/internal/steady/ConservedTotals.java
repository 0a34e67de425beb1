package epigraph.internal.steady;

import epigraph.internal.compile.Channel;
import epigraph.internal.compile.CompiledFlow;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.FlowKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;

/**
 * The totals that a model conserves, those in transit included. Candidates are single variables,
 * the sets that flows link, each group, and everything; one counts if its rates cancel at two
 * arbitrary states. An equilibrium is fixed only once these totals are given.
 */
public final class ConservedTotals {
  /**
   * One conserved total: the sum of its members, plus weights times the inputs of channels.
   *
   * @param row the member whose own equation follows from the others, so the total can replace it
   */
  public record Total(int[] members, int row, int[] inputs, double[] weights) {}

  private final SteadyRates steady;
  private final boolean[] active;
  private final double[][] rates = new double[2][];
  private final double[][] traffic = new double[2][];
  private final boolean[] taken;
  private final List<Total> found = new ArrayList<>();
  private final int[] parent;
  private SteadyPoint probed;

  private ConservedTotals(SteadyRates steady, boolean diseaseFree) {
    this.steady = steady;
    int n = steady.size();
    active = new boolean[n];
    taken = new boolean[n];
    parent = new int[n];
    SplittableRandom random = new SplittableRandom(1);
    for (int probe = 0; probe < 2; probe++) {
      double[] y = new double[n];
      for (int i = 0; i < n; i++) {
        active[i] = !diseaseFree || !steady.isInfected(i);
        y[i] = active[i] ? random.nextDouble(0.1, 0.3) * (probe == 0 ? 1 : 1e4) : 0;
        parent[i] = i;
      }
      for (Channel channel : steady.compiled().channels()) {
        if (channel.waits() && channel.kernel().law().mean() == 0) {
          y[channel.from()] *= SteadyRates.SHORTEST_STAY;
        }
      }
      probed = steady.at(y);
      rates[probe] = probed.rates();
      traffic[probe] = probed.grossFlows();
    }
  }

  /** The totals of the whole model, or of the model without its infected. */
  public static List<Total> of(SteadyRates steady, boolean diseaseFree) {
    return new ConservedTotals(steady, diseaseFree).find();
  }

  private List<Total> find() {
    int n = steady.size();
    steady.compiled().flows().forEach(this::link);
    int[] group = new int[n];
    for (Compartment c : steady.model().compartments()) {
      for (int k = 0; k < c.size(); k++) {
        group[c.offset() + k] = k;
      }
    }
    boolean[] left = active.clone();
    test(i -> i, active.clone());
    test(this::root, left);
    test(i -> group[i], left);
    test(i -> 0, left);
    return found;
  }

  private int root(int i) {
    int root = i;
    while (parent[root] != root) {
      parent[root] = parent[parent[root]];
      root = parent[root];
    }
    return root;
  }

  private void join(int a, int b) {
    if (active[a] && active[b]) {
      parent[root(a)] = root(b);
    }
  }

  private void link(CompiledFlow flow) {
    if (flow.from() == null || flow.to() == null) {
      return;
    }
    int from = flow.from().offset();
    int to = flow.to().offset();
    if (flow.is(FlowKind.MIGRATION)) {
      Sparse links = steady.compiled().links(flow.transition().text().rate());
      for (int k = 0; k < links.rows(); k++) {
        for (int q = links.start()[k]; q < links.start()[k + 1]; q++) {
          join(to + k, from + links.column()[q]);
        }
      }
      return;
    }
    int[] sources = Vectors.where(flow.from().size(), k -> probed.value(flow.out() + k) != 0);
    int[] targets = Vectors.where(flow.to().size(), k -> probed.value(flow.in() + k) != 0);
    boolean byGroup = flow.transition().ends().in() == flow.transition().ends().out();
    for (int i = 0; targets.length > 0 && i < sources.length; i++) {
      join(from + sources[i], to + (byGroup ? sources[i] : targets[0]));
    }
    for (int i = 0; !byGroup && sources.length > 0 && i < targets.length; i++) {
      join(from + sources[0], to + targets[i]);
    }
  }

  /**
   * Tests the sets into which a labelling splits the open variables, and closes those that pass.
   */
  private void test(IntUnaryOperator label, boolean[] open) {
    int n = open.length;
    double[] sums = new double[4 * n];
    for (int i = 0; i < n; i++) {
      for (int probe = 0; open[i] && probe < 2; probe++) {
        sums[4 * label.applyAsInt(i) + 2 * probe] += rates[probe][i];
        sums[4 * label.applyAsInt(i) + 2 * probe + 1] += traffic[probe][i];
      }
    }
    Map<Integer, List<Integer>> conserved = new TreeMap<>();
    for (int i = 0; i < n; i++) {
      int at = 4 * label.applyAsInt(i);
      if (open[i]
          && Math.abs(sums[at]) <= 1e-14 * sums[at + 1]
          && Math.abs(sums[at + 2]) <= 1e-14 * sums[at + 3]) {
        conserved.computeIfAbsent(at, unused -> new ArrayList<>()).add(i);
        open[i] = false;
      }
    }
    Sparse jacobian =
        conserved.isEmpty() || steady.compiled().lagDepth() == 0 ? null : probed.openJacobian();
    conserved.values().forEach(members -> add(members, jacobian));
  }

  private void add(List<Integer> members, Sparse jacobian) {
    Optional<Integer> row =
        members.stream().filter(i -> !taken[i]).min(Comparator.comparing(steady::isInfected));
    if (row.isEmpty()) {
      return;
    }
    taken[row.get()] = true;
    Map<Integer, Double> shares = new TreeMap<>();
    for (int i : jacobian == null ? List.<Integer>of() : members) {
      for (int q = jacobian.start()[i]; q < jacobian.start()[i + 1]; q++) {
        shares.merge(jacobian.column()[q] - steady.size(), jacobian.value()[q], Double::sum);
      }
    }
    List<Channel> channels = steady.compiled().channels();
    shares
        .entrySet()
        .removeIf(e -> e.getKey() < 0 || e.getValue() == 0 || channels.get(e.getKey()).waits());
    double[] weights =
        shares.entrySet().stream()
            .mapToDouble(
                e -> e.getValue() * channels.get(e.getKey()).kernel().measure().integrate(u -> u))
            .toArray();
    int[] inputs = shares.keySet().stream().mapToInt(c -> channels.get(c).input()).toArray();
    found.add(new Total(members.stream().mapToInt(i -> i).toArray(), row.get(), inputs, weights));
  }

  /** The totals' values at a state that has always been as it is. */
  public static double[] values(List<Total> totals, SteadyPoint point) {
    double[] values = new double[totals.size()];

    for (int i = 0; i < values.length; i++) {
      Total total = totals.get(i);
      values[i] = Vectors.sum(Vectors.select(point.state(), total.members));
      for (int c = 0; c < total.inputs.length; c++) {
        values[i] += total.weights[c] * point.value(total.inputs[c]);
      }
    }
    return values;
  }
}
