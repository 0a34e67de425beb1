package epigraph.internal.compile;

import epigraph.internal.delay.Kernel;

/**
 * One scalar convolution: a kernel applied to the past of one entry of the workspace.
 *
 * @param from for a waiting, the variable that people wait in; otherwise -1
 * @param to for a waiting, the variable that they move on to
 * @param infects whether the input of a lag is a rate of new infections
 */
public record Channel(int input, Kernel kernel, int from, int to, boolean infects) {

  /** Whether this is a waiting, which has no past before the start. */
  public boolean waits() {
    return from >= 0;
  }
}
