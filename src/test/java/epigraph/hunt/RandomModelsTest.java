package epigraph.hunt;

import org.junit.jupiter.api.Test;

/**
 * The analyses of random textbook models agree with their runs. Expected states and the fate of a
 * small seed come from the solver, which the reference tests hold against other programs. Totals
 * and closed forms of R0 are derived in each family.
 */
class RandomModelsTest {
  @Test
  void analysesAgreeWithRunsAndClosedForms() {
    Hunt.run(
        "random models",
        96,
        (seed, spec, verdict) -> {
          // A model for each, so that a warning about one answer does not excuse another.
          new Oracles(spec, verdict).checkEquilibria();
          new Oracles(spec, verdict).checkThresholds();
        });
  }
}
