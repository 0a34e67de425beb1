package epigraph.hunt;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The generator of random models. Seeds take the families in turn. */
final class Families {
  private static final List<Map.Entry<String, Consumer<Draw>>> ALL =
      List.of(
          Map.entry("open", HostFamilies::open),
          Map.entry("closed", HostFamilies::closed),
          Map.entry("epidemic", HostFamilies::epidemic),
          Map.entry("counters", HostFamilies::counters),
          Map.entry("saturated", d -> HostFamilies.treated(d, "cure*I/(1 + I/cap)")),
          Map.entry("kinked", d -> HostFamilies.treated(d, "cure*min(I, cap)")),
          Map.entry("pairs", HostFamilies::pairs),
          Map.entry("patches", HostFamilies::patches),
          Map.entry("imitation", HostFamilies::imitation),
          Map.entry("vaccine", HostFamilies::vaccine),
          Map.entry("reinfection", HostFamilies::reinfection),
          Map.entry("vertical", HostFamilies::vertical),
          Map.entry("imports", HostFamilies::imports),
          Map.entry("nonlinear", HostFamilies::nonlinear),
          Map.entry("beddington", HostFamilies::beddington),
          Map.entry("larvae", EcologyFamilies::larvae),
          Map.entry("allee", EcologyFamilies::allee),
          Map.entry("ross", EcologyFamilies::ross),
          Map.entry("vectors", EcologyFamilies::vectors),
          Map.entry("coinfection", EcologyFamilies::coinfection),
          Map.entry("superinfection", EcologyFamilies::superinfection),
          Map.entry("crossImmunity", EcologyFamilies::crossImmunity),
          Map.entry("predators", EcologyFamilies::predators),
          Map.entry("withinHost", EcologyFamilies::withinHost),
          Map.entry("reservoir", EcologyFamilies::reservoir),
          Map.entry("logistic", EcologyFamilies::logistic),
          Map.entry("fewHosts", EcologyFamilies::fewHosts),
          Map.entry("growing", EcologyFamilies::growing),
          Map.entry("noInfection", EcologyFamilies::noInfection),
          Map.entry("waiting", DelayFamilies::waiting),
          Map.entry("lag", DelayFamilies::lag),
          Map.entry("fixedPeriod", DelayFamilies::fixedPeriod));

  private Families() {}

  static Spec draw(long seed) {
    Map.Entry<String, Consumer<Draw>> family = ALL.get(Math.floorMod(seed, ALL.size()));
    Draw draw = new Draw(seed);
    draw.spec.family = family.getKey();
    family.getValue().accept(draw);
    return draw.spec;
  }
}
