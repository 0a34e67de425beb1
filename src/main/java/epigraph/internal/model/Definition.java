package epigraph.internal.model;

import epigraph.internal.expression.Parser;
import epigraph.internal.expression.Source;
import epigraph.internal.expression.Syntax;
import java.util.List;
import java.util.stream.Stream;

/** A named formula such as {@code N} or {@code G(x)}. */
public record Definition(Syntax head, Source source, Syntax body) {

  /** Parses the two sides of a definition. */
  public static Definition of(String head, String body) {
    Source left = new Source("the name of a formula", head);
    Syntax name = Parser.parse(left);
    boolean plain =
        Stream.concat(name.subscripts().stream(), name.args().stream())
            .allMatch(Syntax::isPlainName);
    if (!Parser.isName(name.text()) || !plain) {
      throw left.error(0, "write a name such as N, G(x) or f[k,j](S, I).");
    }
    Source right = new Source("the formula " + name.text(), body);
    return new Definition(name, right, Parser.parse(right));
  }

  /** The name that other formulas use. */
  public String name() {
    return head.text();
  }

  /** The names of its arguments. */
  public List<String> arguments() {
    return head.args().stream().map(Syntax::text).toList();
  }

  /** The names that subscripts at a use stand for: k and j, unless the head names its own. */
  public List<String> indices() {
    return head.subscripts().isEmpty()
        ? List.of("k", "j")
        : head.subscripts().stream().map(Syntax::text).toList();
  }
}
