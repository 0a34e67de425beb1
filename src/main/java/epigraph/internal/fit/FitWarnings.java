package epigraph.internal.fit;

import epigraph.internal.Text;
import epigraph.internal.fit.LevenbergMarquardt.End;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hipparchus.special.Gamma;

/** The reasons to distrust a fit's estimates or standard errors, in words. */
public final class FitWarnings {
  private final ParameterBounds box;
  private final End best;
  private final FisherInformation information;
  private final List<String> warnings = new ArrayList<>();

  private FitWarnings(ParameterBounds box, End best, FisherInformation information) {
    this.box = box;
    this.best = best;
    this.information = information;
  }

  /** The first of the ends is the best fit. */
  public static List<String> of(
      Calibration problem,
      Criterion criterion,
      List<End> ends,
      FisherInformation information,
      boolean poisson) {
    FitWarnings found = new FitWarnings(problem.box(), ends.get(0), information);
    problem.reports().forEach(reports -> found.warnings.addAll(reports.notes()));
    found.undetermined();
    found.vague();
    found.bounds();
    found.rivals(ends, criterion.costOfMissing(1e-4));
    if (poisson) {
      found.dispersion(problem.data());
    }
    double[] residuals = criterion.residuals(found.best.predicted());
    for (int s = 0; s < problem.series().size(); s++) {
      if (found.best.cost() > criterion.costOfMissing(1e-3)) {
        found.pattern(problem.series().get(s).label(), problem.part(residuals, s));
      }
    }
    return List.copyOf(found.warnings);
  }

  private double error(int i) {
    return information.standardError(i);
  }

  private boolean onBound(int i) {
    return best.x()[i] == box.lower()[i] || best.x()[i] == box.upper()[i];
  }

  private String names(List<Integer> set) {
    List<String> names = set.stream().map(box.names()::get).toList();
    int last = names.size() - 1;
    return (last == 0 ? "" : String.join(", ", names.subList(0, last)) + " and ") + names.get(last);
  }

  /** The unknowns that pass a test, in sets linked by at least this correlation. */
  private List<List<Integer>> linked(IntPredicate test, double correlation) {
    List<List<Integer>> sets = new ArrayList<>();
    for (int i : Vectors.where(box.size(), test)) {
      List<List<Integer>> near =
          sets.stream()
              .filter(
                  set ->
                      set.stream()
                          .anyMatch(j -> Math.abs(information.correlation(i, j)) > correlation))
              .toList();
      sets.removeAll(near);
      sets.add(
          IntStream.concat(near.stream().flatMap(List::stream).mapToInt(j -> j), IntStream.of(i))
              .sorted()
              .boxed()
              .toList());
    }
    return sets;
  }

  private void undetermined() {
    for (List<Integer> set : linked(i -> Double.isInfinite(error(i)), 0.1)) {
      warnings.add(
          (set.size() == 1
                  ? "The data do not determine %s: near this value it hardly changes the fitted"
                      + " series. Fix it, give bounds, or add a series that depends on it."
                  : "The data cannot tell %s apart: other values of them fit just as well. Fix one,"
                      + " or add another kind of series.")
              .formatted(names(set)));
    }
  }

  private void vague() {
    for (List<Integer> set : linked(i -> Double.isFinite(error(i)), 0.95)) {
      double share = set.size() == 1 ? 0.5 : 0.25;
      if (set.stream().anyMatch(i -> !onBound(i) && error(i) > share * Math.abs(best.x()[i]))) {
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

  private void bounds() {
    for (int i : Vectors.where(box.size(), this::onBound)) {
      warnings.add(
          "The estimate of %s is on its %s bound, %s. The best value may lie beyond it, and the standard errors ignore the bound."
              .formatted(
                  box.names().get(i),
                  best.x()[i] == box.lower()[i] ? "lower" : "upper",
                  Text.number(best.x()[i])));
    }
  }

  /** Another descent that ended about as low, far outside the standard errors. */
  private void rivals(List<End> ends, double exact) {
    ends.stream()
        .filter(end -> end.cost() <= best.cost() + 4 * information.variance() + exact)
        .filter(end -> IntStream.range(0, box.size()).anyMatch(i -> far(end, i)))
        .findFirst()
        .ifPresent(
            end ->
                warnings.add(
                    "Quite different values fit about as well: %s. The standard errors do not cover them; give bounds if you can rule them out."
                        .formatted(box.describe(end.x()))));
  }

  private boolean far(End end, int i) {
    double size = Math.abs(best.x()[i]) + best.floors()[i];
    return Math.abs(end.x()[i] - best.x()[i]) > 4 * error(i) + 0.05 * size;
  }

  /** Pearson's statistic, in which means below 1 count for less, as single cases would swamp it. */
  private void dispersion(double[] data) {
    double pearson = 0;
    double freedom = -box.size();
    for (int i = 0; i < data.length; i++) {
      double mean = best.predicted()[i];
      pearson += Math.pow(data[i] - mean, 2) / Math.max(1, mean);
      freedom += Math.min(1, mean);
    }
    freedom = Math.max(1, freedom);
    if (pearson > 1.5 * freedom && Gamma.regularizedGammaQ(freedom / 2, pearson / 2) < 0.01) {
      warnings.add(
          "The counts are overdispersed: their variance about the fit is %s times that of Poisson counts. The standard errors are too small, by a factor of about %s."
              .formatted(
                  Text.number(pearson / freedom, 3), Text.number(Math.sqrt(pearson / freedom), 2)));
    }
  }

  /** Neighbouring residuals that go together more than chance would explain. */
  private void pattern(String label, double[] residuals) {
    double squares = 0;
    double products = 0;
    double spread = 0;
    for (int i = 0; i < residuals.length; i++) {
      double product = i == 0 ? 0 : residuals[i] * residuals[i - 1];
      squares += residuals[i] * residuals[i];
      products += product;
      spread += product * product;
    }
    if (products > 0.5 * squares && products > 2.5 * Math.sqrt(spread)) {
      warnings.add(
          "The fit of %s stays on one side of the data for long stretches, so the standard errors are too small. Look at plot(): the model or the first guess may be wrong, or the series cumulative."
              .formatted(label));
    }
  }
}
