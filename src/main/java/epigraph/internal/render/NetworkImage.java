package epigraph.internal.render;

import java.awt.Color;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A weighted directed graph on a circle. Arrows bend to their left, so both directions show. */
public final class NetworkImage {
  /** This many arrows are always drawn: all those among eight groups. */
  private static final int ALWAYS_DRAWN = 64;

  /** A larger network keeps this many arrows for each node, which can still be followed by eye. */
  private static final int ARROWS_A_NODE = 6;

  /** Up to this many names are written level. More would overlap, and point outwards. */
  private static final int MOST_LEVEL_NAMES = 16;

  /** More nodes than this get a larger circle, so that they do not touch. */
  private static final int MOST_ON_SMALL_CIRCLE = 40;

  /** Where a node's name is cut, since the picture grows with the widest. */
  private static final int LONGEST_NAME = 28;

  /** A smaller disc cannot hold a line of text, so the names stand outside. */
  private static final int SMALLEST_NAMED_RADIUS = 9;

  /** More arrows would merge into a solid disc, so only the heaviest are drawn. */
  private static final int MOST_ARROWS = 1000;

  /** With more arrows than this, labels find no room: they are left out, and light arrows fade. */
  private static final int MOST_LABELS = 40;

  /** About as many names as fit around the circle. Of more, only some are written. */
  private static final int MOST_NAMES = 100;

  /** The straight pieces in a curved arrow: enough to look smooth. */
  private static final int STEPS = 60;

  private static final Color ARROW = Color.decode("#0072b2");

  private final List<String> names;
  private final Canvas canvas;
  private final double radius;
  private final double nodeRadius;
  private final boolean namesInside;
  private final Point2D centre;
  private final List<Rectangle2D> occupied = new ArrayList<>();

  private NetworkImage(String title, List<String> nodes) {
    int n = nodes.size();
    names = nodes.stream().map(name -> Markup.cut(name, LONGEST_NAME)).toList();
    Canvas measurer = new Canvas(1, 1);
    int widest = names.stream().mapToInt(measurer::width).max().orElse(0);
    radius = n == 1 ? 0 : Math.min(n > MOST_ON_SMALL_CIRCLE ? 280 : 210, 115 + 13 * n);
    double most = n == 1 ? 36 : Math.max(1.5, Math.min(36, 0.9 * radius * Math.PI / n - 8));
    namesInside = widest / 2.0 + 5 <= most && most >= SMALLEST_NAMED_RADIUS;
    nodeRadius = Math.min(most, namesInside ? Math.max(18, widest / 2.0 + 5) : 12);
    double reach = radius + nodeRadius + 70 + (namesInside ? 0 : widest);
    double tall =
        n <= 2 ? 75 : namesInside || n <= MOST_LEVEL_NAMES ? radius + nodeRadius + 70 : reach - 30;
    canvas = Canvas.titled(title, 2 * reach + 90, 2 * tall + 20);
    centre =
        new Point2D.Double(canvas.image.getWidth() / 2.0, canvas.image.getHeight() - tall - 20);
  }

  /** Draws the graph. */
  public static BufferedImage draw(String title, List<String> nodes, List<Edge> edges) {
    NetworkImage picture = new NetworkImage(title, nodes);
    List<Edge> all =
        edges.stream()
            .filter(e -> e.weight() > 0)
            .sorted(Comparator.comparingDouble(Edge::weight))
            .toList();
    int most = Math.min(MOST_ARROWS, Math.max(ALWAYS_DRAWN, ARROWS_A_NODE * nodes.size()));
    List<Edge> shown = all.subList(Math.max(0, all.size() - most), all.size());
    List<List<Point2D>> paths = picture.arrows(shown);
    picture.nodes();
    picture.labels(shown, paths);
    if (shown.size() < all.size()) {
      String note = "The " + shown.size() + " heaviest of " + all.size() + " arrows";
      picture.canvas.text(note, Canvas.PLAIN, 16, picture.canvas.image.getHeight() - 14, 0);
    }
    return picture.canvas.image;
  }

  private double angle(int index) {
    return (names.size() <= 2 ? Math.PI : -Math.PI / 2) + 2 * Math.PI * index / names.size();
  }

  private static Point2D towards(Point2D from, double angle, double distance) {
    return new Point2D.Double(
        from.getX() + distance * Math.cos(angle), from.getY() + distance * Math.sin(angle));
  }

  private Point2D at(int index) {
    return towards(centre, angle(index), radius);
  }

  private double loopRadius() {
    return Math.max(5, Math.min(17, nodeRadius));
  }

  /** Draws the arrows, given lightest first, and returns their paths. */
  private List<List<Point2D>> arrows(List<Edge> edges) {
    List<List<Point2D>> paths = new ArrayList<>();
    Map<List<Integer>, Integer> seen = new HashMap<>();
    boolean crowded = edges.size() > MOST_LABELS;
    for (Edge edge : edges) {
      int earlier = seen.merge(List.of(edge.from(), edge.to()), 1, Integer::sum) - 1;
      List<Point2D> path = path(edge, earlier);
      double share = edge.weight() / edges.get(edges.size() - 1).weight();
      int alpha = crowded ? (int) (35 + 220 * share) : 255;
      if (path.size() > 1) {
        Color colour = new Color(ARROW.getRed(), ARROW.getGreen(), ARROW.getBlue(), alpha);
        canvas.arrow(
            path, colour, crowded ? 0.5 + Math.min(3, nodeRadius / 3) * share : 0.8 + 4.2 * share);
      }
      paths.add(path);
    }
    return paths;
  }

  private List<Point2D> path(Edge edge, int earlier) {
    Point2D a = at(edge.from());
    Point2D b = at(edge.to());
    List<Point2D> path = new ArrayList<>();
    for (int i = 0; i <= STEPS; i++) {
      double t = i / (double) STEPS;
      if (edge.from() == edge.to()) {
        double size = loopRadius() * (1 + 0.4 * earlier);
        double out = angle(edge.from());
        path.add(
            towards(towards(a, out, nodeRadius + 0.7 * size), out + Math.PI * (2 * t - 1), size));
      } else {
        double bend = (0.36 + 0.4 * earlier) * t * (1 - t);
        double dx = b.getX() - a.getX();
        double dy = b.getY() - a.getY();
        path.add(new Point2D.Double(a.getX() + t * dx + bend * dy, a.getY() + t * dy - bend * dx));
      }
    }
    path.removeIf(p -> p.distance(a) < nodeRadius || p.distance(b) < nodeRadius);
    return path;
  }

  private void nodes() {
    int n = names.size();
    for (int i = 0; i < n; i++) {
      Point2D p = at(i);
      Shape disc =
          new Ellipse2D.Double(
              p.getX() - nodeRadius, p.getY() - nodeRadius, 2 * nodeRadius, 2 * nodeRadius);
      canvas.node(disc);
      occupied.add(disc.getBounds2D());
      if (namesInside) {
        canvas.text(names.get(i), Canvas.PLAIN, p.getX(), p.getY(), 0.5);
      } else if (n <= MOST_LEVEL_NAMES) {
        Point2D beside =
            n <= 2 ? towards(p, Math.PI / 2, 38) : towards(p, angle(i), nodeRadius + 50);
        Rectangle2D box = box(names.get(i), beside, n <= 2 ? 0 : Math.cos(angle(i)));
        canvas.text(names.get(i), Canvas.PLAIN, box.getCenterX(), box.getCenterY(), 0.5);
        occupied.add(box);
      } else if (i % ((n - 1) / MOST_NAMES + 1) == 0) {
        radialName(i);
      }
    }
  }

  private void radialName(int i) {
    boolean left = Math.cos(angle(i)) < 0;
    Point2D start = towards(at(i), angle(i), nodeRadius + 2 * loopRadius() + 4);
    var level = canvas.graphics.getTransform();
    canvas.graphics.translate(start.getX(), start.getY());
    canvas.graphics.rotate(angle(i) + (left ? Math.PI : 0));
    canvas.text(names.get(i), Canvas.PLAIN, 0, 0, left ? 1 : 0);
    canvas.graphics.setTransform(level);
  }

  /** The room for a text at a point: centred, or leaning left (-1) or right (1) of it. */
  private Rectangle2D box(String text, Point2D p, double lean) {
    double width = canvas.width(text) + 4;
    return new Rectangle2D.Double(p.getX() + (lean - 1) * width / 2, p.getY() - 7, width, 14);
  }

  /**
   * Puts each label on its own arrow, where it covers the fewest others. If one finds no free
   * place, none is written.
   */
  private void labels(List<Edge> edges, List<List<Point2D>> paths) {
    Map<Rectangle2D, String> placed = new LinkedHashMap<>();
    for (int e = 0; e < edges.size() && edges.size() <= MOST_LABELS; e++) {
      Edge edge = edges.get(e);
      if (edge.label().isEmpty()) {
        continue;
      }
      List<Point2D> own = paths.get(e);
      Rectangle2D best =
          places(edge, own).stream()
              .filter(box -> occupied.stream().noneMatch(box::intersects))
              .min(
                  Comparator.comparingLong(
                      box ->
                          paths.stream()
                              .filter(p -> p != own && p.stream().anyMatch(box::contains))
                              .count()))
              .orElse(null);
      if (best == null) {
        return;
      }
      occupied.add(best);
      placed.put(best, edge.label());
    }
    placed.forEach(
        (box, label) -> {
          canvas.fill(box, Color.WHITE);
          canvas.text(label, Canvas.PLAIN, box.getCenterX(), box.getCenterY(), 0.5);
        });
  }

  private List<Rectangle2D> places(Edge edge, List<Point2D> path) {
    List<Rectangle2D> places = new ArrayList<>();
    if (edge.from() == edge.to()) {
      double out = angle(edge.from());
      for (double turn : new double[] {0, 1.2, -1.2}) {
        Point2D loop = towards(at(edge.from()), out, nodeRadius + 0.7 * loopRadius());
        places.add(
            box(edge.label(), towards(loop, out + turn, loopRadius() + 11), Math.cos(out + turn)));
      }
    } else if (!path.isEmpty()) {
      for (double t : new double[] {0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18}) {
        places.add(box(edge.label(), path.get((int) (t * path.size())), 0));
      }
    }
    return places;
  }
}
