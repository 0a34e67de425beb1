package epigraph.internal.files;

/** The usual words for each kind of column. */
final class Headers {
  private Headers() {}

  static boolean ofLabels(String name) {
    return Labels.key(name)
        .matches("(?:age[-_ .]?)?groups?|ages?|name|label|region|country|sex|participant");
  }

  static boolean ofCounts(String name) {
    return Labels.key(name).matches("pop|population|counts?|n|size|people|persons|total|value");
  }

  static boolean ofTimes(String name) {
    return Labels.key(name).matches("(?:t|time|date|day|week|month|year)s?(?: ?\\(.*\\))?");
  }

  static boolean ofDates(String name) {
    return Labels.key(name).matches("(?:.*[^a-z])?(?:dates?|datum|fecha)(?:[^a-z].*)?");
  }

  /** Row numbers come with no header, or with one of these. */
  static boolean ofIndex(String name) {
    return Labels.key(name).matches("|index|unnamed: 0");
  }
}
