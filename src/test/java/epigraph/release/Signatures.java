package epigraph.release;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Prints what a program may rely on in a jar, one fact a line. A compatible change only adds lines:
 * inherited members count as a type's own, so a method may move to a superclass.
 *
 * <p>The launcher runs this file as source, with the jar as its argument and on the class path.
 */
public final class Signatures {
  private Signatures() {}

  public static void main(String[] arguments) throws IOException, ClassNotFoundException {
    SortedSet<String> lines = new TreeSet<>();
    try (JarFile jar = new JarFile(arguments[0])) {
      for (String file : jar.stream().map(JarEntry::getName).toList()) {
        if (file.matches("epigraph/(?!internal/)[\\w/$]+\\.class")) {
          String name = file.replace(".class", "").replace('/', '.');
          lines.addAll(of(Class.forName(name, false, Signatures.class.getClassLoader())));
        }
      }
    }
    lines.forEach(System.out::println);
  }

  /** The facts of one type, or none if the type is hidden. */
  static List<String> of(Class<?> type) {
    if (!isVisible(type)) {
      return List.of();
    }
    List<String> facts = new ArrayList<>();
    facts.add(kind(type) + typeParameters(type.getTypeParameters()));
    supertypes(type).forEach(supertype -> facts.add("is a " + supertype.getTypeName()));
    List<Member> members = members(type);
    members.forEach(member -> facts.addAll(describe(member)));
    if (!Modifier.isFinal(type.getModifiers()) && !type.isSealed() && !type.isEnum()) {
      // A new abstract method changes this line, since it breaks users' own subtypes.
      List<String> required =
          Arrays.stream(type.getMethods())
              .filter(method -> Modifier.isAbstract(method.getModifiers()))
              .map(Signatures::nameAndParameters)
              .sorted()
              .toList();
      facts.add("can be extended by defining " + required);
    }
    return facts.stream()
        .map(fact -> type.getName() + ": " + fact.replaceAll("java\\.lang\\.(?=[A-Z])", ""))
        .toList();
  }

  private static boolean isVisible(Class<?> type) {
    return type == null || isVisible(type.getModifiers()) && isVisible(type.getEnclosingClass());
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static String kind(Class<?> type) {
    if (type.isInterface()) {
      return "interface";
    }
    return Modifier.isAbstract(type.getModifiers()) && !type.isEnum() ? "abstract class" : "class";
  }

  private static List<Type> supertypes(Class<?> type) {
    List<Type> found = new ArrayList<>();
    Class<?>[] interfaces = type.getInterfaces();
    for (int i = 0; i < interfaces.length; i++) {
      if (isVisible(interfaces[i])) {
        found.add(type.getGenericInterfaces()[i]);
      }
      found.addAll(supertypes(interfaces[i]));
    }
    Class<?> parent = type.getSuperclass();
    if (parent != null && parent != Object.class) {
      if (isVisible(parent)) {
        found.add(type.getGenericSuperclass());
      }
      found.addAll(supertypes(parent));
    }
    return found;
  }

  /** Leaves out what is inherited from other libraries, which the supertypes already promise. */
  private static List<Member> members(Class<?> type) {
    List<Member> all = new ArrayList<>(List.of(type.getDeclaredConstructors()));
    all.addAll(List.of(type.getMethods()));
    all.addAll(List.of(type.getFields()));
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      Stream.<Member>concat(
              Arrays.stream(owner.getDeclaredMethods()), Arrays.stream(owner.getDeclaredFields()))
          .filter(member -> Modifier.isProtected(member.getModifiers()))
          .forEach(all::add);
    }
    return all.stream()
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .filter(member -> member.getDeclaringClass().getName().startsWith("epigraph."))
        .toList();
  }

  private static List<String> describe(Member member) {
    int modifiers = member.getModifiers();
    String start =
        (Modifier.isProtected(modifiers) ? "protected " : "")
            + (Modifier.isStatic(modifiers) ? "static " : "");
    if (member instanceof Field field) {
      String line = start + field.getName() + " -> " + field.getGenericType().getTypeName();
      return Modifier.isFinal(modifiers) ? List.of(line) : List.of(line, line + " can be set");
    }
    Executable code = (Executable) member;
    String line = start + nameAndParameters(code);
    if (code instanceof Method method) {
      line += " -> " + method.getGenericReturnType().getTypeName();
    }
    List<Class<?>> checked =
        Arrays.stream(code.getExceptionTypes())
            .filter(thrown -> !RuntimeException.class.isAssignableFrom(thrown))
            .toList();
    return List.of(checked.isEmpty() ? line : line + " throws " + names(checked, ", "));
  }

  private static String nameAndParameters(Executable code) {
    String parameters = names(List.of(code.getGenericParameterTypes()), ", ");
    return (code instanceof Method ? code.getName() : "new")
        + typeParameters(code.getTypeParameters())
        + "("
        + (code.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters)
        + ")";
  }

  private static String typeParameters(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Arrays.stream(variables)
            .map(variable -> variable + " extends " + names(List.of(variable.getBounds()), " & "))
            .collect(Collectors.joining(", ", "<", ">"));
  }

  private static String names(List<? extends Type> types, String separator) {
    return types.stream().map(Type::getTypeName).collect(Collectors.joining(separator));
  }
}
