package epigraph.internal.threshold;

import epigraph.internal.compile.Channel;
import epigraph.internal.compile.CompiledFlow;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.FlowKind;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sums the slopes of the flows into the rows of F and V, one for each infected variable.
 *
 * <p>A stay of fixed length may be typed as u - lag(u). At rest those two cancel, and would leave
 * the row empty. Such a variable holds u times the mean delay, so it gets the rows of a compartment
 * that gains u and is left after that mean.
 */
final class InfectionRows {
  /** A row has cancelled if what is left of it is below this share of its gains. */
  private static final double CANCELLED = 1e-12;

  /** One side of a flow: its address, and 1 for a gain or -1 for a loss. */
  private record FlowSide(int address, int sign, boolean infects) {}

  private final SteadyPoint point;
  private final SteadyRates steady;
  private final Sparse.Builder f;
  private final Sparse.Builder v;
  private final boolean[] infectious;
  private String doubt;

  InfectionRows(SteadyPoint point) {
    this.point = point;
    steady = point.steady();
    int rows = Vectors.where(steady.size(), steady::isInfected).length;
    f = new Sparse.Builder(rows, steady.size());
    v = new Sparse.Builder(rows, steady.size());
    infectious = new boolean[steady.size()];
    for (Compartment c : steady.model().compartments()) {
      if (c.infected()) {
        add(c);
      }
    }
  }

  /** New infections, with a column for every variable. */
  Sparse f() {
    return f.build();
  }

  /** Transitions, likewise. */
  Sparse v() {
    return v.build();
  }

  /** Whether some new infections depend on a variable. */
  boolean isInfectious(int variable) {
    return infectious[variable];
  }

  /** Why F and V may not decide whether the infected multiply, or null. */
  String doubt() {
    return doubt;
  }

  private void add(Compartment c) {
    List<FlowSide> sides = new ArrayList<>();
    for (CompiledFlow flow : steady.compiled().flows()) {
      if (flow.to() == c) {
        sides.add(new FlowSide(flow.in(), 1, flow.is(FlowKind.INFECTION)));
      }
      if (flow.from() == c) {
        sides.add(new FlowSide(flow.out(), -1, false));
      }
    }
    int count = sides.size();
    int[] addresses = new int[count * c.size()];
    Arrays.setAll(addresses, q -> sides.get(q % count).address + q / count);
    // A flow such as lag(beta * S * I, f) hands on the new cases of the past, so it belongs to F.
    Sparse[] slopes = {point.gradients(addresses, true), point.gradients(addresses, false)};
    Sparse[] moments =
        steady.compiled().lagDepth() == 0
            ? null
            : new Sparse[] {point.moments(addresses, true), point.moments(addresses, false)};
    for (int k = 0; k < c.size(); k++) {
      double stay =
          moments == null ? 0 : fixedStay(c.offset() + k, sides, slopes, moments, k * count);
      for (int s = 0; s < count; s++) {
        addSide(sides.get(s), stay > 0 ? moments : slopes, k * count + s, stay > 0 ? -1 / stay : 1);
        if (moments != null && stay == 0) {
          inspect(c.offset() + k, sides.get(s), moments[1], k * count + s);
        }
      }
      v.add(c.offset() + k, stay > 0 ? 1 / stay : 0);
      f.endRow();
      v.endRow();
    }
  }

  /** The parts are that through lags of new infections, and the rest. */
  private void addSide(FlowSide side, Sparse[] parts, int row, double factor) {
    f.addRow(parts[0], row, side.sign * factor);
    (side.infects ? f : v).addRow(parts[1], row, side.infects ? factor : -side.sign * factor);
    markInfectious(parts[0], row);
    if (side.infects) {
      markInfectious(parts[1], row);
    }
  }

  private void markInfectious(Sparse slopes, int row) {
    for (int q = slopes.start()[row]; q < slopes.start()[row + 1]; q++) {
      infectious[slopes.column()[q]] |= slopes.value()[q] != 0;
    }
  }

  /** The sum of the sizes of a row's slopes in the infected. */
  private double size(Sparse slopes, int row) {
    double size = 0;
    for (int q = slopes.start()[row]; q < slopes.start()[row + 1]; q++) {
      size +=
          slopes.column()[q] < infectious.length && steady.isInfected(slopes.column()[q])
              ? Math.abs(slopes.value()[q])
              : 0;
    }
    return size;
  }

  /** The mean stay in a variable whose gains are all taken out again by lags; otherwise 0. */
  private double fixedStay(
      int variable, List<FlowSide> sides, Sparse[] slopes, Sparse[] moments, int firstRow) {
    double moment =
        IntStream.range(firstRow, firstRow + sides.size())
            .mapToDouble(row -> size(moments[0], row) + size(moments[1], row))
            .sum();
    Sparse open = point.openJacobian();
    double gains = 0;
    double losses = 0;
    for (int q = open.start()[variable]; moment > 0 && q < open.start()[variable + 1]; q++) {
      int c = open.column()[q] - steady.size();
      Channel channel = c < 0 ? null : steady.compiled().channels().get(c);
      if (channel != null && !channel.waits()) {
        // Arrivals after one delay and departures after a longer one leave the difference.
        gains -= open.value()[q] * channel.kernel().measure().integrate(u -> u);
        losses += Math.max(0, -open.value()[q]) * channel.kernel().mass();
      }
    }
    double stay = gains / losses;
    return stay > 0
            && Double.isFinite(stay)
            && uncancelled(sides, slopes, firstRow) * stay <= CANCELLED * moment
        ? stay
        : 0;
  }

  /**
   * The size of a variable's rows of F and V. Each must cancel alone, since at R0 = 1 their
   * difference does.
   */
  private double uncancelled(List<FlowSide> sides, Sparse[] slopes, int firstRow) {
    Sparse.Builder rows = new Sparse.Builder(2, steady.size());
    for (boolean infections : new boolean[] {true, false}) {
      for (int s = 0; s < sides.size(); s++) {
        rows.addRow(slopes[0], firstRow + s, infections ? sides.get(s).sign : 0);
        rows.addRow(
            slopes[1], firstRow + s, infections == sides.get(s).infects ? sides.get(s).sign : 0);
      }
      rows.endRow();
    }
    return size(rows.build(), 0) + size(rows.build(), 1);
  }

  /**
   * The theory needs infected who only add to one another. A lag that lowers an infection, or takes
   * people out by how many there once were, can make them oscillate and grow at any R0.
   */
  private void inspect(int variable, FlowSide side, Sparse moments, int row) {
    for (int q = moments.start()[row]; q < moments.start()[row + 1]; q++) {
      int source = moments.column()[q];
      infectious[source] |= side.infects && moments.value()[q] != 0;
      if (steady.isInfected(source)
          && side.sign * moments.value()[q] < 0
          && (side.infects || source == variable)) {
        doubt =
            "The rate of %s falls with the past of %s, so R0 need not tell whether the infected multiply. Ask stability(), or write the delay with waiting()."
                .formatted(steady.model().label(variable), steady.model().label(source));
      }
    }
  }
}
