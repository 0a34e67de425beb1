package epigraph;

import static epigraph.Fixtures.assertRefused;
import static epigraph.Fixtures.assertRelative;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Short features of formulas in t. Every expected value is an integral in closed form. */
class TimeFeatureTest {
  private static final double ROOT_PI = Math.sqrt(Math.PI);

  /** A rate, and its integral from 0 to 100. */
  private record Feature(String rate, double integral) {}

  private static final List<Feature> FEATURES =
      List.of(
          new Feature("exp(-(t - 50)^2)", ROOT_PI),
          new Feature("exp(-((t - 37.123) / 0.004)^2)", 0.004 * ROOT_PI),
          new Feature("1 + exp(-((t - 81.7) / 0.005)^2)", 100 + 0.005 * ROOT_PI),
          new Feature("max(0, 1 - abs(t - 61.803) / 0.005)", 0.005),
          new Feature("max(0, t - 50)", 1250),
          new Feature("max(0, t - 50)^3", Math.pow(50, 4) / 4),
          new Feature("sqrt(max(0, t - 91))", 18),
          new Feature("max(0, 2.5e-5 - (t - 12.3)^2)", 4 * Math.pow(0.005, 3) / 3),
          new Feature("tanh(1e5 * (t - 20.001)) - tanh(1e5 * (t - 20.011))", 0.02),
          new Feature("1 / (1 + (1000 * (t - 50))^2)", Math.atan(5e4) / 500),
          new Feature("exp(-1000 * t)", 1e-3),
          new Feature("box(t - 33.3333)", 0.01),
          new Feature("box(t)", 0.01),
          new Feature("box(t - 99.99)", 0.01),
          new Feature("box(t - 50) + box(t - 50.01)", 0.02),
          new Feature("1 - box(t - 71.7)", 99.99),
          new Feature("t * box(t - 10)", 0.01 * 10.005),
          new Feature("(1 + cos(2 * pi * t)) + box(t - 0.777)", 100.01),
          new Feature("after(t - 45) * after(45.01 - t)", 0.01),
          new Feature("after(t)", 100),
          new Feature("floor(t)", 4950),
          new Feature("t - floor(t)", 50),
          new Feature("box(t - 7 * floor(t / 7) - 3)", 0.14),
          new Feature("both(t - 64.2, Y)", 0.02),
          new Feature("exp(-Y * ((t - 23.4) / 0.005)^2)", 0.005 * Math.sqrt(Math.PI / 2)),
          new Feature("max(0, Y - 400 * abs(t - 55.5))", 0.01));

  private static double box(double x) {
    return x >= 0 && x < 0.01 ? 1 : 0;
  }

  private static ModelBuilder base() {
    return Model.builder("m")
        .compartments("X", "Y", "Z")
        .function("box", TimeFeatureTest::box)
        .function("after", x -> x > 0 ? 1 : 0)
        .function("floor", Math::floor)
        .function("both", (x, y) -> box(x) * y);
  }

  private static Trajectory run(Model model, double end) {
    return model.simulate(model.state().with("Y", 2), end);
  }

  private static void assertEach(ToDoubleFunction<String> total) {
    assertAll(
        FEATURES.stream()
            .<Executable>map(
                f ->
                    () ->
                        assertEquals(
                            f.integral, total.applyAsDouble(f.rate), 1e-6 * f.integral, f.rate)));
  }

  @Test
  void anInflowKeepsEveryFeature() {
    assertEach(rate -> run(base().inflow("X", rate).build(), 100).last().get("X"));
  }

  @Test
  void aVariedParameterAndItsCountedFlowKeepThem() {
    Model model = base().parameter("a", 1).inflow("X", "a").outflow("X", "X").build();
    assertEach(rate -> run(model.vary("a", rate), 100).cumulative(null, "X").at(100));
  }

  @Test
  void aWaitingKeepsThem() {
    for (String law :
        List.of("fixed(3)", "gamma(mean = 2, shape = 2.5)", "erlang(mean = 2, shape = 3)")) {
      assertEach(
          rate -> {
            Model model = base().delay("d", law).inflow("X", rate).waiting("X", "Z", "d").build();
            return run(model, 100).series("X + Z").at(100);
          });
    }
  }

  @Test
  void aCompartmentThatOnlyGainsNeverFallsBelowZero() {
    assertAll(
        FEATURES.stream()
            .filter(f -> !f.rate.contains("Y"))
            .<Executable>map(
                f ->
                    () -> {
                      Model model = base().inflow("X", f.rate).flow("X", "Z", "0.3 * X").build();
                      for (double tolerance : new double[] {1e-3, 1e-7, 1e-10}) {
                        Model m = model.withTolerance(tolerance);
                        double total = m.simulate(m.state(), 100).last().total();
                        assertEquals(f.integral, total, 10 * tolerance * f.integral, f.rate);
                      }
                    }));
  }

  @Test
  void aShortDrainIsStillAnError() {
    Model model =
        base().outflow("Y", "1000 * box(t - 40)").inflow("Y", "1000 * box(t - 40.01)").build();
    assertRefused(() -> run(model, 100), "Y falls below zero", "t = 40.002");
  }

  @Test
  void dosesOnOneDayOfTheWeekAreAllGiven() {
    Model model =
        Model.builder("m")
            .compartments("S", "V")
            .function("d", x -> (int) x % 7 == 3 ? 100 : 0)
            .campaign("S", "V", "d(t)")
            .build();
    State start = model.state().with("S", 1e6);
    assertRelative(26_100, model.simulate(start, 1825).last().get("V"), 1e-12);
    assertRelative(12_900, model.simulate(start, 900).last().get("V"), 1e-12);
    assertRelative(250, model.simulate(start.with("S", 250), 900).last().get("V"), 1e-7);
  }

  @Test
  void aLagKeepsFeaturesOfTheRunAndOfItsPast() {
    for (String law : List.of("fixed(30)", "uniform(25, 35)", "table(22: 1, 31: 2)")) {
      for (String input :
          List.of("box(t - 41.3)", "box(t + 17.77)", "max(0, 2 - 400 * abs(t + 3.21))")) {
        Model model = base().delay("d", law).inflow("X", "lag(" + input + ", d)").build();
        assertEquals(0.01, model.simulate(model.state(), 100).last().get("X"), 1e-8, law + input);
      }
    }
  }

  @Test
  void aGivenPastKeepsItsFeatures() {
    Model model = base().delay("d", "fixed(30)").inflow("X", "lag(Y, d)").build();
    State none = model.state();
    State some = none.with("Y", 1);
    Trajectory visit = model.simulate(none, t -> box(t + 17.3) > 0 ? some : none, 100);
    assertRelative(0.01, visit.last().get("X"), 1e-6);
    DoubleFunction<State> bump = t -> none.with("Y", Math.exp(-Math.pow((t + 9.1) / 0.005, 2)));
    assertRelative(0.005 * ROOT_PI, model.simulate(none, bump, 100).last().get("X"), 1e-6);
  }

  @Test
  void eachGroupHasItsOwnFeatureAndAChangeMovesIt() {
    Model model =
        base().groups(3).parameter("day", 10.5, 20.7, 30.9).inflow("X", "box(t - day)").build();
    Trajectory run = run(model.change("day[1]", 50, 100, 77.7), 100);
    assertRelative(0.02, run.last().get("X", "1"), 1e-9);
    assertRelative(0.01, run.last().get("X", "3"), 1e-9);
  }

  /** Half a case is imported, and causes the final size z = 1 - exp(-2 z) of a large population. */
  @Test
  void aFinalSizeSeesAShortImportation() {
    for (double gamma : new double[] {0.2, 0.004}) {
      Model model =
          Fixtures.sir(2 * gamma, gamma).toBuilder()
              .function("visit", t -> t >= 300.2 && t < 300.7 ? 1 : 0)
              .infection("S", "I", "visit(t) * S / N")
              .build();
      assertRelative(0.79681213e8, model.finalSize(model.state().with("S", 1e8)).cases(), 1e-6);
    }
  }

  @Test
  void smoothSeasonsTakeFewSteps() {
    for (String season :
        List.of("1 + cos(2 * pi * t / 365)", "exp(cos(t / 58))", "Y / (Y + sin(t / 58))")) {
      int steps = run(base().inflow("X", season).build(), 3650).solution().mesh().length;
      assertTrue(steps < 300, season + " takes " + steps);
    }
  }

  @Test
  void aPastThatIsTooShortSaysHowFarBackItMustReach() {
    Model model = base().delay("d", "fixed(5)").inflow("X", "lag(Y, d)").build();
    Trajectory earlier = run(model, 2);
    State[] days = {model.state(), model.state()};
    List<DoubleFunction<State>> pasts =
        List.of(t -> earlier.at(t + 2), t -> days[(int) -t], t -> t < -1 ? null : model.state());
    for (DoubleFunction<State> past : pasts) {
      assertRefused(() -> model.simulate(model.state(), past, 10), "from t = -5 to 0");
    }
  }
}
