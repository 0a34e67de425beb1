package epigraph.internal.spectrum;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * How the roots at an equilibrium stand to the imaginary axis.
 *
 * @param unstable the number of all roots with a positive real part
 * @param near those near the axis, on either side, with conjugates and repeats. With delays, one
 *     that is far from the axis may be missing.
 */
public record AxisRoots(int unstable, List<Complex> near) {
  /** The distances from the axis of the roots on its right (1) or its left (-1), nearest first. */
  public double[] distances(int side) {
    return near.stream()
        .mapToDouble(s -> side * s.getReal())
        .filter(distance -> distance > 0)
        .sorted()
        .toArray();
  }

  /** The number of roots that are zero to rounding. */
  public int zeros() {
    return (int) near.stream().filter(Complex::isZero).count();
  }

  /** The modulus of the root nearest to zero; 0 if there is none. */
  public double smallest() {
    return near.stream().mapToDouble(Complex::norm).min().orElse(0);
  }

  /** These roots without so many of those nearest to zero. */
  public AxisRoots withoutSmallest(int count) {
    List<Complex> rest = new ArrayList<>(near);
    rest.sort(Comparator.comparingDouble(Complex::norm));
    List<Complex> smallest = rest.subList(0, Math.min(count, rest.size()));
    int dropped = (int) smallest.stream().filter(s -> s.getReal() > 0).count();
    smallest.clear();
    return new AxisRoots(unstable - dropped, rest);
  }
}
