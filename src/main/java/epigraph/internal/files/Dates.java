package epigraph.internal.files;

import epigraph.internal.Interrupts;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a column of dates. A time of day is taken as the clock shows it, whatever the zone. */
final class Dates {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:T|,? )(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:\\.\\d+)?)? ?([AP]M)?"
              + " ?(?:Z|UTC|GMT|[-+]\\d\\d:?(?:\\d\\d)?)?$");
  private static final Pattern WEEKDAY =
      Pattern.compile("(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? ");
  private static final Pattern YEAR_FIRST =
      Pattern.compile(
          "(\\d{4})[-/.\u5E74] ?(\\d\\d?|[A-Za-z]{3,9})[-/.\u6708] ?(\\d\\d?)[.\u65E5]?");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d\\d?)[-/.] ?(\\d\\d?)[-/.] ?(\\d{4}|\\d\\d)");
  private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th)?";
  private static final String MONTH = "(?<month>[A-Za-z]{3,9})";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
  private static final String BETWEEN = "[-/., ]{1,2}";
  private static final List<Pattern> NAMED =
      List.of(
          Pattern.compile(DAY + "[-/., ]{0,2}" + MONTH + "[-/., ]{0,2}" + YEAR),
          Pattern.compile(MONTH + BETWEEN + DAY + BETWEEN + YEAR));
  private static final Pattern WEEK = Pattern.compile("(\\d{4})-?W(\\d\\d)");
  private static final Pattern COMPACT =
      Pattern.compile("(?:18|19|20)\\d\\d(?:0[1-9]|1[0-2])[0-3]\\d");

  /** A spreadsheet's count of days. Those from 20,000 to 69,999 are the years 1954 to 2091. */
  private static final Pattern SERIAL = Pattern.compile("[2-6]\\d{4}(?:\\.0+)?");

  /** The day from which spreadsheets count. */
  private static final LocalDate SERIAL_ZERO = LocalDate.of(1899, 12, 30);

  /** No date is longer, even with its weekday, time and zone. Longer cells skip the patterns. */
  private static final int LONGEST_DATE = 60;

  private static final int MONTHS = 12;

  /** Two-digit years run from 1969 to 2068, as in POSIX. */
  private static final int FIRST_SHORT_YEAR = 1969;

  private static final String ADVICE =
      "Pass Format.auto().dayFirst() or Format.auto().monthFirst(), or write dates as 2024-01-31.";

  private Dates() {}

  /** Whether the cell is spelled like a date, and not like a number. */
  static boolean isDate(String cell) {
    if (cell.length() > LONGEST_DATE) {
      return false;
    }
    String day = day(cell);
    return Stream.of(YEAR_FIRST, YEAR_LAST, WEEK).anyMatch(p -> p.matcher(day).matches())
        || NAMED.stream()
            .map(p -> p.matcher(day))
            .anyMatch(m -> m.matches() && month(m.group("month")) > 0);
  }

  /** Whether the column holds dates: spelled, as 20240131, or as a spreadsheet's serial numbers. */
  static boolean isDateColumn(FileTable table, int column) {
    return table.mostly(column, Dates::isDate)
        || table.labels(column).stream().allMatch(COMPACT.asMatchPredicate())
        || Headers.ofDates(table.name(column)) && table.mostly(column, SERIAL.asMatchPredicate());
  }

  static List<LocalDateTime> read(FileTable table, int column) {
    boolean dayFirst = table.options().dayFirst().orElseGet(() -> dayFirst(table, column));
    List<LocalDateTime> dates = new ArrayList<>();
    for (Row row : table.body()) {
      Interrupts.check();
      String cell = row.cell(column);
      try {
        dates.add(date(day(cell), dayFirst).atTime(clock(cell)));
      } catch (DateTimeException e) {
        String order = dayFirst ? " with the day first" : " with the month first";
        throw row.error(
            column,
            "is not a date"
                + (YEAR_LAST.matcher(day(cell)).matches() ? order : "")
                + ". Write it as 2024-01-31, or delete the row if it is not data.");
      }
    }
    return dates;
  }

  /** Whether the day comes first. The first date with a part above twelve settles it. */
  private static boolean dayFirst(FileTable table, int column) {
    Row doubtful = null;
    for (Row row : table.body()) {
      Matcher parts = YEAR_LAST.matcher(day(row.cell(column)));
      if (!parts.matches()) {
        continue;
      }
      if (parts.group(3).length() == 2) {
        throw row.error(
            column, "has a two-digit year, so the order of its parts is not known. " + ADVICE);
      }
      int first = number(parts, 1);
      int second = number(parts, 2);
      if (first > MONTHS || second > MONTHS) {
        return first > MONTHS;
      }
      if (doubtful == null && first != second) {
        doubtful = row;
      }
    }
    if (doubtful != null) {
      throw doubtful.error(
          column, "may have the day or the month first, and no other date settles it. " + ADVICE);
    }
    return true;
  }

  /** The cell without its weekday and its time of day. */
  private static String day(String cell) {
    return WEEKDAY.matcher(CLOCK.matcher(cell).replaceFirst("")).replaceFirst("");
  }

  private static LocalDate date(String day, boolean dayFirst) {
    Matcher parts = YEAR_FIRST.matcher(day);
    if (parts.matches()) {
      return LocalDate.of(number(parts, 1), month(parts.group(2)), number(parts, 3));
    }
    if (parts.usePattern(YEAR_LAST).matches()) {
      return LocalDate.of(
          year(parts.group(3)), number(parts, dayFirst ? 2 : 1), number(parts, dayFirst ? 1 : 2));
    }
    for (Pattern named : NAMED) {
      if (parts.usePattern(named).matches()) {
        return LocalDate.of(
            year(parts.group("year")),
            month(parts.group("month")),
            Integer.parseInt(parts.group("day")));
      }
    }
    if (parts.usePattern(WEEK).matches()) {
      return LocalDate.parse(
          parts.group(1) + "-W" + parts.group(2) + "-1", DateTimeFormatter.ISO_WEEK_DATE);
    }
    if (SERIAL.matcher(day).matches()) {
      return SERIAL_ZERO.plusDays((long) Double.parseDouble(day));
    }
    return LocalDate.parse(day, DateTimeFormatter.BASIC_ISO_DATE);
  }

  private static LocalTime clock(String cell) {
    Matcher parts = CLOCK.matcher(cell);
    if (!parts.find()) {
      return LocalTime.MIDNIGHT;
    }
    int hour = number(parts, 1);
    if (parts.group(4) != null) {
      hour = hour % 12 + (parts.group(4).equalsIgnoreCase("PM") ? 12 : 0);
    }
    return LocalTime.of(hour, number(parts, 2), parts.group(3) == null ? 0 : number(parts, 3));
  }

  /** The month from its number or the start of its English name; zero if it is neither. */
  private static int month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    return Stream.of(Month.values())
        .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
        .mapToInt(Month::getValue)
        .findFirst()
        .orElse(0);
  }

  private static int year(String text) {
    int year = Integer.parseInt(text);
    return text.length() > 2
        ? year
        : FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100);
  }

  private static int number(Matcher parts, int group) {
    return Integer.parseInt(parts.group(group));
  }
}
