package epigraph;

import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.assertRelative;
import static epigraph.WhichEquilibriumTest.assertWarned;
import static epigraph.WhichEquilibriumTest.model;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.papers.Wang;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Populations, lagged infections, species and frozen time. Expected values are closed forms. */
class MeaningTest {
  private static Model sir(String incidence, String recovery) {
    return model("S I R", "I")
        .parameter("p", 1)
        .parameter("b", 0)
        .define("N", "S + I + R")
        .infection("S", "I", incidence)
        .flow("I", "R", recovery)
        .build();
  }

  /** The number once the share has really been moved to R. */
  private static double afterVaccination(Model model, State state) {
    double share = model.vaccination(state).share();
    return model.r0(state.with("R", "R + " + share + " * S").with("S", (1 - share) + " * S"));
  }

  @Test
  void aSaturationIsNoPopulation() {
    Model wang = Wang.ourEndemicCase();
    assertEquals(0.768, wang.vaccination(wang.diseaseFreeState()).share(), 5e-4);
    assertRelative(1, afterVaccination(wang, wang.diseaseFreeState()), 1e-12);
    for (String incidence :
        List.of(
            "0.0018*S*I/(1 + 0.002*S + b*I)",
            "0.0018*S*I/(1 + 0.002*S)",
            "0.9*I/(1 + (500 + 500*b*I)/(S + 1e-300))")) {
      Model model = sir(incidence, "0.2*I");
      assertRelative(
          1 - 1 / 0.007 / 999, model.vaccination(model.state().with("S", 999)).share(), 1e-12);
    }
  }

  @Test
  void aPopulationIsOneHoweverItIsSpelt() {
    for (String incidence :
        List.of(
            "0.6*S*I/N^p",
            "0.6*S*I*N^(-p)",
            "0.6*S*I*(1/N)^p",
            "0.6*I/(1 + (I + R)/S)",
            "0.6*S*I*N/N^2",
            "0.6*S*I/(S + I + R + 1e-30)",
            "0.6*S*I/(N*(1 + 3*I))",
            "0.6*S*I/(S + I + R + 3*S*I + 3*I^2 + 3*R*I)",
            "0.6*S*I/sqrt(N)/sqrt(N)",
            "0.6*(N - I - R)*I/N",
            "1.2*S*I/(1000 + N)",
            "600*S*I/(5e5 + N^2/2)",
            "0.0012*S*I*(1 - N/2000)",
            "0.0006*S*I*exp(1 - N/1000)")) {
      Model model = sir(incidence, "0.2*I");
      assertEquals(
          1.2,
          model.r0(model.state().with("S", 400).with("I", 400).with("R", 200)),
          1e-12,
          incidence);
      assertEquals(
          2 / 3.0, model.vaccination(model.state().with("S", 1000)).share(), 1e-12, incidence);
    }
  }

  @Test
  void theVaccinatedStillCrowdTheInfected() {
    Model model = sir("0.001*S*I", "0.1*I + 1e-4*N*I");
    assertRelative(0.8, model.vaccination(model.state().with("S", 1000)).share(), 1e-12);
  }

  @Test
  void aRelapseIsNoInfection() {
    for (String input : List.of("0.2*I", "0.2*I*(S + I)/(S + I + 1e-30)", "0.2*I + 0*S")) {
      Model model =
          model("S I", "I")
              .delay("d", "fixed(2)")
              .inflow("S", "1 - S")
              .infection("S", "I", "0.6*S*I")
              .outflow("I", "0.2*I")
              .inflow("I", "0.5*lag(" + input + ", d)")
              .build();
      assertEquals(6, model.r0(), 1e-12, input);
    }
  }

  @Test
  void aLagOfBothKindsCountsAsTwo() {
    for (String lags : List.of("lag(0.1*I + 0.3*S*I, d)", "lag(0.1*I, d) + lag(0.3*S*I, d)")) {
      Model model =
          model("S I", "I")
              .delay("d", "fixed(2)")
              .inflow("S", "1 - S")
              .infection("S", "I", "0.3*S*I")
              .outflow("I", "0.2*I")
              .inflow("I", lags)
              .build();
      assertEquals(6, model.r0(), 1e-12, lags);
    }
  }

  private static void assertR0(double expected, ModelBuilder builder) {
    Model model =
        builder
            .delay("d", "fixed(5)")
            .delay("e", "fixed(7)")
            .delay("g", "gamma(mean = 5, shape = 2.5)")
            .build();
    State state = model.compartments().contains("S") ? model.state().with("S", 1) : model.state();
    assertRelative(expected, model.r0(state), 1e-10);
    assertEquals(List.of(), model.warnings());
  }

  @Test
  void aStayTypedWithLags() {
    assertR0(
        2, model("S I R", "I").infection("S", "I", "0.4*S*I").flow("I", "R", "lag(0.4*S*I, d)"));
    assertR0(
        2, model("S I R", "I").infection("S", "I", "0.4*S*I").flow("I", "R", "0.4*lag(S*I, g)"));
    assertR0(2, model("S C", "C").infection("S", "C", "2*S*(C - lag(C, d))/5"));
    assertR0(
        2, model("I", "I").infection("I", "0.4*(1 - I)*I").outflow("I", "lag(0.4*(1 - I)*I, d)"));
    assertR0(
        2,
        model("S E I", "E I")
            .infection("S", "E", "0.4*S*I")
            .flow("E", "I", "0.3*E")
            .outflow("I", "lag(0.3*E, d)"));
    assertR0(
        0.8,
        model("S E I", "E I")
            .infection("S", "E", "0.4*S*I")
            .flow("E", "I", "lag(0.4*S*I, d)")
            .outflow("I", "lag(0.4*S*I, e)"));
    assertR0(
        2.8,
        model("S E I", "E I")
            .infection("S", "E", "0.4*S*I")
            .flow("E", "I", "lag(0.4*S*I, d)")
            .outflow("I", "lag(lag(0.4*S*I, d), e)"));
    assertR0(
        4 * (1 - Math.exp(-0.5)),
        model("I", "I")
            .infection("I", "0.4*(1 - I)*I")
            .outflow("I", "0.1*I + lag(0.4*(1 - I)*I, d, 0.1)"));
  }

  @Test
  void aStayWithDeathsAtTheThreshold() {
    Model model =
        model("S I", "I")
            .parameter("beta", 1)
            .delay("d", "fixed(5)")
            .inflow("S", "1 - S")
            .infection("S", "I", "beta*S*I")
            .outflow("I", "0.1*I + lag(beta*S*I, d, 0.1)")
            .build();
    assertRelative(1, model.with("beta", 0.1 / (1 - Math.exp(-0.5))).r0(), 1e-12);
  }

  /** Hutchinson's equation oscillates once r tau passes pi / 2. */
  @Test
  void aDelayCanMakeTheUninfectedOscillate() {
    Model model =
        model("S I", "I")
            .parameter("tau", 1.5)
            .delay("d", "fixed(tau)")
            .inflow("S", "S*(1 - lag(S, d)/100)")
            .infection("S", "I", "0.02*S*I")
            .outflow("I", "I")
            .build();
    assertRelative(2, model.r0(), 1e-12);
    assertEquals(List.of(), model.warnings());
    assertWarned(model.with("tau", 1.6).diseaseFreeState().warnings(), "oscillates");
  }

  @Test
  void lagsThatLeaveTheTheoryAreRefusedOrDoubted() {
    Model counted =
        model("S E C", "E C")
            .delay("d", "fixed(5)")
            .infection("S", "E", "S*(C - lag(C, d))")
            .flow("E", "C", "E")
            .build();
    assertRefused(() -> counted.r0(counted.state().with("S", 1)), "C does not empty");
    Model late =
        model("S I", "I")
            .delay("d", "fixed(5)")
            .inflow("S", "1 - S")
            .infection("S", "I", "0.1*S*I")
            .outflow("I", "lag(I, d)")
            .build();
    assertRelative(0.1, late.r0(), 1e-12);
    assertWarned(late.warnings(), "past of I");
  }

  @Test
  void hostsAndVectorsAreCountedApart() {
    for (String order : List.of("S I R M V", "V M R I S")) {
      Model model =
          model(order, "I V")
              .inflow("M", "200 - 0.1*M")
              .infection("S", "I", "0.3*S*V/1000")
              .infection("M", "V", "0.4*M*I/1000")
              .flow("I", "R", "0.2*I")
              .outflow("V", "0.1*V")
              .build();
      State start = model.state().with("S", 999).with("I", 1).with("M", 2000);
      FinalSize size = model.finalSize(start);
      assertEquals(998.57, size.cases(), 5e-3);
      assertRelative(size.cases() / 1000, size.share(), 1e-14);
      assertRelative(
          model.simulate(start, 2000).cumulative("M", "V").at(2000), size.cases("M"), 1e-6);
      Vaccination vaccination = model.vaccination(start.with("S", 1000).with("I", 0));
      assertRelative(11 / 12.0, vaccination.share(), 1e-12);
      assertRelative(11 / 12.0, vaccination.share("M"), 1e-12);
      assertWarned(model.warnings(), "taken to be vectors");
    }
  }

  @Test
  void menAndWomenAreOneKindOfHost() {
    Model model =
        model("M A W B", "A B")
            .inflow("M", "0.02 - 0.02*M")
            .inflow("W", "0.015 - 0.015*W")
            .infection("M", "A", "0.4*M*B")
            .infection("W", "B", "0.4*W*A")
            .outflow("A", "0.1*A")
            .outflow("B", "0.1*B")
            .build();
    assertRelative(0.75, model.vaccination(model.diseaseFreeState()).share(), 1e-12);
    assertWarned(model.warnings(), "taken together");
  }

  private static Model seasonal() {
    return model("S I", "I")
        .parameter("beta", 0.8)
        .infection("S", "I", "beta*(1 + 0.5*cos(2*pi*t))*S*I")
        .flow("I", "S", "I")
        .build();
  }

  private static List<String> printed(Runnable cell) {
    PrintStream before = System.err;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    System.setErr(new PrintStream(bytes, true, StandardCharsets.UTF_8));
    try {
      cell.run();
    } finally {
      System.setErr(before);
    }
    return bytes.toString(StandardCharsets.UTF_8).lines().toList();
  }

  @Test
  void frozenTimeIsSaidOnce() {
    Model model = seasonal();
    State all = model.state().with("S", 1);
    List<String> lines =
        printed(
            () -> {
              assertRelative(1.2, model.r0(all), 1e-14);
              assertWarned(model.stability(all).warnings(), "frozen at t = 0");
              model.with("beta", 2).threshold("beta", all);
            });
    assertEquals(List.of("Warning: " + model.warnings().get(0)), lines);
    Model running = seasonal();
    assertEquals(
        List.of(),
        printed(() -> running.simulate(all.with("I", 0.01), 2).reproductionNumber().at(1)));
  }

  @Test
  void aSweepCollectsItsWarnings() {
    Model model = seasonal();
    List<String> lines =
        printed(
            () ->
                assertWarned(
                    model.sweep("beta", 1, 2, 50).at(model.state().with("S", 1)).r0().warnings(),
                    "At 50 of 50 points"));
    assertEquals(1, lines.size());
  }

  @Test
  void anEquilibriumSaysWhenAnInterventionWillMoveIt() {
    Model model = Fixtures.openSir(1, 0.2, 0.1, 1);
    assertWarned(
        model.scale("beta", 10, Double.POSITIVE_INFINITY, 0.5).endemicEquilibrium().warnings(),
        "beta ends up");
    assertTrue(model.scale("beta", 10, 20, 0.5).endemicEquilibrium().warnings().isEmpty());
  }

  @Test
  void aThresholdOfAMatrixIsAFactor() {
    Model model = Fixtures.latency("fixed(tau)");
    assertRelative(1, model.withFactor("beta", model.threshold("beta")).r0(), 1e-12);
    assertRelative(6, model.withFactor("tau", 3).value("tau"), 0);
  }
}
