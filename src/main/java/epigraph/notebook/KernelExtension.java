package epigraph.notebook;

import org.dflib.jjava.jupyter.Extension;
import org.dflib.jjava.jupyter.kernel.BaseKernel;

/** The service that JJava runs when the jar joins its class path. Cells have no use for it. */
public final class KernelExtension implements Extension {
  /** Called by the service loader. */
  public KernelExtension() {}

  @Override
  public void install(BaseKernel kernel) {
    // JJava loads extensions with a class loader of their own. Renderers are looked up by class,
    // so they have to be registered by the copy of the library that cells see.
    new KernelBridge(kernel).tryToEvaluate("epigraph.notebook.Notebook.install();");
  }
}
