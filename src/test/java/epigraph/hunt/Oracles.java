package epigraph.hunt;

import epigraph.Model;
import epigraph.Stability;
import epigraph.State;
import epigraph.error.EpigraphException;
import epigraph.hunt.Runs.Rest;
import epigraph.hunt.Spec.Trait;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Holds the analyses of one model against its runs, its known totals and its closed form. */
final class Oracles {
  private final Spec spec;
  private final Verdict verdict;
  private final Model model;
  private final State start;
  private final Runs runs;

  Oracles(Spec spec, Verdict verdict) {
    this.spec = spec;
    this.verdict = verdict;
    model = spec.build();
    start = spec.start(model);
    runs = new Runs(spec, model);
  }

  void checkEquilibria() {
    Optional<Rest> rest =
        spec.is(Trait.BURNS_OUT)
            ? Optional.empty()
            : runs.settle(start).filter(end -> !runs.isExtinct(end) && runs.attracts(end, start));
    checkList("equilibria(start)", () -> model.equilibria(start), rest);
    if (!spec.is(Trait.CLOSED)) {
      checkList("equilibria()", model::equilibria, rest);
    }
    if (rest.isPresent() && runs.hasDisease(rest.get())) {
      checkEndemic("endemicEquilibrium(start)", () -> model.endemicEquilibrium(start), rest.get());
      if (!spec.is(Trait.CLOSED)) {
        checkEndemic("endemicEquilibrium()", model::endemicEquilibrium, rest.get());
      }
      verdict.ask("several stable states", this::checkShortCut);
    }
  }

  /** A new model may skip the whole search, and must still warn where that finds a rival. */
  private void checkShortCut() {
    List<State> stable =
        model.equilibria(start).stream().filter(s -> model.stability(s).isStable()).toList();
    if (stable.size() > 1) {
      Model fresh = spec.build();
      List<String> warnings = fresh.endemicEquilibrium(spec.start(fresh)).warnings();
      verdict.check(
          "warned",
          warnings.stream().anyMatch(text -> text.contains("stable states")),
          () -> "no warning of " + show(stable));
    }
  }

  private void checkList(String call, Supplier<List<State>> question, Optional<Rest> rest) {
    verdict.ask(
        call,
        () -> {
          List<State> all;
          try {
            all = question.get();
          } catch (EpigraphException e) {
            if (rest.isEmpty()) {
              // No run has shown that there is an isolated equilibrium.
              return;
            }
            throw e;
          }
          all.forEach(state -> checkRests(call, state));
          if (rest.isEmpty()) {
            return;
          }
          Optional<State> found = all.stream().filter(s -> runs.holds(rest.get(), s)).findFirst();
          verdict.check(
              "listed",
              found.isPresent(),
              () -> call + " lacks " + show(rest.get().state()) + " in " + show(all));
          if (found.isPresent()) {
            Stability stability = model.stability(found.get());
            verdict.check(
                "stable",
                stability.isStable(),
                () -> show(found.get()) + " attracts, yet has " + stability.rightmostRoot());
          }
        });
  }

  private void checkEndemic(String call, Supplier<State> question, Rest rest) {
    verdict.ask(
        call,
        () -> {
          State endemic = question.get();
          checkRests(call, endemic);
          boolean ill = spec.infected.stream().anyMatch(name -> sum(endemic.values(name)) > 0);
          verdict.check(
              "endemic",
              ill && (runs.holds(rest, endemic) || model.stability(endemic).isStable()),
              () -> call + " is " + show(endemic) + ", but runs end at " + show(rest.state()));
        });
  }

  /** Checks that a state has no negative entry, has the start's totals, and stays put. */
  private void checkRests(String call, State state) {
    boolean possible =
        spec.compartments.stream()
            .allMatch(name -> Arrays.stream(state.values(name)).allMatch(x -> x >= 0));
    verdict.check("not negative", possible, () -> call + " gives " + show(state));
    for (Spec.Total total : spec.totals) {
      verdict.check(
          "totals",
          near(total(total, state), total(total, start), 1e-6),
          () -> call + " gives " + show(state) + ", with another " + total.formula());
    }
    if (possible && !spec.waits()) {
      State later = runs.shortlyAfter(state);
      verdict.check(
          "stays put",
          runs.agree(later, state, 1e-6, name -> 1e-8 * spec.size(name)),
          () -> call + " gives " + show(state) + ", which moves to " + show(later));
    }
  }

  void checkThresholds() {
    if (spec.infected.isEmpty() || spec.is(Trait.NO_R0)) {
      return;
    }
    State healthy = cured();
    Optional<Rest> found = runs.settle(healthy);
    if (found.isEmpty()) {
      return;
    }
    Rest rest = found.get();
    State free = runs.withoutInfected(rest.state());
    boolean closed = spec.is(Trait.CLOSED);
    Optional<Boolean> grows = runs.grows(free);
    verdict.ask(
        "diseaseFreeState",
        () -> {
          State given = closed ? model.diseaseFreeState(healthy) : model.diseaseFreeState();
          checkRests("diseaseFreeState", given);
          verdict.check(
              "disease-free",
              runs.holds(rest, given) || warnedOfOtherRests(),
              () -> show(given) + ", but a run without disease ends at " + show(free));
        });
    verdict.ask("r0(state)", () -> checkR0("r0(state)", model.r0(free), grows));
    if (!closed) {
      verdict.ask(
          "r0()",
          () -> {
            double r0 = model.r0();
            if (!warnedOfOtherRests() || runs.holds(rest, model.diseaseFreeState())) {
              checkR0("r0()", r0, grows);
            }
          });
    }
    if (spec.r0 > 0 || grows.orElse(false)) {
      verdict.ask("threshold", () -> checkThreshold(free, closed));
    }
    if (spec.is(Trait.VACCINABLE) && grows.orElse(false)) {
      verdict.ask("vaccination", () -> checkVaccination(free));
    }
  }

  /** The start without its infected. In a closed model they join the first compartment. */
  private State cured() {
    State healthy = runs.withoutInfected(start);
    if (!spec.is(Trait.CLOSED)) {
      return healthy;
    }
    String first = spec.compartments.get(0);
    double[] people = start.values(first).clone();
    spec.infected.forEach(name -> Arrays.setAll(people, k -> people[k] + start.values(name)[k]));
    return healthy.with(first, people);
  }

  private boolean warnedOfOtherRests() {
    return spec.is(Trait.SEVERAL_RESTS) && !model.warnings().isEmpty();
  }

  private void checkR0(String call, double r0, Optional<Boolean> grows) {
    if (!Double.isNaN(spec.r0)) {
      verdict.check(
          "closed form",
          Math.abs(r0 - spec.r0) <= 1e-4 * spec.r0 + 1e-9,
          () -> call + " is " + r0 + ", not " + spec.r0);
    }
    if (grows.isPresent() && !near(r0, 1, 0.05)) {
      verdict.check(
          "invasion",
          grows.get() ? r0 > 1 : r0 < 1,
          () -> call + " is " + r0 + ", but a seed " + (grows.get() ? "grows" : "fades"));
    }
  }

  private void checkThreshold(State free, boolean closed) {
    double beta = closed ? model.threshold("beta", free) : model.threshold("beta");
    Model critical = model.with("beta", beta);
    double r0 = critical.r0(free);
    verdict.check(
        "threshold",
        near(r0, 1, 1e-4) || (warnedOfOtherRests() && near(critical.r0(), 1, 1e-4)),
        () -> "R0 is " + r0 + " at beta = " + beta);
  }

  private void checkVaccination(State free) {
    double share = model.vaccination(free).share();
    if (!(share >= 0 && share <= 1)) {
      verdict.check("vaccination", false, () -> "the share is " + share);
      return;
    }
    double[] immune = free.values("R").clone();
    Arrays.setAll(immune, k -> immune[k] + share * free.values("S")[k]);
    double r0 = model.r0(Runs.map(free, "S", x -> (1 - share) * x).with("R", immune));
    verdict.check("vaccination", near(r0, 1, 1e-4), () -> "R0 is " + r0 + " after " + share);
  }

  private static double total(Spec.Total total, State state) {
    double[] values = state.evaluate(total.formula());
    return IntStream.range(0, values.length).mapToDouble(k -> values[k] * total.weights()[k]).sum();
  }

  private static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  private static boolean near(double actual, double expected, double share) {
    return Math.abs(actual - expected) <= share * Math.abs(expected);
  }

  private String show(List<State> states) {
    return states.stream().map(this::show).toList().toString();
  }

  private String show(State state) {
    return spec.compartments.stream()
        .map(name -> name + "=" + Arrays.toString(state.values(name)))
        .collect(Collectors.joining(" ", "(", ")"));
  }
}
