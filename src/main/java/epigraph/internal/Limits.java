package epigraph.internal;

/** The sizes past which input is refused, chosen so that a 512 MB heap is enough. */
public final class Limits {
  /** Groups in one set. */
  public static final int GROUPS = 2000;

  /** Compartments times their groups. */
  public static final int VARIABLES = 50_000;

  /** Equations that a dense method takes together, at a cost that is their cube. */
  public static final int DENSE_EQUATIONS = 1200;

  /** Characters in one formula. */
  public static final int FORMULA_LENGTH = 10_000;

  /** Brackets, calls, signs and named formulas inside one another. */
  public static final int NESTING = 100;

  /** Terms in one formula once its named formulas are written out. */
  public static final int TERMS = 20_000;

  /** Numbers in one table or plot. */
  public static final int OUTPUT_VALUES = 10_000_000;

  /** Numbers that one evaluation of the formulas keeps. */
  public static final int STORED_VALUES = 25_000_000;

  /** Numbers that the result of one run keeps: a third of the heap, up to 1.6 GB. */
  public static final long RUN_VALUES =
      Math.min(200_000_000, Runtime.getRuntime().maxMemory() / 24);

  private Limits() {}
}
