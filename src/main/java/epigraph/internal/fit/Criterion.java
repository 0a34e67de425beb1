package epigraph.internal.fit;

import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/** How far predictions are from data, as a sum of squared residuals. */
public final class Criterion {
  /** The kinds of residual. */
  public enum Kind {
    /** Differences. */
    SQUARES,
    /** Signed roots of the Poisson deviance, so that the least sum has the greatest likelihood. */
    POISSON,
    /** Differences on a logarithmic scale, which still slope where a guess misses the epidemic. */
    LOGARITHMS
  }

  private final Kind kind;
  private final double[] data;
  private final double largest;

  /** Makes the criterion for data without gaps. */
  public Criterion(Kind kind, double[] data) {
    this.kind = kind;
    this.data = data;
    largest = Vectors.norm(data) > 0 ? Vectors.norm(data) : 1;
  }

  Criterion logarithmic() {
    return new Criterion(Kind.LOGARITHMS, data);
  }

  /** The number of data. */
  public int size() {
    return data.length;
  }

  /** A Poisson mean, kept above the solver's error so that every count has some likelihood. */
  private double mean(double predicted) {
    return Math.max(predicted, 1e-9 * largest);
  }

  private double residual(double predicted, double y) {
    return switch (kind) {
      case SQUARES -> predicted - y;
      case LOGARITHMS -> logarithm(predicted) - logarithm(y);
      case POISSON -> {
        double excess = mean(predicted) - y;
        double half = y == 0 ? excess : excess - y * Math.log1p(excess / y);
        yield Math.copySign(Math.sqrt(2 * Math.max(0, half)), excess);
      }
    };
  }

  private double logarithm(double value) {
    return FastMath.asinh(value / (1e-3 * largest));
  }

  /** One residual for each datum; positive where the prediction is above it. */
  public double[] residuals(double[] predicted) {
    return IntStream.range(0, size()).mapToDouble(i -> residual(predicted[i], data[i])).toArray();
  }

  /** The slope of residual i in its prediction. */
  double slope(int i, double predicted) {
    if (kind != Kind.POISSON) {
      return kind == Kind.SQUARES ? 1 : 1 / Math.hypot(predicted, 1e-3 * largest);
    }
    double mean = mean(predicted);
    if (Math.abs(mean - data[i]) < 1e-5 * mean) {
      return weight(mean);
    }
    return mean > predicted ? 0 : (1 - data[i] / mean) / residual(mean, data[i]);
  }

  /** One over the standard deviation of a datum, up to {@link #variance}. */
  double weight(double predicted) {
    return kind == Kind.POISSON ? 1 / Math.sqrt(mean(predicted)) : 1;
  }

  /** The sum of the squared residuals. */
  public double cost(double[] predicted) {
    return Arrays.stream(residuals(predicted)).map(r -> r * r).sum();
  }

  /** The cost of predictions that miss every datum by this share. */
  public double costOfMissing(double share) {
    return cost(Arrays.stream(data).map(y -> y * (1 + share)).toArray());
  }

  /** The variance of a residual at the best fit of so many unknowns. */
  public double variance(double cost, int unknowns) {
    return kind == Kind.POISSON ? 1 : cost / (size() - unknowns);
  }
}
