import { localOf, placerOf } from "../../mesh/cell-places.ts";
import { describeCell, otherAxes, perAxis, position, type Triple } from "../../model/grid.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { axisOf, SIDE_NAMES, SIDES, type Side } from "../../model/sides.ts";
import type { Stream } from "../carrier.ts";
import type { PathlineSeeds } from "../particles.ts";
import { catchmentOf, GOLDEN, onSide } from "./pollock.ts";
import { INSIDE, type Particle, type Ports, type SteadyFlow } from "./ports.ts";

const DEFAULT_COUNT = 20;
/** A well is weak if at least this share of its rate flows through its cell besides. */
const WEAK = 1e-3;

/** Finds the cell that holds a point, or throws a ProblemError. */
export type Locator = (point: readonly number[], path: Path) => number;

/** Where a share of the fluid is released. `across` and `along` run from 0 to 1. */
interface Release {
  readonly rate: number;
  particle(across: number, along: number): Particle;
}

/** Returns the item at which the running sum of the rates reaches a share of their total, and how far into it. */
function picker<T extends { readonly rate: number }>(items: readonly T[]): (share: number) => [T, number] {
  const ends = Float64Array.from(items, (item) => item.rate);
  for (let n = 1; n < ends.length; n++) ends[n] += ends[n - 1];
  return (share) => {
    const target = share * ends[ends.length - 1];
    let [low, high] = [0, ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] > target) high = middle;
      else low = middle + 1;
    }
    return [items[low], Math.min(1, (target - (ends[low - 1] ?? 0)) / items[low].rate)];
  };
}

/** A side of a cell, with the rate at which fluid is released through it. */
interface Opening {
  readonly cell: number;
  readonly side: Side;
  readonly rate: number;
}

function rowOf(openings: readonly Opening[]): Release {
  const pick = picker(openings);
  return {
    rate: openings.reduce((sum, { rate }) => sum + rate, 0),
    particle(across, along) {
      const [{ cell, side }, fraction] = pick(along);
      return { cell, local: onSide(side, fraction, across) };
    },
  };
}

/** The ports on sides that pass the test, in rows along the lower of their side's two axes. */
function sideReleases(ports: Ports, isChosen: (port: number) => boolean): Release[] {
  const { mesh, grid } = ports.flow;
  const rows = new Map<number, Opening[]>();
  for (let cell = 0; cell < mesh.cells; cell++) {
    for (let port = ports.starts[cell]; port < ports.starts[cell + 1]; port++) {
      const side = ports.side[port];
      if (side === INSIDE || !(ports.rate[port] < 0) || !isChosen(port)) continue;
      const row = side + 6 * position(grid.cells, cell)[otherAxes(axisOf(side))[1]];
      const opening = { cell, side, rate: -ports.rate[port] };
      if (!rows.get(row)?.push(opening)) rows.set(row, [opening]);
    }
  }
  return [...rows].sort(([a], [b]) => a - b).map(([, row]) => rowOf(row));
}

/** A well releases its fluid where that leaves its cell. Any other term releases it throughout the cell. */
function cellRelease(ports: Ports, stream: Stream, own: ReadonlySet<number>, cell: number, rate: number): Release {
  const throughout: Release = {
    rate,
    particle: (across, along) => ({ cell, local: [across, along, (0.5 + 89 * Math.SQRT2 * (across + along)) % 1] }),
  };
  if (stream.kind !== "well") return throughout;
  const outflows = ports.outflows(cell);
  const isOuter = (side: Side, way: 1 | -1): boolean =>
    way * outflows[side] > 0 && ports.on(cell, side, way).some((port) => !own.has(ports.beyond[port]));
  const passing = SIDES.reduce((sum, side) => sum - (isOuter(side, -1) ? outflows[side] : 0), 0);
  const openings = SIDES.filter((side) => isOuter(side, 1)).map((side) => ({ cell, side, rate: outflows[side] }));
  if (openings.length === 0) return throughout;
  const row = rowOf(openings);
  const axis = ports.wellAxis(stream);
  if (axis === undefined || passing < WEAK * rate) return { ...row, rate };
  const leaving = outflows.reduce((sum, outflow) => sum + Math.max(0, outflow), 0);
  const reversed = outflows.map((outflow) => -outflow);
  const { entries } = catchmentOf(reversed, rate / leaving, axis);
  return { rate, particle: (_, along) => ({ cell, local: entries[Math.floor(along * entries.length)] }) };
}

function releasesOf(ports: Ports, from: string): Release[] {
  const named = ports.flow.terms.filter(({ name }) => name === from);
  const wells = named.filter(({ kind }) => kind === "well");
  const side = (SIDE_NAMES as readonly string[]).indexOf(from);
  if (side >= 0 && wells.length === 0) {
    const isOuter = (port: number): boolean => ports.streamAt(port)?.kind === "boundary" || ports.wraps.has(port);
    return sideReleases(ports, (port) => ports.side[port] === side && isOuter(port));
  }
  return (wells.length > 0 ? wells : named).flatMap((stream) => {
    if (stream.side !== undefined) return sideReleases(ports, (port) => ports.streamAt(port) === stream);
    const own = new Set(stream.cells);
    return Array.from(stream.cells).flatMap((cell, n) => {
      const rate = ports.sign * stream.rates[n];
      return rate > 0 ? [cellRelease(ports, stream, own, cell, rate)] : [];
    });
  });
}

/** Each particle stands for an equal share of the flow. Together they form a golden-ratio lattice. */
function released(ports: Ports, from: string, count: number): Particle[] {
  const releases = releasesOf(ports, from);
  if (releases.length === 0) {
    const [way, other] = ports.sign > 0 ? ["enters", "backward"] : ["leaves", "forward"];
    const reason = `No fluid ${way} the rock at ${from}. Start elsewhere, or give direction: ${other}.`;
    throw new ProblemError(["pathlines", "from"], reason);
  }
  const { grid, terms } = ports.flow;
  // Nothing moves along such an axis, so particles stay in the middle of it.
  const isFlat = perAxis(
    (axis) => grid.cells[axis] === 1 && !terms.some(({ side }) => side !== undefined && axisOf(side) === axis),
  );
  const pick = picker(releases);
  return Array.from({ length: count }, (_, n) => {
    const [even, scattered] = [(n + 0.5) / count, (0.5 + n * GOLDEN) % 1];
    const [release, across] = pick(even);
    const { cell, local } =
      releases.length > 1 ? release.particle(across, scattered) : release.particle(scattered, even);
    return { cell, local: perAxis((axis) => (isFlat[axis] && local[axis] % 1 !== 0 ? 0.5 : local[axis])) };
  });
}

/** A point above the water table starts on it. */
function atPoint({ grid, saturation }: SteadyFlow, cell: number, point: readonly number[]): Particle {
  const local = localOf(placerOf(grid), cell, point);
  if (!saturation || point.length < 3) return { cell, local };
  const height = Math.min(1, (grid.zDown ? 1 - local[2] : local[2]) / saturation[cell] || 0);
  return { cell, local: [local[0], local[1], grid.zDown ? 1 - height : height] };
}

/** What the seeds are checked against. It needs no fluxes, so the check can run before the solve. */
export interface SeedSite {
  readonly cells: Triple<number>;
  readonly locate: Locator;
  readonly porosity?: Float64Array;
  /** Of the wells, rivers and other terms. */
  readonly names: readonly string[];
}

/** Throws a ProblemError for seeds that no flow could place. */
export function checkSeeds(site: SeedSite, { points = [], from, count, times = [], maxTime }: PathlineSeeds): void {
  if (from === undefined && count !== undefined) {
    throw new ProblemError(["pathlines", "count"], "A count needs from, the side or well to release particles from.");
  }
  if (from === undefined && points.length === 0) throw new ProblemError(["pathlines"], "Give points, or from.");
  for (const [n, point] of points.entries()) {
    const path = ["pathlines", "points", n];
    const cell = site.locate(point, path);
    if (site.porosity?.[cell] !== 0) continue;
    const where = describeCell(site.cells, cell);
    throw new ProblemError(path, `The point lies in ${where}, which is inactive or has no porosity. Move it.`);
  }
  const names = [...new Set([...SIDE_NAMES, ...site.names])];
  if (from !== undefined && !names.includes(from)) {
    const reason = `No side or well is named "${from}". Use one of: ${names.join(", ")}.`;
    throw new ProblemError(["pathlines", "from"], reason);
  }
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= LIMITS.pathlines)) {
    throw new ProblemError(["pathlines", "count"], `Give a whole number from 1 to ${LIMITS.pathlines}, not ${count}.`);
  }
  if (maxTime !== undefined && times.some((time) => time > maxTime)) {
    throw new ProblemError(["pathlines", "times"], `The paths end at maxTime, ${maxTime}. Give no later time.`);
  }
}

/** The particles at `points`, then those released `from` a side or a term. */
export function seedParticles(ports: Ports, locate: Locator, { points = [], from, count }: PathlineSeeds): Particle[] {
  return [
    ...points.map((point, n) => atPoint(ports.flow, locate(point, ["pathlines", "points", n]), point)),
    ...(from === undefined ? [] : released(ports, from, count ?? DEFAULT_COUNT)),
  ];
}
