package epigraph.internal.fit;

import epigraph.internal.fit.LevenbergMarquardt.End;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * Fisher's expected information at a best fit, from the singular values of the weighted slopes in
 * relative changes of the unknowns. A direction whose singular value cannot be told from the error
 * of the differences is flat, and whatever changes along it has an infinite standard error.
 */
public final class FisherInformation {
  private static final double FLAT = 1e-5;

  private final ParameterBounds box;
  private final End best;
  private final double variance;
  private final RealMatrix directions;
  private final double[] strengths;
  private final double noise;

  /** Takes the slopes of the model at the best fit. */
  public FisherInformation(
      ParameterBounds box, UnaryOperator<double[]> model, Criterion criterion, End best) {
    this.box = box;
    this.best = best;
    variance = criterion.variance(best.cost(), box.size());
    RealVector weights = new ArrayRealVector(best.predicted()).map(criterion::weight);
    RealMatrix slopes = new Array2DRowRealMatrix(criterion.size(), box.size());
    for (int i = 0; i < box.size(); i++) {
      slopes.setColumnVector(i, slopes(model, best.predicted(), i).ebeMultiply(weights));
    }
    SingularValueDecomposition parts = new SingularValueDecomposition(slopes);
    directions = parts.getVT();
    strengths = parts.getSingularValues();
    double level = new ArrayRealVector(best.predicted()).ebeMultiply(weights).getNorm();
    noise = Math.max(1e-100, FLAT * Math.max(strengths[0] / 10, level));
  }

  private RealVector slopes(UnaryOperator<double[]> f, double[] here, int i) {
    return new ArrayRealVector(
            box.slopes(f, best.x(), here, i, LevenbergMarquardt.STEP * best.size(i), true))
        .mapMultiply(best.size(i));
  }

  /** A gradient's parts along the directions, each over that direction's strength. */
  private double[] spread(double[] gradient) {
    double[] parts = directions.operate(gradient);
    Arrays.setAll(parts, k -> parts[k] / Math.max(noise, strengths[k]));
    return parts;
  }

  private double[] spread(int i) {
    double[] gradient = new double[box.size()];
    gradient[i] = best.size(i);
    return spread(gradient);
  }

  private double error(double[] spread) {
    double flat = 0;
    double firm = 0;
    for (int k = 0; k < spread.length; k++) {
      flat += strengths[k] > noise ? 0 : spread[k] * spread[k];
      firm += strengths[k] > noise ? spread[k] * spread[k] : 0;
    }
    return flat > firm ? Double.POSITIVE_INFINITY : Math.sqrt(variance * (firm + flat));
  }

  /** The variance of one residual. */
  public double variance() {
    return variance;
  }

  /** The standard error of one unknown. */
  public double standardError(int i) {
    return error(spread(i));
  }

  /** The standard error of a function of the unknowns, by the delta method. */
  public double standardError(ToDoubleFunction<double[]> function) {
    UnaryOperator<double[]> f = x -> new double[] {function.applyAsDouble(x)};
    double[] here = f.apply(best.x());
    return error(
        spread(
            IntStream.range(0, box.size())
                .mapToDouble(i -> slopes(f, here, i).getEntry(0))
                .toArray()));
  }

  /** The correlation of two estimates. Along a single flat direction it is 1 or -1. */
  public double correlation(int i, int j) {
    return new ArrayRealVector(spread(i)).cosine(new ArrayRealVector(spread(j)));
  }
}
