package epigraph.internal;

/**
 * A public type that wraps an internal one. It lets another public package, such as that of the
 * papers, reach the inside through {@link Facades} without a public method on the wrapper.
 */
public abstract class Facade<T> {
  private final T inside;

  /** Wraps the value. */
  protected Facade(T inside) {
    this.inside = inside;
  }

  T inside() {
    return inside;
  }
}
