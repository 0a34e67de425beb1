package epigraph.internal.model;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Expr.ParameterEntry;
import epigraph.internal.expression.Values;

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
    boolean inKernel =
        model
            .formulas()
            .flatMap(e -> e.parts(Lag.class).stream())
            .flatMap(lag -> lag.kernelArguments().stream())
            .anyMatch(
                arg -> arg.any(e -> e instanceof ParameterEntry read && read.number() == number));
    if (inKernel) {
      throw new EpigraphException(
          parameter
              + " sets a delay, or an exit during one, and those cannot change in a run. Use an"
              + " ordinary flow() there, or another parameter.");
    }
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

  /** Lets a parameter follow a formula in t. */
  public static ResolvedModel vary(ResolvedModel model, String parameter, String formula) {
    model.parameter(parameter);
    Draft draft = new Draft(model);
    draft.variations().put(parameter, Definition.of(parameter, formula));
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
