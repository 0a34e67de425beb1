package epigraph.internal.equilibrium;

import epigraph.error.EpigraphException;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.steady.ConservedTotals;
import epigraph.internal.steady.EquilibriumEquations;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import epigraph.internal.threshold.NextGenerationOperator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds a model's equilibria by Newton's method from several starts, and from the end of a long run
 * where that fails. What it returns has converged; it cannot prove that there are no others.
 */
public final class EquilibriumSearch {
  private static final double[] FIRST_PREVALENCES = {0.1, 1e-4};
  private static final double[] PREVALENCES = {0.9, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4, 1e-6, 1e-8};
  private static final int MOST_STRAINS = 16;

  private final SteadyRates steady;
  private final double[] given;
  private EquilibriumEquations balance;
  private double[] diseaseFree;
  private boolean restless;
  private NextGenerationOperator invasion;

  /** With the totals of a state, which may be null if the model conserves none. */
  public EquilibriumSearch(SteadyRates steady, double[] state) {
    this.steady = steady;
    given = state;
  }

  /** The equations that every equilibrium with the given totals solves. */
  public EquilibriumEquations balance() {
    if (balance == null) {
      balance =
          EquilibriumEquations.of(
              steady, steady.variables(i -> true), given == null ? uninfected() : given);
    }
    return balance;
  }

  /** The linearised infection at the disease-free state. */
  public NextGenerationOperator invasion() {
    if (invasion == null) {
      invasion = new NextGenerationOperator(steady, uninfected());
    }
    return invasion;
  }

  /** The disease-free equilibrium. */
  public double[] diseaseFree() {
    int imported = imported();
    if (restless) {
      throw DiseaseFreeSearch.restless();
    }
    if (imported >= 0) {
      throw new EpigraphException(
          "There is no disease-free state: "
              + steady.model().label(imported)
              + " fills even when no one is infected. Set that inflow to zero.");
    }
    return uninfected().clone();
  }

  private int imported() {
    double[] rates = steady.at(uninfected()).finite().rates();
    int[] filling = Vectors.where(rates.length, i -> steady.isInfected(i) && rates[i] != 0);
    return filling.length == 0 ? -1 : filling[0];
  }

  /** The disease-free state; or, if the given state has none, that state without its infected. */
  private double[] uninfected() {
    if (diseaseFree == null) {
      diseaseFree =
          given == null ? DiseaseFreeSearch.open(steady) : DiseaseFreeSearch.near(balance(), given);
      restless = diseaseFree == null;
      diseaseFree = restless ? steady.withoutInfected(given) : diseaseFree;
    }
    return diseaseFree;
  }

  /** The size of the population, or 1 for a model that counts only the infected. */
  private double population() {
    double size = Math.max(Vectors.sum(uninfected()), given == null ? 0 : Vectors.sum(given));
    return size > 0 ? size : 1;
  }

  /** The endemic equilibrium that infection reaches, or the largest if R0 is at most 1; or null. */
  public double[] endemic() {
    double[] first = firstEndemic();
    double[] second = first == null ? null : colonised(first);
    return second == null ? first : second;
  }

  /**
   * The equilibrium once empty variables that can multiply, as immune cells do, have done so; or
   * null.
   */
  private double[] colonised(double[] y) {
    int[] vacant = DiseaseFreeSearch.vacant(steady, y);
    double[] start = y.clone();
    Arrays.stream(vacant).forEach(i -> start[i] = 1e-3 * prevalence(y));
    return vacant.length == 0 ? null : afterRun(start);
  }

  private double[] afterRun(double[] start) {
    double[] y = start;
    for (int run = 0; run < DiseaseFreeSearch.HORIZONS.length && y != null; run++) {
      double[] before = y;
      y = DiseaseFreeSearch.settle(steady, before, DiseaseFreeSearch.HORIZONS[run]);
      double[] found = y == null ? null : polish(before, y);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  /**
   * At R0 = 1, and where everyone dies out, the rates vanish to rounding beside the disease-free
   * state.
   */
  private boolean isEndemic(double[] y) {
    return y != null
        && prevalence(y) > 1e-14 * Math.max(Vectors.norm(y), population())
        && staysFree(y);
  }

  private double[] firstEndemic() {
    if (invasion().radius() <= 1 && imported() < 0) {
      List<double[]> found = search(List.of(everywhere()));
      return found.isEmpty() ? null : found.get(found.size() - 1);
    }
    boolean[] support = invaded();
    for (double prevalence : FIRST_PREVALENCES) {
      double[] found = Newton.solve(balance(), guess(support, prevalence), Newton.PATIENT);
      if (isEndemic(found)) {
        return found;
      }
    }
    List<double[]> found = new ArrayList<>();
    keep(found, afterRun(guess(support, FIRST_PREVALENCES[0])));
    found = found.isEmpty() ? search(List.of(support)) : found;
    return found.isEmpty() ? null : found.get(found.size() - 1);
  }

  /** Newton's method from the end of a run, with and then without the infected that are fading. */
  private double[] polish(double[] before, double[] after) {
    double[] lasting = after.clone();
    for (int i = 0; i < after.length; i++) {
      lasting[i] = steady.isInfected(i) && after[i] < 1e-9 * before[i] ? 0 : after[i];
    }
    for (double[] start : List.of(after, lasting)) {
      double[] found =
          prevalence(start) > 0 ? Newton.solve(balance(), start, Newton.PATIENT) : null;
      if (isEndemic(found)) {
        return found;
      }
    }
    return null;
  }

  /** Whether the infected variables that were held at zero do stay there. */
  private boolean staysFree(double[] y) {
    SteadyPoint point = steady.at(y);
    double[] rates = point.rates();
    double noise = 1e-14 * Vectors.norm(point.grossFlows());
    return Vectors.where(y.length, i -> steady.isInfected(i) && y[i] == 0 && rates[i] > noise)
            .length
        == 0;
  }

  /** All that were found, by rising number of infected. */
  public List<double[]> all() {
    List<boolean[]> supports = new ArrayList<>(List.of(everywhere()));
    for (var strain : invasion().strains().stream().limit(MOST_STRAINS).toList()) {
      boolean[] support = invasion.downstream(strain.members());
      if (supports.stream().noneMatch(other -> Arrays.equals(support, other))) {
        supports.add(support);
      }
    }
    List<double[]> found = search(supports);
    if (invasion.radius() > 1 || imported() >= 0) {
      keep(found, firstEndemic());
    }
    List.copyOf(found).forEach(y -> keep(found, colonised(y)));
    if (imported() < 0 && !restless) {
      found.add(0, diseaseFree());
    }
    return found;
  }

  private List<double[]> search(List<boolean[]> supports) {
    List<double[]> found = new ArrayList<>();
    for (boolean[] support : supports) {
      for (double prevalence : PREVALENCES) {
        keep(found, Newton.solve(balance(), guess(support, prevalence), Newton.PATIENT / 2));
      }
    }
    return found;
  }

  private void keep(List<double[]> found, double[] y) {
    if (isEndemic(y) && found.stream().noneMatch(other -> isSame(y, other))) {
      found.add(y);
      found.sort(Comparator.comparingDouble(this::prevalence));
    }
  }

  private boolean isSame(double[] a, double[] b) {
    double scale = prevalence(a);
    return Arrays.stream(invasion.variables()).allMatch(i -> Math.abs(a[i] - b[i]) <= 1e-6 * scale);
  }

  private double prevalence(double[] y) {
    return Vectors.sum(Vectors.select(y, invasion().variables()));
  }

  private boolean[] everywhere() {
    boolean[] all = new boolean[invasion().variables().length];
    Arrays.fill(all, true);
    return all;
  }

  /** The infected variables that some set with a reproduction number above 1 reaches. */
  private boolean[] invaded() {
    IntStream.Builder seeds = IntStream.builder();
    invasion.strains().stream().filter(s -> s.radius() > 1).forEach(s -> seeds.add(s.members()[0]));
    int[] from = seeds.build().toArray();
    return from.length == 0 || imported() >= 0 ? everywhere() : invasion.downstream(from);
  }

  /** A state with this share infected, spread over the stages as by a steady flow of new cases. */
  private double[] guess(boolean[] support, double prevalence) {
    int[] variables = invasion.variables();
    Sparse f = invasion.f();
    double[] rates = steady.at(uninfected()).rates();
    double[] entering = new double[variables.length];
    for (int i = 0; i < entering.length; i++) {
      for (int q = f.start()[i]; support[i] && q < f.start()[i + 1]; q++) {
        entering[i] += Double.isFinite(f.value()[q]) ? f.value()[q] : 1;
      }
      entering[i] += rates[variables[i]];
    }
    if (Vectors.sum(entering) == 0) {
      Arrays.setAll(entering, i -> support[i] ? 1 : 0);
    }
    double[] stay = invasion.stay(entering);
    double[] y = uninfected().clone();
    double scale = prevalence * population() / Vectors.sum(stay);
    Vectors.add(y, y.length, -prevalence, diseaseFree);
    for (int i = 0; i < variables.length; i++) {
      y[variables[i]] = scale * stay[i];
    }
    // Those whom a lag holds are fixed by a total, and not by any flow at rest.
    for (ConservedTotals.Total total : balance().totals()) {
      boolean held = steady.isInfected(total.row()) && total.inputs().length > 0;
      y[total.row()] =
          held && y[total.row()] == 0 ? 0.1 * prevalence * population() : y[total.row()];
    }
    return y;
  }
}
