package epigraph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.internal.expression.Typesetter;
import java.util.List;
import org.junit.jupiter.api.Test;

class PicturesTest {
  @Test
  void labelsUseGreekLettersAndKeepProductsReadable() {
    assertEquals("β1 S I / N", Typesetter.label("beta1*S * I / N"));
    assertEquals("S / N · I", Typesetter.label("S / N * I"));
    assertEquals("Ω · 2 · -ω", Typesetter.label("Omega * 2 * -omega"));
    assertEquals("betas + x_mu + μ_S", Typesetter.label("betas + x_mu + mu_S"));
  }

  @Test
  void diagramsNameTheEndsOfAFlowBetweenGroups() {
    Model model =
        Model.builder("Ageing")
            .groups("young", "old")
            .compartments("S")
            .parameter("alpha", 0.1)
            .flow("S[young]", "S[old]", "alpha * S[young]")
            .build();
    assertEquals(
        List.of("Diagram: Ageing", "S -> S: S[young] to S[old]: α S[young]"),
        model.diagram().toString().lines().toList());
  }

  /** In the SIS model, R0 is beta and the endemic share is 1 - 1 / beta. */
  @Test
  void slidersPredictTheOutcome() {
    Model sis =
        Model.builder("SIS")
            .compartments("S", "I")
            .infected("I")
            .parameter("beta", 1)
            .infection("S", "I", "beta * S * I / (S + I)")
            .flow("I", "S", "I")
            .build();
    State start = sis.state().with("S", 99).with("I", 1);
    String above = sis.slider("beta", 3, 5, start, 10).toString();
    String below = sis.slider("beta", 0.4, 0.6, start, 10).toString();
    assertTrue(above.contains("R0 = 4: the disease persists (endemic state: 75 infected)"), above);
    assertTrue(below.endsWith("R0 = 0.5: a small outbreak dies out"), below);
  }
}
