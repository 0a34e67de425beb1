package epigraph;

import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.assertRelative;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Runs that must warn or stop, and their neighbours that must not. */
class RunFaultTest {
  private static ModelBuilder sir(String incidence) {
    return Model.builder("m")
        .compartments("S", "I", "R")
        .infected("I")
        .function("H", x -> x > 50 ? 1 : 0)
        .infection("S", "I", incidence)
        .flow("I", "R", "0.2 * I");
  }

  private static Trajectory run(Model model) {
    return model.simulate(model.state().with("S", 990).with("I", 10), 100);
  }

  @Test
  void aRootOfANegativeNumberIsAnErrorAndClipsNothing() {
    ModelBuilder builder =
        Model.builder("m")
            .compartments("X", "Y", "Z", "W")
            .allowNegative("X", "Z")
            .inflow("Z", "X");
    Model root = builder.build().toBuilder().inflow("Y", "sqrt(X)").build();
    assertRefused(
        () -> root.simulate(root.state().with("X", -1), 5), "inflow to Y", "sqrt(X) is NaN");
    // W is empty from t = 2 on, and its trial states below zero must leave Z' = -1 alone.
    Model emptying = builder.outflow("W", "sqrt(W)").build();
    State start = emptying.state().with("X", -1).with("W", 1);
    assertRelative(-5, emptying.simulate(start, 5).last().get("Z"), 1e-12);
  }

  @Test
  void theGroupAtFaultIsNamedAndNotOneThatSumsOverIt() {
    for (String term :
        List.of("I[j] / c[j]", "log(c[j])", "sqrt(c[j] - 1)", "lag(I[j] / c[j], d)")) {
      Model model =
          sir("S * sum(j, 1e-4 * " + term + ")")
              .groups("a", "b", "c")
              .parameter("c", 1, 0, 1)
              .delay("d", "fixed(1)")
              .build();
      assertRefused(() -> run(model), "S -> I", "j = b");
    }
  }

  @Test
  void anInfectionThatRunsBackwardsWarnsOnce() {
    Model sir = Fixtures.sir(0.5, 0.2);
    List<Model> models =
        List.of(
            sir.scale("beta", 5, 10, -1),
            sir.change("beta", 5, 5.01, -0.1),
            sir.with("beta", -0.1),
            sir.scale("beta", 90, 95, -1).with("gamma", 0.9),
            sir.vary("beta", "beta * (1 + 1.01 * cos(t))"),
            sir.vary("beta", "beta * (1 - 2 * exp(-((t - 30) / 0.01)^2))"),
            sir.vary("beta", "beta - 0.006 * t"),
            sir("5e-4 * S * I * (1 - R / 100)").build(),
            sir("5e-4 * S * I * (1 - lag(I, d) / 50)").delay("d", "fixed(9)").build(),
            sir("b * S * I").groups(2).parameter("b", 5e-4, -1e-5).build());
    for (Model model : models) {
      List<String> warnings = run(model).warnings();
      assertEquals(1, warnings.size(), model.toString());
      assertTrue(warnings.get(0).contains("S -> I") && warnings.get(0).contains("backwards"));
    }
  }

  @Test
  void netFlowsAndRoundingDoNotWarn() {
    Model sir = Fixtures.sir(0.5, 0.2);
    List<Model> models =
        List.of(
            sir.toBuilder().inflow("S", "1 - 0.1 * S").build(),
            sir.vary("beta", "beta * (1 + cos(t))"),
            sir.vary("beta", "0.3 - 0.1 * 3"),
            sir.scale("beta", 5, 10, 0),
            sir.with("beta", 500),
            sir("0.1 * sqrt(S) * I").build(),
            sir("5e-4 * S * lag(b * I, d)")
                .parameter("b", 1)
                .delay("d", "fixed(2)")
                .build()
                .scale("b", 5, 50, 0),
            Model.builder("m").compartments("S", "I").infection("I", "(1000 - I) * I").build());
    for (Model model : models) {
      assertEquals(List.of(), run(model).warnings(), model.toString());
      assertEquals(List.of(), run(model.withTolerance(1e-3)).warnings(), model.toString());
    }
  }

  @Test
  void aSwitchThatChattersStopsTheRunAndIsNamed() {
    String lockdown = "5e-4 * S * I * (1 - 0.9 * H(I))";
    String free = "5e-4 * S * I";
    Map<ModelBuilder, String> models = new LinkedHashMap<>();
    models.put(sir(lockdown), "H(I)");
    models.put(sir(lockdown).groups(3), "H(I[k])");
    models.put(sir(free).flow("I", "R", "30 * H(I)"), "30 * H");
    models.put(sir(free).flow("I", "R", "H(I - 0.1 * t) * I"), "0.1 * t");
    models.put(sir(free).groups(2).flow("I", "R", "H(sum(j, I[j])) * I"), "H(sum");
    models.put(
        sir(free).function("G", (x, y) -> x > y ? 1 : 0).flow("I", "R", "G(I, 0.1 * S) * I"), "G(");
    models.put(sir(free).flow("I", "R", "I * (1 + (I - 50) / abs(I - 50))"), "abs(");
    models.put(
        sir(free)
            .function("any", x -> x > 0 ? 1 : 0)
            .inflow("S", "1")
            .flow("S", "R", "100 * any(S)"),
        "any(S)");
    models.put(
        sir(lockdown).delay("d", "gamma(mean = 9, shape = 1.5)").waiting("R", "S", "d"), "H(I)");
    models.put(sir(lockdown).compartments("F").inflow("F", "1e6 * (I - F)"), "H(I)");
    models.put(
        sir("5e-4 * S * I * (1 - 0.9 * H(lag(I, d)))").delay("d", "exponential(mean = 1)"),
        "H(lag");
    models.put(
        sir("5e-4 * S * I * (1 - 0.9 * H(F))").compartments("F").inflow("F", "I - F"), "H(F)");
    List<Executable> checks = new ArrayList<>();
    models.forEach(
        (builder, name) -> {
          for (double tolerance : new double[] {1e-5, 1e-7, 1e-11}) {
            Model model = builder.build().withTolerance(tolerance);
            checks.add(
                () ->
                    assertAll(
                        name + " at " + tolerance,
                        () -> assertRefused(() -> run(model), "chatters", name)));
          }
        });
    assertAll(checks);
  }

  @Test
  void switchesThatAreCrossedKeepWorking() {
    ModelBuilder base =
        Model.builder("m")
            .compartments("X", "Y")
            .allowNegative("X", "Y")
            .function("sign", Math::signum)
            .function("floor", Math::floor);
    // X'' = -sign(X) from rest at 1/2 has the period 4, and crosses the switch 2,000 times.
    Model swing = base.build().toBuilder().inflow("X", "Y").outflow("Y", "sign(X)").build();
    assertEquals(0.5, swing.simulate(swing.state().with("X", 0.5), 4000).last().get("X"), 1e-3);
    // Y' = floor(X) with X = t climbs 3,000 stairs, to the sum of the numbers below that.
    Model stairs = base.inflow("X", "1").inflow("Y", "floor(X)").build();
    assertRelative(2999 * 1500, stairs.simulate(stairs.state(), 3000).last().get("Y"), 1e-5);
  }
}
