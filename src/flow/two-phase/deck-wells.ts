// A deck's wells, as the simulator takes them.
import type { Schedule, Well } from "../../io/deck/schedule.ts";
import type { Flood, FloodConnections, FloodControl, FloodPeriod, FloodWell } from "./flood.ts";

export interface DeckWells {
  readonly wells: readonly FloodWell[];
  /** Each has the largest factor that the schedule gives it. */
  readonly connections: FloodConnections;
}

/** Every well and connection that the schedule ever names. */
export function deckWells({ changes, periods }: Schedule): DeckWells {
  const found = new Map<string, { depth?: number; factors: Map<number, number> }>();
  const states = [...[...changes.values()].flat().map(({ well }) => well), ...periods.flatMap(({ wells }) => wells)];
  for (const { name, depth, completions } of states) {
    const own = found.get(name) ?? { factors: new Map<number, number>() };
    found.set(name, own);
    own.depth ??= depth;
    for (const { cell, factor } of completions)
      if (factor > (own.factors.get(cell) ?? 0)) own.factors.set(cell, factor);
  }
  const rows = [...found.values()].flatMap(({ factors }, well) =>
    [...factors].map(([cell, factor]) => ({ well, cell, factor })),
  );
  return {
    wells: [...found].map(([name, { depth = 0 }]) => ({ name, depth })),
    connections: {
      well: Int32Array.from(rows, ({ well }) => well),
      cell: Int32Array.from(rows, ({ cell }) => cell),
      factor: Float64Array.from(rows, ({ factor }) => factor),
    },
  };
}

/** A well that flows for a share of the time is one with that share of its rates and factors. */
function controlOf(
  { status, control, efficiency, crossflow }: Well,
  { oil, water }: Pick<Flood, "oil" | "water">,
): FloodControl | undefined {
  if (!control || status === "SHUT" || efficiency === 0) return undefined;
  const { injects, pressure, voidage } = control;
  const observed = voidage && { RESV: voidage[0] * oil.volumeFactor + voidage[1] * water.volumeFactor };
  const limits = Object.entries(status === "STOP" ? { RESV: 0 } : { ...observed, ...control.rates });
  const rates = Object.fromEntries(
    limits.flatMap(([name, rate]) => (rate === undefined ? [] : [[name, rate * efficiency]])),
  );
  return !crossflow && Object.values(rates).includes(0) ? undefined : { injects, pressure, rates, crossflow };
}

export function deckPeriods(
  { periods }: Schedule,
  { wells, connections }: DeckWells,
  liquids: Pick<Flood, "oil" | "water">,
): FloodPeriod[] {
  return periods.map(({ wells: states, steps }) => {
    const own = wells.map(({ name }) => states.find((well) => well.name === name));
    const shares = connections.factor.map((largest, n) => {
      const well = own[connections.well[n]];
      const completion = well?.completions.find(({ cell }) => cell === connections.cell[n]);
      return well && completion?.open ? (well.efficiency * completion.factor) / largest : 0;
    });
    const connected = new Set(connections.well.filter((_, n) => shares[n] > 0));
    return {
      steps,
      shares,
      controls: own.map((well, n) => (well && connected.has(n) ? controlOf(well, liquids) : undefined)),
    };
  });
}
