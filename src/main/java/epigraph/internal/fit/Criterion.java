package epigraph.internal.fit;

import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/** How far predictions are from data, as a sum of squared residuals. */
public final class Criterion {
  /** The least Poisson mean, as a share of the largest datum: above the precise solver's error. */
  private static final double MIN_MEAN = 1e-9;

  /** Below this share of the largest datum the logarithmic scale is linear, to allow zeros. */
  private static final double LINEAR_BELOW = 1e-3;

  /** This near to its datum, a deviance residual's derivative is 0 / 0, and its limit is used. */
  private static final double NEAR_DATUM = 1e-5;

  /** A relative misfit that rough descents cannot tell from none: ten times their own error. */
  private static final double ROUGH_ERROR = 1e-4;

  /** The kinds of residual. */
  public enum ResidualType {
    /** Differences. */
    SQUARES,
    /** Signed roots of the Poisson deviance, so that the least sum has the greatest likelihood. */
    POISSON,
    /** Differences on a logarithmic scale, which still guide a guess that misses the epidemic. */
    LOGARITHMS
  }

  private final ResidualType type;
  private final double[] data;
  private final double largest;

  /** Makes the criterion for data without gaps. */
  public Criterion(ResidualType type, double[] data) {
    this.type = type;
    this.data = data;
    largest = Vectors.norm(data) > 0 ? Vectors.norm(data) : 1;
  }

  Criterion logarithmic() {
    return new Criterion(ResidualType.LOGARITHMS, data);
  }

  /** Returns the number of data. */
  public int size() {
    return data.length;
  }

  /** A Poisson mean, kept positive so that every count has some likelihood. */
  private double mean(double predicted) {
    return Math.max(predicted, MIN_MEAN * largest);
  }

  private double residual(double predicted, double datum) {
    return switch (type) {
      case SQUARES -> predicted - datum;
      case LOGARITHMS -> logarithm(predicted) - logarithm(datum);
      case POISSON -> {
        double excess = mean(predicted) - datum;
        double halfDeviance = datum == 0 ? excess : excess - datum * Math.log1p(excess / datum);
        yield Math.copySign(Math.sqrt(2 * Math.max(0, halfDeviance)), excess);
      }
    };
  }

  private double logarithm(double value) {
    return FastMath.asinh(value / (LINEAR_BELOW * largest));
  }

  /** Returns one residual for each datum; positive where the prediction is above it. */
  public double[] residuals(double[] predicted) {
    return IntStream.range(0, size()).mapToDouble(i -> residual(predicted[i], data[i])).toArray();
  }

  /** The derivative of residual i in its prediction. */
  double derivative(int i, double predicted) {
    if (type != ResidualType.POISSON) {
      return type == ResidualType.SQUARES ? 1 : 1 / Math.hypot(predicted, LINEAR_BELOW * largest);
    }
    double mean = mean(predicted);
    if (Math.abs(mean - data[i]) < NEAR_DATUM * mean) {
      return weight(mean);
    }
    return mean > predicted ? 0 : (1 - data[i] / mean) / residual(mean, data[i]);
  }

  /** One over the standard deviation of a datum, up to {@link #variance}. */
  double weight(double predicted) {
    return type == ResidualType.POISSON ? 1 / Math.sqrt(mean(predicted)) : 1;
  }

  /** Returns the sum of the squared residuals. */
  public double cost(double[] predicted) {
    return Arrays.stream(residuals(predicted)).map(r -> r * r).sum();
  }

  /** Returns the cost of predictions that miss every datum by this share. */
  public double costOfRelativeError(double share) {
    return cost(Arrays.stream(data).map(datum -> datum * (1 + share)).toArray());
  }

  /** Returns the difference in cost that the errors of a rough descent may explain. */
  public double roughNoise() {
    return costOfRelativeError(ROUGH_ERROR);
  }

  /** Returns the variance of a residual at the best fit of so many unknowns. */
  public double variance(double cost, int unknowns) {
    return type == ResidualType.POISSON ? 1 : cost / (size() - unknowns);
  }
}
