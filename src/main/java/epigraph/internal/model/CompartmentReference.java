package epigraph.internal.model;

import epigraph.internal.Require;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Parser;
import epigraph.internal.expression.Syntax;
import java.util.stream.IntStream;

/** A compartment with all its groups, as "I", or with one, as "I[women]". */
public record CompartmentReference(Compartment compartment, int[] groups) {
  /** Reads a reference. Throws if the compartment or the group is unknown. */
  public static CompartmentReference of(ResolvedModel model, String text) {
    Syntax typed = Parser.reference(Require.given(text, "The compartment"));
    Compartment c = model.compartment(typed.text());
    if (typed.isPlainName()) {
      return new CompartmentReference(c, IntStream.range(0, c.size()).toArray());
    }
    return new CompartmentReference(
        c, new int[] {Index.require(c.groups(), typed.subscriptText())});
  }

  /** The places in the state vector. */
  public int[] variables() {
    return IntStream.of(groups).map(k -> compartment.offset() + k).toArray();
  }
}
