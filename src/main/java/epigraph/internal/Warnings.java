package epigraph.internal;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The one way to say that an answer rests on a doubtful step. Code at any depth calls {@link
 * #raise}. The public call around it collects what was raised on its thread, keeps that with the
 * result, and shows it. What is raised outside any such call, as in a solver's trial run, is
 * dropped.
 */
public final class Warnings {
  /**
   * A doubt.
   *
   * @param topic the same for doubts that differ only in their numbers, so that one is shown for
   *     all
   * @param text what is doubtful, and what to do about it
   */
  public record Warning(String topic, String text) {}

  /** A result and the doubts about it. */
  public record Warned<T>(T value, List<Warning> warnings) {
    /** The texts of the warnings. */
    public List<String> texts() {
      return warnings.stream().map(Warning::text).toList();
    }
  }

  private static final ThreadLocal<Map<String, Warning>> OPEN = new ThreadLocal<>();

  /** For each source, the topics that the present cell has shown. */
  private static final Map<Object, Set<String>> SHOWN = new WeakHashMap<>();

  private static volatile Supplier<Object> runningCell = () -> "";
  private static Object lastCell = "";

  private Warnings() {}

  /** Notes a doubt. Only the first on each topic counts. */
  public static void raise(String topic, String text) {
    Map<String, Warning> open = OPEN.get();
    if (open != null) {
      open.putIfAbsent(topic, new Warning(topic, text));
    }
  }

  /** Runs a task, and returns what it raised without showing that or passing it on. */
  public static <T> Warned<T> collect(Supplier<T> task) {
    Map<String, Warning> outer = OPEN.get();
    Map<String, Warning> own = new LinkedHashMap<>();
    OPEN.set(own);
    try {
      T value = task.get();
      return new Warned<>(value, List.copyOf(own.values()));
    } finally {
      OPEN.set(outer);
    }
  }

  /**
   * Raises one warning for each topic among those of many points, with their number. Returns the
   * number of topics.
   */
  public static int raiseForPoints(List<List<Warning>> points) {
    Map<String, List<Warning>> byTopic =
        points.stream()
            .flatMap(List::stream)
            .collect(
                Collectors.groupingBy(Warning::topic, LinkedHashMap::new, Collectors.toList()));
    byTopic.forEach(
        (topic, all) ->
            raise(
                topic,
                "At %s of %s points: %s".formatted(all.size(), points.size(), all.get(0).text())));
    return byTopic.size();
  }

  /**
   * Passes warnings on to the enclosing {@link #collect}. If there is none it prints them to the
   * standard error stream, each topic once for a source and a cell.
   */
  public static void show(Object source, List<Warning> warnings) {
    for (Warning warning : warnings) {
      if (OPEN.get() != null) {
        raise(warning.topic, warning.text);
      } else if (isNew(source, warning.topic)) {
        System.err.print("Warning: " + warning.text + System.lineSeparator());
      }
    }
  }

  private static synchronized boolean isNew(Object source, String topic) {
    Object cell = runningCell.get();
    if (!cell.equals(lastCell)) {
      lastCell = cell;
      SHOWN.clear();
    }
    return SHOWN.computeIfAbsent(source, unused -> new HashSet<>()).add(topic);
  }

  /** Sets what tells one run of a notebook's cell from the next. */
  public static void tellCellsBy(Supplier<Object> cell) {
    runningCell = cell;
  }
}
