package epigraph.internal.solve;

/** A one-step method for an {@link OdeSystem}, with an error estimate and dense output. */
interface Stepper {

  /** Returns the power of the step length with which the estimated error grows. */
  int errorOrder();

  /** Forgets the rates that it carried over, because the state or the system has jumped. */
  void restart();

  /** Tries a step, and returns its error over the tolerance: infinite or NaN if it failed. */
  double attempt(double t, double h, double[] x);

  /**
   * Replaces a failed attempt by a step without error control, for an interval too short to
   * shorten. Returns whether there is now a finite step to accept.
   */
  default boolean attemptUncontrolled(double t, double h, double[] x) {
    return false;
  }

  /** Accepts the last attempt: moves x to its end, and returns the first variables' polynomials. */
  DenseOutput accept(double t, double h, double[] x, int variables);

  /**
   * Returns the rates at the end of the last step for another state, in an array that is reused.
   */
  double[] rates(double t, double[] x);

  /** Returns the step to try, given the one that the error would allow. */
  default double roundStep(double h) {
    return h;
  }

  /** Returns the factor for the step after an accepted one, given what the error would allow. */
  default double adjustGrowth(double factor) {
    return factor;
  }
}
