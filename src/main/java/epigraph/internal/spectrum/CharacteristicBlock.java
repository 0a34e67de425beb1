package epigraph.internal.spectrum;

import epigraph.internal.linear.ComplexMatrix;
import epigraph.internal.linear.Lu;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hipparchus.complex.Complex;

/**
 * A strongly connected part of the linearised model, and its characteristic matrix.
 *
 * <p>With M the coupling matrix, an ordinary node i obeys s x[i] = (M x)[i], and a delay node obeys
 * x[i] = transfer(s) (M x)[i]. The roots are the s at which these equations have a solution other
 * than zero.
 */
final class CharacteristicBlock {
  /**
   * The rounding error of a root over the block's fastest rate: some 50 units in the last place.
   */
  static final double ROUNDING = 1e-14;

  /** Dominance must hold by this margin, so that rounding cannot be what proves it. */
  private static final double DOMINANCE_MARGIN = 1e-11;

  /** Who is in a block's variables at the equilibrium. */
  enum Occupancy {
    PRESENT,
    /** Nobody, and they are uninfected, as a predator that has not yet come. */
    ABSENT_POPULATION,
    ABSENT_INFECTION
  }

  private final Sparse coupling;
  private final TransferFunction[] transfers;
  private final int[] channels;
  private final double noise;
  private final Occupancy occupancy;

  /** The node of each row of the matrix. Delays that read only ordinary nodes are substituted. */
  private final int[] nodeOfRow;

  /** The row of each node; -1 if it is substituted. */
  private final int[] rowOfNode;

  /**
   * Makes the block.
   *
   * @param transfers for each node its transfer function, or null if it is ordinary
   * @param channels for each delay node, its channel in the model
   * @param noise {@link #ROUNDING} times the fastest rate in the block
   * @param occupancy who is in its variables at the equilibrium
   */
  CharacteristicBlock(
      Sparse coupling,
      TransferFunction[] transfers,
      int[] channels,
      double noise,
      Occupancy occupancy) {
    this.coupling = coupling;
    this.transfers = transfers;
    this.channels = channels;
    this.noise = noise;
    this.occupancy = occupancy;
    int[] columnEntries = new int[transfers.length];
    Arrays.stream(coupling.column(), 0, coupling.entries()).forEach(j -> columnEntries[j]++);
    // Columns with few entries come first, so that elimination fills in little.
    nodeOfRow =
        Arrays.stream(Vectors.where(transfers.length, this::needsRow))
            .boxed()
            .sorted(Comparator.comparingInt(i -> columnEntries[i]))
            .mapToInt(i -> i)
            .toArray();
    rowOfNode = new int[transfers.length];
    Arrays.fill(rowOfNode, -1);
    for (int row = 0; row < nodeOfRow.length; row++) {
      rowOfNode[nodeOfRow[row]] = row;
    }
  }

  /** Whether a node is ordinary, or a delay that reads a delay. */
  private boolean needsRow(int node) {
    return transfers[node] == null
        || Arrays.stream(coupling.column(), coupling.start()[node], coupling.start()[node + 1])
            .anyMatch(j -> transfers[j] != null);
  }

  Sparse coupling() {
    return coupling;
  }

  /** A node's transfer function, or null if it is ordinary. */
  TransferFunction transfer(int node) {
    return transfers[node];
  }

  /** The channel of a delay node. */
  int channel(int node) {
    return channels[node];
  }

  /** The distinct transfer functions. */
  Stream<TransferFunction> transfers() {
    return Arrays.stream(transfers).filter(Objects::nonNull).distinct();
  }

  /** The size below which rounding hides a real or an imaginary part. */
  double noise() {
    return noise;
  }

  /** A root whose parts are zero where rounding hides them. */
  Complex withoutNoise(Complex s) {
    // An undamped oscillation may be faster than every rate on the diagonal.
    double hidden = Math.max(noise, ROUNDING * s.norm());
    return new Complex(
        Math.abs(s.getReal()) <= hidden ? 0 : s.getReal(),
        Math.abs(s.getImaginary()) <= hidden ? 0 : s.getImaginary());
  }

  /** The fastest rate in the block, to which the noise is proportional. */
  double fastestRate() {
    return noise * (1 / ROUNDING);
  }

  Occupancy occupancy() {
    return occupancy;
  }

  /** The number of rows of the characteristic matrix. */
  int rows() {
    return nodeOfRow.length;
  }

  /** For each node, 1 if it is ordinary, or else a value computed once for each transfer. */
  private Complex[] gains(Function<TransferFunction, Complex> value) {
    Map<TransferFunction, Complex> known = new HashMap<>();
    Complex[] gains = new Complex[transfers.length];
    Arrays.setAll(
        gains,
        i -> transfers[i] == null ? Complex.ONE : known.computeIfAbsent(transfers[i], value));
    return gains;
  }

  /** The characteristic matrix, whose determinant is zero at the roots. */
  ComplexMatrix matrix(Complex s) {
    Complex[] gains = gains(transfer -> transfer.at(s));
    ComplexMatrix matrix = new ComplexMatrix(rows());
    for (int row = 0; row < rows(); row++) {
      int node = nodeOfRow[row];
      matrix.add(row, row, transfers[node] == null ? s : Complex.ONE, 1);
      subtractInput(matrix, row, node, gains[node], gains);
    }
    return matrix;
  }

  /** Subtracts a multiple of a node's input from a row, writing out the substituted delays. */
  private void subtractInput(
      ComplexMatrix matrix, int row, int node, Complex weight, Complex[] gains) {
    for (int q = coupling.start()[node]; q < coupling.start()[node + 1]; q++) {
      int j = coupling.column()[q];
      double entry = coupling.value()[q];
      if (rowOfNode[j] >= 0) {
        matrix.add(row, rowOfNode[j], weight, -entry);
      } else {
        subtractInput(matrix, row, j, weight.multiply(gains[j]).multiply(entry), gains);
      }
    }
  }

  /** A logarithm of the determinant. Its imaginary part is known only up to whole turns. */
  Complex logDeterminant(Complex s) {
    return matrix(s).factor(true).logDeterminant();
  }

  /**
   * Whether the matrix is diagonally dominant, after scaling, wherever Re s and Im s are at least
   * those of the corner, so that no root lies there.
   *
   * <p>With G the bounds on the gains between nodes, it is if G has a spectral radius below 1. That
   * holds exactly when (I - G) x = 1 has a positive solution, the test for an M-matrix.
   */
  boolean isDominantBeyond(Complex corner) {
    Complex[] bounds = gains(transfer -> new Complex(transfer.bound(corner)));
    int size = transfers.length;
    Sparse.Builder comparison = new Sparse.Builder(size, size);
    for (int i = 0; i < size; i++) {
      double gain = bounds[i].getReal();
      if (transfers[i] == null) {
        // An ordinary node divides its input by s - M[i,i]: this is the least modulus of that.
        gain /=
            Math.hypot(Math.max(0, corner.getReal() - coupling.get(i, i)), corner.getImaginary());
      }
      comparison.add(i, 1 - DOMINANCE_MARGIN);
      for (int q = coupling.start()[i]; q < coupling.start()[i + 1]; q++) {
        boolean inGain = coupling.column()[q] == i && transfers[i] == null;
        comparison.add(coupling.column()[q], inGain ? 0 : -gain * Math.abs(coupling.value()[q]));
      }
      comparison.endRow();
    }
    Lu lu = Lu.onDiagonal(comparison.build());
    double[] ones = new double[size];
    Arrays.fill(ones, 1);
    return !lu.singular() && Arrays.stream(lu.solve(ones)).allMatch(x -> x > 0);
  }

  /**
   * The determinant's argument at a corner that passes {@link #isDominantBeyond}, continued from 0
   * at s = +infinity. Dominance keeps each pivot within a right angle of its node's diagonal term,
   * so the sum of their arguments loses no whole turn.
   */
  double argumentWhereDominant(Complex corner) {
    ComplexMatrix matrix = matrix(corner).factor(false);
    double sum = 0;
    for (int row = 0; row < rows(); row++) {
      int i = nodeOfRow[row];
      Complex diagonal = transfers[i] == null ? corner.subtract(coupling.get(i, i)) : Complex.ONE;
      sum += diagonal.getArgument() + matrix.pivot(row).divide(diagonal).getArgument();
    }
    return sum;
  }
}
