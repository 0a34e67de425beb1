package epigraph.internal.fit;

import java.time.LocalDate;
import java.util.Optional;

/**
 * A user's series, apart from the file that it came from.
 *
 * @param values NaN for a gap
 * @param firstDate the date of time 0, if the times are days since a date
 */
public record ObservedValues(
    String name, double[] times, double[] values, Optional<LocalDate> firstDate) {}
