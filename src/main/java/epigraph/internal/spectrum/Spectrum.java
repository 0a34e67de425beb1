package epigraph.internal.spectrum;

import epigraph.error.EpigraphException;
import epigraph.internal.linear.Eigenvalues;
import epigraph.internal.linear.Sparse;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.NextGenerationOperator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.hipparchus.complex.Complex;

/** The roots of a model's characteristic equation at an equilibrium. */
public final class Spectrum {
  /** By falling real part; of a conjugate pair, the upper one first. */
  static final Comparator<Complex> RIGHTMOST_FIRST =
      Comparator.comparingDouble(Complex::getReal)
          .thenComparingDouble(Complex::getImaginary)
          .reversed();

  /** The most linear equations that may all feed one another. */
  private static final int MOST_COUPLED = 1200;

  /**
   * Roots, rightmost first, with conjugates and repeats.
   *
   * @param edge the real part left of which the equation is not known, or minus infinity
   */
  public record Roots(List<Complex> values, double edge) {}

  private final List<Complex> eigenvalues = new ArrayList<>();
  private final List<RootSearch> searches = new ArrayList<>();
  private final double edge;
  private final boolean feasible;

  /**
   * Linearises the model at an equilibrium. If {@code feasible}, an absent infection keeps only its
   * rightmost root: its others are disturbances with fewer than no people somewhere.
   */
  public Spectrum(SteadyRates steady, double[] y, boolean feasible) {
    this.feasible = feasible;
    SteadyPoint point = steady.at(y).finite();
    Sparse jacobian = point.openJacobian();
    if (!jacobian.isFinite()) {
      requireInfiniteGrowth(steady, y, jacobian);
      eigenvalues.add(new Complex(Double.POSITIVE_INFINITY));
      edge = Double.NEGATIVE_INFINITY;
      return;
    }
    Linearisation linear = new Linearisation(point, jacobian);
    edge = linear.edge();
    for (CharacteristicBlock loop : linear.loops(y)) {
      requireSmall(loop.rows());
      if (loop.transfers().findAny().isEmpty()) {
        addEigenvalues(loop);
      } else {
        RootSearch search = new RootSearch(loop);
        requireSmall(search.size());
        searches.add(search);
      }
    }
  }

  private static void requireSmall(int size) {
    if (size > MOST_COUPLED) {
      throw new EpigraphException(
          "Stability needs %s coupled equations here; the limit is %s. Use fewer groups, or judge by r0() and simulate()."
              .formatted(size, MOST_COUPLED));
    }
  }

  /** An infinite slope has a meaning only where it lets a first infective multiply at once. */
  private static void requireInfiniteGrowth(SteadyRates steady, double[] y, Sparse jacobian) {
    int q = 0;
    while (Double.isFinite(jacobian.value()[q])) {
      q++;
    }
    int j = jacobian.column()[q];
    boolean empty = j >= y.length || y[j] == 0 && steady.isInfected(j);
    if (!empty || new NextGenerationOperator(steady, y).radius() < Double.POSITIVE_INFINITY) {
      throw new EpigraphException(
          "At this state a rate has no finite slope in "
              + (j < y.length ? steady.model().label(j) : "a lag")
              + ", so there is no characteristic equation. Smooth that rate, or see what"
              + " simulate() does.");
    }
  }

  private void addEigenvalues(CharacteristicBlock loop) {
    List<Complex> values = Eigenvalues.of(loop.links().dense());
    values.sort(RIGHTMOST_FIRST);
    double largest = values.stream().mapToDouble(Complex::norm).max().orElse(0);
    for (int i = 0; i < Math.min(values.size(), kept(loop)); i++) {
      Complex s = values.get(i);
      // Beside very fast rates the QR iteration leaves slow roots with few digits.
      CharacteristicRoot root =
          i < 12 && s.norm() < 1e-5 * largest
              ? CharacteristicRoot.near(loop, s, Double.NEGATIVE_INFINITY, 1e-5 * largest)
              : null;
      if (root != null && root.value().subtract(upper(s)).norm() < 1e-13 * largest) {
        s = s.getImaginary() < 0 ? root.value().conjugate() : root.value();
      }
      eigenvalues.add(rounded(s, loop));
    }
  }

  private int kept(CharacteristicBlock loop) {
    return feasible && loop.invading() ? 1 : Integer.MAX_VALUE;
  }

  private static Complex upper(Complex s) {
    return s.getImaginary() < 0 ? s.conjugate() : s;
  }

  private static Complex rounded(Complex s, CharacteristicBlock loop) {
    return new Complex(
        Math.abs(s.getReal()) <= loop.noise() ? 0 : s.getReal(),
        Math.abs(s.getImaginary()) <= loop.noise() ? 0 : s.getImaginary());
  }

  /** The number of roots with a positive real part. It costs less than finding them. */
  public int unstable() {
    return (int) eigenvalues.stream().filter(s -> s.getReal() > 0).count()
        + searches.stream()
            .mapToInt(search -> Math.min(search.unstable(), kept(search.loop())))
            .sum();
  }

  /** All roots if they are finitely many; otherwise the rightmost, as a rule at least so many. */
  public Roots roots(int wanted) {
    List<Complex> values = new ArrayList<>(eigenvalues);
    double line = edge == Double.NEGATIVE_INFINITY ? edge : Math.nextDown(edge);
    double limit = edge;
    for (RootSearch search : searches) {
      limit =
          search.loop().transfers().mapToDouble(TransferFunction::limit).reduce(limit, Math::max);
      int kept = kept(search.loop());
      double rival = values.stream().mapToDouble(Complex::getReal).reduce(edge, Math::max);
      double reached = search.run(Math.min(wanted, kept), rival);
      line = kept == 1 ? line : Math.max(line, reached);
      search.found().stream()
          .filter(root -> root.real() > reached)
          .flatMap(CharacteristicRoot::copies)
          .limit(kept)
          .forEach(s -> values.add(rounded(s, search.loop())));
    }
    double least = line;
    return new Roots(
        values.stream().filter(s -> s.getReal() > least).sorted(RIGHTMOST_FIRST).toList(), limit);
  }
}
