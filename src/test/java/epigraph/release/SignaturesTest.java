package epigraph.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Public, so that the sample types nested in it are visible. */
public class SignaturesTest {
  public interface Shape {
    double area();
  }

  abstract static class HiddenBase implements Shape {
    protected int sides;

    public final List<String> names(int... indices) throws IOException {
      return List.of();
    }
  }

  public static final class Square extends HiddenBase {
    @Override
    public double area() {
      return 1;
    }

    void hidden() {}
  }

  public enum Colour {
    RED
  }

  private static Set<String> facts(Class<?> type) {
    return Signatures.of(type).stream()
        .map(line -> line.split(": ", 2)[1].replace(SignaturesTest.class.getName() + "$", ""))
        .collect(Collectors.toSet());
  }

  @Test
  void inheritedMembersAndSupertypesCountAndHiddenOnesDoNot() {
    assertEquals(
        Set.of(
            "class",
            "is a Shape",
            "new()",
            "area() -> double",
            "names(int...) -> java.util.List<String> throws java.io.IOException",
            "protected sides -> int",
            "protected sides -> int can be set"),
        facts(Square.class));
    assertEquals(Set.of(), facts(HiddenBase.class));
  }

  @Test
  void anInterfaceSaysWhatItsImplementationsMustDefine() {
    assertEquals(
        Set.of("interface", "area() -> double", "can be extended by defining [area()]"),
        facts(Shape.class));
  }

  @Test
  void enumConstantsCount() {
    assertTrue(facts(Colour.class).contains("static RED -> Colour"));
  }
}
