package epigraph.data;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.files.ReadOptions;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/**
 * Settles what a file leaves ambiguous. A reader's message says when one is needed, and which:
 * {@code Population.read("people.csv", Format.auto().charset("windows-1252").decimalComma())}.
 */
public final class Format {
  private static final Format AUTO = new Format(StandardCharsets.UTF_8, null, null);

  private final Charset charset;
  private final Character decimalMark;
  private final Boolean dayFirst;

  private Format(Charset charset, Character decimalMark, Boolean dayFirst) {
    this.charset = charset;
    this.decimalMark = decimalMark;
    this.dayFirst = dayFirst;
  }

  /**
   * Returns the format that takes everything from the file. A reader then throws where the file
   * does not tell.
   */
  public static Format auto() {
    return AUTO;
  }

  /**
   * Returns this format with the named encoding, such as "windows-1252". A byte-order mark
   * overrules it.
   *
   * @throws EpigraphException if Java knows no encoding of that name
   */
  public Format charset(String name) {
    try {
      return new Format(Charset.forName(name), decimalMark, dayFirst);
    } catch (IllegalArgumentException e) {
      throw new EpigraphException(
          "There is no charset "
              + Text.quote(name)
              + ". Use a name such as \"windows-1252\", \"Shift_JIS\" or \"UTF-8\".",
          e);
    }
  }

  /** Returns this format with 1.234 a little over one, and 1,234 over a thousand. */
  public Format decimalPoint() {
    return new Format(charset, '.', dayFirst);
  }

  /** Returns this format with 1,234 a little over one, and 1.234 over a thousand. */
  public Format decimalComma() {
    return new Format(charset, ',', dayFirst);
  }

  /** Returns this format with 01/02/2024 the first of February. */
  public Format dayFirst() {
    return new Format(charset, decimalMark, true);
  }

  /** Returns this format with 01/02/2024 the second of January. */
  public Format monthFirst() {
    return new Format(charset, decimalMark, false);
  }

  static ReadOptions options(Format format) {
    Require.given(format, "The format");
    return new ReadOptions(
        format.charset,
        Optional.ofNullable(format.decimalMark),
        Optional.ofNullable(format.dayFirst));
  }
}
