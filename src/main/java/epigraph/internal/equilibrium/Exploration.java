package epigraph.internal.equilibrium;

import epigraph.internal.Interrupts;
import epigraph.internal.linear.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Looks for all the equilibria of an {@link EquilibriumSet}, in five ways that cover one another's
 * gaps.
 *
 * <ul>
 *   <li>Newton's method on each {@link Supports support}, from few infected and from many.
 *   <li>{@link DeflatedNewton} from seeded random starts.
 *   <li>A {@link PrevalenceScan} of the whole, of each support that has an equilibrium with
 *       disease, and from each saddle without disease that can be invaded.
 *   <li>Long runs from the reference state, and from one with everything present.
 *   <li>Long runs out of each unstable equilibrium, along its {@link UnstableDirections}.
 * </ul>
 *
 * <p>Each new equilibrium brings new supports: its own with one absent set added. The search ends
 * when none is left. It cannot prove that it has found all.
 */
final class Exploration {
  /**
   * Up to so many variables all five ways are cheap. Beyond, runs are made only if they must be.
   */
  private static final int SMALL = 60;

  /** The supports that are searched. Unlinked groups have two to the power of their number. */
  private static final int MOST_SUPPORTS = 64;

  /** The same for a large model. */
  private static final int MOST_LARGE_SUPPORTS = 16;

  /** The shares of newcomers in the first guesses: dense where incidence saturates. */
  private static final double[] SHARES = {0.9, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4, 1e-6, 1e-8};

  /** Random starts on each support. Empirical. */
  private static final int RANDOM_STARTS = 12;

  /** A random start has each variable up to so many decades below its scale. Empirical. */
  private static final double DECADES = 4;

  /**
   * The scales of random starts, in turn, over the largest size seen: it may be far from the truth.
   */
  private static final double[] SCALES = {2, 2, 1e3, 2, 2, 1e7};

  /** More than any population of hosts. */
  private static final double LARGEST_POPULATION = 1e12;

  /** An invasion begins with this share of the population, which is small enough to be linear. */
  private static final double SEED = 1e-6;

  /**
   * A run leaves a saddle from this relative distance: short of any other equilibrium, as a rule.
   */
  private static final double PUSH = 1e-3;

  private final EquilibriumSet set;
  private final Supports supports;
  private final FirstGuess firstGuess;
  private final boolean small;
  private final Set<BitSet> searched = new HashSet<>();
  private final Deque<Runnable> queue = new ArrayDeque<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private int widened;
  private boolean cut;

  Exploration(EquilibriumSet set, FirstGuess firstGuess) {
    this.set = set;
    this.firstGuess = firstGuess;
    supports = set.supports();
    small = set.domain().cardinality() <= SMALL;
  }

  /** Searches, and says whether every support was searched. */
  boolean complete() {
    plan(set.domain(), set.reference());
    plan(supports.closure(supports.of(set.reference())), set.reference());
    if (small) {
      plan(supports.closure(new BitSet()), set.reference());
    }
    set.solveFrom(set.reference());
    // Newton's steps are relative, so they never end at a state that is zero in every variable.
    set.solveFrom(new double[set.reference().length]);
    searchSupports();
    for (double[] start :
        List.of(set.reference(), firstGuess.of(set.reference(), set.domain(), SHARES[1]))) {
      if (mayRun()) {
        set.runFrom(set.withTotals(start));
      }
    }
    for (int next = 0; next < Math.min(MOST_SUPPORTS, set.found().size()) && mayRun(); next++) {
      leave(set.found().get(next));
      searchSupports();
    }
    if (small) {
      Map<BitSet, double[]> starts = new LinkedHashMap<>();
      set.found().stream()
          .filter(Equilibrium::isEndemic)
          .forEach(e -> starts.putIfAbsent(e.support(), e.y()));
      starts.putIfAbsent(
          set.domain(), set.withTotals(firstGuess.of(set.reference(), set.domain(), SEED)));
      starts.forEach(this::scan);
      List.copyOf(set.found()).forEach(this::invadeSaddle);
      searchSupports();
    }
    return !cut;
  }

  /**
   * Follows the disease from a state without it that it can invade. If that state is a saddle, runs
   * leave it for another, and miss the equilibrium with disease beside it.
   */
  private void invadeSaddle(Equilibrium e) {
    if (!e.isEndemic() && e.unstable().real() != null && !e.unstable().invaders().isEmpty()) {
      BitSet seeds = (BitSet) e.support().clone();
      e.unstable().invaders().stream().flatMapToInt(Arrays::stream).forEach(seeds::set);
      BitSet support = supports.closure(seeds);
      Arrays.stream(SHARES).forEach(share -> set.solveFrom(firstGuess.of(e.y(), support, share)));
      scan(support, set.withTotals(firstGuess.of(e.y(), support, SEED)));
    }
  }

  private void scan(BitSet support, double[] guess) {
    double population = firstGuess.population();
    // Where only the infected are counted, nothing tells how many there can be.
    double most =
        set.found().stream().anyMatch(e -> Vectors.norm(e.y()) == 0) && support.equals(set.domain())
            ? LARGEST_POPULATION
            : 0;
    double highest =
        set.found().stream()
            .mapToDouble(Equilibrium::infected)
            .reduce(Math.max(most, population), Math::max);
    Interrupts.attempt(
            () ->
                new PrevalenceScan(set.equations(support, guess), supports)
                    .crossings(guess, SHARES[SHARES.length - 1] * population, highest),
            error -> List.<double[]>of())
        .forEach(set::solveFrom);
  }

  private boolean mayRun() {
    return small || set.found().stream().noneMatch(e -> e.unstable().isEmpty());
  }

  private void plan(BitSet closed, double[] base) {
    BitSet support = supports.lasting(closed);
    boolean room = searched.size() < (small ? MOST_SUPPORTS : MOST_LARGE_SUPPORTS);
    cut |= !room && !searched.contains(support);
    if (room && searched.add(support)) {
      queue.add(() -> search(support, base));
    }
  }

  private void planWith(BitSet support, int[] newcomers, double[] base) {
    BitSet seeds = (BitSet) support.clone();
    Arrays.stream(newcomers).forEach(seeds::set);
    if (!cut) {
      plan(supports.closure(seeds), base);
    }
  }

  private void searchSupports() {
    while (widened < set.found().size() || !queue.isEmpty()) {
      if (widened < set.found().size()) {
        Equilibrium e = set.found().get(widened++);
        // The support that all invaders reach together is the likeliest to be stable, so it comes
        // first.
        planWith(
            e.support(),
            e.unstable().invaders().stream().flatMapToInt(Arrays::stream).toArray(),
            e.y());
        e.unstable().absent().forEach(newcomers -> planWith(e.support(), newcomers, e.y()));
      } else {
        queue.remove().run();
      }
    }
  }

  private void search(BitSet support, double[] base) {
    Set<List<Double>> tried = new HashSet<>();
    for (double share : SHARES) {
      double[] guess = firstGuess.of(base, support, share);
      if (tried.add(Arrays.stream(guess).boxed().toList())) {
        set.solveFrom(guess);
      }
    }
    if (!small || support.isEmpty() || set.conservesMore(support)) {
      return;
    }
    for (int start = 0; start < RANDOM_STARTS; start++) {
      deflate(support, SCALES[start % SCALES.length]);
    }
    if (set.totals().isEmpty() && known(support).isEmpty()) {
      // What cannot rest alone may rest with others, as prey that only its predator checks.
      set.domain().stream()
          .filter(i -> !support.get(i))
          .forEach(i -> planWith(support, new int[] {i}, base));
    }
  }

  private List<double[]> known(BitSet support) {
    return set.found().stream()
        .filter(e -> e.support().equals(support))
        .map(Equilibrium::y)
        .toList();
  }

  /** The largest value that a variable has been seen at, or else that any has, or else 1. */
  private double[] sizes() {
    double[] sizes = new double[set.reference().length];
    Stream.concat(Stream.of(set.reference()), set.found().stream().map(Equilibrium::y))
        .forEach(
            y -> set.domain().stream().forEach(i -> sizes[i] = Math.max(sizes[i], Math.abs(y[i]))));
    double largest = Vectors.norm(sizes);
    return Arrays.stream(sizes).map(size -> size > 0 ? size : largest > 0 ? largest : 1).toArray();
  }

  private void deflate(BitSet support, double scale) {
    double[] sizes = sizes();
    double[] y = new double[sizes.length];
    for (int i : support.stream().toArray()) {
      double sign = supports.isSigned(i) && random.nextBoolean() ? -1 : 1;
      y[i] = sign * scale * sizes[i] * Math.pow(10, -DECADES * Math.pow(random.nextDouble(), 2));
    }
    double[] near =
        Interrupts.attempt(
            () -> {
              double[] start = set.withTotals(y);
              return DeflatedNewton.solve(
                  set.equations(support, start), supports, start, known(support));
            },
            error -> null);
    if (near != null) {
      set.solveFrom(near);
    }
  }

  /** Runs out of an equilibrium in each of the ways in which it is unstable. */
  private void leave(Equilibrium e) {
    double[] sizes = sizes();
    List<int[]> invaders = e.unstable().invaders();
    for (int[] newcomers :
        small ? invaders : List.of(invaders.stream().flatMapToInt(Arrays::stream).toArray())) {
      double[] start = e.y().clone();
      Arrays.stream(newcomers).forEach(i -> start[i] = SEED * sizes[i]);
      if (newcomers.length > 0) {
        set.runFrom(set.withTotals(start));
      }
    }
    double[] direction = e.unstable().real();
    if (direction != null) {
      double length =
          e.support().stream()
              .mapToDouble(
                  i -> Math.abs(direction[i]) / (supports.isSigned(i) ? sizes[i] : e.y()[i]))
              .max()
              .orElseThrow();
      for (double side : new double[] {PUSH, -PUSH}) {
        double[] start = e.y().clone();
        Vectors.add(start, start.length, side / length, direction);
        set.runFrom(start);
      }
    }
  }
}
