package epigraph.notebook;

import epigraph.internal.Require;
import epigraph.internal.render.Markup;
import epigraph.internal.render.TableView;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;

/**
 * Headings, paragraphs, equations and tables that show as one output. Everything but an equation
 * shows as typed. Immutable: each method returns a longer document.
 */
public final class Document implements Displayable {
  static {
    Notebook.install();
  }

  /** One heading, paragraph, equation or table. The LaTeX is null unless it is an equation. */
  private record Part(String html, String latex, String plain) {
    String markdown() {
      return latex == null ? Markup.htmlInMarkdown(html) : Markup.displayMath(latex);
    }
  }

  private final List<Part> parts;

  private Document(List<Part> parts) {
    this.parts = parts;
  }

  /** Returns a document with nothing in it. */
  public static Document empty() {
    return new Document(List.of());
  }

  /** Returns this document with a heading. */
  public Document heading(String text) {
    return add("<h4>" + Markup.html(Require.given(text, "The heading")) + "</h4>\n", text);
  }

  /** Returns this document with a paragraph. */
  public Document text(String paragraph) {
    String body = Markup.html(Require.given(paragraph, "The paragraph")).replace("\n", "<br>");
    return add("<p>" + body + "</p>\n", paragraph);
  }

  /**
   * Returns this document with a display equation: LaTeX without delimiters, and what plain text
   * shows in its place.
   */
  public Document math(String latex, String plainText) {
    String body = Markup.entities(Require.given(latex, "The equation"));
    String html = "<div style=\"overflow-x:auto\">$$" + body + "$$</div>\n";
    return add(new Part(html, latex, Require.given(plainText, "The equation's plain text")));
  }

  /**
   * Returns this document with a table as it is now. Of more than 60 rows or 20 columns, both ends
   * show.
   */
  public Document table(Table table) {
    return table("", table);
  }

  /** Returns this document with a table under a caption. */
  public Document table(String caption, Table table) {
    return view(
        Require.given(caption, "The caption"), TableView.of(Require.given(table, "The table")));
  }

  Document view(String caption, TableView view) {
    return add(view.html(caption), view.text(caption));
  }

  private Document add(String html, String plain) {
    return add(new Part(html, null, plain));
  }

  private Document add(Part part) {
    return new Document(Stream.concat(parts.stream(), Stream.of(part)).toList());
  }

  /**
   * Returns HTML and plain text. With an equation there is also Markdown, and with nothing but
   * equations also LaTeX. VS Code prefers LaTeX to Markdown, so it would hide any other parts.
   */
  @Override
  public Map<String, Object> mimeBundle() {
    Map<String, Object> bundle = new TreeMap<>();
    bundle.put("text/plain", toString());
    bundle.put("text/html", "<div>\n" + join(Part::html, "") + "</div>");
    long equations = parts.stream().filter(part -> part.latex != null).count();
    if (equations > 0) {
      String markdown = join(Part::markdown, "\n\n");
      bundle.put("text/markdown", markdown);
      if (equations == parts.size()) {
        bundle.put("text/latex", markdown);
      }
    }
    return bundle;
  }

  private String join(Function<Part, String> form, String separator) {
    return parts.stream().map(form).collect(Collectors.joining(separator));
  }

  /** Returns the document as plain text. */
  @Override
  public String toString() {
    return parts.stream()
        .map(Part::plain)
        .dropWhile(String::isEmpty)
        .collect(Collectors.joining("\n\n"));
  }
}
