package epigraph.notebook;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.internal.Latex;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class DocumentTest {
  @Test
  void usersTextStaysText() {
    String text = "<i>$a$ \\(b\\)";
    Table table = Table.create(StringColumn.create(text, text));
    Document document = Document.empty().heading(text).text(text).table(text, table);
    String html = (String) document.mimeBundle().get("text/html");
    assertFalse(html.contains("<i>") || html.contains("$a") || html.contains("\\("), html);
    assertEquals("{\\text{a}{\\_}{\\lt}{\\backslash}\\text{ b}}", Latex.text("a_<\\ b"));
  }

  @Test
  void numbersIgnoreTheLocaleAndMissingOnesAreBlank() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      Table table =
          Table.create(
              StringColumn.create("k", "a", "b"), DoubleColumn.create("v", 1 / 3.0, Double.NaN));
      assertEquals("k           v\na  0.33333333\nb", Document.empty().table(table).toString());
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void aLongTableShowsBothEndsAndItsSize() {
    Table table = Table.create(IntColumn.create("n", IntStream.range(0, 500).toArray()));
    String text = Document.empty().table(table).toString();
    assertTrue(text.contains("  9\n  …\n490\n") && text.endsWith("499\n500 rows"), text);
  }

  @Test
  void equationsReachAViewerInFormsThatItTypesets() {
    Document equation = Document.empty().math("a\n\n< b", "a < b");
    String typeset = "$$\na\n< b\n$$";
    assertEquals(
        Map.of("text/latex", typeset, "text/markdown", typeset, "text/plain", "a < b"),
        Notebook.view(equation));
    assertEquals(
        Map.of("text/markdown", typeset + "\n\n<p>so</p>", "text/plain", "a < b\n\nso"),
        Notebook.view(equation.text("so")));
    assertEquals(
        Set.of("text/html", "text/plain"), Notebook.view(Document.empty().text("$$")).keySet());
  }

  @Test
  void aProgramStillGetsAnEquationAsHtml() {
    Object html = Document.empty().math("a < b", "").mimeBundle().get("text/html");
    assertTrue(html.toString().contains("$$a &lt; b$$"), html.toString());
  }

  @Test
  void usersTextCannotLeaveItsBlockOfMarkdown() {
    Table table = Table.create(StringColumn.create("name", "$1\r\n \n# `a` \\begin{b} @@0@@ $2"));
    String markdown =
        (String) Notebook.view(Document.empty().math("x", "").table(table)).get("text/markdown");
    String block = markdown.substring(markdown.indexOf("<table"));
    assertTrue(block.contains("</span>1\n# &#96;a&#96;"), block);
    assertFalse(Pattern.compile("[$`@\\\\]|\\n\\s*\\n").matcher(block).find(), block);
  }
}
