package epigraph.internal.continuation;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.complex.Complex;

/**
 * The places between two knots of a branch at which roots cross the imaginary axis. If k roots are
 * unstable at one knot and more at the other, the real part of root k + 1 changes sign between
 * them, and Brent's method finds where.
 */
final class BifurcationLocator {
  private record Found(double share, BranchSearch.Event event) {}

  private final ArclengthContinuation arc;
  private final int k;
  private final int wanted;
  private final double[] from;
  private final double[] to;
  private int neutral;

  private BifurcationLocator(ArclengthContinuation arc, int k, int wanted) {
    this.arc = arc;
    this.k = k;
    this.wanted = wanted;
    from = arc.knots().get(k).x();
    to = arc.knots().get(k + 1).x();
  }

  /** The events after knot k, in order, given the numbers of unstable roots at it and the next. */
  static List<BranchSearch.Event> after(ArclengthContinuation arc, int k, int before, int after) {
    int most = Math.max(before, after);
    return new BifurcationLocator(arc, k, most + 1).find(Math.min(before, after), most);
  }

  private List<BranchSearch.Event> find(int fewest, int most) {
    List<Complex> first = roots(from);
    List<Complex> last = roots(to);
    // A line of equilibria has a zero at every point, which would hide the root that crosses.
    neutral = Math.min(zeros(first), zeros(last));
    List<Found> found = new ArrayList<>();
    for (int rank = fewest; rank < most; ) {
      double size = Math.max(real(first, rank, 0), real(last, rank, 0));
      if (!(size > 0 && size < Double.POSITIVE_INFINITY)) {
        break;
      }
      double share = locate(rank, size);
      double[] x = at(share);
      List<Complex> roots = moving(roots(x));
      double frequency = rank < roots.size() ? Math.abs(roots.get(rank).getImaginary()) : 0;
      found.add(new Found(share, event(x, frequency)));
      int crossed = rank;
      do {
        rank++;
      } while (rank < roots.size() && real(roots, rank) > real(roots, crossed) - 1e-9 * size);
    }
    return found.stream().sorted(Comparator.comparing(Found::share)).map(Found::event).toList();
  }

  private double locate(int rank, double size) {
    if (isCorner()) {
      return real(roots(from), rank, 0) > 0 ? 0 : 1;
    }
    double accuracy = 1e-12 / arc.distance(from, to);
    return new BrentSolver(1e-15, Math.min(accuracy, 1e-10), 0)
        .solve(1000, share -> real(roots(at(share)), rank, -size), 0, 1);
  }

  private boolean isCorner() {
    return arc.distance(from, to) < ArclengthContinuation.MARGIN / 10;
  }

  private BranchSearch.Event event(double[] x, double frequency) {
    int n = x.length - 1;
    boolean turns = arc.knots().get(k).tangent()[n] * arc.knots().get(k + 1).tangent()[n] <= 0;
    boolean fold = turns && (isCorner() || Math.abs(arc.advance(k, x)) < 1e-3);
    // The first of a corner's two knots is the one on it.
    return new BranchSearch.Event(isCorner() ? from : x, fold, fold ? 0 : frequency);
  }

  private double[] at(double share) {
    double[] x = share == 0 ? from : share == 1 ? to : arc.between(k, share);
    if (x == null) {
      throw new EpigraphException(
          "A bifurcation near the value "
              + Text.number(from[from.length - 1])
              + " could not be located. Try a narrower range around it.");
    }
    return x;
  }

  private List<Complex> roots(double[] x) {
    return arc.family().spectrum(x).roots(wanted).values();
  }

  private static int zeros(List<Complex> roots) {
    return (int) roots.stream().filter(Complex::isZero).count();
  }

  private List<Complex> moving(List<Complex> roots) {
    List<Complex> rest = new ArrayList<>(roots);
    for (int i = 0; i < neutral; i++) {
      rest.remove(Complex.ZERO);
    }
    return rest;
  }

  private static double real(List<Complex> roots, int rank) {
    return roots.get(rank).getReal();
  }

  /** The real part of a moving root, or the fallback if it is hidden behind a delay's tail. */
  private double real(List<Complex> roots, int rank, double fallback) {
    List<Complex> rest = moving(roots);
    return rank < rest.size() ? real(rest, rank) : fallback;
  }
}
