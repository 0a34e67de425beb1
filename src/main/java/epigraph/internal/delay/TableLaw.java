package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A discrete law: the time T[i] ≥ 0 has a probability p[i] in proportion to its weight w[i] ≥ 0.
 * The transform is the sum of p[i] exp(-s T[i]). The weights of equal times add up.
 */
final class TableLaw extends NumericalLaw {
  static final LawFamily FAMILY =
      new LawFamily("table", LawFamily.ArgumentStyle.PAIRS, TableLaw::of, "time weight");

  private TableLaw(SortedMap<Double, Double> weights, LawArguments arguments) {
    super(arguments.normalise(Measure.ofPoints(weights)), CONVERGES_EVERYWHERE);
  }

  /**
   * Reads each {@code time} and the {@code weight} after it.
   *
   * @throws EpigraphException if one is negative or not finite, or no weight lies up to {@code max}
   */
  private static Law of(LawArguments arguments) {
    SortedMap<Double, Double> weights = new TreeMap<>();
    for (int i = 0; i < arguments.names().size(); i++) {
      if (arguments.names().get(i).equals("weight")) {
        double time = arguments.atLeastZero(i - 1);
        double weight = arguments.atLeastZero(i);
        if (weight > 0 && time <= arguments.max()) {
          weights.merge(time, weight, Double::sum);
        }
      }
    }
    return new TableLaw(weights, arguments);
  }
}
