package epigraph.hunt;

import epigraph.Model;
import epigraph.State;
import epigraph.error.EpigraphException;
import epigraph.hunt.Spec.Trait;
import epigraph.hunt.Verdict.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.hipparchus.complex.Complex;

/** Asks a model and its respelling the same questions, and compares in the original's units. */
final class Comparison {
  /** One spelling, with the factors by which its counts and its rates exceed the original's. */
  private record Side(
      Spec spec, Model model, UnaryOperator<String> names, double people, double time) {
    State start() {
      return spec.start(model);
    }
  }

  private final Spec spec;
  private final Verdict verdict;
  private final Side first;
  private final Side second;

  Comparison(Spec spec, Respelling other, Verdict verdict) {
    this.spec = spec;
    this.verdict = verdict;
    verdict.detail = "Respelt by " + other.steps + ":\n" + other.spec.code() + "\n";
    first = new Side(spec, spec.build(), name -> name, 1, 1);
    second = new Side(other.spec, other.spec.build(), other::name, other.people, other.time);
  }

  void checkAll() {
    numbers("r0()", 1e-6, s -> s.model.r0());
    numbers("r0(start)", 1e-6, s -> s.model.r0(s.start()));
    numbers("vaccination", 1e-6, s -> s.model.vaccination(s.start()).share());
    if (spec.groups.size() > 1) {
      numbers("vaccination of a group", 1e-6, s -> s.model.vaccination(s.start()).share("a"));
    }
    states("diseaseFreeState", (m, y) -> List.of(m.diseaseFreeState(y)));
    if (spec.is(Trait.BURNS_OUT)) {
      numbers("finalSize cases", 1e-4, s -> s.model.finalSize(s.start()).cases() / s.people);
      numbers("finalSize share", 1e-4, s -> s.model.finalSize(s.start()).share());
      return;
    }
    states("endemicEquilibrium(start)", (m, y) -> List.of(m.endemicEquilibrium(y)));
    states("equilibria(start)", Model::equilibria);
    if (!spec.is(Trait.CLOSED)) {
      states("diseaseFreeState()", (m, y) -> List.of(m.diseaseFreeState()));
      states("equilibria()", (m, y) -> m.equilibria());
    }
  }

  private void numbers(String call, double share, Function<Side, Double> question) {
    both(
        call,
        question,
        (a, b) ->
            verdict.check(
                call,
                a.equals(b) || Math.abs(a - b) <= share * Math.min(a, b) + 1e-12,
                () -> a + " against " + b));
  }

  private void states(String call, BiFunction<Model, State, List<State>> question) {
    both(
        call,
        side -> question.apply(side.model, side.start()),
        (these, those) -> {
          boolean same =
              these.size() == those.size()
                  && these.stream().allMatch(a -> those.stream().anyMatch(b -> same(a, b)))
                  && those.stream().allMatch(b -> these.stream().anyMatch(a -> same(a, b)));
          verdict.check(call, same, () -> show(first, these) + " against " + show(second, those));
          if (call.equals("equilibria(start)")) {
            these.forEach(a -> those.stream().filter(b -> same(a, b)).forEach(b -> roots(a, b)));
          }
        });
  }

  private void roots(State a, State b) {
    both(
        "stability",
        side -> {
          Complex root = side.model.stability(side == first ? a : b).rightmostRoot();
          return new Complex(root.getReal() / side.time, root.getImaginary() / side.time);
        },
        (x, y) ->
            verdict.check(
                "stability",
                x.equals(y) || x.subtract(y).norm() <= 1e-4 * (x.norm() + spec.slow),
                () -> x + " against " + y + " at " + show(first, List.of(a))));
  }

  /** If only one spelling is refused, the other shows that an answer exists. */
  private <T> void both(String call, Function<Side, T> question, BiConsumer<T, T> compare) {
    List<T> answers = new ArrayList<>();
    List<String> refusals = new ArrayList<>();
    for (Side side : List.of(first, second)) {
      try {
        answers.add(question.apply(side));
      } catch (EpigraphException e) {
        refusals.add((side == first ? "the original" : "the respelling") + ": " + e.getMessage());
      }
    }
    if (refusals.isEmpty()) {
      compare.accept(answers.get(0), answers.get(1));
    } else if (refusals.size() == 1) {
      verdict.fail(Outcome.REFUSED, call + " only for " + refusals.get(0));
    }
  }

  private boolean same(State a, State b) {
    for (String name : spec.resting()) {
      double[] x = read(first, a, name);
      double[] y = read(second, b, name);
      for (int k = 0; k < x.length; k++) {
        if (!(Math.abs(x[k] - y[k]) <= 1e-5 * Math.abs(x[k]) + 1e-7 * spec.size(name))) {
          return false;
        }
      }
    }
    return true;
  }

  private double[] read(Side side, State state, String name) {
    double[] values = state.values(side.names.apply(name));
    return spec.groups.stream()
        .mapToDouble(group -> values[side.spec.groups.indexOf(group)] / side.people)
        .toArray();
  }

  private String show(Side side, List<State> states) {
    return states.stream()
        .map(
            state ->
                spec.resting().stream()
                    .map(name -> name + "=" + Arrays.toString(read(side, state, name)))
                    .collect(Collectors.joining(" ", "(", ")")))
        .toList()
        .toString();
  }
}
