package epigraph.internal.spectrum;

import java.util.ArrayList;
import java.util.List;
import org.hipparchus.complex.Complex;
import org.hipparchus.util.MathUtils;

/**
 * The number of a block's roots right of a vertical line.
 *
 * <p>Source: Cauchy's argument principle. The determinant is real on the real axis, so the upper
 * half of the contour is enough, and each root adds pi to the change of argument along it. The
 * determinant's logarithm is followed up the line, in steps over which its derivative hardly
 * changes. On the rest of the contour the matrix is diagonally dominant, which gives the argument
 * directly.
 *
 * <p>Stopping rule: at a height above which dominance proves that there is no root. The count fails
 * if the step underflows, as at a root on the line, or if the budget of steps runs out.
 *
 * <p>Cost: two dense complex LU factorisations a step. Steps shorten near each root that they pass.
 *
 * @param count with conjugates and multiplicities, or {@link #UNKNOWN}
 * @param guesses at the roots that lie near the line
 */
record ArgumentPrinciple(int count, List<Complex> guesses) {
  /** The count if a root is on the line, or the line is too long to follow. */
  static final int UNKNOWN = -1;

  // Heights and steps are in units of 1 / horizon. Over one such unit the factor of the longest
  // delay turns by about a radian. The values are empirical.
  private static final double HEIGHT_GROWTH = 4;
  private static final double MAX_HEIGHT = 1e60;
  private static final double FIRST_STEP = 0.01;
  private static final double MIN_STEP = 1e-20;

  /** Below this share of the height, rounding swallows the difference that gives the derivative. */
  private static final double MIN_RELATIVE_STEP = 1e-12;

  /** The difference for the derivative, as a share of the step: local, yet above rounding. */
  private static final double DIFFERENCE_STEP = 1e-3;

  // A count may take the steps that this work pays for, in entries of a matrix, and always the
  // minimum. The limit turns a hopeless count into a failure instead of a wait. Empirical.
  private static final double WORK_BUDGET = 2e6;
  private static final double MIN_STEP_BUDGET = 4000;

  /**
   * An accepted step misses its prediction by under 1/5, far from the pi that would lose a turn.
   */
  private static final double DEFECT_WEIGHT = 5;

  // Step control. The error grows as the square of the step, and must stay below 1. The values are
  // empirical.
  private static final double SAFETY = 0.7;
  private static final double MAX_GROWTH = 1.9;
  private static final double REJECTION_DIVISOR = 3;

  /** The determinant's logarithm at s, and its derivative. */
  private record ContourPoint(Complex s, Complex log, Complex derivative) {}

  /**
   * Counts the roots right of Re s = line.
   *
   * @param horizon the length of the longest delay
   */
  static ArgumentPrinciple rightOf(CharacteristicBlock block, double line, double horizon) {
    double top = 1 / horizon;
    while (!block.isDominantBeyond(new Complex(line, top))) {
      top *= HEIGHT_GROWTH;
      if (top * horizon > MAX_HEIGHT) {
        return new ArgumentPrinciple(UNKNOWN, new ArrayList<>());
      }
    }
    return followLine(block, line, top, horizon);
  }

  private static ArgumentPrinciple followLine(
      CharacteristicBlock block, double line, double top, double horizon) {
    List<Complex> guesses = new ArrayList<>();
    double maxSteps = stepBudget(block);
    double step = FIRST_STEP / horizon;
    ContourPoint here = evaluate(block, new Complex(line), step);
    double argumentChange = 0;
    boolean wasFalling = true;
    for (int steps = 0; here.s.getImaginary() < top; steps++) {
      double height = here.s.getImaginary();
      if (steps > maxSteps || step < MIN_RELATIVE_STEP * height + MIN_STEP / horizon) {
        guesses.add(here.s);
        return new ArgumentPrinciple(UNKNOWN, guesses);
      }
      ContourPoint next = evaluate(block, new Complex(line, Math.min(top, height + step)), step);
      // The trapezoid rule predicts the change of the logarithm, and so picks its branch.
      Complex ds = next.s.subtract(here.s);
      Complex predicted = here.derivative.add(next.derivative).multiply(ds).divide(2);
      Complex defect = principal(next.log.subtract(here.log).subtract(predicted));
      double error =
          next.derivative.subtract(here.derivative).multiply(ds).norm()
              + DEFECT_WEIGHT * defect.norm();
      if (!(error < 1)) {
        step /= REJECTION_DIVISOR;
        // The first derivative was taken with an untested step, so it is taken again.
        here = height == 0 ? evaluate(block, here.s, step) : here;
        continue;
      }
      argumentChange += predicted.getImaginary() + defect.getImaginary();
      boolean falling = next.log.getReal() < here.log.getReal();
      if (wasFalling && !falling) {
        // The modulus has a minimum where the line passes a root, and a Newton step points at it.
        guesses.add(here.s.subtract(here.derivative.reciprocal()));
      }
      wasFalling = falling;
      here = next;
      step *= Math.min(MAX_GROWTH, SAFETY / Math.sqrt(error));
    }
    double halfTurns = (block.argumentWhereDominant(here.s) - argumentChange) / Math.PI;
    return new ArgumentPrinciple((int) Math.round(halfTurns), guesses);
  }

  private static double stepBudget(CharacteristicBlock block) {
    double cost =
        block.coupling().entries() + block.transfers().mapToDouble(TransferFunction::cost).sum();
    return Math.max(MIN_STEP_BUDGET, WORK_BUDGET / cost);
  }

  private static ContourPoint evaluate(CharacteristicBlock block, Complex s, double step) {
    Complex above = s.add(new Complex(0, DIFFERENCE_STEP * step));
    Complex log = block.logDeterminant(s);
    Complex change = principal(block.logDeterminant(above).subtract(log));
    return new ContourPoint(s, log, change.divide(above.subtract(s)));
  }

  /** The branch of a logarithm whose imaginary part is between -pi and pi. */
  private static Complex principal(Complex log) {
    return new Complex(log.getReal(), MathUtils.normalizeAngle(log.getImaginary(), 0));
  }
}
