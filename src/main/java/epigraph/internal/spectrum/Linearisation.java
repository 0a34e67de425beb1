package epigraph.internal.spectrum;

import epigraph.error.EpigraphException;
import epigraph.internal.delay.Kernel;
import epigraph.internal.linear.Graphs;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.ConservedTotals;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.system.Channel;
import epigraph.internal.system.Flow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A model near an equilibrium, as a network of linear nodes that falls apart into {@link
 * CharacteristicBlock}s. Erlang laws become their stages. A waiting compartment is the stay of its
 * input, and one member of each conserved total is minus the rest, so neither brings a root of its
 * own.
 */
final class Linearisation {
  /** Stages in all, past which only short chains are written out. */
  private static final int MOST_STAGES = 700;

  private static final int SHORT_CHAIN = 3;
  private static final double ROUNDING = 1e-14;

  /** A node is its input if instant, else the transfer of it, or without one the integral of it. */
  private record Node(
      boolean instant, TransferFunction transfer, int channel, Consumer<Sparse.Builder> input) {}

  private final SteadyRates steady;
  private final Sparse jacobian;
  private final List<Channel> channels;
  private final int n;
  private final List<Node> nodes = new ArrayList<>();
  private final int[] firstStage;
  private final Map<Integer, Integer> survivors = new HashMap<>();
  private final double[] turnover;

  /** At the state of the last call of {@link SteadyRates#rates}, whose Jacobian is given. */
  Linearisation(SteadyRates steady, Sparse jacobian) {
    this.steady = steady;
    this.jacobian = jacobian;
    n = steady.size();
    channels = steady.equations().channels();
    firstStage = new int[channels.size()];
    turnover = turnover();
    for (int i = 0; i < jacobian.rows(); i++) {
      int own = i;
      nodes.add(i < n ? rate(row -> row.addRow(jacobian, own, 1)) : instant(row -> {}));
    }
    boolean[] read = new boolean[jacobian.rows()];
    Arrays.stream(jacobian.column(), 0, jacobian.entries()).forEach(j -> read[j] = true);
    boolean few = channels.stream().mapToInt(c -> c.kernel().law().stages()).sum() <= MOST_STAGES;
    for (int c = 0; c < channels.size(); c++) {
      if (read[n + c]) {
        connect(c, few ? Integer.MAX_VALUE : SHORT_CHAIN);
      }
    }
    ConservedTotals.of(steady, false).forEach(this::conserve);
  }

  private static Node rate(Consumer<Sparse.Builder> input) {
    return new Node(false, null, -1, input);
  }

  private static Node instant(Consumer<Sparse.Builder> input) {
    return new Node(true, null, -1, input);
  }

  /** For each variable, the slopes of its flows before they cancel: the scale of their rounding. */
  private double[] turnover() {
    double[] sums = new double[n];
    for (Flow flow : steady.structure().flows()) {
      int size = flow.from() == null ? 0 : flow.from().size();
      Sparse slopes =
          steady.evaluator().gradients(IntStream.range(flow.out(), flow.out() + size).toArray());
      for (int k = 0; k < size; k++) {
        sums[flow.from().offset() + k] += Math.abs(slopes.get(k, flow.from().offset() + k));
      }
    }
    return sums;
  }

  private void connect(int c, int longest) {
    Channel channel = channels.get(c);
    int stages = channel.kernel().law().stages();
    if (stages > 0 && stages <= longest) {
      int first = nodes.size();
      double exit = stages / channel.kernel().law().mean();
      firstStage[c] = first;
      for (int k = first; k < first + stages; k++) {
        int own = k;
        nodes.add(
            rate(
                row -> {
                  row.addRow(jacobian, n + c, own == first ? 1 : 0);
                  row.add(own - 1, own == first ? 0 : exit);
                  row.add(own, -exit - channel.kernel().mu());
                }));
      }
    }
    nodes.set(n + c, output(c, TransferFunction.DelayOutput.ARRIVING));
    if (channel.waits()) {
      nodes.set(channel.from(), output(c, TransferFunction.DelayOutput.WAITING));
    }
  }

  private Node output(int c, TransferFunction.DelayOutput kind) {
    Kernel kernel = channels.get(c).kernel();
    boolean arriving = kind == TransferFunction.DelayOutput.ARRIVING;
    if (firstStage[c] == 0) {
      return kernel.law().mean() == 0
          ? instant(row -> row.addRow(jacobian, n + c, arriving ? 1 : 0))
          : new Node(
              false, new TransferFunction(kernel, kind), c, row -> row.addRow(jacobian, n + c, 1));
    }
    int stages = kernel.law().stages();
    double exit = stages / kernel.law().mean();
    double passing =
        kind == TransferFunction.DelayOutput.SURVIVING ? exit / (exit + kernel.mu()) : 1;
    return instant(
        row -> {
          for (int k = arriving ? stages - 1 : 0; k < stages; k++) {
            row.add(firstStage[c] + k, arriving ? exit : Math.pow(passing, stages - k));
          }
        });
  }

  /** Replaces one member's equation by: the total, with those on their way to it, is unchanged. */
  private void conserve(ConservedTotals.Total total) {
    int replaced =
        IntStream.concat(IntStream.of(total.row()), Arrays.stream(total.members()))
            .filter(i -> !nodes.get(i).instant && nodes.get(i).transfer == null)
            .findFirst()
            .orElseThrow(Linearisation::circle);
    Map<Integer, Double> shares = new HashMap<>();
    Arrays.stream(total.members()).forEach(i -> share(i, 1, shares));
    Map<Integer, Double> terms = new HashMap<>();
    Arrays.stream(total.members()).filter(i -> i != replaced).forEach(i -> terms.put(i, -1.0));
    shares.values().removeIf(share -> share == 0);
    shares.forEach((c, share) -> terms.put(survivors.computeIfAbsent(c, this::survivor), -share));
    nodes.set(replaced, instant(row -> terms.forEach(row::add)));
  }

  /** Adds what each lag, and each lag inside it, gives to a row of the Jacobian. */
  private void share(int row, double weight, Map<Integer, Double> shares) {
    for (int q = jacobian.start()[row]; q < jacobian.start()[row + 1]; q++) {
      int c = jacobian.column()[q] - n;
      if (c >= 0 && !channels.get(c).waits()) {
        double part = weight * jacobian.value()[q];
        shares.merge(c, part, Double::sum);
        share(n + c, part * channels.get(c).kernel().mass(), shares);
      }
    }
  }

  private int survivor(int c) {
    nodes.add(output(c, TransferFunction.DelayOutput.SURVIVING));
    return nodes.size() - 1;
  }

  private static EpigraphException circle() {
    return new EpigraphException(
        "Stability cannot be judged where people go round a circle of waitings alone. Write one of"
            + " them as a flow().");
  }

  /** The real part left of which some delay has no transform; minus infinity if there is none. */
  double edge() {
    return nodes.stream()
        .filter(node -> node.transfer != null)
        .mapToDouble(node -> node.transfer.abscissa())
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /** The inputs of all nodes, with the instant ones substituted away. */
  private Sparse links() {
    int size = nodes.size();
    Sparse.Builder inputs = new Sparse.Builder(size, size);
    Sparse.Builder values = new Sparse.Builder(size, size);
    for (int i = 0; i < size; i++) {
      Node node = nodes.get(i);
      node.input.accept(node.instant ? values : inputs);
      values.add(i, node.instant ? 0 : 1);
      inputs.endRow();
      values.endRow();
    }
    Sparse value = values.build();
    for (int pass = 0; pass < 20; pass++) {
      if (Arrays.stream(value.column(), 0, value.entries()).noneMatch(j -> nodes.get(j).instant)) {
        return inputs.build().times(value);
      }
      value = value.times(value);
    }
    throw circle();
  }

  /** The strongly connected parts that have roots. The model's roots are theirs together. */
  List<CharacteristicBlock> loops(double[] y) {
    boolean[] absent = new boolean[nodes.size()];
    for (int i = 0; i < n; i++) {
      absent[i] = steady.isInfected(i) && y[i] == 0;
    }
    for (int c = 0; c < firstStage.length; c++) {
      if (firstStage[c] > 0 && channels.get(c).waits()) {
        absent[firstStage[c]] = absent[channels.get(c).from()];
      }
    }
    Sparse links = links();
    List<CharacteristicBlock> loops = new ArrayList<>();
    for (int[] members : Graphs.components(links)) {
      Node first = nodes.get(members[0]);
      boolean alone = members.length == 1 && links.get(members[0], members[0]) == 0;
      if (first.instant || alone && first.transfer != null) {
        continue;
      }
      double[] rates =
          Arrays.stream(members)
              .mapToDouble(i -> Math.abs(links.get(i, i)) + (i < n ? turnover[i] : 0))
              .toArray();
      loops.add(
          new CharacteristicBlock(
              links.select(members, members),
              Arrays.stream(members)
                  .mapToObj(i -> nodes.get(i).transfer)
                  .toArray(TransferFunction[]::new),
              Arrays.stream(members).map(i -> nodes.get(i).channel).toArray(),
              ROUNDING * Vectors.norm(rates),
              Arrays.stream(members).anyMatch(i -> absent[i])));
    }
    return loops;
  }
}
