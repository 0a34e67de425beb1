package epigraph;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Random interventions on random models with delays, each against a twin that is written another
 * way. The twin has one compartment for each group and no subscripts, no intervention on a
 * parameter but Java functions of t, and lags in place of waitings and delayed migrations. People
 * are also counted: with those in transit, their number must not change.
 *
 * <p>The system property {@code epigraph.seeds}, as "from:count", chooses the models.
 */
class CombinedFeaturesTest {
  private static final double END = 24;

  /** Both runs aim at 1e-7 of a peak; a mistake in meaning shows in the third digit. */
  private static final double AGREEMENT = 2e-6;

  private static final List<String> LAWS =
      List.of(
          "fixed(2.5)",
          "exponential(mean = 2)",
          "erlang(mean = 3, shape = 3)",
          "gamma(mean = 2, shape = 2.5)",
          "uniform(1, 3)",
          "table(1: 0.3, 2.5: 0.7)",
          "weibull(mean = 2, shape = 2)",
          "lognormal(mean = 2, sd = 0.8, max = 6)");

  private enum DelayKind {
    LAG,
    WAITING,
    MIGRATION
  }

  private enum InterventionKind {
    CHANGE,
    SCALE,
    VARY,
    PULSE,
    CAMPAIGN
  }

  @Test
  void eachInterventionWithEachDelayAgreesWithItsTwin() {
    String[] seeds = System.getProperty("epigraph.seeds", "0:15").split(":");
    long from = Long.parseLong(seeds[0]);
    List<String> wrong = new ArrayList<>();
    List<String> refused = new ArrayList<>();
    for (long seed = from; seed < from + Long.parseLong(seeds[1]); seed++) {
      Trial trial = new Trial(seed);
      try {
        trial.check().ifPresent(fault -> wrong.add(trial + ": " + fault));
      } catch (RuntimeException e) {
        refused.add(trial + ": " + e);
      }
    }
    assertEquals(
        0,
        wrong.size() + refused.size(),
        "%s wrong, %s refused:%n%s%n%s"
            .formatted(
                wrong.size(),
                refused.size(),
                String.join("\n", wrong),
                String.join("\n", refused)));
  }

  /** One entry of a parameter over time, as the documentation says that interventions act. */
  private static final class Course {
    private double base;
    private final List<DoubleBinaryOperator> windows = new ArrayList<>();
    private final List<DoubleBinaryOperator> formulas = new ArrayList<>();

    double at(double t) {
      double value = base;
      for (DoubleBinaryOperator rule : windows) {
        value = rule.applyAsDouble(t, value);
      }
      for (DoubleBinaryOperator rule : formulas) {
        value = rule.applyAsDouble(t, value);
      }
      return value;
    }
  }

  /**
   * People in towns pass through S, E, I and R, and are infected by germs W of their own groups.
   */
  private static final class Trial {
    private final long seed;
    private final SplittableRandom random;
    private final DelayKind kind;
    private final String law;
    private final List<String> towns;
    private final int wells;
    private final Map<String, Course> courses = new LinkedHashMap<>();
    private final List<UnaryOperator<Model>> twinPulses = new ArrayList<>();
    private final List<String> story = new ArrayList<>();
    private boolean campaign;
    private Model model;

    Trial(long seed) {
      this.seed = seed;
      random = new SplittableRandom(seed);
      kind = DelayKind.values()[Math.floorMod(seed, 3)];
      law = pick(LAWS);
      towns = pick(List.of(List.of("a", "b"), List.of("0", "1"), List.of("1", "2", "3")));
      wells = random.nextInt(1, 4);
    }

    private <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }

    /** The first fault, if there is one. */
    Optional<String> check() {
      model = build();
      intervene(InterventionKind.values()[Math.floorMod(seed / 3, 5)]);
      for (int more = random.nextInt(4); more > 0; more--) {
        if (random.nextBoolean()) {
          rebuild();
        }
        intervene(pick(List.of(InterventionKind.values())));
      }
      if (random.nextBoolean()) {
        rebuild();
      }
      Model twin = twin();
      State start = model.state();
      State twinStart = twin.state();
      for (int k = 0; k < towns.size(); k++) {
        double people = random.nextDouble(300, 1000);
        start = start.with("S", towns.get(k), people).with("I", towns.get(k), k + 1);
        twinStart = twinStart.with("S" + k, people).with("I" + k, k + 1);
      }
      // Nobody is infected or on the way before time 0, so that a lag and a waiting agree.
      return compare(
          model.simulate(start, model.state(), END),
          twin.simulate(twinStart, twin.state(), END),
          start.total());
    }

    private Optional<String> compare(Trajectory run, Trajectory twin, double people) {
      Series cases = run.cumulative("S", "E");
      for (double t : new double[] {3.7, 9.1, 16.3, END}) {
        State state = run.at(t);
        double counted =
            Stream.of("S", "E", "I", "R").mapToDouble(state::get).sum() + run.inTransit("I").at(t);
        if (!(Math.abs(counted - people) <= AGREEMENT * people)) {
          return Optional.of("%s people of %s at t = %s".formatted(counted, people, t));
        }
        for (int k = 0; k < towns.size(); k++) {
          for (String c : List.of("S", "E", "I", "R", "C")) {
            double value = c.equals("C") ? cases.at(t, towns.get(k)) : state.get(c, towns.get(k));
            double expected = twin.at(t).get(c + k);
            if (!(Math.abs(value - expected) <= AGREEMENT * people)) {
              return Optional.of(
                  "%s%s is %s, not %s, at t = %s".formatted(c, k, value, expected, t));
            }
          }
        }
      }
      return run.warnings().stream().findFirst();
    }

    private Model build() {
      int n = towns.size();
      ModelBuilder builder = Model.builder("towns");
      Runnable people = () -> builder.groups(towns).compartments("S", "E", "I", "R");
      Runnable germs =
          () -> builder.groups(List.of("x", "y", "z").subList(0, wells)).compartments("W");
      pick(List.of(List.of(people, germs), List.of(germs, people))).forEach(Runnable::run);
      builder
          .infected("E", "I", "W")
          .delay("d", law)
          .infection("S", "E", "beta * S * (I + sum(w, W[w])) / 1000")
          .flow("I", "R", "gamma * I")
          .inflow("W", "0.1 * sum(i, I[i]) - W");
      for (String name : List.of("beta", "gamma", "doses")) {
        give(builder, name);
      }
      double[][] trips = new double[n][n];
      for (int q = 0; q < n * n; q++) {
        trips[q / n][q % n] = q / n == q % n || random.nextBoolean() ? 0 : draw("m");
        course("m" + q).base = trips[q / n][q % n];
      }
      builder.parameter("m", trips);
      return switch (kind) {
        case LAG ->
            builder
                .flow("E", "I", "lag(beta * S * (I + sum(w, W[w])) / 1000, d)")
                .migration("I", "m")
                .build();
        case WAITING ->
            builder.waiting("E", "I", "d").flow("E", "R", "0.05 * E").migration("I", "m").build();
        case MIGRATION -> builder.flow("E", "I", "0.5 * E").migration("I", "m", "d").build();
      };
    }

    private Course course(String entry) {
      return courses.computeIfAbsent(entry, unused -> new Course());
    }

    private double draw(String name) {
      return random.nextDouble(0.5, 1.5)
          * Map.of("beta", 1.5, "gamma", 0.2, "doses", 40.0, "m", 0.1).get(name);
    }

    /** Gives a parameter one number, or one for each town. */
    private void give(ModelBuilder builder, String name) {
      double[] values =
          DoubleStream.generate(() -> draw(name))
              .limit(random.nextBoolean() ? 1 : towns.size())
              .toArray();
      builder.parameter(name, values);
      for (int k = 0; k < towns.size(); k++) {
        course(name + k).base = values[k % values.length];
      }
    }

    private void rebuild() {
      ModelBuilder builder = model.toBuilder();
      String name = pick(List.of("beta", "gamma", "doses"));
      give(builder, name);
      story.add("rebuild " + name);
      model = builder.build();
    }

    private void intervene(InterventionKind intervention) {
      int n = towns.size();
      String name =
          pick(campaign ? List.of("beta", "gamma", "m", "doses") : List.of("beta", "gamma", "m"));
      int entries = name.equals("m") ? n * n : n;
      int entry = random.nextBoolean() ? -1 : random.nextInt(entries);
      String subscripts =
          entry < 0
              ? ""
              : "[" + (entries > n ? towns.get(entry / n) + "," : "") + towns.get(entry % n) + "]";
      String target = name + subscripts;
      int[] chosen = IntStream.range(0, entries).filter(q -> entry < 0 || q == entry).toArray();
      // Whole times meet the kinks that delays carry forward.
      double from = random.nextBoolean() ? random.nextInt(12) : random.nextDouble(12);
      double to = from + pick(List.of(0.01, 2.5, 7.3, Double.POSITIVE_INFINITY));
      story.add("%s %s from %s to %s".formatted(intervention, target, from, to));
      switch (intervention) {
        case CHANGE -> change(name, target, chosen, from, to);
        case SCALE -> {
          double factor = pick(List.of(0.0, 0.4, 3.0));
          model = model.scale(target, from, to, factor);
          IntStream.of(chosen)
              .forEach(
                  q ->
                      course(name + q).windows.add((t, v) -> t >= from && t < to ? factor * v : v));
        }
        case VARY -> vary(name, target, chosen, from);
        case PULSE -> pulse(from);
        default -> {
          model = campaign ? model : model.toBuilder().campaign("S", "R", "doses").build();
          campaign = true;
        }
      }
    }

    private void change(String name, String target, int[] chosen, double from, double to) {
      boolean each = !name.equals("m") && random.nextBoolean();
      double[] values =
          DoubleStream.generate(() -> draw(name)).limit(each ? chosen.length : 1).toArray();
      model = model.change(target, from, to, values);
      for (int q : chosen) {
        course(name + q).windows.add((t, v) -> t >= from && t < to ? values[q % values.length] : v);
      }
    }

    private void vary(String name, String target, int[] chosen, double when) {
      double size = draw(name);
      List<String> texts =
          List.of(
              "%1$s * (1 + 0.5 * sin(t))",
              "%1$s + %2$s * max(0, 1 - abs(t - %3$s))",
              "%1$s + 50 * %2$s * exp(-((t - %3$s) / 0.01)^2)");
      List<DoubleBinaryOperator> rules =
          List.of(
              (t, v) -> v * (1 + 0.5 * Math.sin(t)),
              (t, v) -> v + size * Math.max(0, 1 - Math.abs(t - when)),
              (t, v) -> v + 50 * size * Math.exp(-Math.pow((t - when) / 0.01, 2)));
      int shape = random.nextInt(texts.size());
      model = model.vary(target, texts.get(shape).formatted(name, size, when));
      IntStream.of(chosen).forEach(q -> course(name + q).formulas.add(rules.get(shape)));
    }

    /** No pulse enters E, since the twin's lag would not let those people out. */
    private void pulse(double time) {
      String into = pick(List.of("I", "R"));
      int town = random.nextInt(-1, towns.size());
      String subscript = town < 0 ? "" : "[" + towns.get(town) + "]";
      model = model.pulse(time, "S" + subscript, into + subscript, "0.3 * S");
      IntStream.range(0, towns.size())
          .filter(k -> town < 0 || k == town)
          .forEach(k -> twinPulses.add(twin -> twin.pulse(time, "S" + k, into + k, "0.3 * S" + k)));
    }

    private Model twin() {
      int n = towns.size();
      ModelBuilder twin = Model.builder("twin").delay("d", law).compartments("W");
      courses.forEach((entry, course) -> twin.function(entry, course::at));
      for (int k = 0; k < n; k++) {
        String incidence = "beta%1$s(t) * S%1$s * (I%1$s + W) / 1000".formatted(k);
        String onset =
            switch (kind) {
              case LAG -> "lag(" + incidence + ", d)";
              case WAITING -> "lag(" + incidence + ", d, 0.05)";
              case MIGRATION -> "0.5 * E" + k;
            };
        twin.compartments("S" + k, "E" + k, "I" + k, "R" + k, "C" + k)
            .flow("S" + k, "E" + k, incidence)
            .inflow("C" + k, incidence)
            .flow("E" + k, "I" + k, onset)
            .flow("E" + k, "R" + k, kind == DelayKind.WAITING ? "0.05 * E" + k : "0")
            .flow("I" + k, "R" + k, "gamma%1$s(t) * I%1$s".formatted(k))
            .campaign("S" + k, "R" + k, campaign ? "doses" + k + "(t)" : "0")
            .inflow("W", 0.1 * wells + " * I" + k);
        for (int j = 0; j < n; j++) {
          String leaving = "m%s(t) * I%s".formatted(k * n + j, j);
          twin.outflow("I" + j, leaving)
              .inflow("I" + k, kind == DelayKind.MIGRATION ? "lag(" + leaving + ", d)" : leaving);
        }
      }
      Model built = twin.outflow("W", "W").build();
      for (UnaryOperator<Model> pulse : twinPulses) {
        built = pulse.apply(built);
      }
      return built;
    }

    @Override
    public String toString() {
      return "seed %s, %s %s, %s".formatted(seed, kind, law, story);
    }
  }
}
