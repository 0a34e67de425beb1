package epigraph.hunt;

import epigraph.error.EpigraphException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/** What became of the questions about one model. The worst outcome stands for all. */
final class Verdict {
  /** From the best to the worst. */
  enum Outcome {
    SKIPPED,
    RIGHT,
    REFUSED,
    WRONG
  }

  Outcome outcome = Outcome.SKIPPED;
  final List<String> faults = new ArrayList<>();

  /** The names of the checks that were made. */
  final Set<String> checked = new TreeSet<>();

  /** What else it takes to repeat a failure. */
  String detail = "";

  void check(String name, boolean right, Supplier<String> difference) {
    checked.add(name);
    if (right) {
      worsen(Outcome.RIGHT);
    } else {
      fail(Outcome.WRONG, name + ": " + difference.get());
    }
  }

  /** Makes checks whose questions have answers, so that a refusal counts against the library. */
  void ask(String name, Runnable checks) {
    try {
      checks.run();
    } catch (EpigraphException e) {
      fail(Outcome.REFUSED, name + ": " + e.getMessage());
    } catch (RuntimeException | StackOverflowError e) {
      fail(Outcome.WRONG, name + ": " + e + " at " + Arrays.stream(e.getStackTrace()).findFirst());
    }
  }

  void fail(Outcome how, String what) {
    worsen(how);
    faults.add(how + " " + what);
  }

  private void worsen(Outcome other) {
    outcome = other.compareTo(outcome) > 0 ? other : outcome;
  }
}
