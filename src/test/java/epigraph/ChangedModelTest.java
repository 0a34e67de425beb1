package epigraph;

import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.assertRelative;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.data.Observations;
import epigraph.papers.Xue;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Changing a model, and naming its groups. Expected values are sums and products done by hand. */
class ChangedModelTest {
  /** X gains gamma in a unit of time, and Y the row sums of m. */
  private static ModelBuilder counting(String... groups) {
    return Model.builder("m")
        .groups(groups)
        .compartments("X", "Y")
        .parameter("gamma", 1)
        .parameter("m", 1)
        .inflow("X", "gamma")
        .inflow("Y", "sum(j, m[k,j])");
  }

  private static void assertGains(Model model, String compartment, double... expected) {
    assertArrayEquals(expected, model.simulate(model.state(), 1).last().values(compartment), 1e-9);
  }

  @Test
  void anInterventionSurvivesNewValuesInABuilder() {
    Model model = counting("a", "b").build();
    UnaryOperator<Model> rebuilt =
        m -> m.toBuilder().parameter("gamma", 2).parameter("m", 2).build();
    assertGains(rebuilt.apply(model.change("gamma", 0, 10, 0.1, 0.5)), "X", 0.1, 0.5);
    assertGains(rebuilt.apply(model.change("gamma[b]", 0, 10, 0.5)), "X", 2, 0.5);
    assertGains(rebuilt.apply(model.scale("gamma[b]", 0, 0.5, 3)), "X", 2, 4);
    assertGains(rebuilt.apply(model.vary("gamma[b]", "3 * gamma")), "X", 2, 6);
    assertGains(rebuilt.apply(model.change("m", 0, 10, "1, 2; 3, 4")), "Y", 3, 7);
    assertGains(rebuilt.apply(model.with("m", "1, 1; 1, 1").change("m[b,a]", 0, 9, 7)), "Y", 4, 9);
    assertGains(
        model.scale("gamma", 0, 1, 3).toBuilder().parameter("gamma", 1, 2).build(), "X", 3, 6);
  }

  @Test
  void anInterventionThatNoLongerFitsIsRefused() {
    Model model = counting("a", "b").delay("d", "fixed(1)").build();
    assertRefused(
        () -> model.change("gamma[b]", 0, 1, 5).with("gamma", "1, 2; 3, 4"),
        "gamma is given the shape",
        "intervention");
    Model changed = model.toBuilder().inflow("Y", "lag(X, d)").build().change("gamma", 0, 1, 5);
    assertRefused(() -> changed.withDelay("d", "fixed(gamma)"), "gamma sets a delay");
    assertRefused(
        () -> changed.toBuilder().waiting("X", "Y", "d").outflow("X", "gamma * X").build(),
        "gamma sets a delay");
    Model alike = model.toBuilder().delay("m", "fixed(m)").inflow("Y", "lag(X, m)").build();
    assertRefused(() -> alike.vary("m", "1 + t"), "cannot change with time");
  }

  @Test
  void variationsCompose() {
    Model model = counting("a", "b").build();
    assertGains(model.vary("gamma", "2 * gamma").vary("gamma", "3 * gamma"), "X", 6, 6);
    assertGains(model.vary("gamma", "gamma + 1").vary("gamma", "3 * gamma"), "X", 6, 6);
    assertGains(model.vary("gamma", "2 * t").vary("gamma", "gamma^2"), "X", 4 / 3.0, 4 / 3.0);
    assertGains(model.vary("gamma", "5").vary("gamma", "7"), "X", 7, 7);
    assertGains(model.vary("gamma", "2 * gamma").change("gamma", 0, 1, 4), "X", 8, 8);
    Model two = model.with("gamma", 1, 10).vary("gamma", "2 * gamma");
    assertGains(two.vary("gamma", "gamma[b] + gamma[k]"), "X", 22, 40);
    assertGains(two.vary("gamma", "sum(i, gamma[i])").toBuilder().build(), "X", 22, 22);
  }

  @Test
  void oneEntryMayVary() {
    Model model = counting("a", "b").build();
    assertGains(model.vary("gamma[a]", "4 * t * gamma"), "X", 2, 1);
    assertGains(model.vary("gamma[2]", "3 * gamma[b]"), "X", 1, 3);
    Model all =
        model
            .vary("gamma", "2 * gamma")
            .vary("gamma[a]", "3 * gamma")
            .vary("gamma[b]", "gamma[a] + 1");
    assertGains(all, "X", 6, 7);
    assertGains(all.vary("gamma", "gamma - 1"), "X", 5, 6);
    Model matrix = model.with("m", "1, 0; 3, 4").vary("m[a,b]", "m + 2 * t").vary("m[b,a]", "0");
    assertGains(matrix, "Y", 2, 4);
    assertArrayEquals(new double[] {6, 7}, all.state().evaluate("gamma"));
    for (String line : List.of("gamma becomes 2 * gamma", "gamma[a] becomes 3 * gamma")) {
      assertTrue(all.toString().contains(line), all.toString());
    }
    assertRefused(() -> model.vary("gamma[c]", "t"), "no group \"c\"");
    Model sir = Fixtures.sir(0.5, 0.2).vary("gamma[1]", "gamma / 2");
    assertRelative(5, sir.r0(sir.state().with("S", 1)), 1e-12);
  }

  @Test
  void aNumberIsNoPlaceAmongGroupsThatAreNamedByNumbers() {
    for (List<String> names :
        List.of(
            List.of("0", "1", "2+"),
            List.of("0", "1-4", "5-9"),
            List.of("00", "01", "2+"),
            List.of("0.5", "1.5", "2.5"),
            List.of("2020", "2021", "2022"))) {
      Supplier<ModelBuilder> builder =
          () ->
              counting(names.toArray(String[]::new))
                  .parameter("gamma", 1, 2, 3)
                  .groups("a", "b", "c")
                  .compartments("Z");
      Model model = builder.get().build();
      String rule = "named by numbers";
      assertRefused(() -> builder.get().inflow("X", "X[2]").build(), rule);
      assertRefused(() -> builder.get().inflow("X", "gamma[2]").build(), rule);
      assertRefused(() -> builder.get().define("N", "X + Y").inflow("X", "N[2]").build(), rule);
      assertRefused(() -> builder.get().outflow("X[2]", "1").build(), rule);
      assertRefused(() -> model.pulse(1, "X[2]", "1"), rule);
      assertRefused(() -> model.with("gamma[2]", 5), rule);
      assertRefused(() -> model.value("gamma[2]"), rule);
      assertRefused(() -> model.change("gamma[2]", 0, 1, 5), rule);
      assertRefused(() -> model.vary("gamma[2]", "t"), rule);
      assertRefused(() -> model.simulate(model.state(), 1).series("X[2]"), rule);
      assertEquals(3, model.value("gamma[" + names.get(2) + "]"));
    }
  }

  @Test
  void namesAndHarmlessPlacesKeepWorking() {
    assertGains(counting("0", "1", "2+").inflow("X[1]", "5").build(), "X", 1, 6, 1);
    assertGains(counting("1", "2", "3+").inflow("X[3]", "5").build(), "X", 1, 1, 6);
    assertGains(counting("0-4", "5-9").inflow("X[2]", "5").build(), "X", 1, 6);
    Model two =
        counting("a", "b")
            .parameter("gamma", 1, 2)
            .groups("0", "1")
            .compartments("Z")
            .parameter("c", 3, 4)
            .inflow("Z", "c + 10 * c[1]")
            .build();
    assertGains(two, "Z", 43, 44);
    assertEquals(1, two.value("gamma[1]"));
    assertEquals(4, two.value("c[1]"));
  }

  @Test
  void aSumOverACompartmentOfOneGroupHasOneTerm() {
    ModelBuilder builder = counting("a", "b").groups(1).compartments("W").inflow("W", "2");
    assertGains(builder.inflow("X", "sum(j, W[j])").build(), "X", 2, 2);
    assertGains(builder.parameter("c", 1, 2).inflow("X", "sum(j, c[j] * W[j])").build(), "X", 5, 5);
  }

  @Test
  void aSingleNumberSpreadsOverTheGroupsThatUseIt() {
    Model model = Xue.builder(3, 2).build();
    assertArrayEquals(
        new double[] {0.3, model.value("gamma")}, model.with("gamma[1]", 0.3).values("gamma"));
    assertRelative(model.r0(), model.with("gamma", model.values("gamma")).r0(), 1e-12);
    Model weaker = model.with("beta", 2e-5);
    assertRelative(1, weaker.with("kappa[1]", weaker.threshold("kappa[1]")).r0(), 1e-8);
    // R0 is c0 beta (B / mu) gamma / ((gamma + d) kappa), however many groups there are.
    assertRelative(4 / 1.1, Xue.builder(3, 1).build().r0(), 1e-10);
  }

  @Test
  void aLawIsMadeAnewFromAJavaFunctionWhoseFieldHasChanged() {
    double[] rate = {1};
    ModelBuilder builder =
        counting("a")
            .function("g", (u, c) -> Math.exp(-rate[0] * c * u))
            .delay("d", "survival(g(u, 2))")
            .waiting("X", "Y", "d");
    assertRelative(0.5, builder.build().delay("d").mean(), 1e-9);
    rate[0] = 5;
    assertRelative(0.1, builder.build().delay("d").mean(), 1e-9);
  }

  /** Of 100 people, 100 exp(-0.1 t) have not left, and journeys take 5. */
  @Test
  void travellersAreCountedOnLinksThatOnlyAFormulaOpens() {
    Model model =
        Model.builder("m")
            .groups(2)
            .compartments("X")
            .parameter("m", "0, 0; 0, 0")
            .parameter("open", "0, 0; 0.1, 0")
            .parameter("back", "0, 0.1; 0, 0")
            .delay("d", "fixed(5)")
            .migration("X", "m", "d")
            .build();
    for (Model varied :
        List.of(
            model.vary("m", "open[k,j]"),
            model.vary("m", "back[j,k]"),
            model.vary("m", "m + open[k,j]"),
            model.vary("m[2,1]", "0.1"))) {
      Trajectory run = varied.simulate(model.state().with("X", 100, 0), 10);
      assertRelative(100 * (Math.exp(-0.5) - Math.exp(-1)), run.inTransit("X").at(10, "2"), 1e-7);
    }
  }

  @Test
  void aThresholdOfAMatrixIsAFactor() {
    Model model = Fixtures.latency("fixed(2)");
    for (String name : List.of("beta", "m")) {
      assertRelative(1, model.withFactor(name, model.threshold(name)).r0(), 1e-8);
    }
    assertEquals(0.75, model.withFactor("delta", 3).value("delta"));
    assertArrayEquals(
        new double[] {4, 3}, model.withFactor("beta[men,women]", 3).matrix("beta")[0]);
    assertRefused(() -> model.withFactor("beta", Double.NaN), "The factor");
  }

  @Test
  void aPrevalenceMayNameAnAgeBand() {
    Model model = counting("0-4", "5-9").build();
    Observations data = Observations.of(new double[] {1, 2, 3}, new double[] {3, 6, 9});
    FitResult fit =
        Fit.of(model, model.state()).prevalence("X[0-4]", data).estimate("gamma").solve();
    assertRelative(3, fit.model().value("gamma"), 1e-6);
  }
}
