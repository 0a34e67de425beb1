package epigraph.internal.compile;

import epigraph.internal.Text;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Values;
import epigraph.internal.linear.Sparse;
import java.util.Arrays;
import java.util.List;

/**
 * Runs a model's compiled formulas. It holds the last evaluation, so it belongs to one thread.
 * Every question is about that evaluation, in any order, and is refused before the first.
 */
public final class Evaluator {
  private final CompiledCode code;
  private final Routine routine;
  private final Channels channels;
  private final int size;
  private final double[] w;
  private double time;
  private ChainRule chain;
  private int[] outputs;
  private boolean evaluated;
  private boolean differentiated;

  Evaluator(CompiledCode code, Values[] values, Channels channels, int size, double[] held) {
    this.code = code;
    this.channels = channels;
    this.size = size;
    routine = code.routine().with(values);
    w = new double[code.workspace()];
    System.arraycopy(held, 0, w, size, held.length);
    routine.constants(0, w);
  }

  /** Evaluates at the state that begins y and the channels' values; the rates begin out. */
  public boolean evaluate(double t, double[] y, double[] lags, double[] out) {
    time = t;
    evaluated = true;
    differentiated = false;

    int[] addresses = channels.addresses();
    int[] sources = channels.sources();
    for (int i = 0; i < addresses.length; i++) {
      w[addresses[i]] = lags[sources[i]];
    }
    return routine.evaluate(t, y, w, out) || routine.evaluate(t, clipped(y), w, out);
  }

  /** A trial state a little below zero has no square root; take it as zero. */
  private double[] clipped(double[] y) {
    return Arrays.stream(y, 0, size).map(value -> Math.max(value, 0)).toArray();
  }

  private void requireEvaluated() {
    if (!evaluated) {
      throw new IllegalStateException("Nothing has been evaluated yet.");
    }
  }

  /** An entry of the workspace, such as a channel's input or one side of a flow. */
  public double get(int address) {
    requireEvaluated();
    return w[address];
  }

  /** The exact Jacobian of (f, u) in (y, L) at the last evaluation. */
  public Sparse jacobian() {
    differentiate();
    return chain.rows(outputs);
  }

  private void differentiate() {
    requireEvaluated();
    if (differentiated) {
      return;
    }
    List<Channel> list = channels.list();
    if (chain == null) {
      chain = new ChainRule(w.length, size + list.size());
      outputs = new int[size + list.size()];
      Arrays.setAll(outputs, i -> i < size ? code.rates() + i : list.get(i - size).input());
    }
    chain.reset();
    for (int i = 0; i < size; i++) {
      chain.input(i, i);
    }
    for (int i = 0; i < channels.addresses().length; i++) {
      chain.input(channels.addresses()[i], size + channels.sources()[i]);
    }
    routine.differentiate(time, w, chain);
    differentiated = true;
  }

  /** The gradients in (y, L) of entries of the workspace at the last evaluation. */
  public Sparse gradients(int[] addresses) {
    differentiate();
    return chain.rows(addresses);
  }

  /** The flow with the largest rate at the last evaluation, NaN first, in words with that rate. */
  public String worstFlow() {
    requireEvaluated();
    String worst = "no flow has a rate";
    double largest = -1;
    for (CompiledFlow flow : code.flows()) {
      Compartment end = flow.to() == null ? flow.from() : flow.to();
      for (int k = 0; k < end.size() && !Double.isNaN(largest); k++) {
        double rate = w[(flow.to() == null ? flow.out() : flow.in()) + k];
        if (!(Math.abs(rate) <= largest)) {
          largest = Math.abs(rate);
          String spread = Double.isNaN(rate) ? ", or in one that it sums over" : "";
          String group = end.size() == 1 ? "" : " in group " + end.groups().get(k) + spread;
          String formula =
              flow.transition().text().rate() == null
                  ? ""
                  : ", " + Text.quote(flow.transition().text().rate()) + ",";
          worst =
              flow.transition().text().label()
                  + formula
                  + " has the rate "
                  + Text.number(rate)
                  + group;
        }
      }
    }
    return worst;
  }
}
