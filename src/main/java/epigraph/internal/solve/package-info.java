/**
 * Time stepping: solves a model from a start, with its delays and interventions, into a {@link
 * Solution} that can be read at any time.
 *
 * <p>{@link Simulation} is the driver. A {@code Stepper} advances an {@code OdeSystem} and knows
 * nothing of epidemics; {@code ModelSystem} presents a model as one. {@code StepController} chooses
 * step lengths, {@code MethodSelector} the stepper, and {@code Breakpoints} the times to stop at.
 * {@code Memory} keeps the past for the delays that are not Erlang chains.
 */
package epigraph.internal.solve;
