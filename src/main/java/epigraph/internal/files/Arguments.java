package epigraph.internal.files;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.Text;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Guards for what callers pass in. */
public final class Arguments {
  private Arguments() {}

  /** The path of that name, which must be one that this system allows. */
  public static Path path(String file) {
    try {
      return Path.of(Require.given(file, "The file"));
    } catch (InvalidPathException e) {
      throw new EpigraphException(
          Text.quote(file) + " cannot name a file: " + e.getReason() + ". Change the name.", e);
    }
  }

  /** The value, if it is finite and not negative, as a number of people or contacts must be. */
  public static double amount(double value, Supplier<String> what) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new EpigraphException(
          what.get() + " is " + Text.number(value) + ". Give a finite number, zero or more.");
    }
    return value;
  }
}
