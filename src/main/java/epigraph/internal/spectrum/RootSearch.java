package epigraph.internal.spectrum;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.linear.Eigenvalues;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * Finds the rightmost roots of a block with delays.
 *
 * <p>Source: three standard methods in turn. {@link GalerkinHistory} gives guesses, {@link
 * CharacteristicRoot} refines them, and {@link ArgumentPrinciple} counts the roots right of a line.
 *
 * <p>Stopping rule: the count equals the number of roots found right of the line, so that none is
 * missing. Until then the search takes guesses of a higher order and moves the line. It throws when
 * it runs out of rounds.
 *
 * <p>Cost: one count a round, and a dense eigenvalue problem for each order that it tries.
 */
final class RootSearch {
  // When to give up. The values are empirical.
  private static final int MAX_ROUNDS = 100;
  private static final int MAX_FAILED_COUNTS = 5;

  // Orders of the Galerkin approximation. The first is halved while the matrix is not cheap, and
  // doubled when roots are missing. The values are empirical.
  private static final int FIRST_ORDER = 12;
  private static final int LOW_ORDER = 3;
  private static final int MIN_ORDER = 2;
  private static final int MAX_ORDER = 32;

  // Rows of the Galerkin matrix, whose eigenvalues take cubic time. Up to the cheap size the order
  // is raised freely, and past the largest never. The values are empirical.
  private static final int CHEAP_SIZE = 150;
  private static final int MAX_SIZE = 900;

  // Guesses to refine beyond the number of roots wanted, as some lead to the same root or to none.
  // The values are empirical.
  private static final int SPARE_GALERKIN_GUESSES = 2;
  private static final int SPARE_CONTOUR_GUESSES = 12;

  /** So many guesses nearest to the axis are refined: few roots are about to cross at once. */
  private static final int AXIS_GUESSES = 6;

  /** Guesses within this relative distance would lead to the same root. */
  private static final double SAME_GUESS = 1e-11;

  /** Roots that decay faster than a known one by exp(10) over the horizon are not sought. */
  private static final double NEGLIGIBLE_DECAY = 10;

  // Unstable roots are counted from a line just right of the imaginary axis, which moves further
  // right while a root on it spoils the count. The offsets are shares of the scale, and empirical.
  private static final double MIN_AXIS_OFFSET = 1e-13;
  private static final double MAX_AXIS_OFFSET = 1e-7;
  private static final double AXIS_OFFSET_GROWTH = 100;

  /** While no root is known, the first line is this share of the scale left of zero. Empirical. */
  private static final double FIRST_DEPTH = 0.125;

  // A move to the left multiplies a delay's gain, and with it the number of roots to count. So it
  // is at most this exponent over the horizon, plus the depth so far over the divisor. Empirical.
  private static final double MAX_GAIN_EXPONENT = 2;
  private static final double DEPTH_DIVISOR = 30;

  // The transform may be singular at the floor. So the line nears it by dividing its distance, and
  // takes it only from within this share of the scale. The values are empirical.
  private static final double FLOOR_APPROACH_DIVISOR = 30;
  private static final double FLOOR_TOLERANCE = 1e-6;

  /**
   * A line lies at most this share of the gap left of a root, well clear of the next. Empirical.
   */
  private static final double GAP_SHARE = 0.38;

  // It also stays within these shares of the scale and of the root's real part, added together, so
  // that it takes in few roots that are not yet found. The values are empirical.
  private static final double LINE_OFFSET = 0.1;
  private static final double RELATIVE_LINE_OFFSET = 1e-3;

  private final CharacteristicBlock block;
  private final GalerkinHistory galerkin;

  /** The length of the longest delay. */
  private final double horizon;

  /** The least real part at which the block may be evaluated. */
  private final double floor;

  /** A typical size of s: 1 / horizon, or the fastest rate if even that is slower. */
  private final double scale;

  private final List<CharacteristicRoot> found = new ArrayList<>();

  RootSearch(CharacteristicBlock block) {
    this.block = block;
    galerkin = new GalerkinHistory(block);
    horizon = galerkin.horizon();
    floor = block.transfers().mapToDouble(TransferFunction::floor).max().orElseThrow();
    double rate = block.fastestRate();
    scale = rate > 0 ? Math.min(rate, 1 / horizon) : 1 / horizon;
  }

  CharacteristicBlock block() {
    return block;
  }

  /** The fewest equations that a search needs. */
  int minSize() {
    return galerkin.size(MIN_ORDER);
  }

  /**
   * Counts the unstable roots, and finds those that the count's line passes closely. That costs far
   * less than a search for the rightmost, which is made only if counting fails.
   */
  AxisRoots nearAxis() {
    double first = block.noise() + MIN_AXIS_OFFSET * scale;
    for (double line = first; line < MAX_AXIS_OFFSET * scale; line *= AXIS_OFFSET_GROWTH) {
      ArgumentPrinciple contour = ArgumentPrinciple.rightOf(block, line, horizon);
      if (contour.count() >= 0) {
        contour.guesses().stream()
            .filter(Complex::isFinite)
            .sorted(Comparator.comparingDouble(s -> Math.abs(s.getReal())))
            .limit(AXIS_GUESSES)
            .forEach(guess -> addIfNew(CharacteristicRoot.near(block, guess, floor, scale)));
        return withFound(contour.count(), line);
      }
    }
    double line = search(1, 0);
    // The search vouches only for the roots right of its line, and more may be unstable.
    for (int before = 0; line > block.noise(); line = search(before + 1, 0)) {
      if (foundRightOf(line) <= before) {
        throw crowded(0);
      }
      before = foundRightOf(line);
    }
    return withFound(foundRightOf(line), line);
  }

  /** The roots found, and the number of unstable ones, given the number right of a line. */
  private AxisRoots withFound(int count, double line) {
    List<Complex> roots =
        found.stream().flatMap(CharacteristicRoot::copies).map(block::withoutNoise).toList();
    int unstable = (int) roots.stream().filter(s -> s.getReal() > 0).count();
    return new AxisRoots(count - foundRightOf(line) + unstable, roots);
  }

  /** The roots found so far, rightmost first. */
  List<CharacteristicRoot> found() {
    return found;
  }

  /**
   * Searches for about so many roots, and returns a line right of which all have been found.
   *
   * @param knownRealPart that of a root of another block; the search may give up left of it
   * @throws EpigraphException if the count cannot be brought to match the roots found
   */
  double search(int wanted, double knownRealPart) {
    int order = firstOrder();
    refineGalerkinGuesses(order, wanted);
    // The rightmost line at which the count did not match, and the last with no root right of it.
    double unconfirmed = Double.NEGATIVE_INFINITY;
    double rootFree = Double.POSITIVE_INFINITY;
    boolean foundMore = true;
    int failedCounts = 0;
    for (int round = 0; round < MAX_ROUNDS && failedCounts < MAX_FAILED_COUNTS; round++) {
      // If counts keep failing, settle for the rightmost root, whose line is the easiest.
      double line =
          found.isEmpty() ? nextLineLeftOf(rootFree) : lineBehind(failedCounts > 1 ? 1 : wanted);
      if (line <= unconfirmed && !foundMore) {
        line = lineBetween(unconfirmed, rootFree);
      }
      ArgumentPrinciple contour = ArgumentPrinciple.rightOf(block, line, horizon);
      if (contour.count() == foundRightOf(line)) {
        boolean farEnough = line == floor || line < knownRealPart - NEGLIGIBLE_DECAY / horizon;
        if (contour.count() > 0 || farEnough) {
          return line;
        }
        rootFree = line;
        foundMore = false;
        continue;
      }
      failedCounts += contour.count() < 0 ? 1 : 0;
      unconfirmed = Math.max(unconfirmed, line);
      int before = found.size();
      refine(contour.guesses(), SPARE_CONTOUR_GUESSES + wanted);
      if (canDouble(order) && (found.size() == before || galerkin.size(order) <= CHEAP_SIZE)) {
        order *= 2;
        refineGalerkinGuesses(order, wanted);
      }
      foundMore = found.size() > before;
    }
    if (rootFree < knownRealPart) {
      return rootFree;
    }
    throw crowded(unconfirmed);
  }

  private static EpigraphException crowded(double realPart) {
    return new EpigraphException(
        "The rightmost root could not be confirmed: too many roots crowd near the real part "
            + Text.number(realPart)
            + ". This comes of a delay that is very long beside the rates around it. Shorten it,"
            + " give it a spread, or see what simulate() does.");
  }

  private int firstOrder() {
    int order = FIRST_ORDER;
    while (order > LOW_ORDER && galerkin.size(order) > CHEAP_SIZE) {
      order /= 2;
    }
    return galerkin.size(order) > MAX_SIZE ? MIN_ORDER : order;
  }

  private boolean canDouble(int order) {
    return 2 * order <= MAX_ORDER && galerkin.size(2 * order) <= MAX_SIZE;
  }

  /** The next line to try while there is no root right of the given one. */
  private double nextLineLeftOf(double rootFree) {
    if (rootFree > scale) {
      return Math.max(floor, -scale * FIRST_DEPTH);
    }
    double depth = Math.max(0, -rootFree);
    double longestMove = MAX_GAIN_EXPONENT / horizon + depth / DEPTH_DIVISOR;
    double next = -depth - Math.min(depth / 2 + scale, longestMove);
    if (next > floor) {
      return next;
    }
    double nearFloor = floor + (rootFree - floor) / FLOOR_APPROACH_DIVISOR;
    return nearFloor - floor < FLOOR_TOLERANCE * scale ? floor : nearFloor;
  }

  /** A line right of one that failed: behind the rightmost root if it can be, else by bisection. */
  private double lineBetween(double unconfirmed, double rootFree) {
    if (!found.isEmpty() && lineBehind(1) > unconfirmed) {
      return lineBehind(1);
    }
    double right = Math.min(rootFree, unconfirmed + 2 * (Math.abs(unconfirmed) + scale));
    return (unconfirmed + right) / 2;
  }

  /** A line a little left of so many of the roots found. It parts no roots of equal real part. */
  private double lineBehind(int wanted) {
    int last = 0;
    int count = found.get(0).count();
    while (last + 1 < found.size()
        && (count < wanted || gapAfter(last) < found.get(last).radius())) {
      count += found.get(++last).count();
    }
    double real = found.get(last).real();
    double gap = last + 1 < found.size() ? gapAfter(last) : real - floor;
    return real
        - Math.min(GAP_SHARE * gap, LINE_OFFSET * scale + RELATIVE_LINE_OFFSET * Math.abs(real));
  }

  private double gapAfter(int i) {
    return found.get(i).real() - found.get(i + 1).real();
  }

  private int foundRightOf(double line) {
    return found.stream()
        .filter(root -> root.real() > line)
        .mapToInt(CharacteristicRoot::count)
        .sum();
  }

  private void refineGalerkinGuesses(int order, int wanted) {
    List<Complex> guesses = Eigenvalues.of(galerkin.matrix(order));
    guesses.removeIf(s -> s.getImaginary() < 0);
    refine(guesses, wanted + SPARE_GALERKIN_GUESSES);
  }

  /** Refines the rightmost distinct guesses, at most so many, and records the roots they reach. */
  private void refine(List<Complex> guesses, int limit) {
    guesses.removeIf(s -> !s.isFinite());
    guesses.sort(Spectrum.RIGHTMOST_FIRST);
    List<Complex> tried = new ArrayList<>();
    for (Complex guess : guesses) {
      if (tried.size() < limit
          && tried.stream().noneMatch(s -> s.subtract(guess).norm() < SAME_GUESS * guess.norm())) {
        tried.add(guess);
        addIfNew(CharacteristicRoot.near(block, guess, floor, scale));
      }
    }
  }

  private void addIfNew(CharacteristicRoot root) {
    if (root != null && found.stream().noneMatch(other -> other.covers(root.value()))) {
      found.removeIf(other -> root.covers(other.value()));
      found.add(root);
      found.sort(Comparator.comparing(CharacteristicRoot::value, Spectrum.RIGHTMOST_FIRST));
    }
  }
}
