package epigraph.internal;

/**
 * Opens a {@link Facade}. It is a class apart, since a facade's static methods would be inherited.
 */
public final class Facades {
  private Facades() {}

  /** What the facade wraps. */
  public static <T> T unwrap(Facade<T> facade) {
    return facade.inside();
  }
}
