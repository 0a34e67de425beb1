package epigraph.internal.continuation;

import epigraph.internal.spectrum.AxisRoots;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * The roots that cross the imaginary axis on a segment so short that each moves in a straight line,
 * and is nearer to where it was than to any other root.
 *
 * @param change the rise in the number of unstable roots that these crossings account for
 */
record RootCrossings(List<Crossing> list, int change) {
  /** Roots that agree to this share of their move cross as one, as those of equal groups do. */
  private static final double SAME_ROOT = 1e-3;

  /** A root at the start of the segment and at its end, with an imaginary part of zero or more. */
  record Crossing(Complex start, Complex end) {
    /** The share of the segment at which the real part is zero. */
    double share() {
      return start.getReal() / (start.getReal() - end.getReal());
    }

    /** Zero if the root is real at either end: a pair that splits so near the axis meets it at 0. */
    double frequency() {
      if (start.getImaginary() == 0 || end.getImaginary() == 0) {
        return 0;
      }
      return start.getImaginary() + share() * (end.getImaginary() - start.getImaginary());
    }

    double move() {
      return end.subtract(start).norm();
    }
  }

  /** The crossings between the roots at a segment's start and those at its end, in order. */
  static RootCrossings between(AxisRoots atStart, AxisRoots atEnd) {
    // A zero at both ends, as on a line of equilibria, would be taken for the root that crosses.
    int permanentZeros = Math.min(atStart.zeros(), atEnd.zeros());
    List<Complex> starts = atStart.withoutSmallest(permanentZeros).near();
    List<Complex> ends = atEnd.withoutSmallest(permanentZeros).near();
    List<Crossing> leaving = unstableOnlyIn(starts, ends);
    List<Crossing> entering = unstableOnlyIn(ends, starts);
    List<Crossing> all = new ArrayList<>(leaving);
    entering.forEach(crossing -> all.add(new Crossing(crossing.end, crossing.start)));
    List<Crossing> distinct = new ArrayList<>();
    for (Crossing crossing : all) {
      if (distinct.stream().noneMatch(other -> isSame(crossing, other))) {
        distinct.add(crossing);
      }
    }
    distinct.sort(Comparator.comparingDouble(Crossing::share));
    return new RootCrossings(distinct, entering.size() - leaving.size());
  }

  /** Each unstable root of one list whose nearest in the other is not unstable, with that one. */
  private static List<Crossing> unstableOnlyIn(List<Complex> roots, List<Complex> others) {
    List<Crossing> crossings = new ArrayList<>();
    for (Complex root : roots) {
      if (root.getReal() > 0 && root.isFinite()) {
        others.stream()
            .min(Comparator.comparingDouble(other -> other.subtract(root).norm()))
            .filter(other -> other.getReal() <= 0)
            .ifPresent(other -> crossings.add(new Crossing(upper(root), upper(other))));
      }
    }
    return crossings;
  }

  private static Complex upper(Complex s) {
    return new Complex(s.getReal(), Math.abs(s.getImaginary()));
  }

  private static boolean isSame(Crossing a, Crossing b) {
    return a.start.subtract(b.start).norm() <= SAME_ROOT * a.move();
  }
}
