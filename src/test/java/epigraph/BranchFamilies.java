package epigraph;

import static epigraph.Branch.Kind.FOLD;
import static epigraph.Branch.Kind.HOPF;
import static epigraph.Branch.Kind.TRANSCRITICAL;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.hipparchus.complex.Complex;

/**
 * Random models with a parameter p, whose bifurcations follow from closed forms or from scans in
 * one dimension. Nothing here calls an analysis of the library.
 */
final class BranchFamilies {
  static final List<Function<BranchFamilies, Case>> ALL =
      List.of(
          BranchFamilies::saturatedTreatment,
          BranchFamilies::cappedTreatment,
          BranchFamilies::capacityAsParameter,
          BranchFamilies::hospitalBeds,
          BranchFamilies::delayedImmuneResponse,
          BranchFamilies::blowflies,
          BranchFamilies::stabilitySwitches,
          BranchFamilies::predator,
          BranchFamilies::twoStrains,
          BranchFamilies::mosquitoes,
          BranchFamilies::imitation,
          BranchFamilies::weightedTotalAndCounter);

  private static final int SCAN_POINTS = 10_000;

  /** A bifurcation that must be found. */
  record Known(Branch.Kind kind, double value) {}

  /** A model, its totals or null, and all its bifurcations with p between 0 and the most. */
  record Case(Model model, State state, double most, List<Known> known) {}

  /** An equilibrium: its p, and a pair of roots is at +-i sqrt(square) where hurwitz is zero. */
  private record OnCurve(double p, double hurwitz, double square) {}

  private final SplittableRandom random;
  private final List<Known> known = new ArrayList<>();

  BranchFamilies(SplittableRandom random) {
    this.random = random;
  }

  /** Uniform in the logarithm. */
  private double draw(double low, double high) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  private void expect(Branch.Kind kind, double value) {
    known.add(new Known(kind, value));
  }

  private static ModelBuilder model(String name, String compartments, Object... parameters) {
    ModelBuilder builder = Model.builder(name).compartments(compartments.split(" "));
    for (int i = 0; i < parameters.length; i += 2) {
      builder = builder.parameter((String) parameters[i], (double) parameters[i + 1]);
    }
    return builder.parameter("p", 1);
  }

  /** Where f changes sign, by bisection from a grid that is even in the logarithm. */
  private static List<Double> signChanges(DoubleUnaryOperator f, double low, double high) {
    List<Double> found = new ArrayList<>();
    double ratio = Math.pow(high / low, 1.0 / SCAN_POINTS);
    for (double u = low; u * ratio < high; u *= ratio) {
      double a = u;
      double b = u * ratio;
      if (f.applyAsDouble(a) * f.applyAsDouble(b) < 0) {
        for (int i = 0; i < 50; i++) {
          double middle = (a + b) / 2;
          boolean left = f.applyAsDouble(a) * f.applyAsDouble(middle) <= 0;
          a = left ? a : middle;
          b = left ? middle : b;
        }
        found.add(a);
      }
    }
    return found;
  }

  /** Expects a fold at each extreme of p along a curve, and the Routh-Hurwitz Hopf points. */
  private void scan(DoubleFunction<OnCurve> curve, double low, double high) {
    DoubleUnaryOperator rise = u -> curve.apply(u * (1 + 1e-7)).p - curve.apply(u).p;
    signChanges(rise, low, high).forEach(u -> expect(FOLD, curve.apply(u).p));
    for (double u : signChanges(v -> curve.apply(v).hurwitz, low, high)) {
      // A sign that changes by a jump, at a kink, puts no root on the axis.
      OnCurve at = curve.apply(u);
      boolean passes = Math.abs(at.hurwitz) < 1e-4 * Math.abs(curve.apply(u * 1.0001).hurwitz);
      if (at.square > 0 && passes) {
        expect(HOPF, at.p);
      }
    }
  }

  /** Trace and determinant of S' = A - d S - beta S I, I' = beta S I - removal(I). */
  private static OnCurve planar(double p, double d, double force, double perCase, double slope) {
    return new OnCurve(p, perCase - slope - d - force, (d + force) * slope - d * perCase);
  }

  private Case saturatedTreatment() {
    double size = draw(1, 1e7);
    double d = draw(0.001, 1);
    double c = draw(0.3, 10);
    double half = d * size * draw(1e-4, 0.5);
    DoubleUnaryOperator perCase = i -> 1 + c / (1 + i / half);
    double most =
        signChanges(i -> d * size - i * perCase.applyAsDouble(i), half / 1e3, size).get(0);
    expect(TRANSCRITICAL, (1 + c) / size);
    scan(
        i -> {
          double leaving = perCase.applyAsDouble(i);
          double beta = leaving * d / (d * size - i * leaving);
          return planar(beta, d, beta * i, leaving, 1 + c / Math.pow(1 + i / half, 2));
        },
        half * 1e-4,
        most * 0.9999);
    Model model =
        model("saturated treatment", "S I", "size", size, "d", d, "c", c, "half", half)
            .infected("I")
            .inflow("S", "d * (size - S)")
            .infection("S", "I", "p * S * I")
            .outflow("I", "I + c * I / (1 + I / half)")
            .build();
    return new Case(model, null, 100 * (1 + c) / size, known);
  }

  private static Model capped(double d, double beta, double r, String births, String capacity) {
    return model("capped treatment", "S I", "d", d, "beta", beta, "r", r)
        .infected("I")
        .inflow("S", births + " - d * S")
        .infection("S", "I", "beta * S * I")
        .outflow("I", "I + r * min(I, " + capacity + ")")
        .build();
  }

  private Case cappedTreatment() {
    double d = draw(0.01, 1);
    double beta = draw(1e-5, 1);
    double r = draw(0.1, 10);
    double capacity = d / beta * draw(0.01, 3);
    expect(TRANSCRITICAL, d * (1 + r) / beta);
    scan(
        i -> {
          double leaving = 1 + r * Math.min(1, capacity / i);
          return planar(leaving * (d / beta + i), d, beta * i, leaving, i < capacity ? 1 + r : 1);
        },
        capacity / 100,
        capacity * 1e4);
    return new Case(capped(d, beta, r, "p", "" + capacity), null, 100 * (1 + r) / beta, known);
  }

  private Case capacityAsParameter() {
    double d = draw(0.01, 1);
    double beta = draw(1e-5, 1);
    double r = draw(0.1, 10);
    double kink = d / beta * draw(0.01, 3);
    double births = (1 + r) * (d / beta + kink);
    scan(
        u -> {
          // Below the kink the equilibrium stays put, and u only stands for a rising capacity.
          double i = Math.max(u, kink);
          double leaving = births / (d / beta + i);
          double capacity = u < kink ? 2 * kink - u : (leaving - 1) * i / r;
          return planar(capacity, d, beta * i, leaving, u < kink ? 1 + r : 1);
        },
        kink / 2,
        births - d / beta);
    return new Case(capped(d, beta, r, "" + births, "p"), null, 100 * kink, known);
  }

  /** Shan and Zhu's (2014) model, in which recovery depends on the number of beds, p. */
  private Case hospitalBeds() {
    double d = 0.1;
    double deaths = draw(0.5, 2);
    double base = draw(5, 15);
    double extra = draw(0.2, 2);
    double beta = d + deaths + base + extra * draw(0.3, 0.98);
    // The rate of recovery at rest solves beta S = leaving N, with S and N from the balances.
    DoubleUnaryOperator leavingAt = i -> beta * 20 / (20 + (beta - deaths) * i);
    double most = (beta * 20 / (d + deaths + base) - 20) / (beta - deaths);
    scan(
        i -> {
          double leaving = leavingAt.applyAsDouble(i);
          double share = (leaving - d - deaths - base) / extra;
          double s = (20 - leaving * i) / d;
          double n = (20 - deaths * i) / d;
          double byR = -beta * s * i / n / n;
          double byS = beta * i / n + byR;
          double byI = beta * s / n + byR;
          double recovery = base + extra * share * share;
          // In the variables N, I and R, where S = N - I - R.
          double ii = byI - byS - d - deaths - recovery;
          double ir = byR - byS;
          double product = -d * ii + deaths * byS - ir * recovery;
          // The cubic is (s + d) (s^2 + (d - ii) s + product).
          return new OnCurve(i * share / (1 - share), d - ii, product);
        },
        most * 1e-4,
        most);
    Model model =
        model("beds", "S I R", "beta", beta, "deaths", deaths, "base", base, "extra", extra)
            .infected("I")
            .inflow("S", "20 - 0.1 * S")
            .infection("S", "I", "beta * S * I / (S + I + R)")
            .flow("I", "R", "(base + extra * p / (I + p)) * I")
            .outflow("I", "(0.1 + deaths) * I")
            .outflow("R", "0.1 * R")
            .build();
    return new Case(model, null, 1e3, known);
  }

  /** The delays at which P(s) + Q(s) exp(-s p) has a root i w: where |P| = |Q|, by their phase. */
  static List<Double> criticalDelays(
      UnaryOperator<Complex> first, UnaryOperator<Complex> delayed, double most) {
    DoubleFunction<Complex> ratio =
        w -> delayed.apply(new Complex(0, w)).divide(first.apply(new Complex(0, w))).negate();
    List<Double> delays = new ArrayList<>();
    for (double w : signChanges(v -> ratio.apply(v).norm() - 1, 1e-4, 1e3)) {
      double phase = (ratio.apply(w).getArgument() + 2 * Math.PI) % (2 * Math.PI);
      for (double delay = phase / w; delay < most; delay += 2 * Math.PI / w) {
        delays.add(delay);
      }
    }
    return delays;
  }

  /** Target cells x, infected cells y, and immune cells z that respond after the delay p. */
  static Case immuneResponse(double beta, double death, double c, double b, double most) {
    double y = b / c;
    double loss = 0.16 + beta * y;
    double x = 160 / loss;
    double killing = beta * x - death;
    UnaryOperator<Complex> cells = s -> s.multiply(s.add(loss)).add(beta * beta * x * y);
    List<Double> delays =
        criticalDelays(
            s -> cells.apply(s).multiply(s.add(b)),
            s -> s.add(loss).multiply(killing).subtract(cells.apply(s)).multiply(b),
            killing > 0 ? most : 0);
    // Without immune cells, a few would go as s + b - c y exp(-s p) = 0.
    double unchecked = 160 / death - 0.16 / beta;
    delays.addAll(criticalDelays(s -> s.add(b), s -> new Complex(-c * unchecked), most));
    Model model =
        model("immune response", "x y z", "beta", beta, "death", death, "c", c, "b", b)
            .infected("y")
            .delay("d", "fixed(p)")
            .inflow("x", "160 - 0.16 * x")
            .infection("x", "y", "beta * x * y")
            .outflow("y", "death * y + 0.2 * y * z")
            .inflow("z", "c * lag(y * z, d)")
            .outflow("z", "b * z")
            .build();
    return new Case(model, null, most, delays.stream().map(p -> new Known(HOPF, p)).toList());
  }

  private Case delayedImmuneResponse() {
    return immuneResponse(draw(0.002, 0.0022), draw(1.6, 1.85), draw(0.05, 0.2), draw(0.3, 1), 15);
  }

  /** Nicholson's blowflies, with deaths during the delay: waves come, and go again. */
  private Case blowflies() {
    double births = Math.exp(draw(2.5, 4));
    double deaths = draw(0.1, 0.6);
    double extinction = Math.log(births) / deaths;
    expect(TRANSCRITICAL, extinction);
    for (int turns = 0; turns < 50; turns++) {
      int whole = turns;
      // The equation is s + 1 + gain exp(-s p) = 0.
      DoubleUnaryOperator phase =
          p -> {
            double gain = Math.log(births) - deaths * p - 1;
            return p * Math.sqrt(gain * gain - 1) - Math.acos(-1 / gain) - 2 * Math.PI * whole;
          };
      List<Double> delays = signChanges(phase, 1e-2, extinction - 2 / deaths);
      delays.forEach(p -> expect(HOPF, p));
      turns = delays.isEmpty() ? 50 : turns;
    }
    Model model =
        model("blowflies", "X", "births", births, "deaths", deaths, "size", draw(1, 1e5))
            .delay("d", "fixed(p)")
            .inflow("X", "births * exp(-deaths * p) * lag(X * exp(-X / size), d)")
            .outflow("X", "X")
            .build();
    return new Case(model, null, 3 * extinction, known);
  }

  /** A predator whose prey crowd one another after a delay: roots cross in both directions. */
  private Case stabilitySwitches() {
    double now = draw(0.02, 0.3);
    double late = now * draw(1.02, 3);
    double death = draw(0.3, 3);
    criticalDelays(s -> s.multiply(s.add(now)).add(death), s -> s.multiply(late), 15)
        .forEach(p -> expect(HOPF, p));
    // Without predators, s + rate (now + late exp(-s p)) = 0.
    double rate = (1 + now + late) / (now + late);
    criticalDelays(s -> s.add(rate * now), s -> new Complex(rate * late), 15)
        .forEach(p -> expect(HOPF, p));
    Model model =
        model("switches", "X Y", "now", now, "late", late, "death", death)
            .delay("d", "fixed(p)")
            .inflow("X", "X * (1 + now * (1 - X) + late * (1 - lag(X, d)) - Y)")
            .inflow("Y", "death * Y * (X - 1)")
            .build();
    return new Case(model, null, 15, known);
  }

  /** Rosenzweig and MacArthur's model along the carrying capacity. */
  private Case predator() {
    double half = draw(0.1, 1e4);
    double death = draw(0.01, 0.9);
    double prey = half * death / (1 - death);
    expect(TRANSCRITICAL, prey);
    expect(HOPF, half + 2 * prey);
    Model model =
        model("predator", "X Y", "half", half, "death", death, "r", draw(0.1, 10))
            .inflow("X", "r * X * (1 - X / (p + half / 1000))")
            .flow("X", "Y", "X * Y / (half + X)")
            .outflow("Y", "death * Y")
            .build();
    known.replaceAll(at -> new Known(at.kind, at.value - half / 1000));
    return new Case(model, null, 100 * (half + prey), known);
  }

  /** Strain A, with the rate p, also takes over the hosts of strain B at the rate taking. */
  private Case twoStrains() {
    double b = draw(1.2, 5);
    double taking = draw(0.01, 3);
    expect(TRANSCRITICAL, 1);
    // A invades B alone where p / b + taking (1 - 1 / b) = 1, and B invades A alone likewise.
    expect(TRANSCRITICAL, b - taking * (b - 1));
    expect(TRANSCRITICAL, (b + taking) / (1 + taking));
    Model model =
        model("two strains", "S A B", "b", b, "taking", taking)
            .infected("A", "B")
            .infection("S", "A", "p * S * A")
            .infection("S", "B", "b * S * B")
            .infection("B", "A", "taking * A * B")
            .flow("A", "S", "A")
            .flow("B", "S", "B")
            .build();
    return new Case(model, model.state().with("S", 1), 100, known);
  }

  /** Mosquitoes with larvae enter as they lay more eggs, p, and then the disease does. */
  private Case mosquitoes() {
    double room = draw(1e3, 1e6);
    double maturing = draw(0.03, 0.3);
    double needed = draw(0.01, 0.9);
    double least = 0.1 * (maturing + 0.25) / maturing;
    expect(TRANSCRITICAL, least);
    expect(TRANSCRITICAL, least / (1 - needed));
    double bite = 0.5 / (needed * room * maturing / 0.1);
    Model model =
        model("mosquitoes", "H I A M", "room", room, "maturing", maturing, "bite", bite)
            .infected("I")
            .inflow("H", "10000 - H")
            .inflow("A", "p * M * (1 - A / room)")
            .flow("A", "M", "maturing * A")
            .outflow("A", "0.25 * A")
            .outflow("M", "0.1 * M")
            .infection("H", "I", "bite * M * I * H / 10000")
            .outflow("I", "0.5 * I")
            .build();
    return new Case(model, null, 100, known);
  }

  /** The share x who vaccinate grows by imitation once the risk p I outweighs the cost. */
  private Case imitation() {
    double mu = draw(5e-5, 0.02);
    double r0 = draw(1.5, 15);
    double speed = mu * draw(0.1, 15);
    double leaving = 0.1 + mu;
    double most = mu * (1 - 1 / r0) / leaving;
    expect(TRANSCRITICAL, 1 / most);
    scan(
        i -> {
          double x = (most - i) * leaving / mu;
          double force = r0 * leaving * i;
          double last = mu * force * speed * x * (1 - x) / i;
          return new OnCurve(1 / i, (mu + force) * force * leaving - last, force * leaving);
        },
        most / 1e3,
        most);
    Model model =
        model("imitation", "S I x", "mu", mu, "beta", r0 * leaving, "speed", speed)
            .infected("I")
            .inflow("S", "mu * (1 - x)")
            .infection("S", "I", "beta * S * I")
            .outflow("S", "mu * S")
            .outflow("I", "(0.1 + mu) * I")
            .inflow("x", "speed * x * (1 - x) * (p * I - 1)")
            .build();
    return new Case(model, null, 100 / most, known);
  }

  /** Singles S form pairs P, so that S + I + 2 P is conserved, and C counts the cases. */
  private Case weightedTotalAndCounter() {
    double size = draw(1, 1e6);
    double pairing = draw(0.1, 10);
    expect(TRANSCRITICAL, 0.2 * (1 + pairing) / size);
    Model model =
        model("pairs", "S I P C", "pairing", pairing)
            .infected("I")
            .infection("S", "I", "p * S * I")
            .flow("I", "S", "0.2 * I")
            .outflow("S", "pairing * S")
            .inflow("P", "pairing * S / 2")
            .outflow("P", "P")
            .inflow("S", "2 * P")
            .inflow("C", "p * S * I")
            .build();
    State state = model.state().with("S", 0.99 * size).with("I", 0.01 * size);
    return new Case(model, state, 1e3 / size, known);
  }
}
