package epigraph.internal.delay;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/** The registry of the families of laws, and the way to make a law from its arguments. */
public final class Laws {
  private static final List<LawFamily> FAMILIES =
      List.of(
          FixedLaw.FAMILY,
          TableLaw.FAMILY,
          UniformLaw.FAMILY,
          GammaLaw.EXPONENTIAL,
          GammaLaw.ERLANG,
          GammaLaw.FAMILY,
          LognormalLaw.FAMILY,
          WeibullLaw.FAMILY,
          DensityLaw.FAMILY,
          SurvivalLaw.FAMILY);

  private final String where;
  private final List<String> names;
  private final double[] values;

  /** Holds the arguments of one law; {@code where} names it in messages. */
  public Laws(String where, List<String> names, double[] values) {
    this.where = where;
    this.names = names;
    this.values = values;
  }

  /** Returns the family of this name, if there is one. */
  public static Optional<LawFamily> family(String name) {
    return FAMILIES.stream().filter(family -> family.name().equals(name)).findFirst();
  }

  /** Returns the names of all families, in alphabetical order. */
  public static List<String> familyNames() {
    return FAMILIES.stream().map(LawFamily::name).sorted().toList();
  }

  /**
   * Returns the law with these arguments, whose names the family must {@linkplain LawFamily#accepts
   * accept}.
   *
   * @param family one of {@link #familyNames}
   * @param function the formula in the age, for a family that takes one; otherwise unused
   * @throws epigraph.error.EpigraphException if an argument is outside the family's domain
   */
  public Law make(String family, DoubleUnaryOperator function) {
    return family(family).orElseThrow().make(new LawArguments(where, names, values, function));
  }
}
