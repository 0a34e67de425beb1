package epigraph.internal.threshold;

import epigraph.error.EpigraphException;
import epigraph.internal.Text;
import epigraph.internal.Warnings;
import epigraph.internal.expression.Compartment;
import epigraph.internal.linear.Graphs;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Perron;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import epigraph.internal.model.FlowKind;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.steady.SteadyRates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The linearised infection at a state: new infections F and transitions V among the infected
 * variables, and the reproduction number (van den Driessche and Watmough, 2002).
 */
public final class NextGenerationOperator {
  /** A strongly connected set of infected variables, by their places in F, and its own number. */
  public record Strain(int[] members, double radius) {}

  private final int[] variables;
  private final Sparse f;
  private final Sparse v;
  private final Lu transitions;
  private final List<Strain> strains = new ArrayList<>();
  private final double radius;
  private final String doubt;

  /** For the first infectives among the uninfected of a state. */
  public NextGenerationOperator(SteadyRates steady, double[] state) {
    this(steady, state, new double[state.length]);
  }

  /** The same, once a share of each variable has been made immune. */
  public NextGenerationOperator(SteadyRates steady, double[] state, double[] immune) {
    ResolvedModel model = steady.model();
    variables = Vectors.where(steady.size(), steady::isInfected);
    requireInfection(model);
    double[] y = steady.withoutInfected(state);
    Arrays.setAll(y, i -> y[i] * (1 - immune[i]));
    double[] held = state.clone();
    Vectors.add(held, y.length, -1, y);
    InfectionSplitting split = InfectionSplitting.at(steady.holding(held), y, variables);
    doubt = split.doubt();
    f = split.f();
    v = split.v();
    transitions = split.check(i -> model.label(variables[i]));
    if (!f.isFinite()) {
      radius = Double.POSITIVE_INFINITY;
      return;
    }
    double largest = 0;
    for (int[] members : Graphs.components(links())) {
      Sparse own = f.select(members, members);
      if (own.entries() > 0) {
        strains.add(new Strain(members, Perron.of(own, v.select(members, members)).radius()));
        largest = Math.max(largest, strains.get(strains.size() - 1).radius);
      }
    }
    radius = largest;
  }

  /** Throws unless a model declares infected compartments and an infection. */
  public static void requireInfection(ResolvedModel model) {
    if (model.compartments().stream().noneMatch(Compartment::infected)
        || model.transitions(FlowKind.INFECTION).isEmpty()) {
      throw new EpigraphException(
          "The model "
              + Text.quote(model.name())
              + " does not say what an infection is. Declare infected(...) and at least one"
              + " infection(...).");
    }
  }

  /** The graph with an arc from each infected variable to those that feed it. */
  private Sparse links() {
    return f.plus(-1, v);
  }

  /** The reproduction number; infinite if new infections outgrow every multiple of the infected. */
  public double radius() {
    return radius;
  }

  /** The infected variables, in the order of the rows and columns of F and V. */
  public int[] variables() {
    return variables.clone();
  }

  /** New infections. */
  public Sparse f() {
    return f;
  }

  /** Transitions. */
  public Sparse v() {
    return v;
  }

  /** The strongly connected sets that infect themselves. */
  public List<Strain> strains() {
    return strains;
  }

  /** The inverse of V times a vector: the time spent in each variable, given who enters. */
  public double[] stay(double[] entering) {
    return transitions.solve(entering.clone());
  }

  /** Marks the places in F that infection reaches from the given ones. */
  public boolean[] downstream(int[] from) {
    return Graphs.reachable(links().transposed(), from);
  }

  /** Raises any doubt about the number, and returns this. */
  public NextGenerationOperator raiseDoubts() {
    if (doubt != null) {
      Warnings.raise("negative lag", doubt);
    }
    return this;
  }
}
