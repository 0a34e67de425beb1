package epigraph;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.delay.Kernel;
import epigraph.internal.delay.Measure;
import epigraph.plot.Plot;
import java.util.Arrays;

/** The law of one of a model's waiting times. Immutable. */
public final class Delay {
  /** Enough points for a smooth curve, with one at the mean, where a fixed delay jumps. */
  private static final int POINTS = 241;

  private final String name;
  private final Kernel kernel;

  Delay(String name, Kernel kernel) {
    this.name = name;
    this.kernel = kernel;
  }

  Measure measure() {
    return kernel.measure();
  }

  /**
   * This law weighted by exp(-rate u), the chance to be alive after u. Its mass is then below 1.
   *
   * @throws EpigraphException if the rate is negative or not finite
   */
  public Delay withDeaths(double rate) {
    Require.that(
        rate >= 0 && Double.isFinite(rate),
        "The death rate",
        rate,
        "a finite rate of zero or more");
    return new Delay(name, new Kernel(kernel.law(), rate));
  }

  /**
   * The share that arrives: 1, or after {@link #withDeaths} the law's Laplace transform at that
   * rate.
   */
  public double mass() {
    return kernel.mass();
  }

  /** The mean delay of those who arrive. */
  public double mean() {
    return kernel.mu() == 0 ? kernel.law().mean() : measure().integrate(u -> u) / mass();
  }

  /**
   * The density at u. A fixed delay, a table and a jump of a survival function have none.
   *
   * @throws EpigraphException if u is not finite
   */
  public double density(double u) {
    return measure().density(Require.finite(u, "The age"));
  }

  /**
   * The share that arrives later than u.
   *
   * @throws EpigraphException if u is not finite
   */
  public double survival(double u) {
    return measure().after(Require.finite(u, "The age"));
  }

  /** The survival function, which shows a fixed delay as well as a spread one. */
  public Plot plot() {
    double end = mean() > 0 ? 3 * mean() : 1;
    double[] u = Require.range(0, end, POINTS, POINTS);
    return Plot.of("The delay " + name, "time since entering, u", "share still to arrive")
        .line(name, u, Arrays.stream(u).map(this::survival).toArray());
  }

  @Override
  public String toString() {
    return "the delay " + name + ", of mean " + Text.number(mean());
  }
}
