package epigraph.internal.expression;

import epigraph.error.EpigraphException;
import epigraph.internal.Limits;

/** A formula's text and where it stands in the model, for messages that point at the spot. */
public record Source(String where, String text) {
  private static final int CONTEXT = 60;

  /** Refuses a missing or overlong text. */
  public Source {
    if (text == null) {
      throw new EpigraphException("In " + where + ": the formula is null. Give it as text.");
    }
    if (text.length() > Limits.FORMULA_LENGTH) {
      throw new EpigraphException(
          "In %s: the formula has %s characters; the limit is %s. Name its parts with define()."
              .formatted(where, text.length(), Limits.FORMULA_LENGTH));
    }
  }

  /** An error that shows the text with a caret under the given position. */
  public EpigraphException error(int at, String message) {
    int from = Math.max(0, at - CONTEXT);
    int to = Math.min(text.length(), at + CONTEXT);
    String lead = from > 0 ? "..." : "";
    String shown = lead + text.substring(from, to).replaceAll("\\s", " ");
    String caret = " ".repeat(lead.length() + text.codePointCount(from, at)) + "^";
    String tail = to < text.length() ? "..." : "";
    return new EpigraphException(
        "In " + where + ": " + message + "\n  " + shown + tail + "\n  " + caret);
  }
}
