package epigraph;

import static epigraph.Branch.Kind.FOLD;
import static epigraph.Branch.Kind.HOPF;
import static epigraph.Branch.Kind.TRANSCRITICAL;
import static epigraph.BranchTest.assertEvents;
import static epigraph.BranchTest.curves;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.Branch.Bifurcation;
import epigraph.Branch.Point;
import epigraph.internal.Warnings;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Bifurcations that are easy to miss or to misname, and models that are no epidemics. */
class BifurcationTest {
  private static ModelBuilder model(String... compartments) {
    return Model.builder("m").compartments(compartments).parameter("p", 1);
  }

  private static Model capped(String births, String treatment) {
    return model("S", "I")
        .infected("I")
        .inflow("S", births + " - 0.2 * S")
        .infection("S", "I", "0.01 * S * I")
        .outflow("I", "I + " + treatment)
        .build();
  }

  @Test
  void aHopfPointOnAnUnstableBranchIsTheSameInEveryRange() {
    // The delays come from the modulus and the phase of the characteristic function.
    BranchFamilies.Case immune = BranchFamilies.immuneResponse(0.002, 1.85, 0.2, 0.8, 40);
    double[] delays = immune.known().stream().mapToDouble(BranchFamilies.Known::value).toArray();
    assertEvents(immune.model().branch("p", 0, 40), Collections.nCopies(6, HOPF), sorted(delays));
    assertEquals(36.026742, sorted(delays)[5], 1e-6);
    assertEvents(immune.model().branch("p", 40, 30), List.of(HOPF), sorted(delays)[5]);
  }

  private static double[] sorted(double[] values) {
    return Arrays.stream(values).sorted().toArray();
  }

  @Test
  void aFoldBesideAHopfPointIsFound() {
    Model beds =
        model("S", "I", "R")
            .infected("I")
            .inflow("S", "20 - 0.1 * S")
            .infection("S", "I", "11.5 * S * I / (S + I + R)")
            .flow("I", "R", "(10 + 0.45 * p / (I + p)) * I")
            .outflow("I", "1.1 * I")
            .outflow("R", "0.1 * R")
            .build();
    for (double to : new double[] {0.1, 1000}) {
      List<Bifurcation> folds =
          beds.branch("p", 0.005, to).bifurcations().stream()
              .filter(b -> b.kind() == FOLD)
              .toList();
      assertEquals(1, folds.size());
      // The largest value of p as a function of I, by SciPy.
      assertEquals(0.0334188213, folds.get(0).parameter(), 1e-10);
    }
  }

  @Test
  void aTurnAtAKinkIsAFoldInEveryRange() {
    // Below the kink p = 80 + 4 I, and above it p = 50 + I + 600 / I.
    Model model = capped("p", "3 * min(I, 10)");
    double least = 50 + 2 * Math.sqrt(600);
    // The trace, 30 / I - 0.2 - 0.01 I, is zero at this I.
    double waves = Math.sqrt(3100) - 10;
    assertEvents(
        model.branch("p", 50, 150),
        List.of(TRANSCRITICAL, FOLD, HOPF, FOLD),
        80,
        least,
        50 + waves + 600 / waves,
        120);
    for (double[] range : new double[][] {{110, 130}, {119.99, 120.01}, {5000, 109}}) {
      List<Bifurcation> found = model.branch("p", range[0], range[1]).bifurcations();
      assertEquals(List.of(FOLD), found.stream().map(Bifurcation::kind).toList());
      assertEquals(120, found.get(0).parameter(), 1e-7);
    }
    List<Point> points = model.branch("p", 100, 115).points();
    assertTrue(
        points.stream()
            .filter(point -> point.parameter() == 115 && !point.stable())
            .anyMatch(point -> Math.abs(point.state().get("I") - 11.1399906) < 1e-7));
  }

  @Test
  void aKinkMayMoveWithTheParameter() {
    // With enough capacity I = 10. Short of it, p = I (100 - I) / (60 + 3 I), which peaks later.
    List<Bifurcation> found = capped("120", "3 * min(I, p)").branch("p", 0, 30).bifurcations();
    double peak = Math.sqrt(2400) - 20;
    assertEquals(List.of(FOLD, HOPF, FOLD), found.stream().map(Bifurcation::kind).toList());
    assertEquals(10, found.get(0).parameter(), 1e-8);
    assertEquals(peak * (100 - peak) / (60 + 3 * peak), found.get(2).parameter(), 1e-9);
    // The trace is zero where (20 + I)^2 = 100 (100 - I).
    assertEquals(Math.sqrt(14500) - 70, found.get(1).state().get("I"), 1e-7);
  }

  @Test
  void rootsThatJumpOverTheAxisAreNoHopfPoint() {
    // At rest X = p, with the trace -1 below p = 1 and 1 above, and the determinant 1.
    Model model =
        model("X", "Y").inflow("X", "10 - Y - X + 2 * max(0, X - 1)").inflow("Y", "X - p").build();
    Warnings.Warned<Branch> warned = Warnings.collect(() -> model.branch("p", 0.5, 2));
    assertEvents(warned.value(), List.of());
    assertEquals(1, warned.texts().size());
    assertTrue(warned.texts().get(0).startsWith("At the value 1 the slope of a rate jumps"));
    warned.value().points().stream()
        .filter(point -> Math.abs(point.parameter() - 1) > 1e-9)
        .forEach(point -> assertEquals(point.parameter() < 1, point.stable()));
  }

  @Test
  void twoHopfPointsWithinOneStepDoNotCancel() {
    // The trace is 1e-6 - (p - 3)^2, and the determinant 1.
    Model model =
        model("X", "Y")
            .inflow("X", "(1e-6 - (p - 3)^2) * (X - 1) - (Y - 1)")
            .inflow("Y", "X - 1")
            .build();
    assertEvents(model.branch("p", 2, 5), List.of(HOPF, HOPF), 2.999, 3.001);
  }

  @Test
  void aModelWithoutInfectionHasBranches() {
    Model mackeyGlass =
        model("X")
            .delay("d", "fixed(p)")
            .inflow("X", "0.2 * lag(X, d) / (1 + lag(X, d)^10) - 0.1 * X")
            .build();
    // At X = 1 the equation is s + 0.1 + 0.4 exp(-s p) = 0.
    Branch branch = mackeyGlass.branch("p", 0, 20);
    assertEvents(branch, List.of(HOPF), Math.acos(-0.25) / Math.sqrt(0.15));
    assertEquals(2, curves(branch));
    assertEquals(1, branch.plot().table().doubleColumn(2).max(), 1e-12);
  }

  @Test
  void aPredatorEntersAsAnInfectionDoes() {
    // Rosenzweig and MacArthur: the predator needs X = 1, and waves begin at p = 1 + 2 X.
    Model model =
        model("X", "Y")
            .inflow("X", "X * (1 - X / p)")
            .flow("X", "Y", "X * Y / (1 + X)")
            .outflow("Y", "Y / 2")
            .build();
    Branch branch = model.branch("p", 0.1, 5);
    assertEvents(branch, List.of(TRANSCRITICAL, HOPF), 1, 3);
    assertEquals(3, curves(branch));
  }

  @Test
  void aPredatorInTwoPatchesEntersOnce() {
    // Its roots are p - 1 and p - 1.4. The second would need a negative number in one patch.
    Model model =
        model("X", "Y", "Z")
            .inflow("X", "1 - X - X * (Y + Z)")
            .inflow("Y", "p * X * Y - Y + 0.2 * (Z - Y)")
            .inflow("Z", "p * X * Z - Z + 0.2 * (Y - Z)")
            .build();
    assertEvents(model.branch("p", 0, 3), List.of(TRANSCRITICAL), 1);
  }

  @Test
  void aCentreHasNoHopfPoints() {
    // Lotka and Volterra's roots lie on the axis at every value.
    Model model =
        model("X", "Y").inflow("X", "X * (p - 0.3 * Y)").inflow("Y", "Y * (X - 0.7)").build();
    Branch branch = model.branch("p", 0.5, 3);
    assertEvents(branch, List.of());
    assertEquals(2, curves(branch));
  }

  @Test
  void aStrategyTakesOverWhereTwoBranchesCross() {
    // The mixed state x = p - 1 leaves x = 0 at p = 1, and meets x = 1 at p = 2.
    Model model = model("x").inflow("x", "x * (1 - x) * (p - 1 - x)").build();
    Branch branch = model.branch("p", 0, 3);
    assertEvents(branch, List.of(TRANSCRITICAL, TRANSCRITICAL), 1, 2);
    assertEquals(3, curves(branch));
  }

  @Test
  void aPitchforkIsNoFold() {
    // The states X = 2 +- sqrt(p - 1) leave X = 2.
    Branch branch =
        model("X").inflow("X", "(X - 2) * (p - 1 - (X - 2)^2)").build().branch("p", 0, 2);
    assertEvents(branch, List.of(TRANSCRITICAL), 1);
    assertEquals(2, curves(branch));
  }

  @Test
  void lorenzEquationsHaveOnePitchforkAndTwoHopfPoints() {
    Model model =
        model("x", "y", "z")
            .allowNegative("x", "y", "z")
            .inflow("x", "10 * (y - x)")
            .inflow("y", "x * (p - z) - y")
            .inflow("z", "x * y - 8 / 3 * z")
            .build();
    // Waves begin at sigma (sigma + b + 3) / (sigma - b - 1), on both arms.
    assertEvents(
        model.branch("p", 0, 30), List.of(TRANSCRITICAL, HOPF, HOPF), 1, 470.0 / 19, 470.0 / 19);
  }

  @Test
  void equalGroupsPartAtPitchforks() {
    Model model =
        model("S", "I")
            .groups(2)
            .infected("I")
            .parameter("C", "1, 0.01; 0.01, 1")
            .inflow("S", "1 - S")
            .infection("S", "I", "p * S * sum(j, C[k,j] * I[j])")
            .outflow("I", "I + 4 * I / (1 + 40 * I)")
            .build();
    Branch branch = model.branch("p", 0, 8);
    List<Bifurcation> crossings =
        branch.bifurcations().stream().filter(b -> b.kind() == TRANSCRITICAL).toList();
    assertEquals(3, curves(branch));
    assertEquals(3, crossings.size());
    assertEquals(5 / 1.01, crossings.get(2).parameter(), 1e-9);
    // The determinant for disturbances that are opposite in the two groups.
    String opposite = "(1 + 1.01 * p * I) * (1 + 4 / (1 + 40 * I)^2) - 0.99 * p * S";
    crossings.subList(0, 2).forEach(at -> assertEquals(0, at.state().evaluate(opposite)[0], 1e-8));
    // One fold with equal groups, and two on each arm, which mirror one another.
    assertEquals(8, branch.bifurcations().size());
  }

  @Test
  void aGrazerEntersAClosedSystem() {
    // With no grazers N = 0.2 and P = 4.8, so they enter where p P / (1 + P) = 0.3.
    for (Model model :
        Stream.of(model("Z", "P", "N"), model("N", "P", "Z"))
            .map(
                builder ->
                    builder
                        .flow("N", "P", "N * P")
                        .flow("P", "Z", "p * P * Z / (1 + P)")
                        .flow("P", "N", "0.2 * P")
                        .flow("Z", "N", "0.3 * Z")
                        .build())
            .toList()) {
      State state = model.state().with("N", 3).with("P", 1).with("Z", 1);
      assertEvents(model.branch("p", 0, 0.8, state), List.of(TRANSCRITICAL), 0.3625);
    }
  }

  @Test
  void equallyFitStrainsHaveALineOfEquilibriaWithoutFolds() {
    Model model =
        model("S", "A", "B")
            .infected("A", "B")
            .inflow("S", "1 - S")
            .infection("S", "A", "p * S * A")
            .infection("S", "B", "3 * S * B")
            .outflow("A", "1.3 * A")
            .outflow("B", "1.3 * B")
            .build();
    Branch branch = model.branch("p", 0, 5);
    assertEvents(branch, Collections.nCopies(3, TRANSCRITICAL), 1.3, 3, 3);
    assertEquals(4, curves(branch));
  }

  @Test
  void countersDoNotHideTheDisease() {
    Model model =
        model("S", "I", "D")
            .infected("I")
            .inflow("S", "10 - 0.01 * S")
            .infection("S", "I", "0.0005 * p * S * I")
            .flow("I", "D", "0.2 * I")
            .build();
    Warnings.Warned<Branch> warned = Warnings.collect(() -> model.branch("p", 0, 1));
    assertEvents(warned.value(), List.of(TRANSCRITICAL), 0.4);
    assertTrue(warned.texts().get(0).startsWith("D only counts"));
    // At p = 1, S = 400 and I = (10 - 4) / 0.2.
    assertEquals(30, warned.value().table().doubleColumn("I").max(), 1e-9);
  }

  @Test
  void aCounterAtRestHoldsThoseWhomTheTotalLeaves() {
    Model model =
        model("S", "I", "R")
            .infected("I")
            .delay("d", "fixed(p)")
            .infection("S", "I", "2 * S * I")
            .flow("I", "R", "I")
            .flow("R", "S", "lag(I, d)")
            .build();
    // Those who recovered in the last p units of time are immune.
    Branch branch = model.branch("p", 1, 5, model.state().with("S", 1));
    assertEquals(2, curves(branch));
    for (Point point : branch.points()) {
      assertEquals(point.parameter() * point.state().get("I"), point.state().get("R"), 1e-12);
    }
  }
}
