package epigraph.internal.continuation;

import epigraph.internal.Interrupts;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * Steps from one branch to another that meets it.
 *
 * <p>Source: branch switching (Keller, 1977). It steps off along the null vector of the Jacobian,
 * and corrects in a plane that is parallel to the old branch, and so cannot lead back to it.
 *
 * <p>Stopping rule: a step has led to an equilibrium nearby, or the shortest has failed.
 *
 * <p>Cost: a few sparse LU factorisations and corrections.
 */
final class BranchSwitch {
  /** Lengths of the step, longest first: a shorter one suits a branch that bends at once. */
  private static final double[] INVASION_STEPS = {2e-5, 2e-7, 2e-9};

  /** Where nobody invades the equations are singular at the point, so the step must be longer. */
  private static final double[] CROSSING_STEPS = {2e-3, 1e-4};

  /** An equilibrium further off than this may belong to a branch that does not meet. Empirical. */
  private static final double NEARBY = 1e-2;

  /** Populations that run out within this length vanish together at a branch's end. */
  private static final double VANISHING = 10 * ArclengthContinuation.MARGIN;

  /** The relative shift of inverse iteration: it makes a singular matrix just invertible. */
  private static final double SHIFT = 1e-10;

  /** With so small a shift one pass finds the eigenvector; the others show which entries last. */
  private static final int INVERSE_ITERATIONS = 3;

  /** Keeps a divisor above zero, and is far below any real size. */
  private static final double TINY = 1e-100;

  /** An equilibrium, and a direction that is not at right angles to its branch. */
  record Seed(double[] x, double[] normal) {}

  private final ArclengthContinuation branch;
  private final ParameterRange range;
  private final Support support;
  private final double[] x;
  private final double[] tangent;
  private final SteadyRates steady;
  private final int n;

  /** At a point of a branch. */
  BranchSwitch(ArclengthContinuation branch, ArclengthContinuation.OrientedPoint point) {
    this.branch = branch;
    range = branch.problem().range();
    support = branch.problem().support();
    x = point.x();
    tangent = point.tangent();
    n = x.length - 1;
    steady = range.models().apply(x[n]);
  }

  /** Seeds of the branches that cross at a transcritical point; none if none can be reached. */
  List<Seed> crossing() {
    List<Seed> seeds = new ArrayList<>();
    seeds.add(stepOff(invasion(steady::isInfected), INVASION_STEPS));
    seeds.add(stepOff(invasion(i -> !steady.isInfected(i)), INVASION_STEPS));
    seeds.removeIf(Objects::isNull);
    if (!seeds.isEmpty()) {
      return seeds;
    }
    return bothWays(across());
  }

  /** Beside the turn of a pitchfork's arms, seeds of its stem. */
  List<Seed> stem() {
    return bothWays(EquilibriumProblem.point(new double[n], 1));
  }

  private List<Seed> bothWays(double[] direction) {
    return Stream.of(direction, Arrays.stream(direction).map(d -> -d).toArray())
        .map(way -> stepOff(way, CROSSING_STEPS))
        .filter(Objects::nonNull)
        .toList();
  }

  /** At an end of the branch, a seed of the one without the populations that run out; or none. */
  List<Seed> remaining() {
    double[] guess = x.clone();
    double reach = VANISHING / branch.coarseLength(x, tangent);
    for (int i = 0; i < n; i++) {
      guess[i] = support.isPresent(i) && x[i] < reach * Math.abs(tangent[i]) ? 0 : x[i];
    }
    double[] normal = EquilibriumProblem.point(new double[n], 1);
    Seed seed = support.matches(guess) || range.endsAt(x[n]) ? null : corrected(guess, normal);
    return seed == null ? List.of() : List.of(seed);
  }

  /** The proportions in which those absent populations that pass a test would fill. */
  private double[] invasion(IntPredicate test) {
    int[] empty = Vectors.where(n, i -> support.isAbsent(i) && test.test(i));
    Sparse jacobian = steady.at(EquilibriumProblem.state(x)).jacobian();
    return Arrays.stream(nullVector(jacobian, empty)).map(Math::abs).toArray();
  }

  /** Where nobody invades: the part of the null vector that is at right angles to the branch. */
  private double[] across() {
    double[] direction = nullVector(branch.problem().jacobian(x), branch.problem().unknowns());
    double[] normal = branch.planeNormal(x, tangent);
    double along =
        EquilibriumProblem.dot(normal, direction) / EquilibriumProblem.dot(normal, tangent);
    Vectors.add(direction, n + 1, -along, tangent);
    return direction;
  }

  /** The null vector of a matrix's block in some variables, by inverse iteration. */
  private double[] nullVector(Sparse matrix, int[] variables) {
    double[] direction = new double[n + 1];
    if (variables.length == 0) {
      return direction;
    }
    Sparse block = matrix.select(variables, variables);
    Sparse.Builder shifted = new Sparse.Builder(variables.length, variables.length);
    for (int v = 0; v < variables.length; v++) {
      shifted.addRow(block, v, -1);
      shifted.add(v, SHIFT * Math.abs(block.get(v, v)) + TINY);
      shifted.endRow();
    }
    Lu lu = Lu.of(shifted.build(), null);
    // Unequal entries, since the null vector may be the difference of two equal groups.
    double[] iterate = new double[variables.length];
    Arrays.setAll(iterate, v -> 1 + 1.0 / (v + 1));
    for (int pass = 0; pass < INVERSE_ITERATIONS && !lu.singular(); pass++) {
      double[] next = lu.solve(iterate.clone());
      double largest = Vectors.norm(next);
      for (int v = 0; v < variables.length; v++) {
        double share = next[v] / largest;
        // An entry that still shrinks in the last pass is no part of the null vector.
        direction[variables[v]] = Math.abs(share) > Math.abs(iterate[v]) / 2 ? share : 0;
        iterate[v] = share;
      }
    }
    return direction;
  }

  /** The seed that a step in a direction leads to, or null. */
  private Seed stepOff(double[] direction, double[] steps) {
    double length = branch.coarseLength(x, direction);
    Seed seed = null;
    for (int d = 0; d < steps.length && length > 0 && seed == null; d++) {
      double[] guess = x.clone();
      Vectors.add(guess, n + 1, steps[d] / length, direction);
      fillDownstream(guess);
      seed = corrected(guess, branch.planeNormal(x, direction));
    }
    return seed;
  }

  /** Gives each empty variable that the newcomers flow into about as many as it will hold. */
  private void fillDownstream(double[] guess) {
    boolean[] signed = steady.model().mark(Compartment::signed);
    int[] filling;
    do {
      SteadyPoint point = steady.at(EquilibriumProblem.state(guess));
      double[] rates = point.rates();
      filling =
          steady.variables(i -> !signed[i] && guess[i] == 0 && rates[i] > 0).stream().toArray();
      for (int i : filling) {
        double leaving = -point.jacobian().get(i, i);
        guess[i] = Math.max(TINY, leaving > 0 ? rates[i] / leaving : rates[i]);
      }
    } while (filling.length > 0);
  }

  private Seed corrected(double[] guess, double[] normal) {
    EquilibriumProblem problem =
        Interrupts.attempt(() -> new EquilibriumProblem(range, guess), error -> null);
    double[] found = problem == null ? null : problem.correct(guess, normal);
    boolean meets =
        found != null
            && !problem.isNegative(found)
            && Math.abs(found[n] - x[n]) < NEARBY * Math.max(Math.abs(x[n]), range.width());
    return meets ? new Seed(found, normal) : null;
  }
}
