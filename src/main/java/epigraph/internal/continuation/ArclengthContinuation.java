package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * One branch of equilibria, followed by pseudo-arclength continuation (Keller, 1977) until it
 * leaves the range, loses some of its infected, turns negative, grows without bound or closes.
 * Lengths are the largest change of a variable as a share of its typical size.
 */
final class ArclengthContinuation {
  private static final double LONGEST_STEP = 0.025;
  private static final double SHORTEST_STEP = 1e-10;

  /** A branch ends at this distance from where it runs out of infected. */
  static final double MARGIN = 1e-6;

  private static final int MOST_POINTS = 5000;

  /** A point, and the direction in which the list goes on from it. */
  record Knot(double[] x, double[] tangent) {}

  private final EquilibriumProblem family;
  private final double[] typical;
  private final Runnable pulse;
  private final int n;
  private final List<Knot> knots = new ArrayList<>();

  /** Follows the branch both ways from a point, and runs the pulse at each step. */
  ArclengthContinuation(
      EquilibriumProblem family, double[] seed, double[] normal, double[] typical, Runnable pulse) {
    this.family = family;
    this.typical = typical;
    this.pulse = pulse;
    n = seed.length - 1;
    Knot first = knot(seed, normal);
    if (first == null) {
      return;
    }
    knots.add(reversed(first));
    boolean closed = follow();
    Collections.reverse(knots);
    knots.replaceAll(ArclengthContinuation::reversed);
    if (!closed) {
      follow();
    }
  }

  EquilibriumProblem family() {
    return family;
  }

  List<Knot> knots() {
    return knots;
  }

  private static Knot reversed(Knot knot) {
    return new Knot(knot.x, Arrays.stream(knot.tangent).map(t -> -t).toArray());
  }

  private double[] sizes(double[] x) {
    double[] sizes = typical.clone();
    for (int i = 0; i < n; i++) {
      sizes[i] += 10 * Math.max(0, Math.abs(x[i]) - typical[i]);
    }
    return sizes;
  }

  private static double[] along(double[] x, double length, double[] direction) {
    double[] result = x.clone();
    Vectors.add(result, x.length, length, direction);
    return result;
  }

  double distance(double[] a, double[] b) {
    return Vectors.scaledNorm(along(b, -1, a), sizes(a));
  }

  private double[] normal(double[] x, double[] direction) {
    double[] normal = sizes(x);
    Arrays.setAll(normal, i -> direction[i] / normal[i] / normal[i]);
    return normal;
  }

  private Knot knot(double[] x, double[] normal) {
    double[] tangent = x == null ? null : family.tangent(x, normal);
    if (tangent == null) {
      return null;
    }
    double length = Vectors.scaledNorm(tangent, sizes(x));
    return new Knot(x, Arrays.stream(tangent).map(t -> t / length).toArray());
  }

  /** Adds knots to the end of the list, and says whether the branch has closed on itself. */
  private boolean follow() {
    EquilibriumProblem.Range range = family.range();
    for (double h = LONGEST_STEP; knots.size() < MOST_POINTS; ) {
      pulse.run();
      Knot here = knots.get(knots.size() - 1);
      double end = here.tangent[n] > 0 ? range.high() : range.low();
      double toEnd = Math.abs((end - here.x[n]) / here.tangent[n]);
      double toEmpty = room(here, -1);
      if (toEnd == 0 || Vectors.scaledNorm(here.x, Arrays.copyOf(typical, n)) > 1e6) {
        return false;
      }
      if (toEmpty < MARGIN || fades(here) || h < SHORTEST_STEP && toEnd < MARGIN) {
        finish(here, end, toEnd);
        return false;
      }
      h = Math.min(h, Math.min(0.8 * toEmpty, 3 * room(here, 1)));
      double length = toEnd < 1.2 * h && toEnd < 0.9 * toEmpty ? toEnd : Math.min(h, toEnd / 2);
      double[] guess = along(here.x, length, here.tangent);
      guess[n] = length == toEnd ? end : guess[n];
      double[] normal = normal(here.x, here.tangent);
      double[] x = family.correct(guess, length == toEnd ? across() : normal);
      double bend = x == null ? 1 : (distance(guess, x) - 1e-13) / length;
      Knot next = bend < 0.1 && !family.isNegative(x) ? knot(x, normal) : null;
      if (next == null && h >= SHORTEST_STEP) {
        h = toEnd < MARGIN / 10 ? 0 : length / 2;
        continue;
      }
      if (next == null && x != null && family.isNegative(x)) {
        return false;
      }
      knots.add(next == null ? roundCorner(here) : next);
      if (knots.size() > 8 && passes(knots.size() - 2, knots.get(0).x)) {
        knots.set(knots.size() - 1, knots.get(0));
        return true;
      }
      h = next == null ? MARGIN : Math.min(LONGEST_STEP, bend < 0.04 ? 2 * h : h);
    }
    throw stuck(knots.get(knots.size() - 1));
  }

  private double[] across() {
    return EquilibriumProblem.point(new double[n], 1);
  }

  /** The length over which some infected variable falls (-1) or rises (1) by its own size. */
  private double room(Knot knot, int sign) {
    double room = Double.POSITIVE_INFINITY;
    for (int i = 0; i < n; i++) {
      if (family.carries(i) && sign * knot.tangent[i] > 0) {
        room = Math.min(room, knot.x[i] / Math.abs(knot.tangent[i]));
      }
    }
    return room;
  }

  /** Whether all the infected are falling, and already too few to tell from none. */
  private boolean fades(Knot knot) {
    int[] carried = Vectors.where(n, family::carries);
    return carried.length > 0
        && Arrays.stream(carried)
            .allMatch(i -> knot.tangent[i] < 0 && knot.x[i] < 1e-14 * typical[i]);
  }

  /** Adds the range's end if it is next to the last knot and has the same infected. */
  private void finish(Knot last, double end, double toEnd) {
    double[] guess = EquilibriumProblem.point(EquilibriumProblem.state(last.x), end);
    double[] x = toEnd < 2 * MARGIN ? family.correct(guess, across()) : null;
    if (x != null && distance(last.x, x) < 10 * MARGIN && !family.isNegative(x)) {
      knots.add(new Knot(x, last.tangent));
    }
  }

  /** Where a rate such as min(r I, capacity) has a kink, the branch goes on in a new direction. */
  private Knot roundCorner(Knot here) {
    double[] probe = along(here.x, 10 * SHORTEST_STEP, here.tangent);
    Knot beyond = knot(probe, normal(here.x, here.tangent));
    for (Knot way : beyond == null ? List.<Knot>of() : List.of(beyond, reversed(beyond))) {
      double[] guess = along(here.x, MARGIN / 20, way.tangent);
      double[] normal = normal(here.x, way.tangent);
      Knot next = knot(family.correct(guess, normal), normal);
      if (next != null && distance(next.x, guess) < MARGIN / 100) {
        double turn = Vectors.scaledNorm(along(next.tangent, -1, way.tangent), sizes(here.x));
        if (turn < 1e-3) {
          return next;
        }
      }
    }
    throw stuck(here);
  }

  private EpigraphException stuck(Knot knot) {
    return new EpigraphException(
        "A branch of equilibria could not be followed past the value "
            + Text.number(knot.x[n])
            + ". Look there for a rate that jumps, or choose a range that leaves it out.");
  }

  /** The point of the branch at a share of the way from knot k to the next, or null. */
  double[] between(int k, double share) {
    double[] a = knots.get(k).x;
    double[] chord = along(knots.get(k + 1).x, -1, a);
    return family.correct(along(a, share, chord), normal(a, chord));
  }

  /** The parameter's share in the branch's direction at a point just after knot k. */
  double advance(int k, double[] x) {
    Knot knot = knot(x, normal(x, knots.get(k).tangent));
    return knot == null ? 0 : knot.tangent[n] / typical[n];
  }

  /** Whether an equilibrium lies on this branch. */
  boolean passes(double[] x) {
    return family.admits(x) && Vectors.where(knots.size() - 1, k -> passes(k, x)).length > 0;
  }

  private boolean passes(int k, double[] x) {
    double[] a = knots.get(k).x;
    double[] b = knots.get(k + 1).x;
    if (distance(a, x) > 1.5 * distance(a, b)) {
      return false;
    }
    double[] normal = normal(a, along(b, -1, a));
    double part = 0;
    double whole = 0;
    for (int i = 0; i <= n; i++) {
      part += normal[i] * (x[i] - a[i]);
      whole += normal[i] * (b[i] - a[i]);
    }
    double[] on = part > -0.1 * whole && part < 1.1 * whole ? between(k, part / whole) : null;
    return on != null && distance(on, x) < MARGIN / 10;
  }
}
