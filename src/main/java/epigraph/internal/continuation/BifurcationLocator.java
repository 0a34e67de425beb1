package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.complex.Complex;

/**
 * Finds where roots cross the imaginary axis on one segment of a branch.
 *
 * <p>Source: Brent's method (Brent, 1973) on a test function. Rank the roots from the right,
 * starting at 0. If r roots are unstable at one end of the segment and more at the other, the real
 * part of the root of rank r changes sign between them.
 *
 * <p>Stopping rule: the bracket is shorter than {@link #LENGTH_TOLERANCE}.
 *
 * <p>Cost: one corrected equilibrium and its rightmost roots for each value of the test function.
 */
final class BifurcationLocator {
  /** The error of a crossing as a length on the branch: well inside the nine digits promised. */
  private static final double LENGTH_TOLERANCE = 1e-12;

  /** The most error as a share of the segment, which is the tighter limit on a short one. */
  private static final double SHARE_TOLERANCE = 1e-10;

  /** Brent's relative tolerance is at rounding level, so that the two above decide. */
  private static final double RELATIVE_TOLERANCE = 1e-15;

  /** A guard only: bisection alone would need about 35 values. */
  private static final int MAX_EVALUATIONS = 1000;

  /** Roots whose real parts agree to this share cross together, as a conjugate pair does. */
  private static final double SAME_REAL_PART = 1e-9;

  /**
   * At a fold the parameter stands still: its part of the unit tangent is below this. Empirical.
   */
  private static final double FOLD_SLOPE = 1e-3;

  /** A bifurcation at a share of the way along the segment. */
  private record LocatedEvent(double share, BranchSearch.Event event) {}

  private final ArclengthContinuation branch;
  private final int segment;
  private final int rootsWanted;
  private final double[] from;
  private final double[] to;

  /** Zero roots at both ends, as on a line of equilibria. They would hide the root that crosses. */
  private int permanentZeros;

  private BifurcationLocator(ArclengthContinuation branch, int segment, int rootsWanted) {
    this.branch = branch;
    this.segment = segment;
    this.rootsWanted = rootsWanted;
    from = branch.points().get(segment).x();
    to = branch.points().get(segment + 1).x();
  }

  /**
   * The bifurcations between point k and the next, in order.
   *
   * @throws EpigraphException if the corrector fails between them
   */
  static List<BranchSearch.Event> onSegment(
      ArclengthContinuation branch, int k, int unstableBefore, int unstableAfter) {
    int fewest = Math.min(unstableBefore, unstableAfter);
    int most = Math.max(unstableBefore, unstableAfter);
    return new BifurcationLocator(branch, k, most + 1).find(fewest, most);
  }

  /** The crossings of the roots whose ranks are from {@code fewest} to below {@code most}. */
  private List<BranchSearch.Event> find(int fewest, int most) {
    List<Complex> first = roots(from);
    List<Complex> last = roots(to);
    permanentZeros = Math.min(countZeros(first), countZeros(last));
    List<LocatedEvent> found = new ArrayList<>();
    int rank = fewest;
    while (rank < most) {
      // The root's real part at the unstable end is the scale of the test function.
      double scale = Math.max(realPart(first, rank, 0), realPart(last, rank, 0));
      if (!(scale > 0 && scale < Double.POSITIVE_INFINITY)) {
        break;
      }
      double share = locate(rank, scale);
      double[] x = pointAt(share);
      List<Complex> roots = withoutPermanentZeros(roots(x));
      double frequency = rank < roots.size() ? Math.abs(roots.get(rank).getImaginary()) : 0;
      found.add(new LocatedEvent(share, classify(x, frequency)));
      rank = nextDistinctRank(roots, rank, scale);
    }
    return found.stream()
        .sorted(Comparator.comparing(LocatedEvent::share))
        .map(LocatedEvent::event)
        .toList();
  }

  /** The first rank whose root does not cross together with the given one. */
  private static int nextDistinctRank(List<Complex> roots, int rank, double scale) {
    int next = rank + 1;
    while (next < roots.size()
        && roots.get(next).getReal() > roots.get(rank).getReal() - SAME_REAL_PART * scale) {
      next++;
    }
    return next;
  }

  /** The share of the segment at which the root of this rank crosses. */
  private double locate(int rank, double scale) {
    if (isKink()) {
      // Roots jump at a kink, so there is no zero to find. Take the end at which it is unstable.
      return realPart(roots(from), rank, 0) > 0 ? 0 : 1;
    }
    double tolerance = Math.min(LENGTH_TOLERANCE / branch.distance(from, to), SHARE_TOLERANCE);
    return new BrentSolver(RELATIVE_TOLERANCE, tolerance, 0)
        .solve(MAX_EVALUATIONS, share -> realPart(roots(pointAt(share)), rank, -scale), 0, 1);
  }

  /** Whether the segment is the tiny step over a kink, which lies at its first point. */
  private boolean isKink() {
    return branch.distance(from, to) < ArclengthContinuation.SAME_POINT;
  }

  private BranchSearch.Event classify(double[] x, double frequency) {
    int n = x.length - 1;
    double slopeBefore = branch.points().get(segment).tangent()[n];
    double slopeAfter = branch.points().get(segment + 1).tangent()[n];
    boolean turnsBack = slopeBefore * slopeAfter <= 0;
    boolean fold =
        turnsBack && (isKink() || Math.abs(branch.parameterSlope(segment, x)) < FOLD_SLOPE);
    return new BranchSearch.Event(isKink() ? from : x, fold, fold ? 0 : frequency);
  }

  private double[] pointAt(double share) {
    double[] x = share == 0 ? from : share == 1 ? to : branch.onSegment(segment, share);
    if (x == null) {
      throw new EpigraphException(
          "A bifurcation near the value "
              + Text.number(from[from.length - 1])
              + " could not be located. Try a narrower range around it.");
    }
    return x;
  }

  private List<Complex> roots(double[] x) {
    return branch.problem().spectrum(x).roots(rootsWanted).values();
  }

  private static int countZeros(List<Complex> roots) {
    return (int) roots.stream().filter(Complex::isZero).count();
  }

  private List<Complex> withoutPermanentZeros(List<Complex> roots) {
    List<Complex> rest = new ArrayList<>(roots);
    for (int i = 0; i < permanentZeros; i++) {
      rest.remove(Complex.ZERO);
    }
    return rest;
  }

  /** The real part of the root of a rank, or the fallback if it is left of the search's limit. */
  private double realPart(List<Complex> roots, int rank, double fallback) {
    List<Complex> rest = withoutPermanentZeros(roots);
    return rank < rest.size() ? rest.get(rank).getReal() : fallback;
  }
}
