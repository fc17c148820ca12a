// What a deck may hold that the waterflood simulator does not model.
import type { ParsedDeck } from "../../io/deck/deck.ts";
import { words } from "../../io/deck/shapes.ts";

const withNames = (groups: Record<string, string>): ReadonlyMap<string, string> =>
  new Map(Object.entries(groups).flatMap(([name, list]) => [...words(list)].map((word) => [word, name] as const)));

/** Without these the curves would mean nothing. */
const BEYOND = withNames({
  gas: "GAS DISGAS VAPOIL CO2STORE H2STORE SOLVENT",
  "compositional fluids": "COMPS",
  heat: "THERMAL",
  chemicals: "POLYMER FOAM SURFACT ALKALINE BRINE LOWSALT API MICP",
  "an aquifer": "AQUANCON AQUCON AQUCT AQUFETP AQUFLUX AQUNUM",
  "scaled saturation tables": "SWATINIT ENPTVD ENKRVD ENPCVD JFUNC",
  hysteresis: "EHYSTR IMBNUM",
  "directional saturation tables": "KRNUMX KRNUMY KRNUMZ",
  compaction: "ROCKTAB ROCKTABH ROCK2D",
  "a restart": "RESTART",
  "sources in cells": "SOURCE BC BCCON",
  "wells given by their paths": "COMPTRAJ",
});

const END_POINTS = /^(SWL|SWLPC|SWCR|SWU|SOWCR|KRW|KRWR|KRO|KRORW|PCW)$/;

/** These only bound or adjust what the wells' own controls do. */
const PASSED_OVER = withNames({
  "the controls of groups": "GCONPROD GCONINJE GCONPRI GPMAINT GEFAC",
  "economic limits": "WECON GECON CECON WECONINJ WTEST",
  "conditional actions": "ACTIONX ACTION ACTIONW ACTIONG ACTIONR PYACTION",
  "friction and valves in wells": "WELSEGS WFRICTN",
  "these changes to wells": "WELPI WTMULT WTADD WELCNTL WELDRAW WCYCLE WINJMULT CSKIN WCONINJ WCONINJP",
  "threshold pressures": "THPRES THPRESFT",
});

export interface Physics {
  /** Why the simulator cannot run the deck, as "gas (GAS)". Empty if it can. */
  readonly beyond: string[];
  /** Warnings of what it leaves out. */
  readonly warnings: string[];
}

export function physicsOf({ entries, schedule, model }: ParsedDeck): Physics {
  const beyond = new Map<string, string>();
  const passed = new Map<string, string>();
  const note = (found: Map<string, string>, what: string | undefined, where: string): void => {
    if (what && !found.has(what)) found.set(what, where);
  };
  for (const { keyword, section, place } of entries) {
    if (section === "SUMMARY") continue;
    note(beyond, BEYOND.get(keyword), keyword);
    note(passed, PASSED_OVER.get(keyword), `${place}: ${keyword}`);
    if (section === "SCHEDULE" && /^MULT/.test(keyword))
      note(passed, "changes to the rock in time", `${place}: ${keyword}`);
  }
  for (const name of Object.keys(model.properties ?? {})) {
    note(beyond, END_POINTS.test(name) ? "scaled saturation tables" : BEYOND.get(name), name);
  }
  for (const phase of ["OIL", "WATER"]) {
    if (!entries.some(({ keyword }) => keyword === phase)) note(beyond, `no ${phase.toLowerCase()}`, "RUNSPEC");
  }
  for (const { name, status, control, completions } of schedule.periods.flatMap(({ wells }) => wells)) {
    if (status !== "OPEN") continue;
    note(beyond, control?.foreign, `the well ${name}`);
    note(passed, control?.unapplied, `The well ${name}`);
    const own = completions.some(
      ({ cell, items }) => Number(items[6]) > 0 && Number(items[6]) !== (model.properties?.SATNUM?.[cell] ?? 1),
    );
    if (own) note(passed, "the saturation tables of connections", `The well ${name}`);
  }
  return {
    beyond: [...beyond].map(([what, where]) => `${what} (${where})`),
    warnings: [...passed].map(([what, where]) => `${where}: Permea's waterflood runs without ${what}.`),
  };
}
