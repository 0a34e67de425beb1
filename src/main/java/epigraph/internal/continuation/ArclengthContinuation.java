package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * One branch of equilibria, followed both ways from a point.
 *
 * <p>Source: pseudo-arclength continuation (Keller, 1977). Each step predicts along the tangent and
 * corrects in the plane normal to it, so it passes folds. A length is the largest change of any
 * variable, or of the parameter, as a share of its own size. So the shape of a branch does not
 * depend on the range, and parts that a diagram would draw as one line are far apart.
 *
 * <p>Stopping rule: the branch leaves the range, runs out of a population, turns negative, grows
 * without bound, or closes on itself. If it can go no further for another reason, it throws.
 *
 * <p>Cost: a sparse LU factorisation for each Newton step and each tangent, at 40 or more points
 * across the range.
 */
final class ArclengthContinuation {
  /**
   * A branch ends at this distance from where it runs out of a population, because it meets another
   * branch there. The other small lengths are multiples of it. Empirical.
   */
  static final double MARGIN = 1e-6;

  /** Points nearer than this count as one. */
  static final double SAME_POINT = MARGIN / 10;

  /** The most of a variable's size, or of the range, that one step covers: 40 points across. */
  private static final double MAX_STEP = 0.025;

  // The most relative change of the parameter in one step, so that a wide range hides no small
  // values, and that of a variable. The values are empirical.
  private static final double MAX_PARAMETER_STEP = 0.25;
  private static final double MAX_RELATIVE_STEP = 0.5;

  /** Zero has no size, so no variable counts as smaller than this share of its typical size. */
  private static final double MIN_SCALE = 1e-4;

  /** A smooth branch looks straight long before this step, so a failure here means a kink. */
  private static final double MIN_STEP = 1e-10;

  /** A guard against a branch that never ends: 125 times the points of a straight one. */
  private static final int MAX_POINTS = 5000;

  // Step control, by the corrector's move as a share of the step. A large move may have reached
  // another branch, so the step is halved; after a small one it is doubled. Empirical.
  private static final double MAX_DEVIATION = 0.1;
  private static final double DEVIATION_FOR_GROWTH = 0.04;

  /** A tangent that changes more in one step has met a kink or another branch. Empirical. */
  private static final double MAX_TURN = 0.4;

  /**
   * Where to split a segment: off centre, so as to miss round values, and elsewhere if it fails.
   */
  private static final double[] SPLIT_SHARES = {0.4871, 0.3719, 0.6547};

  /** A short segment is straight to far better than this share of its length. */
  private static final double MAX_CHORD_ERROR = 1e-4;

  /** A branch on which the parameter changes by less than this share has only rounding in it. */
  private static final double VERTICAL = 1e-11;

  /** The part of the corrector's move that may be rounding, and must not fail a tiny step. */
  private static final double DISTANCE_NOISE = 1e-13;

  // The predictor may take this share off a population, which keeps it positive, or add
  // this multiple to it. The values are empirical.
  private static final double MAX_POPULATION_FALL = 0.8;
  private static final double MAX_POPULATION_RISE = 3;

  // A step is stretched by up to this factor to land on the end of the range, if that takes less
  // than this share off each population. The values are empirical.
  private static final double LAST_STEP_STRETCH = 1.2;
  private static final double LAST_STEP_FALL = 0.9;

  /** A variable at this multiple of its typical size counts as unbounded. Empirical. */
  private static final double UNBOUNDED = 1e6;

  /**
   * Past its typical size a variable's extent grows this fast, to reach that bound in few steps.
   */
  private static final double SCALE_GROWTH = 10;

  /** Populations below this share of their typical size are at the level of rounding. */
  private static final double VANISHED = 1e-14;

  /** A branch of so few points is still near its start, and must not be taken as closed. */
  private static final int MIN_POINTS_TO_CLOSE = 8;

  // The end of the range is added to a branch that stops within the first distance of it, if the
  // equilibrium there is within the second. The values are empirical.
  private static final double NEAR_RANGE_END = 2 * MARGIN;
  private static final double MAX_MOVE_TO_RANGE_END = 10 * MARGIN;

  /** A kink lies within a few shortest steps, so a probe at this distance is past it. */
  private static final double KINK_PROBE = 10 * MIN_STEP;

  /** The step over a kink. It is below {@link #SAME_POINT}, by which a kink is recognised later. */
  private static final double KINK_STEP = MARGIN / 20;

  // That step counts only if it keeps to the new direction, in place and in tangent. Empirical.
  private static final double MAX_KINK_CORRECTION = MARGIN / 100;
  private static final double MAX_KINK_TURN = 1e-3;

  // A point may lie on a segment only if it is within this many chords of its start, and projects
  // on the chord or this share beyond an end. The slack allows for curvature, and is empirical.
  private static final double SEGMENT_RADIUS = 1.5;
  private static final double SEGMENT_OVERHANG = 0.1;

  /** A point, and the unit tangent that leads to the next in the list. */
  record OrientedPoint(double[] x, double[] tangent) {}

  private final EquilibriumProblem problem;
  private final double[] typicalSizes;
  private final Runnable onStep;
  private final int n;
  private final List<OrientedPoint> points = new ArrayList<>();

  /**
   * Follows the branch through a seed. It has no points if the seed has no tangent.
   *
   * @param normal any direction that is not at right angles to the branch there
   * @param onStep is run at each step, to show progress
   * @throws EpigraphException if the branch cannot be followed to an end
   */
  ArclengthContinuation(
      EquilibriumProblem problem,
      double[] seed,
      double[] normal,
      double[] typicalSizes,
      Runnable onStep) {
    this.problem = problem;
    this.typicalSizes = typicalSizes;
    this.onStep = onStep;
    n = seed.length - 1;
    OrientedPoint first = withTangent(seed, normal);
    if (first == null) {
      return;
    }
    points.add(reversed(first));
    boolean closed = extend();
    Collections.reverse(points);
    points.replaceAll(ArclengthContinuation::reversed);
    if (!closed) {
      extend();
    }
  }

  EquilibriumProblem problem() {
    return problem;
  }

  List<OrientedPoint> points() {
    return points;
  }

  private static OrientedPoint reversed(OrientedPoint point) {
    return new OrientedPoint(point.x, Arrays.stream(point.tangent).map(t -> -t).toArray());
  }

  /** For each variable, the change that has length 1 near x. */
  private double[] scales(double[] x) {
    double[] scales = new double[n];
    // A counter is no part of a branch's shape.
    Arrays.setAll(
        scales,
        i ->
            problem.isCounter(i)
                ? Double.POSITIVE_INFINITY
                : Math.max(Math.abs(x[i]), MIN_SCALE * typicalSizes[i]));
    return EquilibriumProblem.point(scales, problem.range().scale(x[n]));
  }

  /** For each variable, and the parameter, about the extent of a diagram that shows x. */
  private double[] extents(double[] x) {
    double[] extents = EquilibriumProblem.point(typicalSizes, problem.range().width());
    for (int i = 0; i < n; i++) {
      extents[i] += SCALE_GROWTH * Math.max(0, Math.abs(x[i]) - typicalSizes[i]);
    }
    return extents;
  }

  /** The size of a vector that starts at x, against the typical sizes and the parameter's own. */
  double coarseLength(double[] x, double[] vector) {
    double[] sizes = extents(x);
    sizes[n] = problem.range().scale(x[n]);
    Arrays.setAll(sizes, i -> i < n && problem.isCounter(i) ? Double.POSITIVE_INFINITY : sizes[i]);
    return Vectors.scaledNorm(vector, sizes);
  }

  double coarseDistance(double[] a, double[] b) {
    return coarseLength(a, difference(b, a));
  }

  private static double[] along(double[] x, double length, double[] direction) {
    double[] result = x.clone();
    Vectors.add(result, x.length, length, direction);
    return result;
  }

  private static double[] difference(double[] to, double[] from) {
    return along(to, -1, from);
  }

  double distance(double[] a, double[] b) {
    return length(a, difference(b, a));
  }

  /** The length of a vector that starts at x. */
  private double length(double[] x, double[] vector) {
    return Vectors.scaledNorm(vector, scales(x));
  }

  /** By how much the tangent changes from one point to another. */
  private double turn(OrientedPoint from, OrientedPoint to) {
    double[] later = to.tangent.clone();
    double length = length(from.x, later);
    Arrays.setAll(later, i -> later[i] / length);
    return length(from.x, difference(later, from.tangent));
  }

  /** The normal of the plane that is at right angles to a direction in the scaled variables. */
  double[] planeNormal(double[] x, double[] direction) {
    double[] scales = scales(x);
    double[] normal = new double[scales.length];
    Arrays.setAll(normal, i -> direction[i] / scales[i] / scales[i]);
    return normal;
  }

  /** The normal of a plane on which the parameter is fixed. */
  private double[] fixedParameter() {
    return EquilibriumProblem.point(new double[n], 1);
  }

  /** The point with its tangent on the normal's side; null if x is null or has no tangent. */
  private OrientedPoint withTangent(double[] x, double[] normal) {
    double[] tangent = x == null ? null : problem.tangent(x, normal);
    if (tangent == null) {
      return null;
    }
    double length = Vectors.scaledNorm(tangent, scales(x));
    return new OrientedPoint(x, Arrays.stream(tangent).map(t -> t / length).toArray());
  }

  /** Adds points to the end of the list, and returns whether the branch has closed on itself. */
  private boolean extend() {
    ParameterRange range = problem.range();
    double step = MAX_PARAMETER_STEP;
    while (points.size() < MAX_POINTS) {
      onStep.run();
      OrientedPoint here = points.get(points.size() - 1);
      double end = here.tangent[n] > 0 ? range.high() : range.low();
      double toEnd = Math.abs((end - here.x[n]) / here.tangent[n]);
      double toEmpty = lengthToChangePopulation(here, -1);
      if (toEnd == 0 || isUnbounded(here)) {
        return false;
      }
      boolean runsOut = toEmpty * coarseLength(here.x, here.tangent) < MARGIN;
      if (runsOut || populationsVanish(here) || step < MIN_STEP && toEnd < MARGIN) {
        addRangeEnd(here, end, toEnd);
        return false;
      }

      // Predict along the tangent. Half the way to the end at most, unless the step lands on it.
      step = Math.min(step, longestStep(here));
      double toDouble = lengthToChangePopulation(here, 1);
      step =
          Math.min(step, Math.min(MAX_POPULATION_FALL * toEmpty, MAX_POPULATION_RISE * toDouble));
      boolean landsOnEnd = toEnd < LAST_STEP_STRETCH * step && toEnd < LAST_STEP_FALL * toEmpty;
      double length = landsOnEnd ? toEnd : Math.min(step, toEnd / 2);
      double[] guess = along(here.x, length, here.tangent);
      guess[n] = landsOnEnd ? end : guess[n];

      // Correct, and halve the step if that fails or moves too far.
      double[] normal = planeNormal(here.x, here.tangent);
      double[] x = problem.correct(guess, landsOnEnd ? fixedParameter() : normal);
      double deviation = x == null ? 1 : (distance(guess, x) - DISTANCE_NOISE) / length;
      OrientedPoint next =
          deviation < MAX_DEVIATION && !problem.isNegative(x) ? withTangent(x, normal) : null;
      next = next != null && turn(here, next) < MAX_TURN ? next : null;
      if (x != null && problem.isNegative(x) && coarseDistance(here.x, guess) < MARGIN) {
        addRangeEnd(here, end, toEnd);
        return false;
      }
      if (next == null && step >= MIN_STEP) {
        // Next to the end, a failure means that the model degenerates there: a step of 0 stops.
        step = toEnd < SAME_POINT ? 0 : length / 2;
        continue;
      }

      points.add(next == null ? stepOverKink(here) : next);
      if (closeIfBackAtStart()) {
        return true;
      }
      double grown = deviation < DEVIATION_FOR_GROWTH ? 2 * step : step;
      step = next == null ? MARGIN : grown;
    }
    throw cannotContinue(points.get(points.size() - 1));
  }

  private double longestStep(OrientedPoint point) {
    double inDiagram = MAX_STEP / Vectors.scaledNorm(point.tangent, extents(point.x));
    double parameterChange = Math.abs(point.tangent[n]) / problem.range().scale(point.x[n]);
    return Math.min(inDiagram, Math.min(MAX_RELATIVE_STEP, MAX_PARAMETER_STEP / parameterChange));
  }

  private boolean isUnbounded(OrientedPoint point) {
    return Vectors.scaledNorm(point.x, typicalSizes) > UNBOUNDED;
  }

  /** If the last segment passes the first point, ends the list on that point and returns true. */
  private boolean closeIfBackAtStart() {
    int last = points.size() - 1;
    if (points.size() > MIN_POINTS_TO_CLOSE && segmentContains(last - 1, points.get(0).x)) {
      points.set(last, points.get(0));
      return true;
    }
    return false;
  }

  /** The length along the tangent at which some population empties (-1) or doubles (1). */
  private double lengthToChangePopulation(OrientedPoint point, int sign) {
    double length = Double.POSITIVE_INFINITY;
    for (int i = 0; i < n; i++) {
      if (problem.support().isPresent(i) && sign * point.tangent[i] > 0) {
        length = Math.min(length, point.x[i] / Math.abs(point.tangent[i]));
      }
    }
    return length;
  }

  /** Whether the falling populations include one that is already too small to tell from none. */
  private boolean populationsVanish(OrientedPoint point) {
    return Arrays.stream(Vectors.where(n, problem.support()::isPresent))
        .anyMatch(i -> point.tangent[i] < 0 && point.x[i] < VANISHED * typicalSizes[i]);
  }

  /** Adds the equilibrium at the range's end, if it is next to the last point. */
  private void addRangeEnd(OrientedPoint last, double end, double toEnd) {
    double[] guess = EquilibriumProblem.point(EquilibriumProblem.state(last.x), end);
    double[] x = toEnd < NEAR_RANGE_END ? problem.correct(guess, fixedParameter()) : null;
    if (x != null && distance(last.x, x) < MAX_MOVE_TO_RANGE_END && !problem.isNegative(x)) {
      points.add(new OrientedPoint(x, last.tangent));
    }
  }

  /**
   * The first point past the kink of a rate such as min(r I, capacity). The Jacobian just beyond
   * gives the new tangent but not its sign, since the branch may turn back, so both are tried.
   */
  private OrientedPoint stepOverKink(OrientedPoint here) {
    double[] probe = along(here.x, KINK_PROBE, here.tangent);
    OrientedPoint beyond = withTangent(probe, planeNormal(here.x, here.tangent));
    if (beyond == null) {
      throw cannotContinue(here);
    }
    for (double[] tangent : List.of(beyond.tangent, reversed(beyond).tangent)) {
      double[] guess = along(here.x, KINK_STEP, tangent);
      double[] normal = planeNormal(here.x, tangent);
      OrientedPoint next = withTangent(problem.correct(guess, normal), normal);
      if (next != null && distance(next.x, guess) < MAX_KINK_CORRECTION) {
        double turn = Vectors.scaledNorm(difference(next.tangent, tangent), scales(here.x));
        // At a hairpin the way back lies in nearly the same direction as the way on.
        if (turn < MAX_KINK_TURN && turn < turn(reversed(here), next)) {
          return next;
        }
      }
    }
    throw cannotContinue(here);
  }

  private EpigraphException cannotContinue(OrientedPoint point) {
    return new EpigraphException(
        "A branch of equilibria could not be followed past the value "
            + Text.number(point.x[n])
            + ". Look there for a rate that jumps, or choose a range that leaves it out.");
  }

  /** The equilibrium at a share of the way from point k to the next, or null if none is found. */
  private double[] onSegment(int k, double share) {
    double[] start = points.get(k).x;
    double[] chord = difference(points.get(k + 1).x, start);
    return problem.correct(along(start, share, chord), planeNormal(start, chord));
  }

  /** Adds a point between point k and the next. Returns false at a kink, or if none is found. */
  boolean split(int k) {
    OrientedPoint start = points.get(k);
    OrientedPoint end = points.get(k + 1);
    double[] normal = planeNormal(start.x, difference(end.x, start.x));
    for (int s = 0; s < SPLIT_SHARES.length && turn(start, end) < 2 * MAX_TURN; s++) {
      OrientedPoint middle = withTangent(onSegment(k, SPLIT_SHARES[s]), normal);
      if (middle != null
          && distance(start.x, middle.x) < distance(start.x, end.x)
          && Math.min(turn(start, middle), turn(end, middle)) < MAX_TURN) {
        points.add(k + 1, middle);
        return true;
      }
    }
    return false;
  }

  /**
   * The point at a share of the way along a short segment. The chord itself serves where the
   * corrector strays, as it may where two branches cross.
   */
  double[] interpolate(int k, double share) {
    double[] start = points.get(k).x;
    double[] end = points.get(k + 1).x;
    if (share == 0 || share == 1) {
      return share == 0 ? start : end;
    }
    double[] onChord = along(start, share, difference(end, start));
    double[] x = onSegment(k, share);
    return x != null && distance(onChord, x) < MAX_CHORD_ERROR * distance(start, end) ? x : onChord;
  }

  /** Whether the whole branch lies at one value, as where two strains are equally fit. */
  boolean isVertical() {
    double value = points.get(0).x[n];
    return points.stream()
        .allMatch(point -> Math.abs(point.x[n] - value) < VERTICAL * problem.range().scale(value));
  }

  /** Whether an equilibrium lies on this branch. */
  boolean contains(double[] x) {
    return problem.support().matches(x)
        && Vectors.where(points.size() - 1, k -> segmentContains(k, x)).length > 0;
  }

  /** Projects x on the chord from point k to the next, and compares it with the branch there. */
  private boolean segmentContains(int k, double[] x) {
    double[] a = points.get(k).x;
    double[] b = points.get(k + 1).x;
    if (distance(a, x) > SEGMENT_RADIUS * distance(a, b)) {
      return false;
    }
    double[] normal = planeNormal(a, difference(b, a));
    double part = EquilibriumProblem.dot(normal, difference(x, a));
    double whole = EquilibriumProblem.dot(normal, difference(b, a));
    boolean overChord = part > -SEGMENT_OVERHANG * whole && part < (1 + SEGMENT_OVERHANG) * whole;
    double[] onBranch = overChord ? onSegment(k, part / whole) : null;
    return onBranch != null && distance(onBranch, x) < SAME_POINT;
  }
}
