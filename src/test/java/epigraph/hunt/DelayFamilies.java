package epigraph.hunt;

import epigraph.hunt.Spec.Trait;

/** Models with delays. The share who outlive a delay is its law's Laplace transform at mu. */
final class DelayFamilies {
  private DelayFamilies() {}

  /** A latent period in an open population, or a period of immunity in a closed one. */
  static void waiting(Draw d) {
    d.groups(1);
    double mu = d.briskDeaths();
    double survive = d.delay(d.spread(0.3, 3) / d.gamma, mu);
    d.outbreak("S", "I");
    d.mark(Trait.VACCINABLE);
    if (d.chance(0.6)) {
      d.compartments("S E* I* R");
      d.add("N = S + E + I + R; -> S: mu*K; S => E: %s; E ~> I: d; I -> R: gamma*I", d.incidence());
      d.die("mu", "S E I R");
      calibrate(d, survive / (d.gamma + mu));
    } else {
      d.compartments("S I* R");
      d.add("N = S + I + R; S => I: %s; I -> R: gamma*I; R ~> S: d", d.incidence());
      d.conserves("N");
      d.r0PerBeta(1 / d.gamma);
    }
  }

  /** A lagged force of infection, or new cases who arrive after a latent period. */
  static void lag(Draw d) {
    double mu = d.briskDeaths();
    double survive = d.delay(d.spread(0.3, 3) / d.gamma, mu);
    if (d.chance(0.5)) {
      HostFamilies.sir(d, "mu*K", "beta*S*lag(I, d)/K");
      d.r0PerBeta(1 / (d.gamma + mu));
      return;
    }
    d.compartments("S I* R");
    d.add("-> S: mu*K; S ->: beta*S*I/K; => I: lag(beta*S*I/K, d, mu); I -> R: gamma*I");
    d.die("mu", "S I R");
    d.outbreak("S", "I");
    calibrate(d, survive / (d.gamma + mu));
  }

  /** A latent or infectious period of fixed length, whose exit is the lagged entry. */
  static void fixedPeriod(Draw d) {
    double mu = d.briskDeaths();
    double survive = Math.exp(-mu * d.set("tau", d.spread(0.5, 2) / d.gamma));
    d.spec.law = "fixed(tau)";
    if (d.chance(0.5)) {
      d.compartments("S E* I* R");
      d.add("S => E: beta*S*I/K; E -> I: lag(beta*S*I/K, d, mu); I -> R: gamma*I");
      d.r0PerBeta(survive / (d.gamma + mu));
    } else {
      d.compartments("S I* R");
      d.add("S => I: beta*S*I/K; I -> R: lag(beta*S*I/K, d, mu)");
      d.r0PerBeta((1 - survive) / mu);
    }
    d.add("-> S: mu*K");
    d.die("mu", String.join(" ", d.spec.compartments));
    d.outbreak("S", "I");
    d.mark(Trait.VACCINABLE);
  }

  private static void calibrate(Draw d, double r0PerBeta) {
    if (Double.isNaN(r0PerBeta)) {
      d.set("beta", d.target * d.gamma);
    } else {
      d.r0PerBeta(r0PerBeta);
    }
  }
}
