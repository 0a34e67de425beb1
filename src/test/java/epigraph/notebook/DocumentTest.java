package epigraph.notebook;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import epigraph.internal.Latex;
import java.util.Locale;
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
  void thereIsNoKernelInATest() {
    assertTrue(Kernel.find().isEmpty());
  }
}
