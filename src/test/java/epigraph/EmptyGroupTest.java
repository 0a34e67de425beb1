package epigraph;

import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.assertRelative;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** An empty group infects no one. Expected values are the closed forms of the other group alone. */
class EmptyGroupTest {
  private static final List<String> SPELLINGS =
      List.of(
          "S * sum(j, C[k,j] * I[j] / N[j])",
          "S * sum(j, C[k,j] * I[j] * N[j]^-1)",
          "S * sum(j, C[k,j] * I[j] * N[j]^(-p))",
          "S * sum(j, C[k,j] * I[j] / N[j]^p)",
          "sum(j, (1 / N[j]) * S[k] * I[j] * C[k,j])",
          "S * sum(j, I[j] / (N[j] / C[k,j]))",
          "S / N * sum(j, C[j,k] * I[j])",
          "S * sum(j, C[k,j] * I[j] / sqrt(N[k] * N[j]))",
          "S * sum(j, C[k,j] * lag(I[j] / N[j], now))");

  private static ModelBuilder sir(String incidence, boolean bySum) {
    ModelBuilder builder =
        Model.builder("m")
            .groups("a", "b")
            .compartments("S", "I", "R")
            .infected("I")
            .parameter("C", "0.5, 0.1; 0.1, 0.3")
            .parameter("p", 1)
            .delay("now", "fixed(0)")
            .infection("S", "I", incidence)
            .flow("I", "R", "0.2 * I");
    return bySum ? builder.define("N", "S + I + R") : builder.parameter("N", 1000, 0);
  }

  private static State start(Model model) {
    return model.state().with("S", 999, 0).with("I", 1, 0);
  }

  private static void assertEach(Consumer<ModelBuilder> check) {
    List<Executable> checks = new ArrayList<>();
    for (String incidence : SPELLINGS) {
      for (boolean bySum : new boolean[] {true, false}) {
        checks.add(
            () -> assertAll(incidence + " " + bySum, () -> check.accept(sir(incidence, bySum))));
      }
    }
    assertAll(checks);
  }

  /** The cases z solve 999 - z = 999 exp(-2.5 (z + 1) / 1000). */
  @Test
  void runsAndFinalSizes() {
    assertEach(
        builder -> {
          Model model = builder.build();
          Trajectory run = model.simulate(start(model), 400);
          assertRelative(891.79143, run.cumulative("S", "I").at(400), 1e-7);
          assertTrue(Double.isNaN(run.series("I / N").at(10, "b")));
          assertRelative(891.79143, model.finalSize(start(model)).cases(), 1e-7);
        });
  }

  @Test
  void reproductionNumbersAndVaccination() {
    assertEach(
        builder -> {
          Model model = builder.build();
          assertRelative(2.5 * 0.999, model.r0(start(model)), 1e-10);
          assertRelative(1 - 1 / (2.5 * 0.999), model.vaccination(start(model)).share(), 1e-8);
        });
  }

  @Test
  void equilibriaAndStability() {
    assertEach(
        builder -> {
          Model model = builder.flow("R", "S", "0.1 * R").build();
          State endemic = model.endemicEquilibrium(start(model));
          assertRelative(200, endemic.get("I"), 1e-9);
          assertEquals(0, endemic.get("S", "b"));
          assertTrue(model.stability(endemic).isStable());
        });
  }

  @Test
  void anOpenModelWithNoBirthsInOneGroup() {
    assertEach(
        builder -> {
          Model model =
              builder
                  .parameter("births", 50, 0)
                  .inflow("S", "births - 0.05 * S")
                  .outflow("I", "0.05 * I")
                  .outflow("R", "0.05 * R")
                  .build();
          assertRelative(2, model.r0(), 1e-9);
          assertRelative(100, model.endemicEquilibrium().get("I"), 1e-9);
        });
  }

  @Test
  void stiffRunsLeaveTheGroupEmpty() {
    assertEach(
        builder -> {
          Model model =
              builder
                  .compartments("F")
                  .parameter("m", "0, 50; 0, 0")
                  .migration("S", "m")
                  .migration("I", "m")
                  .inflow("F", "1e7 * (I - F)")
                  .build();
          assertRelative(107.20857, model.simulate(start(model), 400).last().get("S"), 1e-6);
        });
  }

  /** With one matrix entry for all, moving people between groups changes no total. */
  @Test
  void aGroupMayFillAndEmptyDuringARun() {
    Model model =
        sir("S * sum(j, C[k,j] * I[j] / N[j])", true)
            .parameter("C", "0.25, 0.25; 0.25, 0.25")
            .parameter("m", "0, 0; 0.05, 0")
            .migration("S", "m")
            .migration("I", "m")
            .migration("R", "m")
            .build();
    assertRelative(107.20857, model.simulate(start(model), 200).last().get("S"), 1e-6);
    Model left = sir(SPELLINGS.get(0), true).build().pulse(0, "S[b]", "R[a]", "1000");
    State start = left.state().with("S", 499, 500).with("I", 1, 0);
    Model alone = Fixtures.sir(0.5, 0.2);
    State same = alone.state().with("S", 499).with("I", 1).with("R", 500);
    assertRelative(
        alone.simulate(same, 50).last().get("I"), left.simulate(start, 50).last().get("I"), 1e-6);
  }

  /** R0 squared is 0.3 * 0.4 / (0.2 * 0.1) in the patch with as many mosquitoes as people. */
  @Test
  void aPatchMayLackOnlyItsMosquitoesOrOnlyItsPeople() {
    Model model =
        Model.builder("m")
            .groups(3)
            .compartments("S", "I", "M", "V")
            .infected("I", "V")
            .infection("S", "I", "0.3 * S * V / (M + V)")
            .infection("M", "V", "0.4 * M * I / (S + I)")
            .flow("I", "S", "0.2 * I")
            .flow("V", "M", "0.1 * V")
            .build();
    assertRelative(
        Math.sqrt(6), model.r0(model.state().with("S", 9, 9, 0).with("M", 9, 0, 9)), 1e-10);
  }

  /** The logistic equation rests at N (1 - 0.2 / 0.5). */
  @Test
  void aModelOfTheInfectedAlone() {
    Model model =
        Model.builder("m")
            .groups(2)
            .compartments("I")
            .infected("I")
            .parameter("N", 1000, 0)
            .infection("I", "(N - I) * sum(j, 0.5 * I[j] / N[j])")
            .outflow("I", "0.2 * I")
            .build();
    State start = model.state().with("I", 1, 0);
    assertRelative(600, model.simulate(start, 200).last().get("I"), 1e-7);
    assertRelative(2.5, model.r0(start), 1e-10);
  }

  @Test
  void otherDivisionsByZeroAreStillErrors() {
    List<String> rates =
        List.of(
            "(1 - exp(-2 * X)) / X",
            "X / (X + Y)",
            "1 / N",
            "(1 - exp(-N)) / N",
            "S / N",
            "X * (1 - exp(-zero)) / zero",
            "X / zero",
            "I / zero",
            "S * sum(j, 1 - S[j] / N[j])",
            "sum(j, (1 - exp(-I[j])) / I[j])");
    for (String rate : rates) {
      for (boolean bySum : new boolean[] {true, false}) {
        Model model =
            sir(SPELLINGS.get(0), bySum)
                .compartments("X", "Y")
                .parameter("zero", 0, 1)
                .inflow("Y", rate)
                .build();
        assertAll(rate, () -> assertRefused(() -> model.simulate(start(model), 1), "t = 0:"));
      }
    }
  }

  @Test
  void peopleInAGroupOfSizeZeroAreAnErrorOrAWarning() {
    Model model = sir(SPELLINGS.get(0), false).build();
    assertRefused(() -> model.simulate(start(model).with("I", 1, 1), 1), "1 / N[j]", "j = b");
    model.r0(start(model));
    assertEquals(List.of(), model.warnings());
    model.r0(start(model).with("S", 999, 5));
    assertTrue(model.warnings().get(0).contains("N[j] is 0 for the group b"));
  }

  @Test
  void anEmptyGroupIsNotBlamedForAnotherFault() {
    Model model = sir(SPELLINGS.get(0), true).parameter("D", 0, 5).outflow("I", "I / D").build();
    assertRefused(() -> model.simulate(start(model), 1), "outflow from I", "k = a");
  }
}
