package epigraph.internal.continuation;

import epigraph.internal.spectrum.AxisRoots;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * A root that seems to cross the imaginary axis, at the start and at the end of a segment. The
 * segment is so short that a root moves in a straight line, and stays nearest to where it was.
 * Imaginary parts are zero or more.
 */
record RootCrossing(Complex start, Complex end) {
  /** Roots that agree to this share of their move cross as one, as those of equal groups do. */
  private static final double SAME_ROOT = 1e-3;

  /** The crossings between the roots at a segment's two ends, with conjugates and repeats. */
  static List<RootCrossing> between(AxisRoots atStart, AxisRoots atEnd) {
    // A zero at both ends, as on a line of equilibria, would be taken for the root that crosses.
    int permanentZeros = Math.min(atStart.zeros(), atEnd.zeros());
    List<Complex> starts = atStart.withoutSmallest(permanentZeros).near();
    List<Complex> ends = atEnd.withoutSmallest(permanentZeros).near();
    List<RootCrossing> all = unstableOnlyIn(starts, ends);
    unstableOnlyIn(ends, starts).forEach(back -> all.add(new RootCrossing(back.end, back.start)));
    return all;
  }

  /** Each unstable root of one list whose nearest in the other is not unstable, with that one. */
  private static List<RootCrossing> unstableOnlyIn(List<Complex> roots, List<Complex> others) {
    List<RootCrossing> crossings = new ArrayList<>();
    for (Complex root : roots) {
      if (root.getReal() > 0 && root.isFinite()) {
        others.stream()
            .min(Comparator.comparingDouble(other -> other.subtract(root).norm()))
            .filter(other -> other.getReal() <= 0)
            .ifPresent(other -> crossings.add(new RootCrossing(upper(root), upper(other))));
      }
    }
    return crossings;
  }

  private static Complex upper(Complex s) {
    return new Complex(s.getReal(), Math.abs(s.getImaginary()));
  }

  /** What this adds to the number of unstable roots. */
  int change() {
    return end.getReal() > 0 ? 1 : -1;
  }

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

  /** Whether the other is this root's conjugate or repeat. */
  boolean coincides(RootCrossing other) {
    return start.subtract(other.start).norm() <= SAME_ROOT * move();
  }
}
