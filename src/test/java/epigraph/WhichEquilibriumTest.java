package epigraph;

import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.assertRelative;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Which equilibrium is meant, in models with absent populations, weighted totals and counters.
 * Expected values are closed forms; those given to seven digits or more are SciPy's.
 */
class WhichEquilibriumTest {
  static ModelBuilder model(String compartments, String infected) {
    ModelBuilder builder = Model.builder("m").compartments(compartments.split(" "));
    return infected.isEmpty() ? builder : builder.infected(infected.split(" "));
  }

  static void assertWarned(List<String> warnings, String words) {
    assertTrue(warnings.stream().anyMatch(text -> text.contains(words)), warnings.toString());
  }

  private static double[] each(List<State> states, String compartment) {
    return states.stream().mapToDouble(state -> state.get(compartment)).toArray();
  }

  private static ModelBuilder mosquitoes(String eggs) {
    return model("H I A M", "I")
        .parameter("b", 1e-4)
        .parameter("f", 0.8)
        .inflow("H", "10000 - H")
        .inflow("A", eggs)
        .flow("A", "M", "0.08*A")
        .outflow("A", "0.25*A")
        .outflow("M", "0.1*M")
        .infection("H", "I", "b*M*I*H/10000")
        .outflow("I", "0.5*I");
  }

  @Test
  void theDiseaseFreeStateHasTheMosquitoesThatCanMultiply() {
    Model model = mosquitoes("f*M*(1 - A/30000)").build();
    assertRelative(2.325, model.r0(), 1e-12);
    assertRelative(2.325, model.r0(model.diseaseFreeState(model.state().with("H", 5))), 1e-12);
    // M = 24000 (1 - 0.4125 / f), and R0 = M / 5000.
    assertRelative(0.4125 / (1 - 5000 / 24000.0), model.threshold("f"), 1e-10);
    assertEquals(0, model.with("f", 0.4).r0());
    assertEquals(List.of(), model.warnings());
  }

  @Test
  void anAlleeEffectGivesTwoDiseaseFreeStatesAndAJump() {
    Model model = mosquitoes("f*M*M/(M + 2000)*(1 - A/30000)").parameter("b", 1e-3).build();
    assertTrue(model.r0() > 10);
    assertWarned(model.warnings(), "several stable states");
    assertRefused(() -> model.threshold("f"), "jumps");
  }

  /**
   * The vectors' total T obeys its own equation, so it is 0 or a root of f T (1 - T / 4) = 0.075 (T
   * + 0.09). The disease invades at both roots. With no hosts, the incidence is 0 / 0.
   */
  @Test
  void everyStateOfTheVectorsIsListedWithAndWithoutDisease() {
    for (double f = 0.2; f < 0.4; f += 0.01) {
      Model model =
          model("S I R M V", "I V")
              .parameter("f", f)
              .define("N", "S + I + R")
              .define("T", "M + V")
              .inflow("S", "0.0065*(1 - S)")
              .infection("S", "I", "1.75*S*V/N")
              .infection("M", "V", "1.2*M*I/N")
              .flow("I", "R", "0.17*I")
              .outflow("I", "0.0065*I")
              .outflow("R", "0.0065*R")
              .inflow("M", "f*T*T/(0.09 + T)*(1 - T/4) - 0.075*M")
              .outflow("V", "0.075*V")
              .build();
      double half = 2 * (1 - 0.075 / f);
      double root = Math.sqrt(half * half - 4 * 0.075 * 0.09 / f);
      assertArrayEquals(
          new double[] {0, half - root, half - root, half + root, half + root},
          model.equilibria().stream().mapToDouble(s -> s.get("M") + s.get("V")).sorted().toArray(),
          1e-9);
    }
  }

  @Test
  void aTotalWithUnequalWeights() {
    Model model =
        model("S I P", "I")
            .infection("S", "I", "0.002*S*I")
            .flow("I", "S", "0.2*I")
            .outflow("S", "S")
            .inflow("P", "0.5*S")
            .outflow("P", "P")
            .inflow("S", "2*P")
            .build();
    State start = model.state().with("S", 990).with("I", 10);
    assertRelative(800, model.endemicEquilibrium(start).get("I"), 1e-11);
    assertRelative(500, model.diseaseFreeState(start).get("S"), 1e-11);
    assertTrue(model.stability(model.endemicEquilibrium(start)).isStable());
    assertRefused(model::r0, "closed");
  }

  @Test
  void groupsInSharesThatMix() {
    Model model =
        model("S I", "I")
            .groups(2)
            .parameter("m", "0, 0.1; 0.3, 0")
            .infection("S", "I", "0.5*S*I")
            .flow("I", "S", "0.2*I")
            .inflow("S", "sum(j, m[k,j]*(S[j] - S[k]))")
            .inflow("I", "sum(j, m[k,j]*(I[j] - I[k]))")
            .build();
    State start = model.state().with("S", 0.99, 1).with("I", 0.01, 0);
    assertArrayEquals(new double[] {0.6, 0.6}, model.endemicEquilibrium(start).values("I"), 1e-11);
    // 3 N[1] + N[2] is conserved.
    assertArrayEquals(
        new double[] {1.1, 1.1},
        model.endemicEquilibrium(start.with("S", 0.99, 3)).values("I"),
        1e-11);
  }

  @Test
  void aWeightedTotalSurvivesRatesOfAnySize() {
    for (double beta = 1e-13; beta < 1e7; beta *= 7) {
      Model model =
          model("S I", "I")
              .groups(2)
              .parameter("m", "0, 0.1; 0.3, 0")
              .parameter("beta", beta)
              .infection("S", "I", "beta*S*I")
              .flow("I", "S", "0.2*I")
              .inflow("S", "sum(j, m[k,j]*(S[j] - S[k]))")
              .inflow("I", "sum(j, m[k,j]*(I[j] - I[k]))")
              .build();
      assertRelative(
          2,
          model.diseaseFreeState(model.state().with("S", 0.99, 1).with("I", 0.01, 0)).get("S"),
          1e-9);
    }
  }

  /** Past the capacity c, (A - d S) = I + r c with S = A / (d + beta I) is a quadratic in I. */
  @Test
  void aSaddleJustPastAKink() {
    Model model =
        model("S I", "I")
            .inflow("S", "1.43926 - 0.0360736*S")
            .infection("S", "I", "0.267865*S*I")
            .outflow("I", "I + 8.54017*min(I, 0.0193755)")
            .build();
    double treated = 8.54017 * 0.0193755;
    double half = (1.43926 - treated - 0.0360736 / 0.267865) / 2;
    double root = Math.sqrt(half * half - treated * 0.0360736 / 0.267865);
    assertArrayEquals(
        new double[] {half - root, half + root},
        Arrays.copyOfRange(each(model.equilibria(), "I"), 2, 4),
        1e-11);
  }

  @Test
  void aSecondStableStateIsSeenAboveTheThreshold() {
    for (double births = 109; births < 120; births += 0.5) {
      Model model =
          model("S I", "I")
              .parameter("A", births)
              .inflow("S", "A - 0.2*S")
              .infection("S", "I", "0.01*S*I")
              .outflow("I", "I + 3*min(I, 10)")
              .build();
      assertWarned(model.endemicEquilibrium().warnings(), "2 stable states");
    }
  }

  /**
   * Few hosts lose 10 a head to the cull and gain 1, so they die out. With disease, S = 0.8 / 0.02.
   */
  @Test
  void extinctionOfTheHostsCountsAsAStableState() {
    Model model =
        model("S I", "I")
            .inflow("S", "S*(1 - (S + I)/100)")
            .outflow("S", "10*S/(1 + S)")
            .infection("S", "I", "0.02*S*I")
            .outflow("I", "0.8*I")
            .build();
    assertRelative(40, model.endemicEquilibrium().get("S"), 1e-10);
    assertWarned(model.endemicEquilibrium().warnings(), "2 stable states");
  }

  /** Stable at I = 40, below the capacity, and past it at 300 + sqrt(300^2 - 28000). */
  @Test
  void aPiecewiseRateIsSearchedInFull() {
    Model model =
        model("I", "I")
            .infection("I", "0.001*(1000 - I)*I")
            .outflow("I", "0.4*I + 0.56*min(I, 50)")
            .build();
    assertWarned(model.endemicEquilibrium().warnings(), "2 stable states");
    assertRelative(40, model.endemicEquilibrium().get("I"), 1e-10);
    assertRelative(300 + Math.sqrt(62000), each(model.equilibria(), "I")[3], 1e-10);
  }

  @Test
  void aStableStateIsPreferredToASaddle() {
    Model model =
        model("I", "I")
            .infection("I", "0.001*(1000 - I)*I")
            .outflow("I", "0.5*I + 20*I/(10 + I)")
            .build();
    assertArrayEquals(
        new double[] {0, 32.8090483, 457.1909517}, each(model.equilibria(), "I"), 1e-7);
    assertRelative(457.1909517, model.endemicEquilibrium().get("I"), 1e-9);
    assertWarned(model.endemicEquilibrium().warnings(), "2 stable states");
  }

  @Test
  void strainsThatHelpEachOther() {
    Model model =
        model("S A B C", "A B C")
            .define("a", "0.5*(A + C)")
            .define("b", "0.25*(B + C)")
            .infection("S", "A", "a*S")
            .infection("S", "B", "b*S")
            .infection("A", "C", "6*b*A")
            .infection("B", "C", "6*a*B")
            .flow("A", "S", "0.2*A")
            .flow("B", "S", "0.2*B")
            .flow("C", "A", "0.2*C")
            .flow("C", "B", "0.2*C")
            .inflow("S", "0.1 - 0.1*S")
            .outflow("A", "0.1*A")
            .outflow("B", "0.1*B")
            .outflow("C", "0.1*C")
            .build();
    State both = model.state().with("S", 0.24).with("A", 0.16).with("B", 0.06).with("C", 0.54);
    assertEquals(0, model.endemicEquilibrium().distance(both), 1e-11);
    assertEquals(3, model.equilibria().size());
  }

  @Test
  void aStrategyThatPaysOnlyWithDisease() {
    Model model =
        model("S I x", "I")
            .parameter("mu", "1/18250")
            .inflow("S", "mu*(1 - x)")
            .infection("S", "I", "S*I")
            .outflow("S", "mu*S")
            .outflow("I", "(0.1 + mu)*I")
            .inflow("x", "0.0002*x*(1 - x)*(5000*I - 1)")
            .build();
    assertRelative(9.9945235, model.r0(), 1e-8);
    assertEquals(0.5347452, model.endemicEquilibrium().get("x"), 1e-7);
  }

  @Test
  void aCounterDoesNotStopAModelFromResting() {
    Model model =
        model("S I D", "I")
            .inflow("S", "10 - 0.01*S")
            .infection("S", "I", "0.0005*S*I")
            .flow("I", "D", "0.2*I")
            .build();
    State endemic = model.endemicEquilibrium();
    assertEquals(0, endemic.distance(model.state().with("S", 400).with("I", 30)), 1e-9);
    assertWarned(endemic.warnings(), "D only counts");
    assertArrayEquals(new double[] {0, 30}, each(model.equilibria(), "I"), 1e-9);
    assertTrue(model.stability(model.simulate(endemic.with("I", 1), 5000).last()).isStable());
    assertEquals(List.of(), model.diseaseFreeState().warnings());
  }

  @Test
  void countersTakeInWhatDrainsIntoThem() {
    Model model =
        model("S I R V W", "I")
            .infection("S", "I", "0.001*S*I")
            .flow("I", "R", "I")
            .flow("S", "V", "0.3*S")
            .flow("S", "W", "0.1*S")
            .build();
    State free = model.diseaseFreeState(model.state().with("S", 800).with("R", 50));
    assertEquals(0, free.distance(model.state().with("R", 50).with("V", 600).with("W", 200)), 1e-9);
  }

  @Test
  void equilibriaNeedNoR0() {
    Model model =
        model("S I B", "I B")
            .inflow("S", "1e-4*(10000 - S)")
            .infection("S", "I", "0.1*B/(1e6 + B)*S")
            .outflow("I", "0.2*I")
            .inflow("B", "10*I + 0.5*B*(1 - B/1e5)")
            .outflow("B", "0.33*B")
            .build();
    assertRefused(model::r0, "does not empty");
    assertRelative(4.8535733, model.endemicEquilibrium().get("I"), 1e-7);
  }

  @Test
  void equilibriaNeedNoInfection() {
    Model model =
        model("X", "")
            .delay("d", "fixed(2)")
            .inflow("X", "0.2*lag(X, d)/(1 + lag(X, d)^10) - 0.1*X")
            .build();
    assertArrayEquals(new double[] {0, 1}, each(model.equilibria(), "X"), 1e-12);
    Model lorenz =
        model("x y z", "")
            .allowNegative("x", "y", "z")
            .inflow("x", "10*(y - x)")
            .inflow("y", "x*(28 - z) - y")
            .inflow("z", "x*y - 8/3*z")
            .build();
    assertArrayEquals(
        new double[] {0, -Math.sqrt(72), Math.sqrt(72)}, each(lorenz.equilibria(), "x"), 1e-11);
    assertEquals(List.of(), lorenz.warnings());
    Model blowflies =
        model("X", "")
            .delay("d", "fixed(2)")
            .inflow("X", "0.5*lag(X, d)*exp(-lag(X, d)/100) - X")
            .build();
    assertArrayEquals(new double[] {0}, each(blowflies.equilibria(), "X"), 0);
    Model harvested = model("x", "").inflow("x", "x*(1 - x) - 0.3").build();
    assertRefused(harvested::equilibria, "No equilibrium");
    assertRefused(model::endemicEquilibrium, "infected(...)");
  }

  @Test
  void aGrowingPopulationIsNamedAsSuchAndMayBeCheckedByDisease() {
    Model model =
        Fixtures.openSir(0.5, 0.2, 0.02, 0).toBuilder()
            .inflow("S", "0.05*N")
            .flow("R", "S", "0.1*R")
            .build();
    assertRefused(model::r0, "grows");
    // Anderson and May (1979): S* = (alpha + d) / beta, and births balance deaths.
    Model checked =
        model("S I", "I")
            .inflow("S", "0.05*(S + I) - 0.02*S")
            .infection("S", "I", "0.001*S*I")
            .outflow("I", "0.52*I")
            .build();
    assertRelative(0.03 * 520 / 0.47, checked.endemicEquilibrium().get("I"), 1e-11);
  }

  /**
   * At rest beta(I) (1 - I) = 1, and beta is chosen so that this is a cubic with the roots 0.1, 0.3
   * and 0.6.
   */
  @Test
  void twoStableEndemicStatesAboveTheThreshold() {
    Model model =
        model("S I", "I")
            .inflow("S", "1 - S")
            .infection("S", "I", "(1 - 5*(I - 0.1)*(I - 0.3)*(I - 0.6)*(1 - I)^2)/(1 - I)*S*I")
            .outflow("I", "I")
            .build();
    assertRelative(0.1, model.endemicEquilibrium().get("I"), 1e-10);
    assertWarned(model.warnings(), "a first case");
    assertRelative(
        0.6, model.endemicEquilibrium(model.state().with("S", 0.6).with("I", 0.4)).get("I"), 1e-10);
  }

  @Test
  void importedCasesAreNoThreshold() {
    Model model = Fixtures.openSir(0.1, 0.2, 0.1, 1).toBuilder().inflow("I", "0.01").build();
    assertRelative(1 / 3.0, model.r0(), 1e-12);
    assertWarned(model.warnings(), "at any R0");
  }

  @Test
  void neutralStrainsFormAContinuum() {
    Model model =
        model("S A B", "A B")
            .inflow("S", "1 - S")
            .infection("S", "A", "2*S*A")
            .infection("S", "B", "2*S*B")
            .outflow("A", "A")
            .outflow("B", "B")
            .build();
    List<State> all = model.equilibria(model.state().with("S", 1).with("A", 0.01).with("B", 0.03));
    assertWarned(model.warnings(), "continuum");
    assertTrue(
        all.stream()
            .anyMatch(
                state ->
                    Math.abs(state.get("A") - 0.125) + Math.abs(state.get("B") - 0.375) < 1e-4),
        all.toString());
    assertFalse(all.size() > 4, all.toString());
  }
}
