package epigraph.internal.render;

import epigraph.error.EpigraphException;
import epigraph.internal.Require;
import java.awt.AWTError;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.awt.image.DataBufferInt;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Pictures as small PNG files of 256 colours. */
public final class Png {
  /** What a palette of one byte a pixel holds. */
  private static final int COLOURS = 256;

  /** The colours that remain with five bits for each of red, green and blue. */
  private static final int BUCKETS = 1 << 15;

  private Png() {}

  /** A MIME bundle of the text and the picture, or of the text alone if Java cannot draw here. */
  public static Map<String, Object> bundle(String text, Supplier<BufferedImage> image) {
    Map<String, Object> bundle = new TreeMap<>(Map.of("text/plain", text));
    try {
      bundle.put("image/png", Base64.getEncoder().encodeToString(bytes(image)));
    } catch (CannotDraw noFonts) {
      return bundle;
    }
    return bundle;
  }

  /** Writes the picture to the file. */
  public static void save(Supplier<BufferedImage> image, Path file) {
    String name = Require.given(file, "The file").toString();
    Require.that(
        name.matches("(?is).*\\.png"), "The file " + name + " would hold a PNG. End it in .png.");
    try {
      Files.write(file, bytes(image));
    } catch (IOException e) {
      throw new EpigraphException(
          "Cannot write " + name + " (" + e + "). Check that its folder exists and is writable.",
          e);
    }
  }

  private static final class CannotDraw extends EpigraphException {
    private static final long serialVersionUID = 1L;

    CannotDraw(Throwable cause) {
      super(
          "Java cannot draw here (" + cause + "). Install a full JDK, fontconfig and a font.",
          cause);
    }
  }

  private static byte[] bytes(Supplier<BufferedImage> image) {
    if (System.getProperty("java.awt.headless") == null) {
      System.setProperty("java.awt.headless", "true"); // or a stale DISPLAY stops all drawing
    }
    try {
      new Canvas(1, 1).width("probe");
    } catch (LinkageError | InternalError | AWTError | RuntimeException e) {
      throw new CannotDraw(e);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(indexed(image.get()), "png", out);
    } catch (IOException e) {
      throw new CannotDraw(e);
    }
    return bytes.toByteArray();
  }

  /** Sorts colours into buckets of 5 bits a channel, and keeps the most used, without dithering. */
  private static BufferedImage indexed(BufferedImage image) {
    int[] pixels = ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
    int[] count = new int[BUCKETS];
    int[] votes = new int[BUCKETS];
    int[] colour = new int[BUCKETS];
    for (int pixel : pixels) {
      int b = bucket(pixel);
      count[b]++;
      if (votes[b] == 0) { // Boyer and Moore's majority vote, so that flat areas keep their colour
        colour[b] = pixel;
      }
      votes[b] += colour[b] == pixel ? 1 : -1;
    }
    int[] used =
        IntStream.range(0, BUCKETS)
            .filter(b -> count[b] > 0)
            .boxed()
            .sorted(Comparator.comparingInt(b -> -count[b]))
            .mapToInt(b -> b)
            .toArray();
    int[] palette = Arrays.stream(used).limit(COLOURS).map(b -> colour[b]).toArray();
    byte[] index = new byte[BUCKETS];
    for (int b : used) {
      index[b] = (byte) nearest(palette, colour[b]);
    }
    IndexColorModel model =
        new IndexColorModel(8, palette.length, palette, 0, false, -1, DataBufferByte.TYPE_BYTE);
    BufferedImage small =
        new BufferedImage(
            image.getWidth(), image.getHeight(), BufferedImage.TYPE_BYTE_INDEXED, model);
    byte[] out = ((DataBufferByte) small.getRaster().getDataBuffer()).getData();
    for (int i = 0; i < pixels.length; i++) {
      out[i] = index[bucket(pixels[i])];
    }
    return small;
  }

  private static int bucket(int rgb) {
    return (rgb >> 9 & 0x7C00) | (rgb >> 6 & 0x3E0) | (rgb >> 3 & 0x1F);
  }

  private static int nearest(int[] palette, int rgb) {
    int best = 0;
    int least = Integer.MAX_VALUE;
    for (int i = 0; i < palette.length; i++) {
      int distance = 0;
      for (int shift = 0; shift <= 16; shift += 8) {
        int difference = (palette[i] >> shift & 0xFF) - (rgb >> shift & 0xFF);
        distance += difference * difference;
      }
      if (distance < least) {
        least = distance;
        best = i;
      }
    }
    return best;
  }
}
