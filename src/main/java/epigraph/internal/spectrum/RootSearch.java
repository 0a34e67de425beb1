package epigraph.internal.spectrum;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.linear.Eigenvalues;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * Finds the rightmost roots of a loop with delays. {@link GalerkinHistory} gives guesses, {@link
 * CharacteristicRoot} makes them exact, and {@link ArgumentPrinciple} counts the roots right of a
 * line. The search ends when the count is that of the roots found; until then it takes finer
 * guesses and moves the line.
 */
final class RootSearch {
  private static final int ROUNDS = 100;
  private static final int HIGHEST_ORDER = 32;
  private static final int QUICK_SIZE = 150;
  private static final int SLOW_SIZE = 900;
  private static final int GUESSES = 12;

  /** Roots that fade faster than another by this exponent over a delay are not worth a search. */
  private static final double FAR = 10;

  private final CharacteristicBlock loop;
  private final GalerkinHistory histories;
  private final double floor;
  private final double scale;
  private final List<CharacteristicRoot> found = new ArrayList<>();

  RootSearch(CharacteristicBlock loop) {
    this.loop = loop;
    histories = new GalerkinHistory(loop);
    floor = loop.transfers().mapToDouble(TransferFunction::floor).max().orElseThrow();
    double rate = loop.noise() * 1e14;
    scale = rate > 0 ? Math.min(rate, 1 / histories.span()) : 1 / histories.span();
  }

  CharacteristicBlock loop() {
    return loop;
  }

  /** The fewest equations that a search needs. */
  int size() {
    return histories.size(2);
  }

  /** The number of roots with a positive real part. */
  int unstable() {
    for (double line = loop.noise() + 1e-13 * scale; line < 1e-7 * scale; line *= 100) {
      int count = ArgumentPrinciple.of(loop, line, histories.span()).count();
      if (count >= 0) {
        return count;
      }
    }
    double line = Math.max(run(1, 0), loop.noise());
    return countRightOf(line);
  }

  /** The roots found so far, rightmost first. */
  List<CharacteristicRoot> found() {
    return found;
  }

  /**
   * Searches for about so many roots, and returns a line right of which all have been found. It may
   * give up on roots that are certainly left of the rival, the real part of one known elsewhere.
   */
  double run(int wanted, double rival) {
    int order = 12;
    while (order > 3 && histories.size(order) > QUICK_SIZE) {
      order /= 2;
    }
    order = histories.size(order) > SLOW_SIZE ? 2 : order;
    guess(order, wanted);
    double failed = Double.NEGATIVE_INFINITY;
    double clear = Double.POSITIVE_INFINITY;
    boolean progress = true;
    int uncounted = 0;
    for (int round = 0; round < ROUNDS && uncounted < 5; round++) {
      double line = found.isEmpty() ? leftOf(clear) : cut(uncounted > 1 ? 1 : wanted);
      if (line <= failed && !progress) {
        double right = Math.min(clear, failed + 2 * (Math.abs(failed) + scale));
        line = !found.isEmpty() && cut(1) > failed ? cut(1) : (failed + right) / 2;
      }
      ArgumentPrinciple winding = ArgumentPrinciple.of(loop, line, histories.span());
      if (winding.count() == countRightOf(line)) {
        if (winding.count() > 0 || line == floor || line < rival - FAR / histories.span()) {
          return line;
        }
        clear = line;
        progress = false;
        continue;
      }
      uncounted += winding.count() < 0 ? 1 : 0;
      failed = Math.max(failed, line);
      int known = found.size();
      polish(winding.guesses(), GUESSES + wanted);
      boolean finer = 2 * order <= HIGHEST_ORDER && histories.size(2 * order) <= SLOW_SIZE;
      if (finer && (found.size() == known || histories.size(order) <= QUICK_SIZE)) {
        order *= 2;
        guess(order, wanted);
      }
      progress = found.size() > known;
    }
    if (clear < rival) {
      return clear;
    }
    throw new EpigraphException(
        "The rightmost root could not be confirmed: too many roots crowd near the real part "
            + Text.number(failed)
            + ". This comes of a delay that is very long beside the rates around it. Shorten it,"
            + " give it a spread, or see what simulate() does.");
  }

  /** The next line to try while there is no root right of the given one. */
  private double leftOf(double clear) {
    if (clear > scale) {
      return Math.max(floor, -scale / 8);
    }
    // Each step multiplies a delay's gain, and with it the number of roots, by a modest factor.
    double depth = Math.max(0, -clear);
    double next = -depth - Math.min(depth / 2 + scale, 2 / histories.span() + depth / 30);
    double near = floor + (clear - floor) / 30;
    return next > floor ? next : near - floor < 1e-6 * scale ? floor : near;
  }

  /** A line a little left of so many of the roots found. */
  private double cut(int wanted) {
    int last = 0;
    int count = found.get(0).count();
    while (last + 1 < found.size() && (count < wanted || gap(last) < found.get(last).radius())) {
      count += found.get(++last).count();
    }
    double real = found.get(last).real();
    double room = last + 1 < found.size() ? gap(last) : real - floor;
    return real - Math.min(0.38 * room, 0.1 * scale + 1e-3 * Math.abs(real));
  }

  private double gap(int i) {
    return found.get(i).real() - found.get(i + 1).real();
  }

  private int countRightOf(double line) {
    return found.stream()
        .filter(root -> root.real() > line)
        .mapToInt(CharacteristicRoot::count)
        .sum();
  }

  private void guess(int order, int wanted) {
    List<Complex> guesses = Eigenvalues.of(histories.matrix(order));
    guesses.removeIf(s -> s.getImaginary() < 0);
    polish(guesses, wanted + 2);
  }

  /** Tries the rightmost of the guesses, at most so many. */
  private void polish(List<Complex> guesses, int most) {
    guesses.removeIf(s -> !s.isFinite());
    guesses.sort(Spectrum.RIGHTMOST_FIRST);
    List<Complex> tried = new ArrayList<>();
    for (Complex guess : guesses) {
      if (tried.size() < most
          && tried.stream().noneMatch(s -> s.subtract(guess).norm() < 1e-11 * guess.norm())) {
        tried.add(guess);
        keep(CharacteristicRoot.near(loop, guess, floor, scale));
      }
    }
  }

  private void keep(CharacteristicRoot root) {
    if (root != null && found.stream().noneMatch(other -> other.covers(root.value()))) {
      found.removeIf(other -> root.covers(other.value()));
      found.add(root);
      found.sort(Comparator.comparing(CharacteristicRoot::value, Spectrum.RIGHTMOST_FIRST));
    }
  }
}
