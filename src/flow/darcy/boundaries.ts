import { isRectilinear } from "../../mesh/kinds.ts";
import { type Axis, perAxis, type Triple } from "../../model/grid.ts";
import { diagonalOf } from "../../model/model.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { isFullCircle } from "../../model/rings.ts";
import { axisOf, faceCount, isHigh, SIDE_NAMES, SIDES, type Side } from "../../model/sides.ts";
import {
  type BoundaryCondition,
  CYLINDER_SIDE_NAMES,
  type FlowProblem,
  type FlowSideName,
} from "../problem/problem.ts";
import type { BoundaryForcing } from "./forcing.ts";
import { selectionsOnSide } from "./selection.ts";
import { evaluate, rounded, type Site } from "./site.ts";

interface Entry {
  readonly condition: BoundaryCondition;
  readonly path: Path;
}

interface Patch extends Entry {
  readonly name: string;
  readonly key: (typeof VALUE_KEYS)[number] | undefined;
  /** The area and the centre of the faces that it holds. */
  readonly area: number;
  readonly centre: Triple<number>;
}

export interface Boundary {
  readonly patches: readonly Patch[];
  /** The patch of each face, or -1 where it is sealed. */
  readonly owners: Int32Array;
}

export interface Boundaries {
  /** The seam of a full circle is periodic, but no side. */
  readonly sides: readonly (Boundary | undefined)[];
  readonly periodic: Triple<boolean>;
  /** Of the potential. */
  readonly drop: Triple<number>;
}

const VALUE_KEYS = ["pressure", "head", "flux", "inflow", "rate"] as const;

function nameOf({ rings }: Site, side: Side): FlowSideName {
  return (rings ? CYLINDER_SIDE_NAMES : SIDE_NAMES)[side];
}

function entriesOf({ boundaries }: FlowProblem, side: FlowSideName): Entry[] {
  const given = boundaries?.[side];
  const path = ["boundaries", side];
  return [given ?? []].flat().map((condition, n) => {
    const entry = { condition, path: Array.isArray(given) ? [...path, n] : path };
    if (condition.conductance !== undefined && (condition.pressure ?? condition.head) === undefined) {
      throw new ProblemError([...entry.path, "conductance"], "A conductance needs a pressure or head outside it.");
    }
    if (condition.drop !== undefined && !condition.periodic) {
      throw new ProblemError([...entry.path, "drop"], "A drop needs periodic: true.");
    }
    return entry;
  });
}

/** The fall of pressure over a period, if the entries of an axis's two sides join them. */
function periodicDrop(site: Site, entries: readonly Entry[], axis: Axis): number | undefined {
  if (!entries.some(({ condition }) => condition.periodic)) return undefined;
  const sides = `${nameOf(site, 2 * axis)} and ${nameOf(site, 2 * axis + 1)}`;
  let drop: number | undefined;
  for (const { condition, path } of entries) {
    if (!condition.periodic) throw new ProblemError(path, `${sides} are periodic, so they take no other condition.`);
    for (const [key, value] of Object.entries(condition)) {
      if (value === undefined || ["periodic", "drop", "name"].includes(key)) continue;
      throw new ProblemError([...path, key], "Only a whole side can be periodic. Leave this out.");
    }
    drop ??= condition.drop;
    if ((condition.drop ?? drop) !== drop) {
      throw new ProblemError([...path, "drop"], `${sides} give different drops. Give it once.`);
    }
  }
  return drop ?? 0;
}

function layPatches(site: Site, side: Side, entries: readonly Entry[]): Boundary {
  const { grid, permeability } = site.model;
  const k = diagonalOf(permeability)[axisOf(side)];
  const owners = new Int32Array(faceCount(grid, side)).fill(-1);
  for (const { condition, path } of entries) site.checkSelection(condition, path);
  const candidates = selectionsOnSide(
    site,
    side,
    entries.map(({ condition }) => condition),
  );
  const tallies = entries.map(() => ({ selected: 0, blocked: 0, area: 0, moment: [0, 0, 0] }));
  site.forEachFace(side, ({ face, cell, area, centre }) => {
    if (!site.isActive(cell) || area === 0) return;
    let owner = -1;
    for (const n of candidates(cell)) {
      const { condition, path } = entries[n];
      if (!site.selects(condition, cell, centre, path)) continue;
      owner = Math.max(owner, n);
      if (k[cell] > 0) tallies[n].selected++;
    }
    if (owner < 0) return;
    const tally = tallies[owner];
    if (k[cell] === 0) {
      tally.blocked++;
      return;
    }
    owners[face] = owner;
    tally.area += area;
    for (const [axis, coordinate] of centre.entries()) tally.moment[axis] += area * coordinate;
  });
  const patches = entries.map(({ condition, path }, n): Patch => {
    const { selected, blocked, area, moment } = tallies[n];
    const key = VALUE_KEYS.find((candidate) => condition[candidate] !== undefined);
    const name = condition.name ?? nameOf(site, side);
    if (key && selected === 0) {
      throw new ProblemError(path, "This selects no face of an active, permeable cell. Check its ranges and its side.");
    }
    if (key && area === 0) throw new ProblemError(path, "Later patches cover all of this one. Put it after them.");
    if (blocked > 0 && (key === "flux" || key === "inflow") && condition[key] !== 0) {
      site.warn(`The ${key} of ${name} is not applied to the faces of impermeable cells (${blocked} of them).`);
    }
    return { condition, path, name, key, area, centre: perAxis((axis) => moment[axis] / area) };
  });
  return { patches, owners };
}

/** Gives each boundary face its patch. Throws a ProblemError for a patch with no face, or for sides in conflict. */
export function layBoundaries(site: Site, problem: FlowProblem): Boundaries {
  const entries = SIDES.map((side) => entriesOf(problem, nameOf(site, side)));
  const drops = perAxis((axis) => periodicDrop(site, [...entries[2 * axis], ...entries[2 * axis + 1]], axis));
  const closed = site.rings !== undefined && isFullCircle(site.rings) && site.model.grid.cells[1] > 1;
  const periodic = perAxis((axis) => drops[axis] !== undefined || (closed && axis === 1));
  const sides = SIDES.map((side) => {
    if (entries[side].length > 0) return layPatches(site, side, entries[side]);
    if (drops[axisOf(side)] === undefined) return undefined;
    return layPatches(site, side, [{ condition: { periodic: true }, path: [] }]);
  });
  if (!isRectilinear(site.model.grid) && site.scales.lift !== 0 && periodic.includes(true)) {
    throw new ProblemError(["gravity"], "Periodic sides of a corner-point grid take no gravity. Leave this out.");
  }
  const climb = periodic[2] ? site.scales.lift * site.length(2) : 0;
  return { sides, periodic, drop: perAxis((axis) => (drops[axis] ?? 0) - (axis === 2 ? climb : 0)) };
}

function patchValue({ condition, path, key }: Patch, point: Triple<number>, time: number): number {
  return key ? evaluate(condition[key] ?? 0, point, time, [...path, key]) : 0;
}

function conductanceOf({ condition, path }: Patch, point: Triple<number>, time: number): number {
  if (condition.conductance === undefined) return Infinity;
  const conductance = evaluate(condition.conductance, point, time, [...path, "conductance"]);
  if (conductance >= 0) return conductance;
  throw new ProblemError([...path, "conductance"], `It must be at least 0, not ${rounded(conductance)}.`);
}

export function boundaryForcing(site: Site, boundaries: Boundaries, time: number): BoundaryForcing {
  const { volumeRate, rate, lift } = site.scales;
  const sides: (Float64Array | undefined)[] = SIDES.map(() => undefined);
  const inflow = [...sides];
  for (const [side, boundary] of boundaries.sides.entries()) {
    if (!boundary) continue;
    const { patches, owners } = boundary;
    const [conductances, rates] = [new Float64Array(owners.length), new Float64Array(owners.length)];
    site.forEachFace(side, ({ face, area, centre }) => {
      if (owners[face] < 0) return;
      const patch = patches[owners[face]];
      if (patch.key === "pressure" || patch.key === "head") {
        conductances[face] = (conductanceOf(patch, centre, time) * area) / volumeRate;
      } else if (patch.key === "rate") {
        rates[face] = (patchValue(patch, patch.centre, time) * area) / patch.area / rate;
      } else {
        const inwards = patch.key === "flux" && isHigh(side) ? -1 : 1;
        rates[face] = (inwards * patchValue(patch, centre, time) * area) / volumeRate;
      }
    });
    if (conductances.some((value) => value > 0)) sides[side] = conductances;
    if (rates.some((value) => value !== 0)) inflow[side] = rates;
  }
  const potential: BoundaryForcing["potential"] = (side, face, point) => {
    const boundary = boundaries.sides[side];
    const patch = boundary?.patches[boundary.owners[face]];
    return (patch ? patchValue(patch, site.place(point), time) : 0) + lift * point[2];
  };
  return { sides, inflow, potential, periodic: boundaries.periodic, drop: boundaries.drop };
}
