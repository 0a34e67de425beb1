package epigraph.internal.model;

import epigraph.internal.expression.Values;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The interventions on a model, in the order in which they were added. */
public record Schedule(List<Change> changes, List<Pulse> pulses) {
  /** No intervention. */
  public static final Schedule NONE = new Schedule(List.of(), List.of());

  /** From one time up to another, a parameter is multiplied by the values, or replaced by them. */
  public record Change(
      int parameter, double from, double to, Values values, boolean multiplies, int entry) {

    /**
     * Combines the old values with these: at every place, or at the entry alone unless it is -1.
     */
    Values apply(Values old, DoubleBinaryOperator rule) {
      Values changed = old.combine(values, "A changed parameter", rule);
      return entry < 0 ? changed : old.with("", entry, changed.data()[entry]);
    }
  }

  /** Whether there is no intervention. */
  public boolean isEmpty() {
    return changes.isEmpty() && pulses.isEmpty();
  }

  /** The time of the last finite jump or pulse, or 0. */
  public double lastEvent() {
    return DoubleStream.concat(jumps(), pulses.stream().mapToDouble(Pulse::time))
        .filter(Double::isFinite)
        .max()
        .orElse(0);
  }

  /** This schedule and one more change. */
  public Schedule with(Change change) {
    return new Schedule(Stream.concat(changes.stream(), Stream.of(change)).toList(), pulses);
  }

  /** This schedule and one more pulse. */
  public Schedule with(Pulse pulse) {
    return new Schedule(changes, Stream.concat(pulses.stream(), Stream.of(pulse)).toList());
  }

  /** Whether a change gives the parameter's entries their own values, or changes only one. */
  boolean needsShapeOf(int parameter) {
    return changes.stream()
        .anyMatch(c -> c.parameter == parameter && (c.entry >= 0 || c.values.rank() > 0));
  }

  /** The times at which a parameter jumps. */
  public DoubleStream jumps() {
    return changes.stream().flatMapToDouble(change -> DoubleStream.of(change.from, change.to));
  }

  /** The values in force at a time: each change acts on what the earlier ones have left. */
  Values[] at(double t, Values[] base) {
    Values[] result = base.clone();
    for (Change change : changes) {
      if (change.from <= t && t < change.to) {
        DoubleBinaryOperator rule = change.multiplies ? (a, b) -> a * b : (a, b) -> b;
        result[change.parameter] = change.apply(result[change.parameter], rule);
      }
    }
    return result;
  }

  /** For each parameter, values that are not zero wherever it is ever not zero. */
  public Values[] envelope(Values[] base) {
    Values[] result = base.clone();
    for (Change change : changes) {
      if (!change.multiplies) {
        result[change.parameter] = change.apply(result[change.parameter], (a, b) -> a != 0 ? a : b);
      }
    }
    return result;
  }
}
