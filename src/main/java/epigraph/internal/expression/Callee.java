package epigraph.internal.expression;

/** A function of one or two numbers that a formula can call. */
public sealed interface Callee permits Builtin, JavaFunction {
  /** The name in formulas. */
  String text();

  /** The number of arguments. */
  int arity();

  /** The value; a function of one number ignores y. */
  double value(double x, double y);
}
