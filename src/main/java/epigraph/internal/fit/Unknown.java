package epigraph.internal.fit;

import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Parser;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.CompartmentReference;
import epigraph.internal.model.FlowKind;
import epigraph.internal.model.ParameterReference;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.model.Transition;
import java.util.Comparator;
import java.util.List;

/**
 * A number that a fit estimates: a {@link ParameterReference}, or people at the start.
 *
 * @param place the people's compartment and groups, or null for a parameter
 */
public record Unknown(
    String name,
    String label,
    double guess,
    double lower,
    double upper,
    CompartmentReference place) {

  public Unknown {
    Require.that(
        lower < upper,
        "The bounds of %s are %s and %s. Give a lower bound below the upper one."
            .formatted(name, Text.number(lower), Text.number(upper)));
    guess = Math.max(lower, Math.min(upper, guess));
  }

  public static Unknown parameter(ResolvedModel model, String name, double lower, double upper) {
    Require.that(
        name == null || !model.symbols().compartments().containsKey(stem(name)),
        name + " is a compartment. Estimate its people at the start with estimateStart().");
    ParameterReference reference = ParameterReference.of(model, name);
    return new Unknown(name, reference.label(), reference.value(), lower, upper, null);
  }

  public static Unknown start(
      ResolvedModel model, double[] start, String name, double lower, double upper) {
    CompartmentReference place = CompartmentReference.of(model, name);
    Require.that(
        lower >= 0 || place.compartment().signed(),
        "The lower bound of " + name,
        lower,
        "zero or more people");
    double people = Vectors.sum(Vectors.select(start, place.variables()));
    return new Unknown(name, name + " at the start", people, lower, upper, place);
  }

  private static String stem(String name) {
    return Parser.reference(name).text();
  }

  /** Whether one of the two is a whole parameter or compartment and the other a part of it. */
  public boolean overlaps(Unknown other) {
    return name.equals(stem(other.name)) || other.name.equals(stem(name));
  }

  /**
   * Writes a start value into y. Several groups share it as they did in the given start, or evenly.
   * The difference comes from the susceptible, unless their own start is among the estimated.
   */
  public void setStart(
      ResolvedModel model, double[] given, double[] y, double value, List<Integer> estimated) {
    double total = Vectors.sum(Vectors.select(given, place.variables()));
    for (int k : place.groups()) {
      int variable = place.compartment().offset() + k;
      y[variable] = value * (total == 0 ? 1.0 / place.groups().length : given[variable] / total);
      Compartment source = susceptible(model, given, k);
      if (source != null && !estimated.contains(source.offset() + k)) {
        y[source.offset() + k] -= y[variable] - given[variable];
      }
    }
  }

  /** The fullest source of infections in a group; with none declared, the fullest compartment. */
  private Compartment susceptible(ResolvedModel model, double[] given, int k) {
    List<Compartment> sources =
        model.transitions(FlowKind.INFECTION).stream()
            .filter(flow -> flow.from() != null)
            .map(Transition::from)
            .toList();
    return (sources.isEmpty() ? model.compartments() : sources)
        .stream()
            .filter(c -> c.groups().equals(place.compartment().groups()))
            .max(Comparator.comparingDouble(c -> given[c.offset() + k]))
            .orElse(null);
  }
}
