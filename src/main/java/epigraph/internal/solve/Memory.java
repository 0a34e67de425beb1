package epigraph.internal.solve;

import epigraph.internal.compile.Channel;
import epigraph.internal.delay.Measure;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * The past of the channels that are not chains. It keeps only what some kernel can still reach.
 * Arrays over channels hold channel c at point i of a step in place {@code c * NODES + i}.
 */
final class Memory {
  private static final int NODES = Radau.NODES;
  private static final int TABLES_IN_ALL = 60_000;
  private static final int TABLES_OF_ONE = 4_000;

  /** People who entered a waiting all at one time. */
  private record Cohort(int channel, Measure measure, double time, double people) {}

  private final List<Channel> channels;
  private final List<Convolution> convolutions = new ArrayList<>();
  private final List<Span> spans = new ArrayList<>();
  private final List<Cohort> cohorts = new ArrayList<>();
  private final double[] known;
  private final double[] coefficients;
  private final double reach;
  private double origin;
  private double[] constant;
  private boolean implicit;

  /** For channels among which those of one kernel stand side by side. */
  Memory(List<Channel> channels) {
    this.channels = channels;
    long kernels = channels.stream().map(Channel::kernel).distinct().count();
    int room = (int) Math.min(TABLES_OF_ONE, TABLES_IN_ALL / Math.max(1, kernels));
    for (int first = 0, c = 1; c <= channels.size(); c++) {
      if (c == channels.size() || channels.get(c).kernel() != channels.get(first).kernel()) {
        convolutions.add(new Convolution(channels.get(first).kernel(), first, c, room));
        first = c;
      }
    }
    reach = convolutions.stream().mapToDouble(Convolution::reach).max().orElse(0);
    known = new double[channels.size() * NODES];
    coefficients = new double[known.length];
  }

  List<Channel> channels() {
    return channels;
  }

  List<Measure> measures() {
    return convolutions.stream().map(Convolution::measure).toList();
  }

  /** The steps that are kept. */
  long steps() {
    return spans.stream().mapToLong(span -> 1L << span.level()).sum();
  }

  /** Sets the inputs that held at all times before the first step. */
  void begin(double time, double[] inputs) {
    origin = time;
    constant = Vectors.norm(inputs) == 0 ? null : inputs;
  }

  void addCohort(int channel, double time, double people) {
    cohorts.add(new Cohort(channel, channels.get(channel).kernel().measure(), time, people));
  }

  /** Computes all that the past gives to a step. */
  void prepare(double t, double h) {
    Arrays.fill(known, 0);
    implicit = false;
    for (Convolution convolution : convolutions) {
      convolution.prepare(t, h, spans, known);
      if (constant != null && t - origin < reach) {
        convolution.addConstant(t - origin, h, constant, known);
      }
      implicit |= convolution.isImplicit();
    }
    Cohort last = null;
    double[] leaving = null;
    for (Cohort cohort : cohorts) {
      if (last == null || last.measure != cohort.measure || last.time != cohort.time) {
        leaving = leaving(cohort.measure, t - cohort.time, h);
        last = cohort;
      }
      for (int i = 0; i < NODES; i++) {
        known[cohort.channel * NODES + i] += cohort.people * leaving[i];
      }
    }
  }

  /** The density's projection on polynomials, which keeps its mass even where it is infinite. */
  private static double[] leaving(Measure measure, double age, double h) {
    double[] moments = new double[NODES];
    measure.addMoments(age, h, moments, 0, NODES);
    double[] values = new double[NODES];
    Radau.addProjection(moments, 1 / h, values, 0, 1);
    return values;
  }

  /** Whether the channels' values in the prepared step depend on its own inputs. */
  boolean isImplicit() {
    return implicit;
  }

  /** Writes the channels' values in the prepared step, given its inputs. */
  void values(double[] inputs, double[] out) {
    System.arraycopy(known, 0, out, 0, known.length);
    if (implicit) {
      for (Convolution convolution : convolutions) {
        convolution.addOwn(inputs, out);
      }
    }
  }

  /** The Legendre coefficients of inputs at the points, in an array that is reused. */
  double[] expand(double[] inputs) {
    Arrays.fill(coefficients, 0);
    Radau.addProducts(Radau.TO_LEGENDRE_FLAT, inputs, coefficients, 0, channels.size());
    return coefficients;
  }

  /** Each channel's transform, or zero if the prepared step does not reach back into itself. */
  Complex[] transforms(Complex s) {
    Complex[] result = new Complex[channels.size()];
    convolutions.forEach(convolution -> convolution.transform(s, result));
    return result;
  }

  /** For each waiting, the people who have entered it and are still in it at the present time t. */
  double[] waiting(double t) {
    double[] people = new double[channels.size()];
    for (Convolution convolution : convolutions) {
      spans.forEach(span -> convolution.addWaiting(span, t, people));
    }
    for (Cohort cohort : cohorts) {
      double age = t - cohort.time + Breakpoints.resolution(t);
      people[cohort.channel] += cohort.people * channels.get(cohort.channel).kernel().staying(age);
    }
    return people;
  }

  /** Adds a step's inputs to the past, and forgets what is out of reach. */
  void record(double from, double to, double[] inputs) {
    if (channels.isEmpty()) {
      return;
    }
    Span span = new Span(from, to, expand(inputs).clone());
    while (!spans.isEmpty() && spans.get(0).end() < from - reach) {
      spans.remove(0);
    }
    while (!spans.isEmpty() && spans.get(spans.size() - 1).level() == span.level()) {
      span = spans.remove(spans.size() - 1).join(span);
    }
    spans.add(span);
    cohorts.removeIf(cohort -> to - cohort.time > reach);
  }
}
