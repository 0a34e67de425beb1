package epigraph.internal.steady;

import epigraph.internal.linear.Sparse;
import java.util.Arrays;
import java.util.List;

/**
 * The equations of an equilibrium: the steady rates, with each conserved total in place of one
 * equation that the others imply. They have isolated zeros, which Newton's method can find.
 */
public record EquilibriumEquations(
    SteadyRates steady, List<ConservedTotals.Total> totals, double[] targets) {

  /** With the totals that a state has, of the whole model or of the model without its infected. */
  public static EquilibriumEquations of(SteadyRates steady, double[] state, boolean diseaseFree) {
    List<ConservedTotals.Total> totals = ConservedTotals.of(steady, diseaseFree);
    return new EquilibriumEquations(
        steady, totals, ConservedTotals.values(totals, steady.at(state)));
  }

  /** What has to be zero. */
  public double[] residual(SteadyPoint point) {
    double[] values = ConservedTotals.values(totals, point);
    double[] residual = point.rates().clone();
    for (int i = 0; i < values.length; i++) {
      residual[totals.get(i).row()] = values[i] - targets[i];
    }
    return residual;
  }

  /** The Jacobian of the residual. */
  public Sparse jacobian(SteadyPoint point) {
    Sparse rates = point.jacobian();
    if (totals.isEmpty()) {
      return rates;
    }
    ConservedTotals.Total[] byRow = new ConservedTotals.Total[rates.rows()];
    totals.forEach(total -> byRow[total.row()] = total);
    Sparse.Builder result = new Sparse.Builder(rates.rows(), rates.rows());
    for (int i = 0; i < byRow.length; i++) {
      if (byRow[i] == null) {
        result.addRow(rates, i, 1);
      } else {
        Arrays.stream(byRow[i].members()).forEach(member -> result.add(member, 1));
        Sparse inputs = point.gradients(byRow[i].inputs());
        for (int c = 0; c < inputs.rows(); c++) {
          result.addRow(inputs, c, byRow[i].weights()[c]);
        }
      }
      result.endRow();
    }
    return result.build();
  }
}
