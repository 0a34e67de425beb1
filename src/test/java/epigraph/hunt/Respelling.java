package epigraph.hunt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The same model written in another way, and the key to read its answers. */
final class Respelling {
  final Spec spec;
  final List<String> steps = new ArrayList<>();

  /** The new units of people in an old one, and the old units of time in a new one. */
  double people = 1;

  double time = 1;

  private final Map<String, String> names = new HashMap<>();
  private final Random random;

  /** Applies one to three changes. They keep this order, since later ones hide names. */
  Respelling(Spec original, long seed) {
    spec = original.copy();
    random = new Random(new SplittableRandom(~seed).nextLong());
    Map<String, Runnable> changes = new LinkedHashMap<>();
    changes.put("expand", () -> rewrite(Respelling::expand));
    changes.put("factor", () -> rewrite(Respelling::factor));
    changes.put("powers", () -> rewrite(Respelling::power));
    changes.put("people", this::rescalePeople);
    changes.put("time", this::rescaleTime);
    changes.put("split", this::split);
    changes.put("define", this::define);
    changes.put("reorder", this::reorder);
    if (spec.groups.size() > 1) {
      changes.put("permute", this::permute);
    }
    changes.put("rename", this::rename);
    List<String> shuffled = new ArrayList<>(changes.keySet());
    Collections.shuffle(shuffled, random);
    changes.keySet().retainAll(shuffled.subList(0, 1 + random.nextInt(3)));
    steps.addAll(changes.keySet());
    changes.values().forEach(Runnable::run);
  }

  /** The new name of a compartment. */
  String name(String original) {
    return names.getOrDefault(original, original);
  }

  private void rewrite(UnaryOperator<Term> rule) {
    UnaryOperator<String> change = text -> Term.parse(text).rewrite(rule).toString();
    spec.definitions.replaceAll((name, formula) -> change.apply(formula));
    rates(change);
  }

  private void rates(UnaryOperator<String> change) {
    spec.flows.replaceAll(f -> f.hasFormula() ? f.withRate(change.apply(f.rate())) : f);
  }

  private static Term expand(Term term) {
    if ((term.is("*") || term.is("/")) && term.left().isSum()) {
      return Term.of(
          term.left().head(),
          expand(Term.of(term.head(), term.left().left(), term.right())),
          expand(Term.of(term.head(), term.left().right(), term.right())));
    }
    return term.is("*") && term.right().isSum()
        ? expand(Term.of("*", term.right(), term.left()))
        : term;
  }

  /** Takes a shared last factor out of a sum, and a 4 out of a sum in a denominator. */
  private static Term factor(Term term) {
    if (term.isSum()
        && term.left().is("*")
        && term.right().is("*")
        && term.left().right().equals(term.right().right())) {
      Term sum = Term.of(term.head(), term.left().left(), term.right().left());
      return Term.of("*", sum, term.left().right());
    }
    if (term.is("/") && term.right().isSum()) {
      Term quarter = expand(Term.of("*", term.right(), Term.of("0.25")));
      return Term.of("/", term.left(), Term.of("*", Term.of("4"), quarter));
    }
    return term.is("*") ? Term.of("*", term.right(), term.left()) : term;
  }

  private static Term power(Term term) {
    return term.is("/")
        ? Term.of("*", term.left(), Term.of("^", term.right(), Term.parse("-1")))
        : term;
  }

  private void rescalePeople() {
    people = Math.pow(10, (random.nextBoolean() ? 1 : -1) * (1 + random.nextInt(4)));
    spec.parameters.put("unit", new double[][] {{people}});
    rewrite(
        term ->
            spec.compartments.contains(term.head().replaceAll("\\[.*", ""))
                ? Term.of("/", term, Term.of("unit"))
                : term);
    rates(rate -> "unit*(" + rate + ")");
    spec.start.replaceAll((name, values) -> times(values, people));
  }

  private void rescaleTime() {
    time = new double[] {7, 365, 1 / 24.0, 1 / 365.0}[random.nextInt(4)];
    spec.parameters.put("pace", new double[][] {{time}});
    rewrite(
        term ->
            term.is("lag") && term.parts().size() == 3
                ? Term.of(
                    "lag",
                    term.left(),
                    term.right(),
                    Term.of("*", Term.of("pace"), term.parts().get(2)))
                : term);
    rates(rate -> "pace*(" + rate + ")");
    scale("tau", 1 / time);
    if (spec.flows.stream().anyMatch(flow -> flow.call().equals("migration"))) {
      scale("m", time);
    }
  }

  private void scale(String parameter, double factor) {
    spec.parameters.computeIfPresent(
        parameter,
        (name, rows) -> Arrays.stream(rows).map(r -> times(r, factor)).toArray(double[][]::new));
  }

  private static double[] times(double[] values, double factor) {
    return Arrays.stream(values).map(value -> value * factor).toArray();
  }

  private void split() {
    for (Spec.Flow flow : List.copyOf(spec.flows)) {
      if (flow.hasFormula() && random.nextBoolean()) {
        spec.flows.set(spec.flows.indexOf(flow), flow.withRate("0.3*(" + flow.rate() + ")"));
        spec.flows.add(flow.withRate("0.7*(" + flow.rate() + ")"));
      }
    }
  }

  /** Names one sub-formula of each rate, among those with no subscript, delay or lag. */
  private void define() {
    rates(
        rate -> {
          List<Term> candidates = new ArrayList<>();
          Term whole =
              Term.parse(rate)
                  .rewrite(
                      term -> {
                        if (!term.parts().isEmpty() && !term.toString().matches(".*(\\[|lag).*")) {
                          candidates.add(term);
                        }
                        return term;
                      });
          if (candidates.isEmpty()) {
            return rate;
          }
          Term chosen = candidates.get(random.nextInt(candidates.size()));
          String name = "part" + spec.definitions.size();
          spec.definitions.put(name, chosen.toString());
          return whole.rewrite(term -> term.equals(chosen) ? Term.of(name) : term).toString();
        });
  }

  private void reorder() {
    Collections.shuffle(spec.flows, random);
    Collections.shuffle(spec.compartments, random);
    Collections.shuffle(spec.infected, random);
  }

  private void permute() {
    List<String> before = List.copyOf(spec.groups);
    while (spec.groups.equals(before)) {
      Collections.shuffle(spec.groups, random);
    }
    int[] order = spec.groups.stream().mapToInt(before::indexOf).toArray();
    UnaryOperator<double[]> permute =
        row -> row.length == 1 ? row : Arrays.stream(order).mapToDouble(k -> row[k]).toArray();
    spec.start.replaceAll((name, values) -> permute.apply(values));
    spec.parameters.replaceAll(
        (name, rows) ->
            Arrays.stream(rows.length == 1 ? new int[1] : order)
                .mapToObj(k -> permute.apply(rows[k]))
                .toArray(double[][]::new));
  }

  private void rename() {
    List<String> all = new ArrayList<>(spec.compartments);
    all.addAll(spec.definitions.keySet());
    all.addAll(spec.parameters.keySet());
    Collections.shuffle(all, random);
    all.forEach(name -> names.putIfAbsent(name, "q" + names.size()));
    Pattern word = Pattern.compile("\\b[A-Za-z]\\w*");
    UnaryOperator<String> change = text -> word.matcher(text).replaceAll(w -> name(w.group()));
    spec.compartments.replaceAll(change);
    spec.infected.replaceAll(change);
    spec.definitions.replaceAll((name, formula) -> change.apply(formula));
    spec.definitions = renamed(spec.definitions);
    spec.parameters = renamed(spec.parameters);
    spec.start = renamed(spec.start);
    spec.law = spec.law == null ? null : spec.law.replace("tau", name("tau"));
    spec.flows.replaceAll(
        f -> new Spec.Flow(f.call(), name(f.from()), name(f.to()), change.apply(f.rate())));
  }

  private <T> Map<String, T> renamed(Map<String, T> map) {
    Map<String, T> renamed = new LinkedHashMap<>();
    map.forEach((key, value) -> renamed.put(name(key), value));
    return renamed;
  }
}
