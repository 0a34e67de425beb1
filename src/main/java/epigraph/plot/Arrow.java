package epigraph.plot;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;

/**
 * An arrow of a {@link Diagram}.
 *
 * @param from where it starts; in a flow diagram, null for the outside
 * @param to where it ends; in a flow diagram, null for the outside
 * @param label its text, which may be empty
 * @param weight its strength in a network, finite and not negative; unused in a flow diagram
 */
public record Arrow(String from, String to, String label, double weight) {
  /**
   * Makes an arrow.
   *
   * @throws EpigraphException if both ends or the label are null, or the weight is negative or not
   *     finite
   */
  public Arrow {
    Require.that(from != null || to != null, "Both ends of an arrow are null. Name at least one.");
    Require.given(label, "The arrow's label");
    Require.that(
        weight >= 0 && Double.isFinite(weight),
        "The arrow's weight",
        weight,
        "a finite number, 0 or more");
  }
}
