package epigraph.internal.solve;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Limits;
import epigraph.internal.Text;
import epigraph.internal.compile.Channel;
import epigraph.internal.delay.Measure;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.List;

/** Fills chains and the memory with what the lags saw before time 0. Waitings saw nothing. */
final class Prehistory {
  private static final int NODES = Radau.NODES;

  private final Problem problem;
  private final Dynamics dynamics;
  private final Memory memory;
  private final List<Channel> all;
  private final int depth;

  Prehistory(Problem problem, Dynamics dynamics, Memory memory) {
    this.problem = problem;
    this.dynamics = dynamics;
    this.memory = memory;
    all = problem.equations().channels();
    depth = problem.equations().lagDepth();
  }

  void load(double[] x) {
    if (depth == 0) {
      return;
    }
    dynamics.switchTo(-Double.MIN_VALUE);
    List<Measure> measures =
        memory.channels().stream()
            .filter(c -> !c.waits())
            .map(c -> c.kernel().measure())
            .distinct()
            .toList();
    double span =
        problem.hasConstantPast()
            ? 0
            : depth * measures.stream().mapToDouble(this::reach).max().orElse(0);
    double[] now = steadyInputs(0, problem.before(0));
    for (Dynamics.Stages chain : dynamics.chains()) {
      double level = now[chain.channel()];
      for (int i = chain.first(); i < chain.end(); i++) {
        level *= chain.rate() / chain.loss();
        x[i] = level;
      }
    }
    double[] first = span == 0 ? now : steadyInputs(-span, problem.before(-span));
    memory.begin(-span, Vectors.select(first, dynamics.remembered()));
    march(span, measures, Vectors.select(now, dynamics.remembered()));
  }

  /** The age beyond which a kernel's weight is far below the tolerance. */
  private double reach(Measure measure) {
    double negligible = 1e-4 * problem.tolerance() * measure.after(-1);
    return measure
        .edges()
        .filter(age -> measure.after(age) <= negligible)
        .min()
        .orElse(measure.reach());
  }

  /** The inputs of the channels if the state had always been y. */
  private double[] steadyInputs(double t, double[] y) {
    double[] inputs = new double[all.size()];
    double[] lags = new double[all.size()];
    for (int pass = 0; pass < depth; pass++) {
      dynamics.evaluator().evaluate(t, y, lags, new double[y.length]);
      for (int c = 0; c < inputs.length; c++) {
        inputs[c] = all.get(c).waits() ? 0 : dynamics.evaluator().get(all.get(c).input());
        lags[c] = inputs[c] * all.get(c).kernel().mass();
      }
    }
    return inputs;
  }

  private void march(double span, List<Measure> measures, double[] typical) {
    double[] inputs = new double[typical.length * NODES];
    double shortest =
        measures.stream()
            .mapToDouble(m -> m.integrate(u -> u) / m.after(-1))
            .filter(mean -> mean > 0)
            .min()
            .orElse(span);
    double h = span;
    for (double t = -span; t < 0; ) {
      Interrupts.check();
      double longest = Math.max(-t / 4, shortest / 4);
      h = Math.min(h, longest) > -0.9 * t ? -t : Math.min(h, longest);
      sample(t, h, inputs);
      double age = -(t + h) / depth * (1 - 1e-9);
      double weight =
          measures.stream().mapToDouble(m -> m.after(age) / m.after(-1)).max().orElse(0);
      double[] series = memory.expand(inputs);
      boolean resolved = true;
      for (int c = 0; c < typical.length; c++) {
        double rest =
            Math.abs(series[c * NODES + NODES - 1]) + 0.1 * Math.abs(series[c * NODES + NODES - 2]);
        double size = Math.abs(typical[c]) + Math.abs(series[c * NODES]);
        resolved &= !(weight * rest > Math.max(0.1 * problem.tolerance(), 1e-13) * size);
      }
      if (resolved || h < 1e-12 * Math.max(-t, shortest)) {
        memory.record(t, t + h, inputs);
        t += h;
        h *= 1.5;
      } else {
        h /= 2;
      }
      if (memory.steps() * inputs.length > Limits.STORED_VALUES / 2) {
        throw new EpigraphException(
            "The past is too rough to follow near t = "
                + Text.number(t)
                + ". Give a smoother one.");
      }
    }
  }

  private void sample(double t, double h, double[] inputs) {
    double[] values = new double[inputs.length];
    double[] rates = new double[dynamics.size()];
    Arrays.fill(inputs, 0);
    if (depth > 1) {
      memory.prepare(t, h);
    }
    for (int pass = 0; pass < depth; pass++) {
      memory.values(inputs, values);
      for (int i = 0; i < NODES; i++) {
        double time = Math.min(0, t + Radau.C[i] * h);
        dynamics.evaluate(
            time, Arrays.copyOf(problem.before(time), rates.length), rates, values, inputs, i);
      }
      for (int c = 0; c < memory.channels().size(); c++) {
        if (memory.channels().get(c).waits()) {
          Arrays.fill(inputs, c * NODES, (c + 1) * NODES, 0);
        }
      }
    }
  }
}
