package epigraph.internal.spectrum;

import epigraph.internal.delay.Measure;
import epigraph.internal.linear.Gauss;
import epigraph.internal.linear.Sparse;
import epigraph.internal.linear.Vectors;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Ordinary equations that stand in for a loop with delays: the past of each input is a series of
 * Legendre polynomials in age, moved along by Galerkin's method. Their eigenvalues are guesses at
 * the roots. Delays that read one node share its past, so a law for each pair costs no more.
 */
final class GalerkinHistory {
  /** The past of one node, or if that is -1 of a channel's input, thinned by deaths. */
  private record Source(int node, int channel, double mu) {}

  private final CharacteristicBlock loop;
  private final Sparse links;
  private final int[] plain;
  private final int[] past;
  private final List<Integer> readers = new ArrayList<>();
  private final double[] spans;

  GalerkinHistory(CharacteristicBlock loop) {
    this.loop = loop;
    links = loop.links();
    plain = Vectors.where(links.rows(), i -> loop.transfer(i) == null);
    past = new int[links.rows()];
    spans = new double[links.rows()];
    Map<Source, Integer> numbers = new HashMap<>();
    Map<TransferFunction, Double> known = new HashMap<>();
    for (int i : Vectors.where(links.rows(), i -> loop.transfer(i) != null)) {
      double mu = loop.transfer(i).kernel().mu();
      Source source =
          readsOne(i)
              ? new Source(links.column()[links.start()[i]], -1, mu)
              : new Source(-1, loop.channel(i), mu);
      if (numbers.putIfAbsent(source, readers.size()) == null) {
        readers.add(i);
      }
      past[i] = numbers.get(source);
      spans[past[i]] =
          Math.max(spans[past[i]], known.computeIfAbsent(loop.transfer(i), TransferFunction::span));
    }
  }

  private boolean readsOne(int node) {
    return links.start()[node + 1] - links.start()[node] == 1;
  }

  /** The factor between a delay's input and the past that is kept of it. */
  private double factor(int node) {
    return readsOne(node) ? links.value()[links.start()[node]] : 1;
  }

  /** The longest past that is kept. */
  double span() {
    return Vectors.norm(spans);
  }

  /** The number of equations with so many polynomials for each past. */
  int size(int order) {
    return plain.length + order * readers.size();
  }

  /** The equations' matrix. */
  double[][] matrix(int order) {
    Sparse inputs = links.times(values(order));
    Sparse.Builder result = new Sparse.Builder(size(order), size(order));
    for (int i : plain) {
      result.addRow(inputs, i, 1);
      result.endRow();
    }
    for (int h = 0; h < readers.size(); h++) {
      int reader = readers.get(h);
      int first = plain.length + h * order;
      for (int m = 0; m < order; m++) {
        double speed = (2 * m + 1) / spans[h];
        result.addRow(inputs, reader, (m % 2 == 0 ? speed : -speed) / factor(reader));
        for (int j = 0; j < order; j++) {
          result.add(first + j, j < m && (m - j) % 2 == 1 ? speed : -speed);
        }
        result.add(first + m, -loop.transfer(reader).kernel().mu());
        result.endRow();
      }
    }
    return result.build().dense();
  }

  /** Each node in terms of the unknowns. */
  private Sparse values(int order) {
    Sparse.Builder values = new Sparse.Builder(links.rows(), size(order));
    int next = 0;
    for (int i = 0; i < links.rows(); i++) {
      if (loop.transfer(i) == null) {
        values.add(next++, 1);
      } else {
        double[] weights = weights(loop.transfer(i), spans[past[i]], order);
        for (int m = 0; m < order; m++) {
          values.add(plain.length + past[i] * order + m, factor(i) * weights[m]);
        }
      }
      values.endRow();
    }
    return values.build();
  }

  private static double[] weights(TransferFunction transfer, double span, int order) {
    Measure law = transfer.kernel().law().measure();
    double[] moments = new double[order + 1];
    law.addMoments(0, span, moments, 0, order + 1);
    Gauss.addLegendre(1, law.densityAfter(span), moments, 0, order + 1);
    for (int a = 0; a < law.times().length; a++) {
      Gauss.addLegendre(Math.min(1, law.times()[a] / span), law.masses()[a], moments, 0, order + 1);
    }
    if (transfer.kind() == TransferFunction.Kind.ARRIVING) {
      return moments;
    }
    // The survival function's moments follow by parts.
    double[] weights = new double[order];
    for (int m = 0; m < order; m++) {
      weights[m] = span * (moments[m + 1] - (m == 0 ? -moments[0] : moments[m - 1])) / (4 * m + 2);
    }
    return weights;
  }
}
