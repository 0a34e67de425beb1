package epigraph.internal.fit;

import epigraph.internal.Text;
import epigraph.internal.fit.LevenbergMarquardt.Estimate;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.special.Gamma;

/**
 * The reasons to distrust a fit's estimates or standard errors, in words. The thresholds are rules
 * of thumb, and docs/fitting.md lists them.
 */
public final class FitWarnings {
  /** Unidentifiable unknowns correlate by nearly 1 or nearly 0, so a low limit parts their sets. */
  private static final double UNIDENTIFIABLE_CORRELATION = 0.1;

  /** Above this correlation, one estimate explains nine tenths of the other's variance. */
  private static final double STRONG_CORRELATION = 0.95;

  /** Above this relative standard error, a 95% interval reaches zero. */
  private static final double MAX_RELATIVE_ERROR = 0.5;

  /** The same limit for strongly correlated estimates. Empirical. */
  private static final double MAX_CORRELATED_ERROR = 0.25;

  /**
   * A cost within so many variances of the best is not rejected at 5%, where chi-square is 3.84.
   */
  private static final double EQUAL_FIT_VARIANCES = 4;

  /** At so many standard errors, one minimum would put the cost 16 variances above the best. */
  private static final double FAR_STANDARD_ERRORS = 4;

  /** Another minimum must also differ by this share, as rough descents stop short. Empirical. */
  private static final double FAR_SHARE = 0.05;

  /** Above this ratio of variances, the standard errors are too small by over a fifth. */
  private static final double MAX_DISPERSION = 1.5;

  /** Counts that are truly Poisson get the warning less often than this. */
  private static final double DISPERSION_P_VALUE = 0.01;

  /** Above this lag-one autocorrelation, AR(1) errors more than triple the variance of a mean. */
  private static final double MAX_AUTOCORRELATION = 0.5;

  /** Independent residuals pass this z-score less than once in a hundred fits. */
  private static final double AUTOCORRELATION_Z = 2.5;

  /** A fit within this share of the data is as good as exact, and its residuals mean nothing. */
  private static final double EXACT_FIT = 1e-3;

  private final ParameterBounds bounds;
  private final Estimate best;
  private final FisherInformation information;
  private final List<String> warnings = new ArrayList<>();

  private FitWarnings(ParameterBounds bounds, Estimate best, FisherInformation information) {
    this.bounds = bounds;
    this.best = best;
    this.information = information;
  }

  /** Returns the warnings. The first estimate is the best fit; the rest are of other descents. */
  public static List<String> of(
      Calibration problem,
      Criterion criterion,
      List<Estimate> estimates,
      FisherInformation information,
      boolean poisson) {
    FitWarnings found = new FitWarnings(problem.bounds(), estimates.get(0), information);
    problem.reports().forEach(reports -> found.warnings.addAll(reports.notes()));
    found.warnUnidentifiable();
    found.warnWeaklyIdentified();
    found.warnOnBound();
    found.warnOtherMinimum(estimates, criterion.roughNoise());
    if (poisson) {
      found.warnOverdispersed(problem.data());
    }
    double[] residuals = criterion.residuals(found.best.predicted());
    for (int s = 0; s < problem.series().size(); s++) {
      if (found.best.cost() > criterion.costOfRelativeError(EXACT_FIT)) {
        found.warnAutocorrelated(problem.series().get(s).label(), problem.part(residuals, s));
      }
    }
    return List.copyOf(found.warnings);
  }

  private double standardError(int i) {
    return information.standardError(i);
  }

  private boolean onBound(int i) {
    return best.x()[i] == bounds.lower()[i] || best.x()[i] == bounds.upper()[i];
  }

  private String names(List<Integer> set) {
    List<String> names = set.stream().map(bounds.names()::get).toList();
    int last = names.size() - 1;
    return (last == 0 ? "" : String.join(", ", names.subList(0, last)) + " and ") + names.get(last);
  }

  /** The unknowns that pass a test, in sets that are connected by correlations above a limit. */
  private List<List<Integer>> correlatedSets(IntPredicate test, double correlation) {
    List<List<Integer>> sets = new ArrayList<>();
    for (int i : Vectors.where(bounds.size(), test)) {
      List<List<Integer>> correlated =
          sets.stream()
              .filter(
                  set ->
                      set.stream()
                          .anyMatch(j -> Math.abs(information.correlation(i, j)) > correlation))
              .toList();
      sets.removeAll(correlated);
      sets.add(
          IntStream.concat(
                  correlated.stream().flatMap(List::stream).mapToInt(j -> j), IntStream.of(i))
              .sorted()
              .boxed()
              .toList());
    }
    return sets;
  }

  private void warnUnidentifiable() {
    for (List<Integer> set :
        correlatedSets(i -> Double.isInfinite(standardError(i)), UNIDENTIFIABLE_CORRELATION)) {
      warnings.add(
          (set.size() == 1
                  ? "The data do not determine %s: near this value it hardly changes the fitted"
                      + " series. Fix it, give bounds, or add a series that depends on it."
                  : "The data cannot tell %s apart: other values of them fit just as well. Fix one,"
                      + " or add another kind of series.")
              .formatted(names(set)));
    }
  }

  private void warnWeaklyIdentified() {
    for (List<Integer> set :
        correlatedSets(i -> Double.isFinite(standardError(i)), STRONG_CORRELATION)) {
      double share = set.size() == 1 ? MAX_RELATIVE_ERROR : MAX_CORRELATED_ERROR;
      if (set.stream()
          .anyMatch(i -> !onBound(i) && standardError(i) > share * Math.abs(best.x()[i]))) {
        warnings.add(
            (set.size() == 1
                    ? "The data say little about %s: its standard error is more than half its"
                        + " value, and only a rough guide."
                    : "The data can hardly tell %s apart: a change in one is nearly made up for by"
                        + " the rest. Their standard errors are only a rough guide.")
                .formatted(names(set)));
      }
    }
  }

  private void warnOnBound() {
    for (int i : Vectors.where(bounds.size(), this::onBound)) {
      warnings.add(
          "The estimate of %s is on its %s bound, %s. The best value may lie beyond it, and the standard errors ignore the bound."
              .formatted(
                  bounds.names().get(i),
                  best.x()[i] == bounds.lower()[i] ? "lower" : "upper",
                  Text.number(best.x()[i])));
    }
  }

  /** Another descent that ended about as low, far outside the standard errors. */
  private void warnOtherMinimum(List<Estimate> estimates, double noise) {
    double highestCost = best.cost() + EQUAL_FIT_VARIANCES * information.variance() + noise;
    estimates.stream()
        .filter(other -> other.cost() <= highestCost)
        .filter(other -> IntStream.range(0, bounds.size()).anyMatch(i -> isFar(other, i)))
        .findFirst()
        .ifPresent(
            other ->
                warnings.add(
                    "Quite different values fit about as well: %s. The standard errors do not cover them; give bounds if you can rule them out."
                        .formatted(bounds.describe(other.x()))));
  }

  private boolean isFar(Estimate other, int i) {
    double size = Math.abs(best.x()[i]) + best.floors()[i];
    return Math.abs(other.x()[i] - best.x()[i])
        > FAR_STANDARD_ERRORS * standardError(i) + FAR_SHARE * size;
  }

  /**
   * Pearson's chi-square test. A mean below 1 is given less weight and less than a degree of
   * freedom, since one case at a tiny mean would swamp the statistic.
   */
  private void warnOverdispersed(double[] data) {
    double pearson = 0;
    double degreesOfFreedom = -bounds.size();
    for (int i = 0; i < data.length; i++) {
      double mean = best.predicted()[i];
      pearson += Math.pow(data[i] - mean, 2) / Math.max(1, mean);
      degreesOfFreedom += Math.min(1, mean);
    }
    degreesOfFreedom = Math.max(1, degreesOfFreedom);
    if (pearson > MAX_DISPERSION * degreesOfFreedom
        && Gamma.regularizedGammaQ(degreesOfFreedom / 2, pearson / 2) < DISPERSION_P_VALUE) {
      warnings.add(
          "The counts are overdispersed: their variance about the fit is %s times that of Poisson counts. The standard errors are too small, by a factor of about %s."
              .formatted(
                  Text.number(pearson / degreesOfFreedom, 3),
                  Text.number(Math.sqrt(pearson / degreesOfFreedom), 2)));
    }
  }

  /** Tests the lag-one autocorrelation, in a form that allows the residuals unequal variances. */
  private void warnAutocorrelated(String label, double[] residuals) {
    double squares = 0;
    double products = 0;
    double productSquares = 0;
    for (int i = 0; i < residuals.length; i++) {
      double product = i == 0 ? 0 : residuals[i] * residuals[i - 1];
      squares += residuals[i] * residuals[i];
      products += product;
      productSquares += product * product;
    }
    if (products > MAX_AUTOCORRELATION * squares
        && products > AUTOCORRELATION_Z * Math.sqrt(productSquares)) {
      warnings.add(
          "The fit of %s stays on one side of the data for long stretches, so the standard errors are too small. Look at plot(): the model or the first guess may be wrong, or the series cumulative."
              .formatted(label));
    }
  }
}
