package epigraph.internal.files;

import java.nio.charset.Charset;
import java.util.Optional;

/**
 * What the user has stated about a file.
 *
 * @param charset the encoding, where the file's first bytes show none
 * @param decimalMark the point or the comma, or empty to take it from the numbers
 * @param dayFirst whether a date has its day before its month, or empty to take it from the dates
 */
public record ReadOptions(
    Charset charset, Optional<Character> decimalMark, Optional<Boolean> dayFirst) {}
