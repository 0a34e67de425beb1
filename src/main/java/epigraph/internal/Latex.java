package epigraph.internal;

/** Users' text inside an equation. */
public final class Latex {
  private Latex() {}

  /**
   * The text as one braced group for math mode, shown as typed. Special characters stand outside
   * {@code \text}, because what they mean inside it depends on the extensions MathJax has loaded.
   * Only commands that both MathJax and KaTeX know are used.
   */
  public static String text(String text) {
    StringBuilder out = new StringBuilder("{");
    boolean inText = false;
    for (char c : text.toCharArray()) {
      String special = special(c);
      if (inText != (special == null)) {
        out.append(inText ? "}" : "\\text{");
        inText = !inText;
      }
      out.append(inText ? String.valueOf(Character.isISOControl(c) ? ' ' : c) : special);
    }
    return out.append(inText ? "}}" : "}").toString();
  }

  private static String special(char c) {
    return switch (c) {
      case '{', '}', '_', '%', '#', '&', '$' -> "{\\" + c + "}";
      case '<' -> "{\\lt}";
      case '>' -> "{\\gt}";
      case '\\' -> "{\\backslash}";
      case '~' -> "{\\sim}";
      case '^' -> "{\\hat{\\;}}";
      case '`' -> "{\\grave{\\;}}";
      case '\'' -> "{\\text{’}}";
      default -> null;
    };
  }
}
