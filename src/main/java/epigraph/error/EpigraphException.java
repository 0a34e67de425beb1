package epigraph.error;

import java.util.Arrays;

/**
 * The one error that Epigraph throws: for bad input, a solver that did not converge, or an
 * interrupt. Kernels drop the causes of an exception, so the message alone names the value, the
 * cause and the mend.
 */
public class EpigraphException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Makes an error with the whole story in its message. */
  public EpigraphException(String message) {
    this(message, null);
  }

  /** Makes an error that keeps its cause for programs and logs. The message still stands alone. */
  @SuppressWarnings("this-escape") // Only the cause and the stack trace are touched.
  public EpigraphException(String message, Throwable cause) {
    super(message);
    if (cause != null) {
      initCause(cause);
    }
    // A kernel prints every frame, and those of the internals would bury the message.
    setStackTrace(
        Arrays.stream(getStackTrace())
            .filter(frame -> !frame.getClassName().startsWith("epigraph.internal."))
            .toArray(StackTraceElement[]::new));
  }
}
