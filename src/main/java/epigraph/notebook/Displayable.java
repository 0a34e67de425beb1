package epigraph.notebook;

import java.util.Map;

/** A value that shows richly as the last expression of a cell, or through {@code display(x)}. */
public interface Displayable {
  /**
   * Returns the renderings of this value by MIME type, {@code text/plain} among them. Each is a
   * string, or for a JSON type a tree of maps, lists, strings and finite numbers.
   */
  Map<String, Object> mimeBundle();
}
