package epigraph.internal.delay;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import java.util.List;

/**
 * The uniform law, with density 1 / (b - a) on [a, b], for 0 ≤ a ≤ b. The transform is (exp(-s a) -
 * exp(-s b)) / (s (b - a)).
 */
final class UniformLaw extends NumericalLaw {
  static final LawFamily FAMILY =
      new LawFamily("uniform", LawFamily.ArgumentStyle.POSITIONAL, UniformLaw::of, "from to");

  private UniformLaw(double from, double to, LawArguments arguments) {
    super(
        arguments.normalise(Measure.ofDensity(List.of(new Panel(from, to, new double[] {1})))),
        CONVERGES_EVERYWHERE);
  }

  /**
   * Reads {@code from} and {@code to}.
   *
   * @throws EpigraphException if one is negative or not finite, or {@code from} is past {@code to}
   *     or {@code max}
   */
  private static Law of(LawArguments arguments) {
    double from = arguments.atLeastZero("from");
    double to = arguments.atLeastZero("to");
    if (from > to) {
      throw arguments.error(
          "it runs from %s to %s. Put the smaller time first."
              .formatted(Text.number(from), Text.number(to)));
    }
    if (from == to || from >= arguments.max()) {
      return new FixedLaw(from, arguments);
    }
    return new UniformLaw(from, Math.min(to, arguments.max()), arguments);
  }
}
