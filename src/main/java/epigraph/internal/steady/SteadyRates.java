package epigraph.internal.steady;

import epigraph.error.EpigraphException;
import epigraph.internal.delay.Kernel;
import epigraph.internal.formula.Compartment;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.system.Channel;
import epigraph.internal.system.Equations;
import epigraph.internal.system.Evaluator;
import epigraph.internal.system.Flow;
import epigraph.internal.system.Structure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hipparchus.complex.Complex;

/**
 * A model's rates when the state has always been as it is. A lag is then its input times its
 * kernel's mass, and a waiting acts as the constant rate that gives the same stay and the same
 * share of arrivals. The zeros of these rates are the equilibria. One instance serves one thread.
 */
public final class SteadyRates {
  /** The stay that stands for a delay of zero. */
  public static final double SHORTEST_STAY = 1e-30;

  private final Equations equations;
  private final double time;
  private final Evaluator evaluator;
  private final List<Channel> channels;
  private final double[] gains;
  private final double[] lags;
  private final boolean[] infected;
  private final int n;
  private Sparse lift;

  /** With the parameters, and the value of t, of the given time. */
  public SteadyRates(Equations equations, double time) {
    this.equations = equations.frozenAt(time);
    this.time = time;
    evaluator = this.equations.evaluator(time);
    channels = this.equations.channels();
    n = equations.size();
    lags = new double[channels.size()];
    gains = new double[lags.length];
    Map<Kernel, Double> stays = new HashMap<>();
    for (int c = 0; c < gains.length; c++) {
      Kernel kernel = channels.get(c).kernel();
      gains[c] = kernel.mass();
      if (channels.get(c).waits()) {
        gains[c] /=
            stays.computeIfAbsent(
                kernel, k -> Math.max(SHORTEST_STAY, k.stay(Complex.ZERO).getReal()));
      }
    }
    infected = equations.structure().mark(Compartment::infected);
  }

  /** The model, without its interventions. */
  public Equations equations() {
    return equations;
  }

  /** The compiled model. */
  public Structure structure() {
    return equations.structure();
  }

  /** The evaluator, which holds the last call of {@link #rates}. */
  public Evaluator evaluator() {
    return evaluator;
  }

  /** The length of the state vector. */
  public int size() {
    return n;
  }

  /** Whether a variable belongs to an infected compartment. */
  public boolean isInfected(int variable) {
    return infected[variable];
  }

  /** A copy of the state without its infected. */
  public double[] withoutInfected(double[] y) {
    double[] result = y.clone();
    for (int i = 0; i < n; i++) {
      result[i] = infected[i] ? 0 : y[i];
    }
    return result;
  }

  /** The rates of change, which may be NaN. */
  public double[] rates(double[] y) {
    double[] rates = new double[n];
    for (int pass = 0; pass <= structure().depth(); pass++) {
      for (int c = 0; c < lags.length; c++) {
        Channel channel = channels.get(c);
        lags[c] =
            gains[c]
                * (channel.waits()
                    ? y[channel.from()]
                    : pass == 0 ? 0 : evaluator.get(channel.input()));
      }
      evaluator.evaluate(time, y, lags, rates);
    }
    return rates;
  }

  /** The rates of change, or an error that names the flow that has none. */
  public double[] finiteRates(double[] y) {
    double[] rates = rates(y);
    if (!Double.isFinite(Vectors.norm(rates))) {
      throw new EpigraphException(
          "At this state "
              + evaluator.worstFlow()
              + ". Look there for a division by zero, such as by an empty group.");
    }
    return rates;
  }

  /** For each variable, the sum of the sizes of its flows at the last call of {@link #rates}. */
  public double[] traffic() {
    double[] traffic = new double[n];
    for (Flow flow : structure().flows()) {
      for (int k = 0; flow.from() != null && k < flow.from().size(); k++) {
        traffic[flow.from().offset() + k] += Math.abs(evaluator.get(flow.out() + k));
      }
      for (int k = 0; flow.to() != null && k < flow.to().size(); k++) {
        traffic[flow.to().offset() + k] += Math.abs(evaluator.get(flow.in() + k));
      }
    }
    return traffic;
  }

  /** The Jacobian at the last call of {@link #rates}. */
  public Sparse jacobian() {
    Sparse full = evaluator.jacobian();
    if (channels.isEmpty()) {
      return full;
    }
    Sparse inputs = null;
    for (int pass = 0; pass <= structure().depth(); pass++) {
      Sparse.Builder builder = new Sparse.Builder(full.rows(), n);
      for (int i = 0; i < full.rows(); i++) {
        if (i < n) {
          builder.add(i, 1);
        } else if (channels.get(i - n).waits()) {
          builder.add(channels.get(i - n).from(), gains[i - n]);
        } else if (inputs != null) {
          builder.addRow(inputs, i, gains[i - n]);
        }
        builder.endRow();
      }
      lift = builder.build();
      inputs = full.times(lift);
    }
    return new Sparse(n, n, inputs.start(), inputs.column(), inputs.value());
  }

  /** The gradients in the state of entries of the workspace, after {@link #jacobian}. */
  public Sparse gradients(int[] addresses) {
    Sparse partial = evaluator.gradients(addresses);
    return channels.isEmpty() ? partial : partial.times(lift);
  }

  /** The part of those gradients that comes through lags of new infections, or all the rest. */
  public Sparse gradients(int[] addresses, boolean echoes) {
    Sparse partial = evaluator.gradients(addresses);
    for (int q = 0; q < partial.entries(); q++) {
      int c = partial.column()[q] - n;
      partial.value()[q] = (c >= 0 && channels.get(c).echo()) == echoes ? partial.value()[q] : 0;
    }
    return channels.isEmpty() ? partial : partial.times(lift);
  }
}
