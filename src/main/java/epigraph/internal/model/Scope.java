package epigraph.internal.model;

import epigraph.error.EpigraphException;
import epigraph.internal.expression.Expr;
import epigraph.internal.expression.Index;
import epigraph.internal.expression.Source;
import epigraph.internal.expression.Syntax;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What the local names at one place in a formula mean.
 *
 * @param own the group that a name without a subscript belongs to
 * @param other the group named j in a delay's arguments: the innermost sum's, or null
 * @param indices the names of indices, the own group's first
 * @param locals the arguments of a named formula
 * @param inside the named formulas being written out, to refuse a circle
 */
public record Scope(
    Source source,
    Index own,
    Index other,
    Map<String, Index> indices,
    Map<String, Expr> locals,
    List<String> inside) {

  /** The scope of a whole formula about one group, or about a pair if other is not null. */
  public static Scope of(Source source, Index own, Index other) {
    Scope scope = new Scope(source, own, other, Map.of(), Map.of(), List.of());
    scope = scope.bind(own.isFixed() ? "k" : own.name(), own, other);
    return other == null ? scope : scope.bind(other.isFixed() ? "j" : other.name(), other, other);
  }

  Scope bind(String name, Index index, Index innermost) {
    Map<String, Index> more = new LinkedHashMap<>(indices);
    more.put(name, index);
    return new Scope(source, own, innermost, more, locals, inside);
  }

  /** This scope with a name for a value. */
  public Scope let(String name, Expr value) {
    Map<String, Expr> more = new HashMap<>(locals);
    more.put(name, value);
    return new Scope(source, own, other, indices, more, inside);
  }

  /** The scope inside a named formula or a delay, where the names stand for the subscripts. */
  Scope enter(String name, Source text, List<String> names, List<Index> subscripts) {
    List<String> deeper = new ArrayList<>(inside);
    deeper.add(name);
    Index first = subscripts.isEmpty() ? own : subscripts.get(0);
    Index second = subscripts.size() > 1 ? subscripts.get(1) : other;
    Scope scope = new Scope(text, first, second, Map.of(names.get(0), first), Map.of(), deeper);
    return second == null || names.size() < 2 ? scope : scope.bind(names.get(1), second, second);
  }

  EpigraphException error(Syntax at, String message) {
    return source.error(at.at(), message);
  }
}
