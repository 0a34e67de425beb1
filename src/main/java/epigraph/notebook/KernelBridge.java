package epigraph.notebook;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The running kernel, by reflection: JJava and IJava have the same methods in other packages. */
final class KernelBridge {
  private static final String[][] ENTRY_POINTS = {
    {"org.dflib.jjava.jupyter.kernel.BaseKernel", "notebookKernel"},
    {"org.dflib.jjava.JJava", "getKernelInstance"},
    {"io.github.spencerpark.ijava.IJava", "getKernelInstance"}
  };

  private final Object kernel;

  KernelBridge(Object kernel) {
    this.kernel = kernel;
  }

  /** The kernel that runs this code, if any. */
  static Optional<KernelBridge> find() {
    for (String[] entry : ENTRY_POINTS) {
      try {
        Object found = Class.forName(entry[0]).getMethod(entry[1]).invoke(null);
        if (found != null) {
          return Optional.of(new KernelBridge(found));
        }
      } catch (ReflectiveOperationException | LinkageError notThisKernel) {
        continue;
      }
    }
    return Optional.empty();
  }

  /**
   * Runs code as a cell would, if the kernel has a way that we know: JJava's {@code evalBuilder},
   * or the {@code evalRaw} of versions up to 1.0-a6.
   */
  void tryToEvaluate(String code) {
    try {
      Method builder = kernel.getClass().getMethod("evalBuilder", String.class);
      builder.getReturnType().getMethod("eval").invoke(builder.invoke(kernel, code));
    } catch (ReflectiveOperationException olderKernel) {
      try {
        kernel.getClass().getMethod("evalRaw", String.class).invoke(kernel, code);
      } catch (ReflectiveOperationException unknownKernel) {
        // The jar must still load. The first model, plot or file then registers the views.
      }
    }
  }

  /** Makes the kernel show values of the type by their MIME bundles. */
  <T> void register(Class<T> type, Function<T, Map<String, Object>> view)
      throws ReflectiveOperationException {
    Object renderer = call(kernel, "getRenderer");
    Object registration =
        renderer.getClass().getMethod("createRegistration", Class.class).invoke(renderer, type);
    InvocationHandler render =
        (proxy, method, arguments) -> {
          if (method.getDeclaringClass() == Object.class) {
            return method.invoke(view, arguments);
          }
          fill(call(arguments[1], "getOutputContainer"), view.apply(type.cast(arguments[0])));
          return null;
        };
    for (Method method : registration.getClass().getMethods()) {
      if (method.getName().equals("register")) {
        Class<?>[] function = method.getParameterTypes();
        method.invoke(
            registration, Proxy.newProxyInstance(function[0].getClassLoader(), function, render));
      }
    }
  }

  /**
   * Shows or replaces an output that will be blanked later, such as a progress bar. The protocol
   * cannot remove an output, so a blank would stay in a saved notebook. Batch runs therefore get
   * none. They are known by not allowing input.
   */
  void showTransient(String id, Map<String, Object> bundle, boolean first) {
    try {
      Object io = call(kernel, "getIO");
      if (!(Boolean) call(io.getClass().getField("in").get(io), "isEnabled")) {
        return;
      }
      Object stream = io.getClass().getField("display").get(io);
      Class<?> renderer = call(kernel, "getRenderer").getClass();
      Class<?> type = renderer.getMethod("render", Object.class).getReturnType();
      Object data = type.getConstructor().newInstance();
      fill(data, bundle);
      type.getMethod("setDisplayId", String.class).invoke(data, id);
      stream.getClass().getMethod(first ? "display" : "updateDisplay", type).invoke(stream, data);
    } catch (ReflectiveOperationException unknownKernel) {
      // On a kernel with other methods, the computation goes on with no progress bar.
    }
  }

  /** The number of the running cell, which both kernels keep in a protected field; or else 0. */
  Object executionCount() {
    for (Class<?> type = kernel.getClass(); type != null; type = type.getSuperclass()) {
      try {
        Field count = type.getDeclaredField("executionCount");
        return count.trySetAccessible() ? String.valueOf(count.get(kernel)) : 0;
      } catch (ReflectiveOperationException notInThisClass) {
        continue;
      }
    }
    return 0;
  }

  private static void fill(Object data, Map<String, Object> bundle)
      throws ReflectiveOperationException {
    Method put = data.getClass().getMethod("putData", String.class, Object.class);
    for (Map.Entry<String, Object> entry : bundle.entrySet()) {
      put.invoke(data, entry.getKey(), entry.getValue());
    }
  }

  private static Object call(Object target, String name) throws ReflectiveOperationException {
    return target.getClass().getMethod(name).invoke(target);
  }
}
