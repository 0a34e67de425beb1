package epigraph.hunt;

import epigraph.hunt.Spec.Trait;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The random choices from which a family writes one model. Every model may use the recovery rate
 * gamma, the death rate mu and the population K, and has its transmission in the number beta.
 */
final class Draw {
  final Spec spec = new Spec();
  final double gamma;
  final double mu;
  final double people;

  /** The R0 to aim at. */
  final double target;

  private final SplittableRandom random;
  private double[] sizes;

  Draw(long seed) {
    random = new SplittableRandom(seed);
    gamma = set("gamma", spread(0.01, 100));
    mu = set("mu", gamma * spread(0.005, 0.3));
    people = set("K", chance(0.2) ? 1 : spread(1, 1e7));
    target = chance(0.3) ? spread(0.5, 2) : spread(0.2, 30);
    sizes = new double[] {people};
    spec.slow = mu;
    spec.fast = gamma * Math.max(1, target);
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  /** A number whose logarithm is uniform. */
  double spread(double low, double high) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  String pick(String... options) {
    return options[random.nextInt(options.length)];
  }

  double set(String name, double value) {
    spec.parameters.put(name, new double[][] {{value}});
    return value;
  }

  double set(String name, double low, double high) {
    return set(name, spread(low, high));
  }

  /** Sets a rate between two multiples of gamma. */
  double rate(String name, double low, double high) {
    double rate = set(name, gamma * spread(low, high));
    spec.slow = Math.min(spec.slow, rate);
    spec.fast = Math.max(spec.fast, rate);
    return rate;
  }

  /** Sets beta so that R0, whose closed form is beta times this factor, meets the target. */
  void r0PerBeta(double factor) {
    set("beta", target / factor);
    spec.r0 = target;
  }

  /** Declares the compartments. A star marks an infected one, and a plus one that only counts. */
  void compartments(String names) {
    for (String marked : names.split(" ")) {
      String name = marked.replaceAll("\\W", "");
      spec.compartments.add(name);
      if (marked.endsWith("*")) {
        spec.infected.add(name);
      } else if (marked.endsWith("+")) {
        spec.counters.add(name);
      }
    }
  }

  /**
   * Splits the model into groups of different sizes. The contact matrix C has the spectral radius
   * 1, so a force of infection from {@link #mix} leaves the R0 of one group as it is.
   */
  void groups(int least) {
    int count = Math.max(least, chance(0.5) ? 1 : 2 + random.nextInt(2));
    if (count == 1) {
      return;
    }
    spec.groups = new ArrayList<>(List.of("a", "b", "c").subList(0, count));
    sizes = each(k -> people * spread(0.1, 1));
    spec.parameters.put("K", new double[][] {sizes});
    double[] perron = each(k -> spread(0.3, 1));
    double[][] contacts = new double[count][];
    for (int k = 0; k < count; k++) {
      double[] row = each(j -> spread(0.03, 1));
      double factor = perron[k] / Arrays.stream(each(j -> row[j] * perron[j])).sum();
      contacts[k] = each(j -> row[j] * factor);
    }
    spec.parameters.put("C", contacts);
  }

  double[] each(IntToDoubleFunction value) {
    return IntStream.range(0, spec.groups.size()).mapToDouble(value).toArray();
  }

  /** A prevalence such as I/N, averaged over the groups that are met. */
  String mix(String prevalence) {
    return spec.groups.size() == 1
        ? prevalence
        : "sum(j, C[k,j]*" + prevalence.replaceAll("\\b([A-Z]\\w*)", "$1[j]") + ")";
  }

  /** Standard or mass-action incidence among the susceptible S. */
  String incidence() {
    return "beta*S*" + mix(pick("I/N", "I/K"));
  }

  void add(String statements, Object... arguments) {
    spec.add(statements.formatted(arguments));
  }

  /** Lets each of these compartments die at a rate per head. */
  void die(String rate, String names) {
    for (String name : names.split(" ")) {
      add("%s ->: %s*%s", name, rate, name);
    }
  }

  /** Starts a compartment at a random multiple of the population. */
  void start(String name, double low, double high) {
    spec.start.put(name, each(k -> sizes[k] * spread(low, high)));
  }

  /** Starts a compartment that is a share. */
  void share(String name, double low, double high) {
    spec.start.put(name, each(k -> spread(low, high)));
  }

  /** Starts with the population K, of whom few or many are infected. */
  void outbreak(String susceptible, String... infected) {
    double[] left = sizes.clone();
    for (String name : infected) {
      start(name, chance(0.5) ? 1e-4 : 0.05, 0.6 / infected.length);
      Arrays.setAll(left, k -> left[k] - spec.start.get(name)[k]);
    }
    spec.start.put(susceptible, left);
  }

  void mark(Trait... traits) {
    spec.traits.addAll(List.of(traits));
  }

  /** Records a total that each group keeps. */
  void conserves(String formula) {
    mark(Trait.CLOSED);
    for (int group = 0; group < spec.groups.size(); group++) {
      int own = group;
      spec.totals.add(new Spec.Total(formula, each(k -> k == own ? 1 : 0)));
    }
  }

  /** Picks the law of the delay d, and gives the share who outlive it at a death rate, or NaN. */
  double delay(double tau, double deaths) {
    set("tau", tau);
    double x = deaths * tau;
    List<Map.Entry<String, Double>> transforms =
        List.of(
            Map.entry("fixed(tau)", Math.exp(-x)),
            Map.entry("exponential(mean = tau)", 1 / (1 + x)),
            Map.entry("erlang(mean = tau, shape = 3)", Math.pow(1 + x / 3, -3)),
            Map.entry("gamma(mean = tau, shape = 2.5)", Math.pow(1 + x / 2.5, -2.5)),
            Map.entry("uniform(0.5*tau, 1.5*tau)", Math.exp(-x / 2) * -Math.expm1(-x) / x),
            Map.entry("weibull(mean = tau, shape = 2)", Double.NaN),
            Map.entry("lognormal(mean = tau, sd = 0.4*tau)", Double.NaN));
    Map.Entry<String, Double> chosen = transforms.get(random.nextInt(transforms.size()));
    spec.law = chosen.getKey();
    return chosen.getValue();
  }

  /** A death rate that is near enough to gamma to keep long runs with delays short. */
  double briskDeaths() {
    spec.slow = set("mu", gamma * spread(0.08, 0.4));
    return spec.slow;
  }
}
