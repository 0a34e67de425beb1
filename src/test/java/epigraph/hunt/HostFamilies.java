package epigraph.hunt;

import epigraph.hunt.Spec.Trait;

/**
 * Ordinary equations for one disease in one species. Each closed form of R0 is the rate of
 * infection at the disease-free state times the time for which a new case is infectious.
 */
final class HostFamilies {
  private HostFamilies() {}

  static void open(Draw d) {
    d.groups(1);
    double reached = stages(d, d.mu, "");
    d.add("-> S: mu*K");
    d.die("mu", String.join(" ", d.spec.compartments));
    double alpha = d.chance(0.5) ? d.rate("alpha", 0.02, 2) : d.set("alpha", 0);
    d.die("alpha", "I");
    if (d.chance(0.5)) {
      d.rate("w", 0.01, 1);
      d.add("R -> S: w*R");
    }
    d.r0PerBeta(reached / (d.gamma + d.mu + alpha));
  }

  static void closed(Draw d) {
    d.groups(1);
    d.r0PerBeta(stages(d, 0, "") / d.gamma);
    d.rate("w", 0.01, 1);
    d.add("R -> S: w*R");
    d.conserves("N");
  }

  static void epidemic(Draw d) {
    d.groups(1);
    boolean fatal = d.chance(0.4);
    stages(d, 0, fatal ? " D+" : "");
    double alpha = fatal ? d.rate("alpha", 0.02, 1) : 0;
    if (fatal) {
      d.add("I -> D: alpha*I");
    }
    d.r0PerBeta(1 / (d.gamma + alpha));
    d.conserves(fatal ? "N + D" : "N");
    d.mark(Trait.BURNS_OUT);
  }

  /** Writes SIR or SEIR without births, and gives the share of cases who become infectious. */
  private static double stages(Draw d, double deaths, String more) {
    boolean latent = d.chance(0.5);
    d.compartments((latent ? "S E* I* R" : "S I* R") + more);
    d.add(latent ? "N = S + E + I + R; E -> I: sigma*E" : "N = S + I + R");
    d.add("S => %s: %s; I -> R: gamma*I", latent ? "E" : "I", d.incidence());
    d.outbreak("S", "I");
    d.mark(Trait.VACCINABLE);
    double sigma = d.rate("sigma", 0.2, 5);
    return latent ? sigma / (sigma + deaths) : 1;
  }

  /** Writes SIR with deaths at mu, and with these births and this incidence. */
  static void sir(Draw d, String births, String incidence) {
    d.compartments("S I* R");
    d.add("N = S + I + R; -> S: %s; S => I: %s; I -> R: gamma*I", births, incidence);
    d.die("mu", "S I R");
    d.outbreak("S", "I");
    d.mark(Trait.VACCINABLE);
  }

  static void counters(Draw d) {
    d.groups(1);
    String incidence = d.incidence();
    if (d.chance(0.3)) {
      d.compartments("S I* Cases+");
      d.add("N = S + I; S => I: %s; I -> S: gamma*I; -> Cases: %s", incidence, incidence);
      d.outbreak("S", "I");
      d.conserves("N");
      d.r0PerBeta(1 / d.gamma);
      return;
    }
    sir(d, "mu*K", incidence);
    d.compartments("D+");
    d.add("I -> D: alpha*I");
    if (d.chance(0.5)) {
      d.compartments("Cases+");
      d.add("-> Cases: %s", incidence);
    }
    if (d.chance(0.3)) {
      d.spec.flows.replaceAll(
          f -> f.call().equals("outflow") ? new Spec.Flow("flow", f.from(), "D", f.rate()) : f);
    }
    d.r0PerBeta(1 / (d.gamma + d.mu + d.rate("alpha", 0.02, 2)));
  }

  /** Treatment of limited capacity, in a full system or one with S = K - I - R. */
  static void treated(Draw d, String treatment) {
    double exit = d.gamma + d.rate("cure", 0.3, 10);
    d.set("cap", d.people * d.spread(1e-3, 0.1));
    switch (d.pick("SIS", "SIRS", "SIR")) {
      case "SIS" -> {
        d.compartments("I*");
        d.add("=> I: beta*(K - I)*I/K; I ->: gamma*I + %s", treatment);
        d.start("I", 0.01, 0.9);
      }
      case "SIRS" -> {
        d.compartments("I* R");
        d.rate("w", 0.05, 2);
        d.add("S = K - I - R; => I: beta*S*I/K; I -> R: gamma*I + %s; R ->: w*R", treatment);
        d.start("I", 0.01, 0.9);
      }
      default -> {
        sir(d, "mu*K", d.incidence());
        d.add("I -> R: %s", treatment);
        exit += d.mu;
      }
    }
    d.r0PerBeta(1 / exit);
    d.spec.fast = exit * Math.max(1, d.target);
  }

  /** SIS among singles X and Y, and pairs P, Q and W with none, one and two infected. */
  static void pairs(Draw d) {
    d.compartments("X Y* P Q* W*");
    d.rate("rho", 2, 30);
    d.rate("sigma", 1, 10);
    d.set("beta", 6 * d.gamma * d.target);
    d.add(
        """
        X ->: rho*X; Y ->: rho*Y; -> P: 0.5*rho*X^2/(X + Y); -> Q: rho*X*Y/(X + Y);
        -> W: 0.5*rho*Y^2/(X + Y); -> X: sigma*(2*P + Q); -> Y: sigma*(Q + 2*W);
        Q => W: beta*Q; Y -> X: gamma*Y; Q -> P: gamma*Q; W -> Q: 2*gamma*W\
        """);
    d.die("sigma", "P Q W");
    d.outbreak("X", "Y");
    d.conserves("X + Y + 2*(P + Q + W)");
  }

  /** SIS with travel, in people or in shares. Symmetric traffic conserves the weighted shares. */
  static void patches(Draw d) {
    d.groups(2);
    d.compartments("S I*");
    boolean shares = d.chance(0.6);
    double[] weights = d.each(k -> shares ? d.spread(0.2, 1) : 1);
    double[][] travel = new double[weights.length][weights.length];
    for (int k = 0; k < weights.length; k++) {
      for (int j = 0; j < k; j++) {
        double traffic = d.mu * d.spread(1, 5);
        travel[k][j] = traffic / weights[k];
        travel[j][k] = traffic / weights[j] * (shares ? 1 : d.spread(1, 4));
      }
    }
    d.spec.parameters.put("m", travel);
    d.spec.parameters.put("h", new double[][] {d.each(k -> d.spread(0.3, 1.5))});
    d.set("beta", d.gamma * d.target);
    d.add("S => I: beta*h*S*I%s; I -> S: gamma*I", shares ? "" : "/(S + I)");
    for (String name : d.spec.compartments) {
      d.add(shares ? "-> %1$s: sum(j, m[k,j]*(%1$s[j] - %1$s[k]))" : "%s <>: m", name);
    }
    d.outbreak("S", "I");
    if (shares) {
      d.share("I", 1e-3, 0.3);
      d.spec.start.put("S", d.each(k -> 1 - d.spec.start.get("I")[k]));
    }
    d.mark(Trait.CLOSED);
    d.spec.totals.add(new Spec.Total("S + I", weights));
  }

  /** A share x of parents vaccinate, and copy those who fare better. */
  static void imitation(Draw d) {
    d.compartments("S I* x");
    d.set("kappa", d.mu * d.spread(0.3, 3));
    d.set("omega", d.gamma / d.mu * d.spread(0.5, 20));
    d.add(
        """
        -> S: mu*K*(1 - x); S => I: beta*S*I/K; S ->: mu*S; I ->: (gamma + mu)*I;
        -> x: kappa*x*(1 - x)*(omega*I/K - 1)\
        """);
    d.start("S", 0.05, 0.9);
    d.start("I", 1e-4, 1e-2);
    d.share("x", 0.05, 0.9);
    d.spec.slow = d.mu / 2;
    d.r0PerBeta(1 / (d.gamma + d.mu));
  }

  static void vaccine(Draw d) {
    d.groups(1);
    d.compartments("S V I*");
    boolean open = d.chance(0.5);
    double mu = open ? d.mu : 0;
    double phi = d.rate("phi", 0.05, 2);
    double theta = d.rate("theta", 0.005, 0.1);
    double leak = d.set("leak", 0.02, 0.5);
    d.add(
        """
        N = S + V + I; S => I: beta*S*%1$s; V => I: leak*beta*V*%1$s; I -> S: gamma*I;
        S -> V: phi*S; V -> S: theta*V\
        """,
        d.mix("I/N"));
    if (open) {
      d.add("-> S: mu*K");
      d.die("mu", "S V I");
    } else {
      d.conserves("N");
    }
    d.outbreak("S", "I");
    d.r0PerBeta((mu + theta + leak * phi) / (mu + theta + phi) / (d.gamma + mu));
    d.spec.fast /= leak;
  }

  /** The recovered catch the disease again, or the latent are pushed into illness. */
  static void reinfection(Draw d) {
    d.groups(1);
    d.spec.fast *= 1 + d.set("p", 0.2, 6);
    if (d.chance(0.5)) {
      sir(d, "mu*K", "beta*S*" + d.mix("I/N"));
      d.spec.traits.remove(Trait.VACCINABLE);
      d.add("R => I: p*beta*R*%s", d.mix("I/N"));
      d.r0PerBeta(1 / (d.gamma + d.mu));
      return;
    }
    d.compartments("S E* I*");
    double sigma = d.set("sigma", d.mu * d.spread(0.1, 2));
    d.add(
        "-> S: mu*K; S => E: beta*S*%1$s; E -> I: sigma*E + p*beta*E*%1$s; I -> S: gamma*I",
        d.mix("I/K"));
    d.die("mu", "S E I");
    d.outbreak("S", "I");
    d.r0PerBeta(sigma / (sigma + d.mu) / (d.gamma + d.mu));
    d.spec.fast *= 1 + d.mu / sigma;
  }

  static void vertical(Draw d) {
    d.groups(1);
    double q = d.set("q", 0.05, 0.9);
    boolean closed = d.chance(0.5);
    sir(d, closed ? "mu*(S + R + (1 - q)*I)" : "mu*K - q*mu*I", d.incidence());
    d.add("=> I: q*mu*I");
    if (closed) {
      d.conserves("N");
    }
    d.r0PerBeta(1 / (d.gamma + d.mu));
    d.spec.r0 += q * d.mu / (d.gamma + d.mu);
  }

  static void imports(Draw d) {
    d.groups(1);
    sir(d, "mu*K", d.incidence());
    d.set("eps", d.mu * d.spread(1e-4, 0.3));
    d.add(d.pick("-> I: eps*K", "S => I: eps*S"));
    d.set("beta", d.target * d.gamma);
    d.mark(Trait.NO_R0);
  }

  static void nonlinear(Draw d) {
    d.set("a", 1, 300);
    String shape =
        d.pick("X/(1 + a*X)", "X/(1 + a*X^2)", "X*exp(-a*X)", "X*(1 + a*X)", "a*X^2/(1 + a*X^2)");
    sir(d, "mu*K", "beta*S*" + shape.replace("X", "(I/K)"));
    d.rate("w", 0.02, 1);
    d.add("R -> S: w*R");
    d.r0PerBeta(1 / (d.gamma + d.mu));
    d.spec.fast *= 10;
    if (shape.startsWith("a")) {
      d.spec.r0 = 0;
    }
  }

  /** The incidences of Beddington and DeAngelis, and of Crowley and Martin. */
  static void beddington(Draw d) {
    double a = d.set("a", d.spread(0.1, 10) / d.people);
    d.set("b", d.chance(0.2) ? 0 : d.spread(0.1, 100) / d.people);
    sir(d, "mu*K", "beta*S*I/" + d.pick("(1 + a*S + b*I)", "((1 + a*S)*(1 + b*I))"));
    d.r0PerBeta(d.people / (1 + a * d.people) / (d.gamma + d.mu));
  }
}
