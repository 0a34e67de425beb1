package epigraph.internal.solve;

import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.internal.compile.Channel;
import epigraph.internal.delay.Kernel;
import epigraph.internal.delay.Law;
import epigraph.internal.delay.Laws;
import java.util.List;
import org.junit.jupiter.api.Test;

class MemoryTest {
  /** Joined spans may hold on to as much again as the kernel reaches, twice over, and no more. */
  @Test
  void whatIsKeptIsBoundedByTheKernelsReach() {
    Law law = new Laws("a test", List.of("from", "to"), new double[] {1, 10}).make("uniform", null);
    Memory memory = new Memory(List.of(new Channel(0, new Kernel(law, 0), -1, -1, false)));
    for (int step = 0; step < 100_000; step++) {
      memory.record(step / 10.0, (step + 1) / 10.0, new double[RadauTableau.NODES]);
      assertTrue(
          memory.steps() <= 400 && memory.steps() >= Math.min(step, 100),
          step + ": " + memory.steps());
    }
  }
}
