package epigraph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.BranchFamilies.Case;
import epigraph.BranchFamilies.Known;
import epigraph.error.EpigraphException;
import epigraph.internal.Warnings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/**
 * Random models of {@link BranchFamilies}, each seen in two random ranges that overlap. The system
 * property epigraph.seeds, as "from:count", chooses the seeds.
 */
class BranchPropertyTest {
  /** The scans place a fold at a kink to 1e-7. */
  private static final double SAME_VALUE = 1e-6;

  /** Nearer than this to a bifurcation, a search at one value may take two equilibria for one. */
  private static final double CLEAR = 1e-3;

  @Test
  void branchesAgreeWithIndependentRoutesInEveryRange() {
    String[] seeds = System.getProperty("epigraph.seeds", "0:12").split(":");
    int from = Integer.parseInt(seeds[0]);
    List<String> wrong = new ArrayList<>();
    List<String> refused = new ArrayList<>();
    for (int seed = from; seed < from + Integer.parseInt(seeds[1]); seed++) {
      try {
        check(seed);
      } catch (AssertionError e) {
        wrong.add("\nwrong, seed " + seed + ": " + e.getMessage());
      } catch (EpigraphException e) {
        refused.add("\nrefused, seed " + seed + ": " + e.getMessage());
      }
    }
    assertTrue(
        wrong.isEmpty() && refused.isEmpty(),
        wrong.size() + " wrong and " + refused.size() + " refused" + wrong + refused);
  }

  private static void check(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Case drawn =
        BranchFamilies.ALL.get(seed % BranchFamilies.ALL.size()).apply(new BranchFamilies(random));
    List<Known> known =
        drawn.known().stream()
            .filter(at -> at.value() > 0 && at.value() < drawn.most())
            .sorted(Comparator.comparingDouble(Known::value))
            .toList();
    double centre =
        known.isEmpty() ? drawn.most() / 100 : known.get(random.nextInt(known.size())).value();
    // One range is wide, and the other reaches from a hundred-thousandth of a value to all of it.
    double wide = centre * Math.pow(drawn.most() / centre, random.nextDouble(0.05, 1));
    checkRange(drawn, known, random.nextBoolean() ? 0 : centre / 10, wide, random);
    double low = centre * (1 - Math.pow(10, random.nextDouble(-5, 0)));
    double high = centre * (1 + Math.pow(10, random.nextDouble(-5, 0)));
    checkRange(drawn, known, Math.min(high, drawn.most()), low, random);
  }

  private static void checkRange(
      Case drawn, List<Known> known, double from, double to, SplittableRandom random) {
    Model model = drawn.model();
    Warnings.Warned<Branch> warned =
        Warnings.collect(
            () ->
                drawn.state() == null
                    ? model.branch("p", from, to)
                    : model.branch("p", from, to, drawn.state()));
    Branch branch = warned.value();
    List<Known> expected =
        known.stream().filter(at -> (at.value() - from) * (at.value() - to) < 0).toList();
    // At p = 0 a model may degenerate, which the families do not describe.
    List<Branch.Bifurcation> found =
        branch.bifurcations().stream().filter(at -> at.parameter() > 0).toList();
    String story =
        "%s from %s to %s: %s, not %s".formatted(model.name(), from, to, found, expected);
    assertEquals(expected.size(), found.size(), story);
    for (int i = 0; i < found.size(); i++) {
      double value = expected.get(i).value();
      assertEquals(expected.get(i).kind(), found.get(i).kind(), story);
      assertEquals(value, found.get(i).parameter(), SAME_VALUE * value, story);
    }
    assertEquals(
        List.of(),
        warned.texts().stream().filter(text -> text.matches(".*(missing|left out).*")).toList(),
        story);
    double value = from + random.nextDouble(0.01, 0.99) * (to - from);
    if (known.stream().noneMatch(at -> Math.abs(at.value() - value) < CLEAR * value)) {
      assertEquals(
          Warnings.collect(() -> stabilities(drawn, value)).value(),
          stabilities(branch, value),
          "stability at " + value + " in " + story);
    }
  }

  /** Whether each equilibrium that a search finds at a value is stable, the unstable first. */
  private static List<Boolean> stabilities(Case drawn, double value) {
    Model model = drawn.model().with("p", value);
    List<State> rests =
        drawn.state() == null ? model.equilibria() : model.equilibria(drawn.state());
    return rests.stream().map(rest -> model.stability(rest).isStable()).sorted().toList();
  }

  /** The same for each place at which a branch passes the value. */
  private static List<Boolean> stabilities(Branch branch, double value) {
    List<Boolean> passing = new ArrayList<>();
    List<Branch.Point> points = branch.points();
    for (int k = 1; k < points.size(); k++) {
      Branch.Point a = points.get(k - 1);
      Branch.Point b = points.get(k);
      if (a.branch() == b.branch() && a.parameter() < value != b.parameter() < value) {
        passing.add(a.stable() || b.stable());
      }
    }
    passing.sort(null);
    return passing;
  }
}
