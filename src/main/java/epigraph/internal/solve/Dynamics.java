package epigraph.internal.solve;

import epigraph.internal.compile.Channel;
import epigraph.internal.compile.Evaluator;
import epigraph.internal.delay.Kernel;
import epigraph.internal.linear.Sparse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The system that the steppers see. Its state is the model's, then the counts, then the stages of
 * the channels whose Erlang laws make exact chains. The other channels are left to {@link Memory}.
 */
final class Dynamics {
  /** A channel as stages x with x' = rate (before - x) - mu x; its value is the last stage. */
  record Stages(int channel, int input, int first, int end, double rate, double loss) {}

  private final Problem problem;
  private final int variables;
  private final int outputs;
  private final int size;
  private final Stages[] chains;
  private final int[] remembered;
  private final int[] inputs;
  private final int[] counts;
  private final double[] lags;
  private final double[] gains;
  private final double[] losses;
  private final double[] before;
  private Evaluator evaluator;

  Dynamics(Problem problem) {
    this.problem = problem;
    variables = problem.equations().size();
    outputs = problem.outputs();
    List<Channel> channels = problem.equations().channels();
    List<Stages> found = new ArrayList<>();
    Map<Kernel, List<Integer>> byKernel = new LinkedHashMap<>();
    int next = outputs;
    boolean constantPast = problem.hasConstantPast();
    for (int c = 0; c < channels.size(); c++) {
      Channel channel = channels.get(c);
      Kernel kernel = channel.kernel();
      int stages = channel.waits() || constantPast ? kernel.law().stages() : 0;
      if (stages > 0) {
        double rate = stages / kernel.law().mean();
        found.add(new Stages(c, channel.input(), next, next + stages, rate, rate + kernel.mu()));
        next += stages;
      } else {
        byKernel.computeIfAbsent(kernel, unused -> new ArrayList<>()).add(c);
      }
    }
    size = next;
    chains = found.toArray(new Stages[0]);
    remembered = byKernel.values().stream().flatMap(List::stream).mapToInt(c -> c).toArray();
    inputs = Arrays.stream(remembered).map(c -> channels.get(c).input()).toArray();
    counts = problem.counter().addresses();
    lags = new double[channels.size()];
    gains = new double[size];
    losses = new double[size];
    before = new double[size];
    for (Stages chain : chains) {
      Arrays.fill(gains, chain.first, chain.end, chain.rate);
      Arrays.fill(losses, chain.first, chain.end, chain.loss);
    }
  }

  int size() {
    return size;
  }

  Stages[] chains() {
    return chains;
  }

  /** The numbers of the channels that need a memory, those of one kernel side by side. */
  int[] remembered() {
    return remembered;
  }

  Evaluator evaluator() {
    return evaluator;
  }

  /** Takes up the parameters that are in force at a time. */
  void switchTo(double t) {
    if (evaluator == null || !problem.equations().model().schedule().changes().isEmpty()) {
      evaluator = problem.equations().evaluator(t);
    }
  }

  /**
   * Writes the rates of change, and says whether all are finite. The remembered channel c has its
   * value in {@code values}, and gets its input in {@code entering}, at {@code c * NODES + node}.
   */
  boolean evaluate(
      double t, double[] x, double[] out, double[] values, double[] entering, int node) {
    for (Stages chain : chains) {
      lags[chain.channel] = x[chain.end - 1];
    }
    for (int c = 0; c < remembered.length; c++) {
      lags[remembered[c]] = values[c * Radau.NODES + node];
    }
    boolean finite = evaluator.evaluate(t, x, lags, out);
    for (int c = 0; c < inputs.length; c++) {
      entering[c * Radau.NODES + node] = evaluator.get(inputs[c]);
    }
    for (int i = variables; i < outputs; i++) {
      out[i] = 0;
      for (int address : counts) {
        out[i] += evaluator.get(address + i - variables);
      }
    }
    if (chains.length > 0) {
      advanceChains(x, out);
    }
    return finite;
  }

  private void advanceChains(double[] x, double[] out) {
    System.arraycopy(x, outputs - 1, before, outputs, size - outputs);
    for (Stages chain : chains) {
      before[chain.first] = evaluator.get(chain.input);
    }
    for (int i = outputs; i < size; i++) {
      out[i] = gains[i] * before[i] - losses[i] * x[i];
    }
  }

  /**
   * The Jacobian of the rates and the remembered inputs, in the state and the remembered values.
   */
  Sparse jacobian() {
    Sparse model = evaluator.jacobian();
    int[] place = new int[model.columns()];
    Arrays.setAll(place, j -> j);
    for (Stages chain : chains) {
      place[variables + chain.channel] = chain.end - 1;
    }
    for (int c = 0; c < remembered.length; c++) {
      place[variables + remembered[c]] = size + c;
    }
    Sparse.Builder result = new Sparse.Builder(size + remembered.length, size + remembered.length);
    for (int i = 0; i < outputs; i++) {
      if (i < variables) {
        copy(model, i, 1, place, result);
      }
      for (int f = 0; i >= variables && f < counts.length; f++) {
        copy(evaluator.gradients(new int[] {counts[f] + i - variables}), 0, 1, place, result);
      }
      result.endRow();
    }
    for (Stages chain : chains) {
      copy(model, variables + chain.channel, chain.rate, place, result);
      for (int i = chain.first; i < chain.end; i++) {
        result.add(i - 1, i > chain.first ? chain.rate : 0);
        result.add(i, -chain.loss);
        result.endRow();
      }
    }
    for (int channel : remembered) {
      copy(model, variables + channel, 1, place, result);
      result.endRow();
    }
    return result.build();
  }

  /**
   * An infinite slope, as of a root at zero, is left out: Newton's method needs no exact matrix.
   */
  private static void copy(Sparse from, int row, double factor, int[] place, Sparse.Builder to) {
    for (int q = from.start()[row]; q < from.start()[row + 1]; q++) {
      to.add(
          place[from.column()[q]], Double.isFinite(from.value()[q]) ? factor * from.value()[q] : 0);
    }
  }
}
