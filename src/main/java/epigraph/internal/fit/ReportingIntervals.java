package epigraph.internal.fit;

import epigraph.internal.Require;
import epigraph.internal.Text;
import epigraph.internal.linear.Vectors;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An observed series on the model's clock, without its gaps.
 *
 * @param times the rows' own times
 * @param from where each row's reporting interval begins; for a prevalence, its time
 * @param to where it ends
 * @param notes what had to be assumed or left out
 */
public record ReportingIntervals(
    double[] times, double[] from, double[] to, double[] values, List<String> notes) {
  /** Calendar months differ by 11%, and are still one even rhythm. */
  private static final double SLACK = 0.12;

  /** Places the rows. The date of time 0 may be null if the series has no dates. */
  public static ReportingIntervals of(ObservedValues data, boolean counts, LocalDate zero) {
    long shift = data.firstDate().map(date -> ChronoUnit.DAYS.between(zero, date)).orElse(0L);
    double[] times = Arrays.stream(data.times()).map(t -> t + shift).toArray();
    double[] values = data.values();
    double[] from = times.clone();
    double[] to = times.clone();
    List<String> notes = new ArrayList<>();
    boolean dated = data.firstDate().isPresent();
    double[] lengths = counts ? lengths(data, notes) : new double[times.length];
    for (int i = 0; i < times.length; i++) {
      Require.that(
          times[i] >= 0 || Double.isNaN(values[i]),
          "The series %s has a value at %s, before the run starts. Shift the times, or give an earlier startDate()."
              .formatted(Text.quote(data.name()), row(data, i)));
      from[i] = dated ? times[i] : Math.max(0, times[i] - lengths[i]);
      to[i] = dated ? times[i] + lengths[i] : times[i];
      if (counts && to[i] == 0 && values[i] > 0) {
        notes.add(
            "The count of %s at time 0 is left out, since its interval ends as the run starts. To use it, add one interval to every time."
                .formatted(Text.quote(data.name())));
      }
    }
    int[] used =
        Vectors.where(times.length, i -> !Double.isNaN(values[i]) && (!counts || to[i] > 0));
    Require.that(
        used.length > 0,
        "The series " + Text.quote(data.name()) + " has no count after time 0. Give later ones.");
    return new ReportingIntervals(
        Vectors.select(times, used),
        Vectors.select(from, used),
        Vectors.select(to, used),
        Vectors.select(values, used),
        notes);
  }

  /** A row as its file names it. */
  public static String row(ObservedValues data, int i) {
    double t = data.times()[i];
    return data.firstDate()
        .map(date -> date.plusDays((long) t).toString())
        .orElse("time " + Text.number(t));
  }

  /** The length of each row's interval: up to the next date, or back to the time before. */
  private static double[] lengths(ObservedValues data, List<String> notes) {
    double[] t = data.times();
    boolean dated = data.firstDate().isPresent();
    if (t.length == 1) {
      return new double[] {dated ? 1 : t[0]};
    }
    double[] steps = IntStream.range(1, t.length).mapToDouble(i -> t[i] - t[i - 1]).toArray();
    double longest = (1 + SLACK) * Arrays.stream(steps).min().orElseThrow();
    double usual = Arrays.stream(steps).filter(step -> step <= longest).average().orElseThrow();
    int[] wide = Vectors.where(steps.length, i -> steps[i] > longest);
    boolean even =
        IntStream.of(wide).allMatch(i -> Math.abs(Math.IEEEremainder(steps[i] / usual, 1)) < SLACK);
    if (!even) {
      notes.add(
          "The rows of %s are unevenly spaced, so each is taken to count everything %s. Where a report is missing, add a row with no value."
              .formatted(
                  Text.quote(data.name()), dated ? "up to the next row" : "since the row before"));
    } else if (wide.length > 0) {
      notes.add(
          "Rows of %s are missing, first after %s. They are taken as gaps: every value counts an interval of %s. If some count a longer one, give those as a series of their own."
              .formatted(Text.quote(data.name()), row(data, wide[0]), Text.number(usual)));
      IntStream.of(wide).forEach(i -> steps[i] = usual);
    }
    return IntStream.range(0, t.length)
        .mapToDouble(i -> steps[dated ? Math.min(i, steps.length - 1) : Math.max(0, i - 1)])
        .toArray();
  }

  /** The last time that a run must reach. */
  public double end() {
    return to[to.length - 1];
  }
}
