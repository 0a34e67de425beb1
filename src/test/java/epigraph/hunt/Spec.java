package epigraph.hunt;

import epigraph.Model;
import epigraph.ModelBuilder;
import epigraph.State;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A model as data, with a start and what is known about it, so that it can be respelt. */
final class Spec {
  /**
   * One call of the builder. The rate of a waiting is its delay, that of a migration its matrix.
   */
  record Flow(String call, String from, String to, String rate) {
    Flow withRate(String other) {
      return new Flow(call, from, to, other);
    }

    boolean hasFormula() {
      return !call.equals("waiting") && !call.equals("migration");
    }

    List<String> arguments() {
      return Stream.of(from, to, rate).filter(text -> !text.isEmpty()).toList();
    }
  }

  /** A formula whose sum over the groups, with these weights, never changes. */
  record Total(String formula, double[] weights) {}

  enum Trait {
    /** The equilibria depend on the totals of the start. */
    CLOSED,
    /** The epidemic ends on a continuum of disease-free states. */
    BURNS_OUT,
    /** The infected are there, or grow, without any infection. */
    NO_R0,
    /** More than one disease-free state attracts among the uninfected. */
    SEVERAL_RESTS,
    /** Only S can be infected among the hosts, and R is immune and counted in every total. */
    VACCINABLE
  }

  private static final Pattern FLOW = Pattern.compile("(\\w*) *(->|=>|~>|<>) *(\\w*) *: *(.+)");

  String family;
  List<String> groups = new ArrayList<>(List.of("a"));
  List<String> compartments = new ArrayList<>();
  List<String> infected = new ArrayList<>();
  List<String> counters = new ArrayList<>();

  /** One row holds a number or a value for each group; several rows are a matrix. */
  Map<String, double[][]> parameters = new LinkedHashMap<>();

  Map<String, String> definitions = new LinkedHashMap<>();
  List<Flow> flows = new ArrayList<>();
  Map<String, double[]> start = new LinkedHashMap<>();
  final List<Total> totals = new ArrayList<>();
  final Set<Trait> traits = new HashSet<>();

  /** The law of the delay d, whose times are all multiples of the parameter tau; or null. */
  String law;

  /** The closed form of R0, or NaN. */
  double r0 = Double.NaN;

  /** The orders of magnitude of the slowest and the fastest rate. */
  double slow;

  double fast;

  /** A copy of all that the builder and the start need. */
  Spec copy() {
    Spec copy = new Spec();
    copy.groups = new ArrayList<>(groups);
    copy.compartments.addAll(compartments);
    copy.infected.addAll(infected);
    copy.parameters.putAll(parameters);
    copy.definitions.putAll(definitions);
    copy.flows.addAll(flows);
    copy.start.putAll(start);
    copy.law = law;
    return copy;
  }

  /**
   * Adds statements, parted by semicolons: a definition {@code N = S + I}, a flow {@code I -> R:
   * rate}, an infection {@code S => I: rate}, a waiting {@code E ~> I: d} or a migration {@code S
   * <>: m}. An end that is left out is the outside.
   */
  void add(String statements) {
    for (String statement : statements.strip().split("\\s*;\\s*")) {
      Matcher flow = FLOW.matcher(statement);
      if (!flow.matches()) {
        String[] sides = statement.split(" = ");
        definitions.put(sides[0], sides[1]);
        continue;
      }
      String from = flow.group(1);
      String to = flow.group(3);
      String call =
          switch (flow.group(2)) {
            case "=>" -> "infection";
            case "~>" -> "waiting";
            case "<>" -> "migration";
            default -> from.isEmpty() ? "inflow" : to.isEmpty() ? "outflow" : "flow";
          };
      flows.add(new Flow(call, from, to, flow.group(4)));
    }
  }

  boolean is(Trait trait) {
    return traits.contains(trait);
  }

  boolean waits() {
    return flows.stream().anyMatch(flow -> flow.call().equals("waiting"));
  }

  /** The compartments that can come to rest. */
  List<String> resting() {
    return compartments.stream().filter(name -> !counters.contains(name)).toList();
  }

  /** A size for a compartment: its largest start, or else the smallest start that is not 0. */
  double size(String compartment) {
    double own = Arrays.stream(start.getOrDefault(compartment, new double[1])).max().orElseThrow();
    return own > 0 ? own : start.values().stream().flatMapToDouble(Arrays::stream).min().orElse(1);
  }

  Model build() {
    ModelBuilder builder = Model.builder("m");
    if (groups.size() > 1) {
      builder.groups(groups);
    }
    builder.compartments(compartments.toArray(String[]::new));
    if (!infected.isEmpty()) {
      builder.infected(infected.toArray(String[]::new));
    }
    used().forEach(name -> builder.parameter(name, text(parameters.get(name))));
    definitions.forEach(builder::define);
    if (law != null) {
      builder.delay("d", law);
    }
    for (Flow flow : flows) {
      switch (flow.call()) {
        case "inflow" -> builder.inflow(flow.to(), flow.rate());
        case "outflow" -> builder.outflow(flow.from(), flow.rate());
        case "flow" -> builder.flow(flow.from(), flow.to(), flow.rate());
        case "waiting" -> builder.waiting(flow.from(), flow.to(), flow.rate());
        case "migration" -> builder.migration(flow.from(), flow.rate());
        default -> {
          if (flow.from().isEmpty()) {
            builder.infection(flow.to(), flow.rate());
          } else {
            builder.infection(flow.from(), flow.to(), flow.rate());
          }
        }
      }
    }
    return builder.build();
  }

  State start(Model model) {
    State state = model.state();
    for (String name : start.keySet()) {
      state = state.with(name, start.get(name));
    }
    return state;
  }

  private List<String> used() {
    String all = flows.stream().map(Flow::rate).toList() + " " + definitions.values() + " " + law;
    Set<String> words = new HashSet<>(List.of(all.split("\\W+")));
    return parameters.keySet().stream().filter(words::contains).toList();
  }

  /** Java code that builds the model and its start. */
  String code() {
    StringBuilder code = new StringBuilder("Model m = Model.builder(\"m\")");
    code.append(groups.size() > 1 ? call("groups", groups) : "");
    code.append(call("compartments", compartments));
    code.append(infected.isEmpty() ? "" : call("infected", infected));
    used().forEach(p -> code.append(call("parameter", List.of(p, text(parameters.get(p))))));
    definitions.forEach((name, formula) -> code.append(call("define", List.of(name, formula))));
    code.append(law == null ? "" : call("delay", List.of("d", law)));
    flows.forEach(flow -> code.append(call(flow.call(), flow.arguments())));
    code.append(".build();\nState start = m.state()");
    start.forEach((name, values) -> code.append(".with(\"" + name + "\", " + text(values) + ")"));
    return code + ";";
  }

  private static String call(String name, List<String> arguments) {
    return "\n    ." + name + "(\"" + String.join("\", \"", arguments) + "\")";
  }

  private static String text(double[]... rows) {
    return Arrays.stream(rows)
        .map(row -> Arrays.toString(row).replaceAll("[\\[\\]]", "").replace('E', 'e'))
        .collect(Collectors.joining("; "));
  }
}
