package epigraph.hunt;

import org.junit.jupiter.api.Test;

/** Meaning comes from the mathematics: each expected value is the original spelling's answer. */
class RespellingTest {
  @Test
  void everyAnalysisIgnoresTheSpelling() {
    Hunt.run(
        "respellings",
        64,
        (seed, spec, verdict) ->
            new Comparison(spec, new Respelling(spec, seed), verdict).checkAll());
  }
}
