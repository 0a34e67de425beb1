package epigraph.internal.compile;

import epigraph.error.EpigraphException;
import epigraph.internal.Interrupts;
import epigraph.internal.Text;
import epigraph.internal.delay.Kernel;
import epigraph.internal.delay.Laws;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Expr.Constant;
import epigraph.internal.expression.Expr.Lag;
import epigraph.internal.expression.Interpreter;
import epigraph.internal.expression.LawForm;
import epigraph.internal.expression.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;

/**
 * Makes the kernels of one model and of its copies with other values. The recent ones are kept, so
 * that a copy with another transmission rate finds its laws, and their tables, ready. Safe to share
 * between threads.
 */
final class KernelCache {
  /** Enough for the laws of most models; each may hold megabytes of a solver's weights. */
  private static final int REMEMBERED = 24;

  /**
   * All that fixes a kernel.
   *
   * @param arguments the death rate and then the law's, as numbers; a user's density is a formula
   *     in u
   */
  record KernelKey(LawForm law, List<Expr> arguments) {}

  private final Map<KernelKey, Kernel> recent = new LinkedHashMap<>();

  /** The key of a lag's kernel, with its indices as the interpreter has them. */
  static KernelKey key(Lag lag, Interpreter interpreter) {
    return new KernelKey(
        lag.law(), lag.kernelArguments().stream().map(interpreter::reduce).toList());
  }

  /** The kernel. The groups are named in the error for arguments out of range. */
  Kernel of(KernelKey key, Supplier<String> groups) {
    Kernel kernel;
    synchronized (recent) {
      kernel = recent.remove(key);
    }
    kernel = kernel == null ? make(key, groups.get()) : kernel;
    synchronized (recent) {
      recent.put(key, kernel);
      if (recent.size() > REMEMBERED) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return kernel;
  }

  private static Kernel make(KernelKey key, String groups) {
    Interrupts.check();
    String where = "the delay " + key.law.delay() + groups;
    double[] values =
        key.arguments.stream()
            .skip(1)
            .mapToDouble(arg -> arg instanceof Constant c ? c.value() : 0)
            .toArray();
    double mu = ((Constant) key.arguments.get(0)).value();
    if (!(mu >= 0) || Double.isInfinite(mu)) {
      throw new EpigraphException(
          "In "
              + where
              + ": the death rate is "
              + Text.number(mu)
              + ". Give a finite rate of zero or more.");
    }
    DoubleUnaryOperator function =
        u -> new Interpreter(new Values[0]).at(u, null).value(key.arguments.get(1));
    return new Kernel(
        new Laws(where, key.law.arguments(), values).make(key.law.family(), function), mu);
  }
}
