// Lays a case's solute on its cells, and carries it through each time step of the flow.
import type { Workspace } from "../../kernels/workspace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { axisOf } from "../../model/sides.ts";
import type { Stream } from "../../transport/carrier.ts";
import type { SoluteResult } from "../../transport/solute/mass.ts";
import type { Feed, Medium, Patch, Spacing, Spreading } from "../../transport/solute/medium.ts";
import { Plume } from "../../transport/solute/plume.ts";
import { selectCells } from "../darcy/selection.ts";
import { evaluate, type Site } from "../darcy/site.ts";
import { type Moment, velocityOf } from "../darcy/stepper.ts";
import type { CellValue, FlowProblem, Transport, Value } from "../problem/problem.ts";
import { carrierOf } from "./carrier.ts";
import { spacingOf } from "./spacing.ts";

/** The curves have about this many points. */
const RECORDS = 100;

/** Values that follow a formula in time. */
type Update = (from: number, to: number) => void;

/** The mean over a time step. A formula that switches once in it is followed to the switch by bisection. */
function meanOver(valueAt: (time: number) => number, from: number, to: number): number {
  const margin = 1e-9 * (to - from);
  const [first, last] = [valueAt(from + margin), valueAt(to - margin)];
  let [low, high] = [from, to];
  for (let sum = 0; ; ) {
    const middle = (low + high) / 2;
    const value = valueAt(middle);
    if (
      first === last ||
      !(high - low > margin && middle > low && middle < high) ||
      (value !== first && value !== last)
    ) {
      return (sum + (high - low) * value) / (to - from);
    }
    sum += value * (middle - low);
    if (value === first) low = middle;
    else high = middle;
  }
}

function checkTransport({ transient, cylinder }: FlowProblem, transport: Transport, names: Names): void {
  const refuse = (path: Path, reason: string): never => {
    throw new ProblemError(["transport", ...path], reason);
  };
  if (cylinder) refuse([], "A solute is not carried on a cylinder. Leave this out.");
  if (transient && transport.duration !== undefined)
    refuse(["duration"], "A transient case has its own. Leave this out.");
  const duration = transient?.duration ?? transport.duration ?? refuse([], "Give the duration.");
  if (duration / (transport.timeStep ?? Infinity) > LIMITS.timeSteps) {
    refuse(["timeStep"], `It makes more than the limit of ${LIMITS.timeSteps} steps. Give a longer one.`);
  }
  for (const [key, known] of [
    ["inflow", names.terms],
    ["boundaries", names.boundaries],
  ] as const) {
    for (const name of Object.keys(transport[key] ?? {})) {
      if (!known.includes(name))
        refuse([key, name], `Nothing here is named "${name}". Use one of: ${known.join(", ")}.`);
      if (key === "boundaries" && transport.inflow?.[name] !== undefined)
        refuse([key, name], "It is under inflow too. Give one.");
    }
  }
}

export interface Names {
  /** Of all terms of the budget, and of those that are boundaries. */
  readonly terms: readonly string[];
  readonly boundaries: readonly string[];
}

export class Solute {
  private readonly plume: Plume;
  private readonly duration: number;
  private readonly retardation: Float64Array;
  private readonly rock: Pick<Medium, "spreading" | "decay" | "fixed" | "sources">;
  private readonly updates: Update[] = [];
  private spacing?: Spacing;
  private time = 0;

  /** Throws a ProblemError for values that cannot hold. */
  constructor(
    space: Workspace,
    private readonly site: Site,
    private readonly problem: FlowProblem,
    private readonly transport: Transport,
    names: Names,
  ) {
    checkTransport(problem, transport, names);
    const { initial = 0, retardation = 1, decay, timeStep, fixed = [], sources = [] } = transport;
    this.duration = problem.transient?.duration ?? (transport.duration as number);
    this.retardation = this.sample(retardation, ["retardation"]);
    const idle = site.conducting.find((cell) => this.retardation[cell] === 0);
    if (idle !== undefined) {
      throw new ProblemError(
        ["transport", "retardation"],
        `It is 0 in ${site.describe(idle)}. Give 1 for no sorption.`,
      );
    }
    this.rock = {
      spreading: this.spreading(),
      decay: decay === undefined ? undefined : this.sample(decay, ["decay"]),
      fixed: fixed.map((entry, n) => this.patch(entry, entry.concentration, ["fixed", n, "concentration"])),
      sources: sources.map((entry, n) => this.patch(entry, entry.rate, ["sources", n, "rate"], true)),
    };
    const observations = Object.entries(problem.observations ?? {}).map(
      ([name, point]) => [name, site.cellAt(point, ["observations", name])] as const,
    );
    const { duration } = this;
    this.plume = new Plume(space, { initial: this.sample(initial, ["initial"]), duration, timeStep, observations });
  }

  private atLeastZero(value: number, cell: number, path: Path): number {
    if (value >= 0) return value;
    throw new ProblemError(["transport", ...path], `It is ${value} in ${this.site.describe(cell)}. Give at least 0.`);
  }

  private sample(value: CellValue, path: Path): Float64Array {
    return this.site.sample(value, 0, ["transport", ...path]).map((own, cell) => this.atLeastZero(own, cell, path));
  }

  private meanAt(value: Value, cell: number, from: number, to: number, path: Path): number {
    const centre = this.site.centre(cell);
    return meanOver((time) => evaluate(value, centre, time, path), from, to);
  }

  /** The values in these cells, each times its weight. For a formula, `updates` gets what brings them to a time step. */
  private follow(value: Value, cells: Int32Array, path: Path, updates: Update[], weights?: Float64Array): Float64Array {
    const values = new Float64Array(cells.length);
    const whole = ["transport", ...path];
    const update: Update = (from, to) => {
      for (const [n, cell] of cells.entries()) {
        const own = typeof value === "number" ? value : this.meanAt(value, cell, from, to, whole);
        values[n] = this.atLeastZero(own, cell, path) * (weights?.[n] ?? 1);
      }
    };
    if (typeof value === "number") update(0, 0);
    else updates.push(update);
    return values;
  }

  /** A rate is shared among the cells by their pore volumes. */
  private patch(
    entry: NonNullable<Transport["fixed" | "sources"]>[number],
    value: Value,
    path: Path,
    isRate = false,
  ): Patch {
    const { site } = this;
    const where = ["transport", ...path.slice(0, 2)];
    const cells = selectCells(site, entry, where);
    const volumes = Float64Array.from(cells, (cell) => site.volumes[cell] * (site.porosity?.[cell] ?? 0));
    const total = volumes.reduce((sum, volume) => sum + volume, 0);
    if (total === 0) throw new ProblemError(where, "These cells have no pores. Select others.");
    const weights = isRate ? volumes.map((volume) => volume / total) : undefined;
    const name = entry.name ?? `${isRate ? "source" : "fixed"} ${Number(path[1]) + 1}`;
    return { name, cells, values: this.follow(value, cells, path, this.updates, weights) };
  }

  private spreading(): Spreading | undefined {
    const { dispersivity, diffusion } = this.transport;
    if (dispersivity === undefined && diffusion === undefined) return undefined;
    const { longitudinal = 0, transverse = 0, vertical = transverse } = dispersivity ?? {};
    const { porosity } = this.site;
    return {
      longitudinal: this.sample(longitudinal, ["dispersivity", "longitudinal"]),
      transverse: this.sample(transverse, ["dispersivity", "transverse"]),
      vertical: this.sample(vertical, ["dispersivity", "vertical"]),
      diffusion: this.sample(diffusion ?? 0, ["diffusion"]).map((own, cell) => own * (porosity?.[cell] ?? 0)),
    };
  }

  private feedOf(stream: Stream, mesh: Mesh, { saturation }: Moment, updates: Update[]): Feed {
    const { kind, name, cells, side = 0 } = stream;
    if (kind === "storage") return stream;
    const own = (key: "inflow" | "boundaries"): Value | undefined =>
      Object.hasOwn(this.transport[key] ?? {}, name) ? this.transport[key]?.[name] : undefined;
    const held = kind === "boundary" ? own("boundaries") : undefined;
    const path = [held === undefined ? "inflow" : "boundaries", name];
    const concentrations = this.follow(held ?? own("inflow") ?? 0, cells, path, updates);
    if (held === undefined) return { ...stream, concentrations };
    const wet = (cell: number): number => (saturation && axisOf(side) < 2 ? saturation[cell] : 1);
    return {
      ...stream,
      concentrations,
      factors: Float64Array.from(cells, (cell) => mesh.sideFactors[6 * cell + side] * wet(cell)),
    };
  }

  /** Under a water table, only the wet part of an upright face counts. */
  private wetSpacing(mesh: Mesh, saturation?: Float64Array): Spacing {
    this.spacing ??= spacingOf(this.site, mesh);
    if (!saturation) return this.spacing;
    const wet = (face: number): number => (saturation[mesh.first[face]] + saturation[mesh.second[face]]) / 2 || 0;
    const factors = this.spacing.factors.map((factor, face) =>
      axisOf(mesh.side[face]) < 2 ? factor * wet(face) : factor,
    );
    return { ...this.spacing, factors };
  }

  /** The flow of a time step holds from the end of the step before. */
  async advance(moment: Moment, end: number = this.duration): Promise<void> {
    const { site, retardation } = this;
    const { terms, poreVolumes, volumeRate } = carrierOf(site, this.problem, moment);
    const { mesh, rates } = moment.rates.listed();
    const inVolumes = (values: Float64Array): Float64Array => values.map((rate) => rate * volumeRate);
    const updates = [...this.updates];
    const medium: Medium = {
      ...this.rock,
      mesh,
      rates: inVolumes(rates),
      spacing: this.wetSpacing(mesh, moment.saturation),
      velocity: velocityOf(moment, site.scales.volumeRate),
      capacity: poreVolumes.map((volume, cell) => volume * retardation[cell] || 0),
      mobility: poreVolumes.map((volume, cell) =>
        volume > 0 ? 1 / ((site.porosity?.[cell] ?? 1) * retardation[cell]) : 0,
      ),
      feeds: terms.map((term) => this.feedOf({ ...term, rates: inVolumes(term.rates) }, mesh, moment, updates)),
    };
    const records = Math.max(1, Math.round((RECORDS * (end - this.time)) / this.duration));
    const update: Update = (from, to) => {
      for (const own of updates) own(from, to);
    };
    await this.plume.advance({ medium, end, records, update });
    this.time = end;
  }

  finish(): SoluteResult {
    return this.plume.finish((cell) => this.site.conducts(cell));
  }
}
