package epigraph.internal.model;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Values;
import java.util.List;

/** Checks an intervention, and adds it to a model. */
public final class Interventions {
  private Interventions() {}

  /** Replaces or multiplies a parameter, or one entry of it, from one time up to another. */
  public static ResolvedModel change(
      ResolvedModel given, String name, double from, double to, Values values, boolean multiplies) {
    ParameterReference reference = ParameterReference.of(given, name);
    String parameter = reference.parameter().name();
    int entry = reference.hasSubscripts() ? reference.entry() : -1;
    Require.that(entry < 0 || values.rank() == 0, name + " is one entry. Give it one number.");
    ResolvedModel model = entry < 0 ? given : reference.set(reference.value());
    int number = reference.parameter().number();
    Require.that(
        from >= 0 && Double.isFinite(from),
        "The start of the change",
        from,
        "a finite time of zero or more");
    Require.that(
        to > from,
        "The end of the change",
        to,
        "a time after its start, or Double.POSITIVE_INFINITY");
    requireOutsideKernels(model, parameter);
    Values base = model.values(parameter);
    ResolvedModel shaped =
        base.rank() == 0 && values.rank() > 0
            ? model.with(parameter, base.spreadLike(values))
            : model;
    if (values.rank() > 0 && !values.shapedLike(shaped.values(parameter))) {
      throw new EpigraphException(
          "%s has the shape: %s, but its change has: %s. Give the same shape, or one number."
              .formatted(parameter, base.shape(), values.shape()));
    }
    return shaped.with(
        shaped.schedule().with(new Schedule.Change(number, from, to, values, multiplies, entry)));
  }

  /** Throws if the parameter fixes the kernel of a delay, which is made once for a run. */
  static void requireOutsideKernels(ResolvedModel model, String parameter) {
    boolean inKernel =
        model
            .formulas()
            .flatMap(e -> e.parts(Lag.class).stream())
            .flatMap(lag -> lag.kernelArguments().stream())
            .flatMap(arg -> arg.parts(ParameterEntry.class).stream())
            .anyMatch(read -> read.name().equals(parameter));
    if (inKernel) {
      throw new EpigraphException(
          parameter
              + " sets a delay, or an exit during one, and those cannot change in a run. Use an"
              + " ordinary flow() there, or another parameter.");
    }
  }

  /** Lets a parameter, or one entry of it, follow a formula in t after any that it follows now. */
  public static ResolvedModel vary(ResolvedModel model, String name, String formula) {
    ParameterReference reference = ParameterReference.of(model, name);
    String parameter = reference.parameter().name();
    List<Index> entry = reference.hasSubscripts() ? reference.groups() : List.of();
    Draft draft = new Draft(entry.isEmpty() ? model : reference.set(reference.value()));
    draft.vary(parameter, new Variation(Definition.of(parameter, formula), entry));
    return draft.resolve();
  }

  /** Moves people at an instant, from outside if the source is null. */
  public static ResolvedModel pulse(
      ResolvedModel model, double time, String from, String to, String amount) {
    Require.given(to, "The pulse's target");
    Require.that(
        time >= 0 && Double.isFinite(time),
        "The time of the pulse",
        time,
        "a finite time of zero or more");
    return model.with(model.schedule().with(Pulse.of(model, time, from, to, amount)));
  }
}
