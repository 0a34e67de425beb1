package epigraph.notebook;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Stand-ins for the versions of JJava that the checks on a real kernel do not reach. */
class KernelBridgeTest {
  private final List<String> evaluated = new ArrayList<>();

  public interface Evaluation {
    Object eval();
  }

  public class WithoutEvalRaw {
    public Evaluation evalBuilder(String code) {
      return () -> evaluated.add(code);
    }
  }

  public class WithoutEvalBuilder {
    public Object evalRaw(String code) {
      return evaluated.add(code);
    }
  }

  @Test
  void codeRunsOnOlderAndNewerKernels() {
    new KernelBridge(new WithoutEvalRaw()).tryToEvaluate("newer");
    new KernelBridge(new WithoutEvalBuilder()).tryToEvaluate("older");
    assertEquals(List.of("newer", "older"), evaluated);
  }

  @Test
  void aKernelWithNeitherMethodStillLoadsTheJar() {
    assertDoesNotThrow(() -> new KernelBridge(new Object()).tryToEvaluate("code"));
  }

  @Test
  void thereIsNoKernelInATest() {
    assertTrue(KernelBridge.find().isEmpty());
  }
}
