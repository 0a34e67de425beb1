/**
 * The roots of the characteristic equation at an equilibrium, which decide its local stability.
 *
 * <p>{@link epigraph.internal.spectrum.Spectrum} is the entry. {@code Linearisation} splits the
 * linearised model into strongly connected {@code CharacteristicBlock}s. The roots of a block
 * without delays are the eigenvalues of a matrix. A block with delays has infinitely many as a
 * rule, and {@code RootSearch} finds the rightmost.
 *
 * <p>Throughout, s is the complex growth rate of a disturbance exp(s t), and a "line" is a vertical
 * line of the complex plane, given by its real part.
 */
package epigraph.internal.spectrum;
