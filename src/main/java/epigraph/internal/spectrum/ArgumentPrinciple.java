package epigraph.internal.spectrum;

import java.util.ArrayList;
import java.util.List;
import org.hipparchus.complex.Complex;
import org.hipparchus.util.MathUtils;

/**
 * Counts a loop's roots right of a vertical line by the argument principle. It follows the
 * determinant's logarithm up the line, in steps over which its slope hardly changes, to a height
 * above which there is provably no root.
 *
 * @param count with conjugates and repeats; -1 if a root is on the line or the line is too long
 * @param guesses where Newton's method points from the places at which the line passes a root
 */
record ArgumentPrinciple(int count, List<Complex> guesses) {
  private record Sample(Complex s, Complex log, Complex slope) {}

  /** The count right of Re s = line; the span is that of the longest delay. */
  static ArgumentPrinciple of(CharacteristicBlock loop, double line, double span) {
    List<Complex> guesses = new ArrayList<>();
    double top = 1 / span;
    while (!loop.isQuietBeyond(new Complex(line, top))) {
      top *= 4;
      if (top * span > 1e60) {
        return new ArgumentPrinciple(-1, guesses);
      }
    }
    double cost =
        loop.links().entries() + loop.transfers().mapToDouble(TransferFunction::cost).sum();
    double most = Math.max(4000, 2e6 / cost);
    double step = 0.01 / span;
    Sample here = sample(loop, new Complex(line), step);
    double turned = 0;
    boolean nearing = true;
    for (int tries = 0; here.s.getImaginary() < top; tries++) {
      double height = here.s.getImaginary();
      if (tries > most || step < 1e-12 * height + 1e-20 / span) {
        guesses.add(here.s);
        return new ArgumentPrinciple(-1, guesses);
      }
      Sample next = sample(loop, new Complex(line, Math.min(top, height + step)), step);
      Complex way = next.s.subtract(here.s);
      Complex expected = here.slope.add(next.slope).multiply(way).divide(2);
      Complex surprise = wrapped(next.log.subtract(here.log).subtract(expected));
      double bend = next.slope.subtract(here.slope).multiply(way).norm() + 5 * surprise.norm();
      if (!(bend < 1)) {
        step /= 3;
        here = height == 0 ? sample(loop, here.s, step) : here;
        continue;
      }
      turned += expected.getImaginary() + surprise.getImaginary();
      boolean falling = next.log.getReal() < here.log.getReal();
      if (nearing && !falling) {
        guesses.add(here.s.subtract(here.slope.reciprocal()));
      }
      nearing = falling;
      here = next;
      step *= Math.min(1.9, 0.7 / Math.sqrt(bend));
    }
    return new ArgumentPrinciple(
        (int) Math.round((loop.quietArgument(here.s) - turned) / Math.PI), guesses);
  }

  private static Sample sample(CharacteristicBlock loop, Complex s, double step) {
    Complex beside = s.add(new Complex(0, 1e-3 * step));
    Complex log = loop.matrix(s).factor(true).logDeterminant();
    Complex change = wrapped(loop.matrix(beside).factor(true).logDeterminant().subtract(log));
    return new Sample(s, log, change.divide(beside.subtract(s)));
  }

  private static Complex wrapped(Complex log) {
    return new Complex(log.getReal(), MathUtils.normalizeAngle(log.getImaginary(), 0));
  }
}
