package epigraph.internal.threshold;

import epigraph.internal.Text;
import epigraph.internal.Warnings;
import epigraph.internal.compile.CompiledFlow;
import epigraph.internal.expression.Compartment;
import epigraph.internal.expression.GenericValue;
import epigraph.internal.linear.DisjointSets;
import epigraph.internal.linear.Sparse;
import epigraph.internal.model.FlowKind;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.steady.SteadyPoint;
import epigraph.internal.steady.SteadyRates;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The species of a model: the sets of compartments between which flows move individuals, each with
 * some that can be infected. Hosts and vectors must not be added up, or vaccinated alike.
 *
 * <p>A vector is infected only by other species, and is told from its host by a far shorter life,
 * or else by never recovering where the host does. All other compartments count as the hosts'.
 */
public final class Species {
  /** Lifetimes this far apart are not those of two kinds of people, such as men and women. */
  private static final double SHORTER_LIFE = 5;

  private static final GenericValue GENERIC = new GenericValue(0);

  private final ResolvedModel model;
  private final List<Set<Compartment>> all;
  private final Set<Compartment> vectors = new HashSet<>();

  /** With the death rates at a state. */
  public Species(SteadyRates steady, double[] state) {
    model = steady.model();
    DisjointSets linked = new DisjointSets(model.size());
    model.transitions().stream()
        .filter(flow -> flow.from() != null && flow.to() != null)
        .forEach(flow -> linked.join(flow.from().offset(), flow.to().offset()));
    all =
        model.compartments().stream()
            .collect(
                Collectors.groupingBy(
                    c -> linked.root(c.offset()),
                    LinkedHashMap::new,
                    Collectors.<Compartment, Set<Compartment>>toCollection(LinkedHashSet::new)))
            .values()
            .stream()
            .filter(species -> species.stream().anyMatch(model::isSusceptible))
            .toList();
    if (all.size() > 1) {
      SteadyPoint point = steady.at(steady.withoutInfected(state));
      for (Set<Compartment> species : all) {
        if (!infectsItself(species)
            && all.stream().anyMatch(host -> host != species && carries(species, host, point))) {
          vectors.addAll(species);
        }
      }
    }
  }

  private boolean infectsItself(Set<Compartment> species) {
    return model.transitions(FlowKind.INFECTION).stream()
        .anyMatch(
            flow ->
                species.contains(flow.from())
                    && !GENERIC.vanishes(flow.rate(), c -> c.infected() && !species.contains(c)));
  }

  private boolean carries(Set<Compartment> vector, Set<Compartment> host, SteadyPoint point) {
    double vectorDeaths = deathRate(vector, point);
    double hostDeaths = deathRate(host, point);
    return vectorDeaths > SHORTER_LIFE * hostDeaths
        || hostDeaths <= SHORTER_LIFE * vectorDeaths && recovers(host) && !recovers(vector);
  }

  private boolean recovers(Set<Compartment> species) {
    return model.transitions().stream()
        .anyMatch(
            flow ->
                species.contains(flow.from())
                    && flow.from().infected()
                    && flow.to() != null
                    && !flow.to().infected());
  }

  /**
   * The least per-capita rate at which its susceptible leave the species, as outflows or net
   * inflows give it.
   */
  private double deathRate(Set<Compartment> species, SteadyPoint point) {
    double least = Double.POSITIVE_INFINITY;
    for (Compartment c : species.stream().filter(model::isSusceptible).toList()) {
      double[] rates = new double[c.size()];
      for (CompiledFlow flow : point.steady().compiled().flows()) {
        boolean leaves = flow.from() == c && flow.to() == null;
        if (leaves || flow.to() == c && flow.from() == null) {
          int first = leaves ? flow.out() : flow.in();
          Sparse slopes = point.gradients(IntStream.range(first, first + c.size()).toArray());
          Arrays.setAll(
              rates,
              k -> rates[k] + Math.max(0, (leaves ? 1 : -1) * slopes.get(k, c.offset() + k)));
        }
      }
      least = Math.min(least, Arrays.stream(rates).min().orElseThrow());
    }
    return least;
  }

  /**
   * The test for a host's compartment. Where there are several species, it raises what was decided.
   */
  public Predicate<Compartment> hosts(String call) {
    if (all.size() > 1) {
      String example =
          (vectors.isEmpty() ? all.get(0) : vectors)
              .stream()
                  .filter(model::isSusceptible)
                  .map(Compartment::name)
                  .sorted()
                  .findFirst()
                  .orElseThrow();
      String decision =
          vectors.isEmpty()
              ? "The model has %s populations that no flow joins, and they are taken together."
                  .formatted(all.size())
              : Text.list(
                      model.compartments().stream()
                          .filter(vectors::contains)
                          .map(Compartment::name)
                          .toList())
                  + " are taken to be vectors, and are left out.";
      Warnings.raise(
          "species in " + call,
          "%s For one population alone, name a compartment of it, as in %s(\"%s\")."
              .formatted(decision, call, example));
    }
    return c -> !vectors.contains(c);
  }

  /** The species of a compartment, if the name is one that belongs to any. */
  public Optional<Set<Compartment>> named(String compartment) {
    return all.stream()
        .filter(species -> species.stream().anyMatch(c -> c.name().equals(compartment)))
        .findFirst();
  }
}
