package epigraph.internal.render;

import epigraph.internal.Require;
import java.util.List;

/** An axis. Its ends are NaN until they are chosen, and only an axis of bars has categories. */
public record Axis(String label, boolean log, double lo, double hi, List<String> categories) {
  /** A linear axis that fits its data. */
  public static Axis of(String label) {
    String given = Require.given(label, "The axis label");
    return new Axis(given, false, Double.NaN, Double.NaN, List.of());
  }

  /** With another label. */
  public Axis labelled(String other) {
    return new Axis(Require.given(other, "The axis label"), log, lo, hi, categories);
  }

  /** On a log scale. */
  public Axis logarithmic() {
    return new Axis(label, true, lo, hi, categories).checked();
  }

  /** With these ends. */
  public Axis between(double from, double to) {
    Require.that(
        Double.isFinite(from) && Double.isFinite(to) && from < to,
        "An axis cannot run from " + from + " to " + to + ". Give finite ends, the lower first.");
    return new Axis(label, log, from, to, categories).checked();
  }

  Axis naming(List<String> names) {
    return new Axis(label, log, lo, hi, List.copyOf(names)).checked();
  }

  private Axis checked() {
    Require.that(
        !(log && lo <= 0), "A log axis cannot start at " + lo + ". Give a positive lower end.");
    Require.that(
        !log || categories.isEmpty(), "The labels of bars have no log scale. Use logY() alone.");
    return this;
  }

  /** The position of a value on the scale: itself, or its logarithm. NaN if it has none. */
  double place(double value) {
    double place = log ? StrictMath.log10(value) : value;
    return Double.isFinite(place) ? place : Double.NaN;
  }

  /** The value at a position on the scale. It undoes {@link #place}. */
  double value(double place) {
    return log ? StrictMath.pow(10, place) : place;
  }

  double span() {
    return place(hi) - place(lo);
  }
}
