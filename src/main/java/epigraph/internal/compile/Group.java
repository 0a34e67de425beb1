package epigraph.internal.compile;

import java.util.List;

/** One group of a set of groups. */
record Group(List<String> set, int position) {}
