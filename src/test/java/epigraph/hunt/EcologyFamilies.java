package epigraph.hunt;

import epigraph.hunt.Spec.Trait;

/**
 * Models of several species or strains. With vectors, the closed form of R0 is the geometric mean
 * of the two steps of the cycle; with strains, it is the largest of theirs.
 */
final class EcologyFamilies {
  private EcologyFamilies() {}

  static void larvae(Draw d) {
    double nu = d.rate("nu", 0.3, 3);
    double mature = d.rate("mature", 0.2, 2);
    double loss = d.rate("loss", 0.2, 2);
    double offspring = d.spread(1.3, 20);
    d.set("eggs", offspring * nu * (mature + loss) / mature);
    double room = d.set("room", 0.5, 30);
    bites(d, nu, room * (1 - 1 / offspring) * mature / nu, true);
    d.compartments("A");
    d.add("-> A: eggs*(M + V)*(1 - A/(room*K)); A -> M: mature*A; A ->: loss*A");
    d.start("A", 0.1 * room, 0.9 * room);
  }

  /** Vectors that need mates. They start above the lower root of eggs*x*(1 - x)/(mate + x) = nu. */
  static void allee(Draw d) {
    double nu = d.rate("nu", 0.3, 3);
    double offspring = d.spread(3, 10);
    d.set("eggs", offspring * nu);
    double mate = d.set("mate", 0.01, 0.1);
    double room = d.set("room", 0.5, 30);
    double half = (1 - 1 / offspring) / 2;
    bites(d, nu, room * (half + Math.sqrt(half * half - mate / offspring)), true);
    d.add("T = M + V; -> M: eggs*T*T/(mate*room*K + T)*(1 - T/(room*K))");
    d.mark(Trait.SEVERAL_RESTS);
  }

  static void vectors(Draw d) {
    double nu = d.rate("nu", 0.3, 3);
    double density = d.set("density", 0.5, 20);
    bites(d, nu, density, d.chance(0.5));
    d.add("-> M: nu*density*K");
  }

  /** Hosts S, I, R and vectors M, V, of whom this many for each host live without disease. */
  private static void bites(Draw d, double nu, double density, boolean open) {
    d.compartments("S I* R M V*");
    d.add(
        "N = S + I + R; S => I: beta*S*V/%1$s; M => V: beta*c*M*I/%1$s; I -> R: gamma*I",
        d.pick("N", "K"));
    d.die("nu", "M V");
    if (open) {
      d.add("-> S: mu*K");
      d.die("mu", "S I R");
    } else {
      d.conserves("N");
      d.mark(Trait.BURNS_OUT);
    }
    d.outbreak("S", "I");
    d.start("M", 0.5 * density, density);
    d.mark(Trait.VACCINABLE);
    double exit = d.gamma + (open ? d.mu : 0);
    d.r0PerBeta(Math.sqrt(d.set("c", 0.2, 1) * density / (nu * exit)));
    d.spec.fast *= 10;
  }

  static void ross(Draw d) {
    d.groups(1);
    d.compartments("X* Y*");
    d.add(
        "=> X: beta*density*(1 - X)*%s; => Y: beta*c*(1 - Y)*%s; X ->: gamma*X; Y ->: nu*Y",
        d.mix("Y"), "X");
    d.share("X", 1e-3, 0.5);
    d.share("Y", 1e-3, 0.5);
    double cycle = d.set("density", 0.5, 50) * d.set("c", 0.1, 1);
    d.r0PerBeta(Math.sqrt(cycle / (d.gamma * d.rate("nu", 0.5, 20))));
  }

  static void coinfection(Draw d) {
    d.compartments("S A* B* D*");
    d.set("h", 0.3, 1.5);
    d.spec.fast *= 1 + d.set("p", 0.2, 10);
    d.add(
        """
        F = beta*(A + D)/K; G = h*beta*(B + D)/K; -> S: mu*K; S => A: F*S; S => B: G*S;
        A => D: p*G*A; B => D: p*F*B; A -> S: gamma*A; B -> S: gamma*B; D -> A: gamma*D;
        D -> B: gamma*D\
        """);
    d.die("mu", "S A B D");
    d.outbreak("S", "A", "B");
    strains(d);
  }

  static void superinfection(Draw d) {
    d.groups(1);
    d.compartments("S A* B*");
    double h = d.set("h", 0.3, 2);
    d.spec.fast *= 1 + d.set("p", 0.05, 3);
    d.add(
        """
        -> S: mu*K; S => A: beta*S*%s; S => B: h*beta*S*%2$s; A => B: p*h*beta*A*%2$s;
        A -> S: gamma*A; B -> S: gamma*B; B ->: alpha*B\
        """,
        d.mix("A/K"), d.mix("B/K"));
    d.die("mu", "S A B");
    d.outbreak("S", "A", "B");
    double exit = d.gamma + d.mu;
    d.r0PerBeta(Math.max(1 / exit, h / (exit + d.rate("alpha", 0.02, 1))));
  }

  static void crossImmunity(Draw d) {
    d.compartments("S A* B* RA RB A2* B2* R");
    d.set("h", 0.4, 1.5);
    d.set("p", 0.05, 1.5);
    d.add(
        """
        F = beta*(A + A2)/K; G = h*beta*(B + B2)/K; -> S: mu*K; S => A: F*S; S => B: G*S;
        A -> RA: gamma*A; B -> RB: gamma*B; RA => B2: p*G*RA; RB => A2: p*F*RB;
        A2 -> R: gamma*A2; B2 -> R: gamma*B2\
        """);
    d.die("mu", "S A B RA RB A2 B2 R");
    d.outbreak("S", "A", "B");
    strains(d);
  }

  private static void strains(Draw d) {
    d.r0PerBeta(Math.max(1, d.spec.parameters.get("h")[0][0]) / (d.gamma + d.mu));
  }

  /** Logistic prey. Predators that can live on the healthy hold them at starve/(e*hunt) of K. */
  static void predators(Draw d) {
    d.compartments("S I* P");
    double r = d.rate("r", 0.3, 3);
    double hunt = d.rate("hunt", 0.3, 3);
    double e = d.set("e", 0.1, 0.8);
    double prey = d.spread(0.15, 3);
    d.spec.slow = Math.min(d.gamma, d.set("starve", prey * e * hunt)) / 5;
    double p = d.set("p", 0.5, 5);
    d.add(
        """
        -> S: r*S*(1 - (S + I)/K); S => I: beta*S*I/K; S ->: hunt*S*P/K;
        I ->: gamma*I + p*hunt*I*P/K; -> P: e*hunt*(S + p*I)*P/K; P ->: starve*P\
        """);
    d.outbreak("S", "I");
    d.start("P", 0.01, 0.5);
    double healthy = Math.min(1, prey);
    d.r0PerBeta(healthy / (d.gamma + p * r * (1 - healthy)));
    d.spec.fast *= 10;
  }

  /** Cells T and I and virus V, with killer cells Z, antibodies W or both. */
  static void withinHost(Draw d) {
    d.compartments("T I* V*");
    double burst = d.set("burst", 5, 1000);
    double clear = d.rate("clear", 1, 20);
    d.add(
        """
        -> T: mu*K; T ->: mu*T; T => I: beta*T*V; I ->: gamma*I; -> V: burst*gamma*I;
        V ->: clear*V\
        """);
    d.start("T", 0.5, 1);
    d.start("I", 1e-4, 1e-2);
    d.start("V", 1e-4 * burst, 1e-2 * burst);
    d.rate("fade", 0.05, 0.5);
    double cells = d.people * d.mu / d.gamma;
    String response = d.pick("Z", "W", "ZW");
    if (response.contains("Z")) {
      d.compartments("Z");
      d.set("a", cells * d.spread(0.05, 2));
      d.add("I ->: gamma*I*Z/K; -> Z: fade*I*Z/a; Z ->: fade*Z");
      d.start("Z", 0.01, 1);
    }
    if (response.contains("W")) {
      d.compartments("W");
      d.set("b", cells * burst * d.gamma / clear * d.spread(0.05, 2));
      d.add("V ->: clear*V*W/K; -> W: fade*V*W/b; W ->: fade*W");
      d.start("W", 0.01, 1);
    }
    d.r0PerBeta(d.people * burst / clear);
  }

  /** Bacteria B in water. If they grow faster than they decay, there is no R0. */
  static void reservoir(Draw d) {
    double half = d.set("half", 1, 1e7);
    HostFamilies.sir(d, "mu*K", "beta*S*B/(half + B)");
    d.compartments("B*");
    double decay = d.rate("decay", 0.2, 3);
    double growth = d.set("r", d.chance(0.3) ? 0 : decay * d.spread(0.3, 3));
    double shed = d.set("shed", decay * half / d.people * d.spread(0.3, 30));
    d.set("room", half * d.spread(0.01, 3));
    d.add("-> B: shed*I + r*B*(1 - B/room); B ->: decay*B");
    d.spec.start.put("B", new double[] {half * d.spread(1e-3, 0.1)});
    double net = growth < decay ? decay - growth : decay;
    d.r0PerBeta(d.people * shed / (half * net * (d.gamma + d.mu)));
    if (growth >= decay) {
      d.mark(Trait.NO_R0);
    }
  }

  /** Crowding lowers the births or raises the deaths, so that the healthy rest at K. */
  static void logistic(Draw d) {
    d.groups(1);
    double r = d.set("r", d.mu * d.spread(1, 5));
    boolean deaths = d.chance(0.5);
    HostFamilies.sir(d, deaths ? "(mu + r)*N" : "(mu + r)*N/(1 + r*N/(mu*K))", d.incidence());
    if (deaths) {
      d.die("r*N/K", "S I R");
    }
    d.die("alpha", "I");
    d.r0PerBeta(1 / (d.gamma + d.mu + d.rate("alpha", 0.02, 2) + (deaths ? r : 0)));
  }

  /** Hosts with N' = r N (1 - N/K) (N/K - u) when healthy, who die out below u K. */
  static void fewHosts(Draw d) {
    double r = d.set("r", d.mu * d.spread(1, 10));
    double u = d.set("u", 0.01, 0.3);
    HostFamilies.sir(d, "(mu + r*(1 + u)*N/K)*N", "beta*S*I/K");
    d.die("r*(u + (N/K)^2)", "S I R");
    d.die("alpha", "I");
    d.r0PerBeta(1 / (d.gamma + d.mu + d.rate("alpha", 0.005, 0.5) + r * (1 + u)));
  }

  /** Hosts that grow exponentially unless the disease kills enough of them. */
  static void growing(Draw d) {
    d.set("b", d.mu * d.spread(1.1, 2.5));
    HostFamilies.sir(d, "b*N", "beta*S*I/K");
    d.die("alpha", "I");
    d.set("beta", d.target * (d.gamma + d.rate("alpha", 0.3, 10)));
    d.spec.fast *= 10;
  }

  static void noInfection(Draw d) {
    d.compartments("X");
    d.start("X", 0.05, 1.5);
    d.rate("r", 0.3, 5);
    d.set("a", 0.2, 2);
    d.set("b", 0.2, 2);
    d.spec.slow = d.gamma / 10;
    d.spec.fast = d.gamma * 30;
    String kind = d.pick("competition", "predation", "budworm", "dimers", "blood");
    switch (kind) {
      case "competition" -> d.add("-> X: r*X*(1 - (X + a*Y)/K); -> Y: gamma*Y*(1 - (Y + b*X)/K)");
      case "predation" ->
          d.add("-> X: r*X*(1 - X/K); X -> Y: 3*gamma*X*Y/(a*K + X); Y ->: b*gamma*Y");
      case "budworm" -> d.add("-> X: a*gamma*X*(1 - X/K); X ->: 0.1*gamma*K*X^2/(0.01*K^2 + X^2)");
      case "dimers" -> {
        d.add("X ->: 2*r*X^2/K; -> Y: r*X^2/K; Y ->: gamma*Y; -> X: 2*gamma*Y");
        d.conserves("X + 2*Y");
      }
      default -> {
        d.delay(d.spread(0.05, 1) / d.gamma, 0);
        d.add("-> X: (1 + a)*gamma*lag(X, d)/(1 + (lag(X, d)/K)^6); X ->: gamma*X");
        d.spec.slow = d.gamma / 3;
      }
    }
    if (!kind.equals("budworm") && !kind.equals("blood")) {
      d.compartments("Y");
      d.start("Y", 0.05, 1);
    }
  }
}
