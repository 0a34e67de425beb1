package epigraph.internal.linear;

import java.util.stream.IntStream;

/** Numbers in sets that can be joined (union-find, with path halving). */
public final class DisjointSets {
  private final int[] parent;

  /** The numbers below n, each in a set of its own. */
  public DisjointSets(int n) {
    parent = IntStream.range(0, n).toArray();
  }

  /** The member that stands for a number's set. */
  public int root(int i) {
    int root = i;
    while (parent[root] != root) {
      parent[root] = parent[parent[root]];
      root = parent[root];
    }
    return root;
  }

  /** Joins the sets of two numbers. */
  public void join(int a, int b) {
    parent[root(a)] = root(b);
  }
}
