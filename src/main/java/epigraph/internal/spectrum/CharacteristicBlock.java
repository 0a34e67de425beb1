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
 * Linear nodes that all feed one another, and their characteristic matrix. With M the links, node i
 * obeys s x[i] = (M x)[i] if it has no transfer, and x[i] = transfer(s) (M x)[i] if it has one.
 */
final class CharacteristicBlock {
  private final Sparse links;
  private final TransferFunction[] transfers;
  private final int[] channels;
  private final double noise;
  private final boolean invading;

  /** The nodes that have a row in the matrix. The others are delays, which are substituted. */
  private final int[] core;

  private final int[] place;

  CharacteristicBlock(
      Sparse links, TransferFunction[] transfers, int[] channels, double noise, boolean invading) {
    this.links = links;
    this.transfers = transfers;
    this.channels = channels;
    this.noise = noise;
    this.invading = invading;
    int[] readers = new int[transfers.length];
    Arrays.stream(links.column(), 0, links.entries()).forEach(j -> readers[j]++);
    boolean[] kept = new boolean[transfers.length];
    for (int i = 0; i < kept.length; i++) {
      kept[i] |= transfers[i] == null;
      for (int q = links.start()[i]; !kept[i] && q < links.start()[i + 1]; q++) {
        kept[i] = transfers[links.column()[q]] != null;
      }
    }
    // Columns with few entries come first, so that elimination fills in little.
    core =
        Arrays.stream(Vectors.where(kept.length, i -> kept[i]))
            .boxed()
            .sorted(Comparator.comparingInt(i -> readers[i]))
            .mapToInt(i -> i)
            .toArray();
    place = new int[kept.length];
    Arrays.fill(place, -1);
    for (int r = 0; r < core.length; r++) {
      place[core[r]] = r;
    }
  }

  Sparse links() {
    return links;
  }

  /** A node's transfer, or null. */
  TransferFunction transfer(int node) {
    return transfers[node];
  }

  /** The channel of a node that has a transfer. */
  int channel(int node) {
    return channels[node];
  }

  /** The distinct transfers. */
  Stream<TransferFunction> transfers() {
    return Arrays.stream(transfers).filter(Objects::nonNull).distinct();
  }

  /** The size below which rounding hides a real or an imaginary part. */
  double noise() {
    return noise;
  }

  /** Whether the loop is that of an infection which nobody has at the equilibrium. */
  boolean invading() {
    return invading;
  }

  /** The number of rows of the characteristic matrix. */
  int rows() {
    return core.length;
  }

  private Complex[] factors(Function<TransferFunction, Complex> value) {
    Map<TransferFunction, Complex> known = new HashMap<>();
    Complex[] factors = new Complex[transfers.length];
    Arrays.setAll(
        factors,
        i -> transfers[i] == null ? Complex.ONE : known.computeIfAbsent(transfers[i], value));
    return factors;
  }

  /** The characteristic matrix, whose determinant is zero at the roots. */
  ComplexMatrix matrix(Complex s) {
    Complex[] factors = factors(transfer -> transfer.at(s));
    ComplexMatrix matrix = new ComplexMatrix(core.length);
    for (int r = 0; r < core.length; r++) {
      matrix.add(r, r, transfers[core[r]] == null ? s : Complex.ONE, 1);
      subtract(matrix, r, core[r], factors[core[r]], factors);
    }
    return matrix;
  }

  private void subtract(ComplexMatrix matrix, int r, int node, Complex weight, Complex[] factors) {
    for (int q = links.start()[node]; q < links.start()[node + 1]; q++) {
      int j = links.column()[q];
      if (place[j] >= 0) {
        matrix.add(r, place[j], weight, -links.value()[q]);
      } else {
        subtract(matrix, r, j, weight.multiply(factors[j]).multiply(links.value()[q]), factors);
      }
    }
  }

  /**
   * Whether the diagonal dominates wherever Re s and Im s are at least those of the corner, so that
   * no root lies there. It does if the bounds on the nodes' gains have a spectral radius below 1.
   */
  boolean isQuietBeyond(Complex corner) {
    Complex[] bounds = factors(transfer -> new Complex(transfer.bound(corner)));
    int size = transfers.length;
    Sparse.Builder comparison = new Sparse.Builder(size, size);
    for (int i = 0; i < size; i++) {
      double gain = bounds[i].getReal();
      if (transfers[i] == null) {
        gain /= Math.hypot(Math.max(0, corner.getReal() - links.get(i, i)), corner.getImaginary());
      }
      comparison.add(i, 1 - 1e-11);
      for (int q = links.start()[i]; q < links.start()[i + 1]; q++) {
        boolean own = links.column()[q] == i && transfers[i] == null;
        comparison.add(links.column()[q], own ? 0 : -gain * Math.abs(links.value()[q]));
      }
      comparison.endRow();
    }
    Lu lu = Lu.onDiagonal(comparison.build());
    double[] ones = new double[size];
    Arrays.fill(ones, 1);
    return !lu.singular() && Arrays.stream(lu.solve(ones)).allMatch(x -> x > 0);
  }

  /**
   * The determinant's argument at a quiet corner, continued from 0 at s = +infinity. There each
   * pivot is within a right angle of its node's own term, so no turn is lost.
   */
  double quietArgument(Complex corner) {
    ComplexMatrix matrix = matrix(corner).factor(false);
    double sum = 0;
    for (int r = 0; r < core.length; r++) {
      int i = core[r];
      Complex own = transfers[i] == null ? corner.subtract(links.get(i, i)) : Complex.ONE;
      sum += own.getArgument() + matrix.pivot(r).divide(own).getArgument();
    }
    return sum;
  }
}
