package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import epigraph.internal.Warnings;
import epigraph.internal.continuation.ArclengthContinuation.OrientedPoint;
import epigraph.internal.continuation.BranchSearch.EquilibriumPoint;
import epigraph.internal.continuation.BranchSearch.Event;
import epigraph.internal.spectrum.AxisRoots;
import epigraph.internal.spectrum.Spectrum;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.hipparchus.complex.Complex;

/**
 * Finds the stability along one branch, and its bifurcations.
 *
 * <p>Source: bisection. A segment is split if the branch turns on it, if the number of unstable
 * roots differs at its ends, or if a root is heading for the axis fast enough to cross and come
 * back. On a segment as short as {@link #RESOLUTION}, linear interpolation places the crossing.
 *
 * <p>Each bifurcation is found twice. The crossings must add up to the change in the count, and the
 * characteristic determinant must vanish at each. A fold is both a turn of the tangent and a
 * crossing at zero or, at a kink, a jump of the Jacobian.
 *
 * <p>Stopping rule: every segment is clear of the axis, or short and accounted for. If one is not
 * accounted for at any length, it throws.
 *
 * <p>Cost: the roots near the axis at each point, and at about 30 more for each bifurcation.
 */
final class BifurcationLocator {
  /** Interpolation errs by the square of this relative length: inside the nine digits promised. */
  private static final double RESOLUTION = 1e-6;

  /**
   * Rounding breaks a pitchfork apart at about 1e-5, its cube root. So this is as near as we go.
   */
  private static final double PITCHFORK_RESOLUTION = 1e-3;

  /** Roots that are still apart at the ends of so short a segment have jumped. */
  private static final double SHORTEST = 1e-10;

  /** A root may speed up by this factor from one segment to the next. Empirical. */
  private static final double ACCELERATION = 2;

  /** The determinant must vanish within this share of the root's move along the segment. */
  private static final double ON_AXIS = 1e-3;

  /** Rounding can part a fold's turn from its crossing, but not by this length. Empirical. */
  private static final double SAME_FOLD = 1e-3;

  /** A guard against roots that are all rounding: enough for some hundreds of bifurcations. */
  private static final int MAX_POINTS = 20_000;

  /** A bifurcation at a share of the way along a segment, and the branch's tangent there. */
  record LocatedEvent(int segment, double share, Event event, double[] tangent) {}

  private final ArclengthContinuation branch;
  private final EquilibriumProblem problem;
  private final List<OrientedPoint> points;
  private final Runnable onStep;
  private final boolean vertical;
  private final int n;

  /** The roots at each point; null at an end of the range where the model degenerates. */
  private final List<AxisRoots> roots = new ArrayList<>();

  private final List<LocatedEvent> events = new ArrayList<>();
  private final List<OrientedPoint> pitchforks = new ArrayList<>();

  /**
   * Examines a branch, and adds points to it where that needs them.
   *
   * @throws EpigraphException if the roots cannot be counted, or a bifurcation is not confirmed
   */
  BifurcationLocator(ArclengthContinuation branch, Runnable onStep) {
    this.branch = branch;
    this.onStep = onStep;
    problem = branch.problem();
    points = branch.points();
    n = points.get(0).x().length - 1;
    vertical = branch.isVertical();
    points.forEach(point -> roots.add(rootsAt(point.x())));
    refine();
    for (int k = 0; k + 1 < points.size(); k++) {
      addCrossings(k);
    }
    for (int k = 0; k + 1 < points.size(); k++) {
      if (isPitchfork(k)) {
        pitchforks.add(points.get(k));
      } else if (turns(k)) {
        addFold(k);
      }
    }
    events.sort(Comparator.comparingDouble(event -> event.segment + event.share));
  }

  /** The bifurcations, in order along the branch. */
  List<LocatedEvent> events() {
    return events;
  }

  /** A point beside each turn that is no fold, because another branch passes through it. */
  List<OrientedPoint> pitchforks() {
    return pitchforks;
  }

  /** The points with their stability, and the bifurcations among them. */
  List<EquilibriumPoint> curve() {
    List<EquilibriumPoint> curve = new ArrayList<>();
    for (int k = 0, e = 0; k < points.size(); k++) {
      double[] x = x(k);
      if (roots.get(k) != null
          && events.stream().noneMatch(found -> branch.distance(x, found.event.x()) == 0)) {
        curve.add(new EquilibriumPoint(problem.withCounters(x), roots.get(k).unstable() == 0));
      }
      for (; e < events.size() && events.get(e).segment == k; e++) {
        curve.add(new EquilibriumPoint(events.get(e).event.x(), false));
      }
    }
    return curve;
  }

  /** Whether every point has a zero root, as on a line of equilibria. */
  boolean isNeutral() {
    return roots.stream().allMatch(at -> at == null || at.zeros() > 0);
  }

  private double[] x(int k) {
    return points.get(k).x();
  }

  private AxisRoots rootsAt(double[] x) {
    onStep.run();
    // A model often degenerates at an end of the range, as at a rate of 0.
    AxisRoots found =
        problem.range().endsAt(x[n])
            ? Interrupts.attempt(() -> problem.spectrum(x).nearAxis(), error -> null)
            : problem.spectrum(x).nearAxis();
    // A vertical branch is a line of equilibria. Its zero root has only the sign of rounding.
    return vertical && found != null ? found.withoutSmallest(1) : found;
  }

  private void refine() {
    int k = 0;
    while (k + 1 < points.size()) {
      if (!needsSplit(k) || !branch.split(k)) {
        k++;
        continue;
      }
      roots.add(k + 1, rootsAt(x(k + 1)));
      if (points.size() > MAX_POINTS) {
        throw unconfirmed(k, "a root stays too near the imaginary axis to tell its side");
      }
      // The segment before has a new neighbour, by which to judge it again.
      k = Math.max(0, k - 1);
    }
  }

  private boolean needsSplit(int k) {
    if (!isKnown(k) || !isKnown(k + 1) || branch.distance(x(k), x(k + 1)) < SHORTEST) {
      return false;
    }
    if (isPitchfork(k)) {
      return false;
    }
    if (!isShort(k)) {
      return turns(k)
          || countChange(k) != 0
          || headsForAxis(k - 1, k, k + 1)
          || headsForAxis(k + 2, k + 1, k);
    }
    return confirmedCrossings(k) == null;
  }

  private boolean isKnown(int k) {
    return k >= 0 && k < roots.size() && roots.get(k) != null;
  }

  private boolean isShort(int k) {
    return branch.distance(x(k), x(k + 1)) < RESOLUTION;
  }

  private int countChange(int k) {
    return roots.get(k + 1).unstable() - roots.get(k).unstable();
  }

  private boolean turns(int k) {
    return !vertical && points.get(k).tangent()[n] > 0 != points.get(k + 1).tangent()[n] > 0;
  }

  /**
   * Whether a root, going on as from the first point to the second, meets the axis by the third.
   */
  private boolean headsForAxis(int first, int second, int third) {
    if (!isKnown(first) || roots.get(first).unstable() != roots.get(second).unstable()) {
      return false;
    }
    double ahead = branch.distance(x(second), x(third)) / branch.distance(x(second), x(first));
    for (int side : new int[] {-1, 1}) {
      double[] before = roots.get(first).distances(side);
      double[] now = roots.get(second).distances(side);
      for (int r = 0; r < Math.min(before.length, now.length); r++) {
        if (ACCELERATION * ahead * (before[r] - now[r]) > now[r]) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * The crossings on a short segment at which the determinant vanishes, or null if they do not add
   * up to the change in the number of unstable roots.
   */
  private List<LocatedEvent> confirmedCrossings(int k) {
    List<RootCrossing> open = RootCrossing.between(roots.get(k), roots.get(k + 1));
    List<LocatedEvent> found = new ArrayList<>();
    int change = 0;
    while (!open.isEmpty()) {
      RootCrossing crossing = open.get(0);
      List<RootCrossing> together = open.stream().filter(crossing::coincides).toList();
      open.removeAll(together);
      double[] x = branch.interpolate(k, crossing.share());
      Complex root = new Complex(0, crossing.frequency());
      Spectrum spectrum = problem.spectrum(x);
      if (spectrum.hasRoot(root, ON_AXIS * crossing.move())) {
        change += together.stream().mapToInt(RootCrossing::change).sum();
        boolean infeasible = root.isZero() && spectrum.isInfeasibleZero(crossing.move());
        if (!infeasible && !fadesAway(k, crossing)) {
          found.add(located(k, crossing.share(), new Event(x, false, crossing.frequency())));
        }
      }
    }
    return change == countChange(k) ? found : null;
  }

  /** Whether a root sinks into rounding and stays there to the branch's end, and never crosses. */
  private boolean fadesAway(int k, RootCrossing crossing) {
    boolean forwards = crossing.end().isZero();
    if (!forwards && !crossing.start().isZero()) {
      return false;
    }
    int end = forwards ? points.size() - 1 : 0;
    return !problem.range().endsAt(x(forwards ? k + 1 : k)[n])
        && (!isKnown(end) || roots.get(end).zeros() > roots.get(forwards ? k : k + 1).zeros());
  }

  private LocatedEvent located(int k, double share, Event event) {
    Event counted = new Event(problem.withCounters(event.x()), event.fold(), event.frequency());
    return new LocatedEvent(k, share, counted, points.get(k).tangent());
  }

  private void addCrossings(int k) {
    if (!isKnown(k) || !isKnown(k + 1) || !isShort(k) && countChange(k) == 0) {
      return;
    }
    List<LocatedEvent> crossings = isShort(k) ? confirmedCrossings(k) : null;
    if (crossings != null) {
      events.addAll(crossings);
    } else if (turns(k) && (isKink(k) || changesParity(k))) {
      // That is a fold, which the turn places.
      return;
    } else if (isKink(k)) {
      if (countChange(k) != 0) {
        warnOfJump(k);
      }
    } else if (!problem.range().endsAt(x(k)[n]) && !problem.range().endsAt(x(k + 1)[n])) {
      throw unconfirmed(k, "the number of unstable roots changes, but none is found on the axis");
    }
  }

  /**
   * Whether the determinant at zero changes sign. That confirms a fold even where no single root
   * moves in a line, as at a double zero.
   */
  private boolean changesParity(int k) {
    return isKnown(k) && isKnown(k + 1) && countChange(k) % 2 != 0;
  }

  private boolean isKink(int k) {
    return branch.distance(x(k), x(k + 1)) < RESOLUTION && problem.slopesJump(x(k), x(k + 1));
  }

  private void warnOfJump(int k) {
    String value = Text.number(x(k)[n]);
    Warnings.raise(
        "roots jump at " + value,
        "At the value %s the slope of a rate jumps, as at a kink of min or max, and the number of unstable roots changes from %s to %s. No root lies on the imaginary axis, so this is not listed as a bifurcation. See what simulate() does on both sides."
            .formatted(value, roots.get(k).unstable(), roots.get(k + 1).unstable()));
  }

  /** Adds the fold at a turn, in place of the crossing at zero that goes with it. */
  private void addFold(int k) {
    double before = points.get(k).tangent()[n];
    double after = points.get(k + 1).tangent()[n];
    double share = before / (before - after);
    double[] x = branch.interpolate(k, share);
    LocatedEvent crossing =
        events.stream()
            .filter(found -> found.event.isTranscritical())
            .filter(found -> branch.distance(x, found.event.x()) < SAME_FOLD)
            .min(Comparator.comparingDouble(found -> branch.distance(x, found.event.x())))
            .orElse(null);
    if (isKink(k) && (crossing == null || crossing.segment != k)) {
      // The kink is next to the end at which the parameter has gone further.
      int tip = x(k + 1)[n] > x(k)[n] == before > 0 ? 1 : 0;
      events.add(located(k, tip, new Event(x(k + tip), true, 0)));
    } else if (crossing != null || changesParity(k)) {
      events.remove(crossing);
      events.add(located(k, share, new Event(x, true, 0)));
    } else {
      throw unconfirmed(k, "the branch turns back, but no root is found at zero");
    }
  }

  /**
   * Whether the branch turns on a segment where a root touches zero without crossing. The branch is
   * then the arms of a pitchfork, and the root crosses on its stem, which places it more exactly.
   */
  private boolean isPitchfork(int k) {
    boolean candidate =
        turns(k)
            && isKnown(k)
            && isKnown(k + 1)
            && countChange(k) == 0
            && branch.distance(x(k), x(k + 1)) < PITCHFORK_RESOLUTION;
    if (!candidate) {
      return false;
    }
    double scale =
        roots.stream().filter(Objects::nonNull).mapToDouble(AxisRoots::smallest).max().orElse(0);
    return Double.isFinite(scale)
        && problem.spectrum(x(k)).hasRoot(Complex.ZERO, PITCHFORK_RESOLUTION * scale);
  }

  private EpigraphException unconfirmed(int k, String cause) {
    return new EpigraphException(
        "A bifurcation near the value %s could not be confirmed: %s. Choose a range that leaves it out, and see what stability() says on both sides."
            .formatted(Text.number(x(k)[n]), cause));
  }
}
