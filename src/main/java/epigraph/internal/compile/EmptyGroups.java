package epigraph.internal.compile;

import epigraph.internal.expression.Compartment;
import epigraph.internal.model.ResolvedModel;
import epigraph.internal.model.Transition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The populations of a state that hold nobody. A population is one group of all the compartments
 * that share a set of groups, or of those that flows join to a susceptible compartment, as the
 * mosquitoes of one patch. Compartments that only count belong to none.
 */
final class EmptyGroups {
  private final ResolvedModel model;
  private final boolean[] empty;
  private final Set<Group> groups = new HashSet<>();

  /**
   * Looks at a state, and at the people who are held aside from it.
   *
   * @param sizeless the groups to which the parameters give the size zero
   */
  EmptyGroups(ResolvedModel model, double[] y, double[] held, Set<Group> sizeless) {
    this.model = model;
    empty = new boolean[model.size()];
    IntPredicate nobody = i -> y[i] == 0 && (i >= held.length || held[i] == 0);
    // A state with no one at all has most likely not been filled in.
    boolean blank = IntStream.range(0, empty.length).allMatch(nobody);
    Set<Compartment> counters = model.counters();
    for (List<Compartment> members : populations()) {
      List<Compartment> people = members.stream().filter(c -> !counters.contains(c)).toList();
      // A group without infected may have other people whom the model does not follow.
      boolean complete = !blank && !people.stream().allMatch(Compartment::infected);
      for (int k = 0; !people.isEmpty() && k < people.get(0).size(); k++) {
        Group group = new Group(people.get(0).groups(), k);
        if (people.stream().allMatch(c -> nobody.test(c.offset() + group.position()))
            && (complete || sizeless.contains(group))) {
          groups.add(group);
          people.forEach(c -> empty[c.offset() + group.position()] = true);
        }
      }
    }
  }

  private List<List<Compartment>> populations() {
    List<List<Compartment>> all = new ArrayList<>();
    for (List<String> set : model.symbols().groupSets()) {
      List<Compartment> split =
          model.compartments().stream().filter(c -> c.groups().equals(set)).toList();
      all.add(split);
      split.stream().filter(model::isSusceptible).forEach(c -> all.add(joinedTo(c)));
    }
    return all;
  }

  private List<Compartment> joinedTo(Compartment first) {
    List<Compartment> found = new ArrayList<>(List.of(first));
    for (int next = 0; next < found.size(); next++) {
      Compartment c = found.get(next);
      for (Transition flow : model.transitions()) {
        Compartment other = flow.from() == c ? flow.to() : flow.to() == c ? flow.from() : null;
        if (other != null && other.groups().equals(c.groups()) && !found.contains(other)) {
          found.add(other);
        }
      }
    }
    return found;
  }

  /** Whether there is an empty population. */
  boolean any() {
    return !groups.isEmpty();
  }

  /** Whether a group has an empty population. */
  boolean includes(Group group) {
    return groups.contains(group);
  }

  /** Whether a variable belongs to an empty population. */
  boolean includes(int variable) {
    return empty[variable];
  }
}
