package epigraph;

import static epigraph.Branch.Kind.FOLD;
import static epigraph.Branch.Kind.HOPF;
import static epigraph.Branch.Kind.TRANSCRITICAL;
import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.reference;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import epigraph.Branch.Bifurcation;
import epigraph.Branch.Point;
import java.util.List;
import org.junit.jupiter.api.Test;

class BranchTest {
  private static Model sis(String recovery) {
    return Model.builder("SIS")
        .compartments("S", "I")
        .infected("I")
        .parameter("beta", 3.9)
        .infection("S", "I", "beta * S * I")
        .flow("I", "S", recovery)
        .build();
  }

  private static Branch closed(Model model, String parameter, double from, double to) {
    return model.branch(parameter, from, to, model.state().with("S", 1));
  }

  static void assertEvents(Branch branch, List<Branch.Kind> kinds, double... values) {
    List<Bifurcation> found = branch.bifurcations();
    assertEquals(kinds, found.stream().map(Bifurcation::kind).toList(), branch.toString());
    assertArrayEquals(values, found.stream().mapToDouble(Bifurcation::parameter).toArray(), 1e-9);
  }

  static long curves(Branch branch) {
    return branch.points().stream().mapToInt(Point::branch).distinct().count();
  }

  @Test
  void saturatingTreatmentMeetsTheReference() {
    JsonNode file = reference("treatment");
    double fold = file.get("foldBeta").asDouble();
    double foldI = file.get("foldI").asDouble();
    Model model = sis("I + 4 * I / (1 + 10 * I)");
    Branch branch = closed(model, "beta", 0, 8);
    assertEvents(branch, List.of(FOLD, TRANSCRITICAL), fold, 5);
    assertEquals(foldI, branch.bifurcations().get(0).state().get("I"), 1e-9);
    assertEquals(2, curves(branch));
    for (Point point : branch.points()) {
      double infected = point.state().get("I");
      boolean stable = infected == 0 ? point.parameter() < 5 - 1e-9 : infected > foldI + 1e-9;
      assertEquals(stable, point.stable(), point.toString());
      double growth = point.parameter() * (1 - infected) - 1 - 4 / (1 + 10 * infected);
      assertEquals(0, infected * growth, 1e-12);
    }
    assertEquals(branch.points().size(), branch.table().rowCount());
    assertEquals(
        List.of("stable", "unstable", "transcritical at 5", "fold at 2.851"),
        branch.plot("I").table().stringColumn("series").asList().stream().distinct().toList());
    assertEvents(closed(model, "beta", 4, 2), List.of(FOLD), fold);
    assertEquals(3, curves(closed(model, "beta", 3, 4)));
  }

  @Test
  void aNarrowBackwardBranchIsReachedFromItsTranscriticalPoint() {
    // beta = (1 + 4 / (1 + a I)) / (1 - I) is least where x = 1 + a I solves x^2 + 8 x = 4 (1 + a).
    double a = 1.26;
    double x = Math.sqrt(16 + 4 * (1 + a)) - 4;
    assertEvents(
        closed(sis("I + 4 * I / (1 + 1.26 * I)"), "beta", 0, 100),
        List.of(FOLD, TRANSCRITICAL),
        (1 + 4 / x) / (1 - (x - 1) / a),
        5);
  }

  @Test
  void aBranchTurnsAtTheKinkOfACapacity() {
    // The capacity is reached at I = 0.5, where beta (1 - I) = 3; beyond it the branch goes on.
    assertEvents(closed(sis("I + min(2 * I, 1)"), "beta", 1, 9), List.of(TRANSCRITICAL), 3);
    // With the kink at I = 0.1, beta = (1 + 0.2 / I) / (1 - I) falls until I^2 + 0.4 I = 0.2.
    double least = Math.sqrt(0.24) - 0.2;
    assertEvents(
        closed(sis("I + min(2 * I, 0.2)"), "beta", 1, 9),
        List.of(FOLD, TRANSCRITICAL, FOLD),
        (1 + 0.2 / least) / (1 - least),
        3,
        3 / 0.9);
  }

  @Test
  void aFixedImmunePeriodMeetsTheReferenceHopfPoint() {
    JsonNode file = reference("immunity");
    for (Model model : StabilityTest.immunity("fixed(tau)")) {
      Branch branch = closed(model, "tau", 0, 15);
      assertEvents(branch, List.of(HOPF), file.get("hopfTau").asDouble());
      assertEquals(
          file.get("hopfFrequency").asDouble(), branch.bifurcations().get(0).frequency(), 1e-9);
      assertEquals(2, curves(branch));
    }
  }

  @Test
  void hopfPointsAgreeWithTheRootsUnderOtherLaws() {
    for (String law : List.of("erlang(mean = tau, shape = 20)", "lognormal(mean = tau, sd = 1)")) {
      Model model = StabilityTest.immunity(law).get(0);
      Bifurcation hopf = closed(model, "tau", 2, 20).bifurcations().get(0);
      Model past = model.with("tau", hopf.parameter() + 1e-8);
      Stability there = past.stability(past.endemicEquilibrium(hopf.state()));
      assertEquals(HOPF, hopf.kind());
      assertTrue(there.rightmostRoot().getReal() > 0 && there.rightmostRoot().getReal() < 1e-9);
      assertEquals(there.rightmostRoot().getImaginary(), hopf.frequency(), 1e-8);
    }
  }

  @Test
  void aLatencyFromZeroEndsTheDiseaseWhereR0IsOne() {
    for (String law : List.of("fixed(tau)", "gamma(mean = tau, shape = 2.5)")) {
      Model model = Fixtures.latency(law);
      Branch branch = model.branch("tau", 0, 20);
      assertEvents(branch, List.of(TRANSCRITICAL), model.threshold("tau"));
      assertEquals(2, curves(branch));
      assertTrue(branch.points().stream().allMatch(p -> p.stable() || p.state().get("I") == 0));
    }
  }

  @Test
  void groupsThatAreCutOffHaveBoundaryBranches() {
    Model model =
        Model.builder("apart")
            .groups(2)
            .compartments("S", "I")
            .infected("I")
            .parameter("beta", 1, 0.5)
            .infection("S", "I", "beta * S * I")
            .flow("I", "S", "I")
            .build();
    Branch branch = closed(model, "beta", 0, 4);
    assertEvents(branch, List.of(TRANSCRITICAL, TRANSCRITICAL, TRANSCRITICAL), 1, 2, 2);
    assertEquals(4, curves(branch));
    assertEquals(4, curves(closed(model, "beta", 3, 4)));
  }

  @Test
  void degenerateEndsAndLinesOfEquilibria() {
    assertEvents(closed(Fixtures.sir(2, 1), "beta", 0, 3), List.of(TRANSCRITICAL), 1);
    assertEvents(Fixtures.openSir(2, 1, 0.1, 6e7).branch("mu", 0, 3), List.of(TRANSCRITICAL), 1);
    assertEvents(closed(sis("I"), "beta", 1, 2), List.of(TRANSCRITICAL), 1);
  }

  @Test
  void aPowerOfIFoldsAndFades() {
    Model model =
        Model.builder("power")
            .compartments("S", "I")
            .infected("I")
            .parameter("b", 20)
            .parameter("p", 2)
            .inflow("S", "1 - S")
            .infection("S", "I", "b * S * I^p")
            .outflow("I", "2 * I")
            .build();
    // For p = 2, b I (1 - 2 I) = 2 has solutions from b = 16 on.
    assertEvents(model.branch("b", 0, 30), List.of(FOLD), 16);
    // With q = b I^p, the trace is zero at q = 2 p - 3 and the determinant at q = p - 1.
    List<Bifurcation> found = model.branch("p", 0.5, 3).bifurcations();
    assertEquals(List.of(HOPF, FOLD), found.stream().map(Bifurcation::kind).toList());
    for (Bifurcation at : found) {
      double p = at.parameter();
      assertEquals(at.kind() == HOPF ? 2 * p - 3 : p - 1, at.state().evaluate("b * I^p")[0], 1e-9);
    }
  }

  @Test
  void badRangesAndInterruptsAreRefused() {
    Model model = Fixtures.latency("fixed(tau)");
    assertRefused(() -> model.branch("tau", 1, 1), "end of the range");
    assertRefused(() -> model.branch("tau", Double.NaN, 1), "NaN");
    assertRefused(() -> model.branch("tau", -1, 1), "latency", "zero or more");
    assertRefused(() -> model.branch("tua", 0, 1), "tau");
    assertRefused(() -> sis("I").branch("beta", 0, 2), "closed");
    Thread.currentThread().interrupt();
    assertRefused(() -> model.branch("tau", 0, 1), "Interrupted");
  }
}
