package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The arguments of one law. A reader throws an error that names the law if its check fails. */
final class LawArguments {
  private final String where;
  private final List<String> names;
  private final double[] values;
  private final DoubleUnaryOperator function;
  private final double max;

  LawArguments(String where, List<String> names, double[] values, DoubleUnaryOperator function) {
    this.where = where;
    this.names = names;
    this.values = values;
    this.function = function;
    max = has(LawFamily.MAX) ? atLeastZero(LawFamily.MAX) : Double.POSITIVE_INFINITY;
  }

  List<String> names() {
    return names;
  }

  boolean has(String name) {
    return names.contains(name);
  }

  /** The age at which the law is cut off; infinite if it is not. */
  double max() {
    return max;
  }

  boolean isTruncated() {
    return max < Double.POSITIVE_INFINITY;
  }

  double finite(String name) {
    return checked(names.indexOf(name), true, "here");
  }

  double positive(String name) {
    int i = names.indexOf(name);
    return checked(i, values[i] > 0, "above zero");
  }

  double atLeastZero(String name) {
    return atLeastZero(names.indexOf(name));
  }

  double atLeastZero(int i) {
    return checked(i, values[i] >= 0, "of zero or more");
  }

  private double checked(int i, boolean allowed, String wanted) {
    if (!allowed || !Double.isFinite(values[i])) {
      throw error(
          "%s is %s. Give a finite number %s."
              .formatted(names.get(i), Text.number(values[i]), wanted));
    }
    return values[i];
  }

  /** The user's formula in the age, unchecked. */
  DoubleUnaryOperator function() {
    return function;
  }

  /** Scales a measure to mass one, or throws if its mass is zero or not finite. */
  Measure normalise(Measure measure) {
    double mass = measure.mass();
    if (!(mass > 0 && Double.isFinite(mass))) {
      String cut = isTruncated() ? " up to max = " + Text.number(max) : "";
      throw error(
          "the weight of the law%s is %s. Give it a finite weight above zero."
              .formatted(cut, mass));
    }
    return measure.normalised();
  }

  EpigraphException error(String message) {
    return new EpigraphException("In " + where + ": " + message);
  }
}
