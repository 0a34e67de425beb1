package epigraph.internal.solve;

import epigraph.internal.delay.Measure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The times at which the solver must stop: jumps of parameters and of the state, and the kinks that
 * delays send forward from them. Past a budget, faint kinks are left to the error control.
 */
final class Breakpoints {
  private static final int SMOOTHEST = 7;
  private static final int KINKS_PENDING = 64;
  private static final int JUMPS_PENDING = 20_000;

  /** What happens at one time. Its order is 0 for a jump, and rises as the kink fades. */
  static final class Stop {
    private int order = Integer.MAX_VALUE;
    private final List<Runnable> actions = new ArrayList<>();
  }

  private final TreeMap<Double, Stop> stops = new TreeMap<>();
  private final TreeMap<Double, Integer> echoes = new TreeMap<>();
  private final double end;

  Breakpoints(double end, List<Measure> measures) {
    this.end = end;
    for (Measure measure : measures) {
      measure.corners().forEach(age -> echoes.merge(age, 2, Math::min));
      Arrays.stream(measure.times()).forEach(age -> echoes.put(age, 1));
    }
    echoes.remove(0.0);
  }

  /** The least difference between two times near t that the solver tells apart. */
  static double resolution(double t) {
    return 1e-13 * Math.abs(t);
  }

  /** Plans an action, and a stop for it. */
  void plan(double time, Runnable action) {
    Stop stop = stop(time, 0);
    if (stop != null) {
      stop.actions.add(action);
    }
  }

  private Stop stop(double time, int order) {
    if (time > end + resolution(end)) {
      return null;
    }
    Double near = stops.ceilingKey(time - resolution(time));
    double key = near != null && near <= time + resolution(time) ? near : Math.min(time, end);
    Stop stop = stops.computeIfAbsent(key, unused -> new Stop());
    stop.order = Math.min(stop.order, order);
    return stop;
  }

  /** The next stop, or the end. */
  double next() {
    return stops.isEmpty() ? end : stops.firstKey();
  }

  /** Carries out all that is planned up to t, and says whether the solver had to stop. */
  boolean arrive(double t) {
    boolean stopped = false;
    while (!stops.isEmpty() && stops.firstKey() <= t + resolution(t)) {
      Stop stop = stops.pollFirstEntry().getValue();
      stop.actions.forEach(Runnable::run);
      stopped = true;
      int budget = stop.order == 0 ? JUMPS_PENDING : KINKS_PENDING;
      for (Map.Entry<Double, Integer> echo : echoes.entrySet()) {
        int order = stop.order + echo.getValue();
        boolean faint = stop.order > 0 || echo.getValue() > 1;
        if (order <= SMOOTHEST
            && stops.size() < budget
            && !(faint && echoes.size() > KINKS_PENDING)) {
          stop(t + echo.getKey(), order);
        }
      }
    }
    return stopped;
  }
}
