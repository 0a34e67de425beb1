package epigraph.internal.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A square matrix as a directed graph, with an arc from i to j where entry (i, j) is not zero. Both
 * searches are depth first without recursion, and cost the vertices plus the arcs.
 */
public final class Graphs {
  private Graphs() {}

  /** The strongly connected components, each in rising order (Kosaraju's two passes). */
  public static List<int[]> components(Sparse graph) {
    int n = graph.rows();
    int[] finished = new int[n];
    boolean[] seen = new boolean[n];
    int[] stack = new int[2 * n];
    int count = 0;
    for (int i = 0; i < n; i++) {
      count = visit(graph, i, seen, stack, finished, count);
    }
    Sparse reversed = graph.transposed();
    Arrays.fill(seen, false);
    int[] members = new int[n];
    List<int[]> result = new ArrayList<>();
    for (int i = n - 1; i >= 0; i--) {
      int size = visit(reversed, finished[i], seen, stack, members, 0);
      if (size > 0) {
        Arrays.sort(members, 0, size);
        result.add(Arrays.copyOf(members, size));
      }
    }
    return result;
  }

  /** Marks the vertices that can be reached from the given ones, themselves included. */
  public static boolean[] reachable(Sparse graph, int[] from) {
    boolean[] seen = new boolean[graph.rows()];
    int[] stack = new int[2 * graph.rows()];
    int[] finished = new int[graph.rows()];
    for (int i : from) {
      visit(graph, i, seen, stack, finished, 0);
    }
    return seen;
  }

  /** Searches depth first, appends vertices as they finish, and returns the new count. */
  private static int visit(
      Sparse graph, int root, boolean[] seen, int[] stack, int[] finished, int known) {
    int count = known;
    int top = 0;
    if (!seen[root]) {
      seen[root] = true;
      stack[top++] = root;
      stack[top++] = graph.start()[root];
    }
    while (top > 0) {
      int q = stack[top - 1]++;
      if (q == graph.start()[stack[top - 2] + 1]) {
        top -= 2;
        finished[count++] = stack[top];
      } else if (graph.value()[q] != 0 && !seen[graph.column()[q]]) {
        int next = graph.column()[q];
        seen[next] = true;
        stack[top++] = next;
        stack[top++] = graph.start()[next];
      }
    }
    return count;
  }
}
