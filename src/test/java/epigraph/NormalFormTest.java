package epigraph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.internal.Limits;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Interpreter;
import epigraph.internal.expression.NormalForm;
import epigraph.internal.expression.Source;
import epigraph.internal.model.Resolver;
import epigraph.internal.model.Scope;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Normal forms, against identities of algebra and against the interpreter's values. */
class NormalFormTest {
  private static final Model MODEL =
      Model.builder("m")
          .groups(2)
          .compartments("S", "I", "R")
          .infected("I")
          .parameter("a", 0.7)
          .parameter("p", 1.3)
          .parameter("c", 0.4, 0.9)
          .parameter("beta", "0.3, 0.2; 0.5, 0.8")
          .define("N", "S + I + R")
          .define("G(x)", "x / (1 + c * x)")
          .define("force", "sum(j, beta[k,j] * I[j])")
          .delay("d", "fixed(1)")
          .delay("e", "fixed(2)")
          .build();

  private static final Index K = Index.over("k", MODEL.groups());

  private static NormalForm form(String text) {
    return NormalForm.of(
        Resolver.resolve(
            MODEL.resolved().symbols(), Scope.of(new Source("a test", text), K, null)));
  }

  @Test
  void spellingsOfOneFormulaAreEqual() {
    for (String same :
        List.of(
            "a * S = S*a = (a) * (S) = S / (1 / a) = -(-a * S) = a * S^1 * I^0",
            "0.3 * S = 0.1 * S + 0.2 * S = 3 * S / 10",
            "(S + I)^2 = S^2 + 2 * S * I + I * I = (I + S) * (S + I)",
            "S * I / N = I / (R + I + S) * S = S * I * N^-1 = a * S * I / (a * S + a * I + a * R) ="
                + " N * S * I / N^2",
            "S / N^p = S * N^(-p) = S * (1 / N)^p = S * N^(1 - p) / N",
            "(S * I)^p = I^p * S^p",
            "sqrt(S) * sqrt(S) = S = (S^4)^0.25",
            "exp(-a * S) * exp(I) = exp(I - S * a) = exp(I) / exp(a * S)",
            "1 - exp(-S) = -expm1(-S) = 2 - exp(-S) - 1",
            "log(1 + S) = log1p(S) = log(S + 2 - 1)",
            "min(S, a) = min(a, S)",
            "G(I) = I / (1 + I * c) = 1 / (c + 1 / I)",
            "S * force = sum(l, S[k] * I[l] * beta[k,l]) = sum(i, a * beta[k,i] * I[i]) * S / a",
            "sum(j, S[j] + a) = sum(l, S[l]) + 2 * a",
            "sum(j, S[j] * sum(l, I[l])) = sum(j, I[j]) * sum(j, S[j])",
            "sum(j, force[j] * S[j]) = sum(i, sum(m, S[i] * beta[i,m] * I[m]))",
            "lag(S * force, d, a) = sum(j, beta[k,j] * lag(I[j] * S, d, a))",
            "lag(a * S - I, d) = a * lag(S, d) - lag(I, d)")) {
      String[] spellings = same.split(" = ");
      for (String spelling : spellings) {
        assertEquals(form(spellings[0]), form(spelling), same);
      }
    }
  }

  @Test
  void fractionsAreComparedOverOneDenominator() {
    assertTrue(form("S / N + I / N + R / N").isEquivalentTo(NormalForm.ONE));
    assertTrue(form("1 / ((1 + S) * (1 + I))").isEquivalentTo(form("1 / (1 + S + I + S * I)")));
    assertTrue(form("G(I)").isEquivalentTo(form("(1 - 1 / (1 + c * I)) / c")));
  }

  @Test
  void differentFormulasDiffer() {
    for (String pair :
        List.of(
            "S = I",
            "S = S[1]",
            "S = 1.0000000001 * S",
            "(a^2)^0.5 = a",
            "force = sum(j, beta[j,k] * I[j])",
            "sum(j, S[j] * I[j]) = sum(j, S[j]) * sum(j, I[j])",
            "lag(S, d) = lag(S, e)",
            "lag(S, d) = lag(S, d, a)",
            "lag(S * I, d) = S * lag(I, d)",
            "lag(t * S, d) = t * lag(S, d)",
            "1 / (S + I) = 1 / S + 1 / I",
            "min(S, I) = max(S, I)")) {
      String[] sides = pair.split(" = ");
      assertFalse(form(sides[0]).isEquivalentTo(form(sides[1])), pair);
    }
  }

  private static String random(Random random, int depth, String letter) {
    String[] leaves = {
      "S", "I[%s]", "N[%s]", "a", "c[%s]", "2", "0.3", "beta[k,%s]", "R[2]", "force[%s]"
    };
    if (depth == 0) {
      return leaves[random.nextInt(leaves.length)].formatted(letter);
    }
    String[] shapes = {
      "(%s + %s)",
      "(%s * %s)",
      "(%s / %s)",
      "(%s)^2",
      "(%s)^p",
      "sqrt(%s)",
      "exp(-%s / 50)",
      "min(%s, %s)",
      "(%s)^-1",
      "(1 + (%s - %s)^2)"
    };
    return letter.equals("k") && random.nextInt(5) == 0
        ? "sum(j, " + random(random, depth - 1, "j") + ")"
        : shapes[random.nextInt(shapes.length)].formatted(
            random(random, depth - 1, letter), random(random, random.nextInt(depth), letter));
  }

  @Test
  void aFormHasItsFormulasValueAndIsItsOwnForm() {
    Random random = new Random(11);
    State state = MODEL.state().with("S", 0.6, 1.1).with("I", 0.2, 0.5).with("R", 0.9, 0.3);
    for (int trial = 0; trial < 400; trial++) {
      String text = random(random, 3, "k");
      NormalForm form = form(text);
      double expected = state.evaluate(text)[0];
      double value =
          new Interpreter(MODEL.resolved().values())
              .at(0, state.vector())
              .set(K, 0)
              .value(form.toExpr());
      assertEquals(expected, value, 1e-9 * Math.abs(expected), text);
      if (form.toString().length() <= Limits.FORMULA_LENGTH) {
        assertEquals(
            value, state.evaluate(form.toString())[0], 1e-12 * Math.abs(value), form.toString());
      }
      assertEquals(form, NormalForm.of(form.toExpr()), text);
    }
  }

  @Test
  void aHugeExpansionStaysABracket() {
    assertEquals(1, form("(N + a + c)^40").terms().size());
    assertEquals(1, form("((((2^60)^60)^60)^60)^60 * S / 0").terms().size());
  }
}
