import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { InputError } from "../src/model/errors.ts";
import {
  AXES,
  AXIS_NAMES,
  cellCount,
  createGrid,
  edges,
  type GridOptions,
  perAxis,
  type Triple,
} from "../src/model/grid.ts";
import { type Keys, RUN_KEYS } from "../src/model/option-keys.ts";
import type { RunOptions } from "../src/model/task.ts";
import {
  COVARIANCE_KEYS,
  type CovarianceModel,
  covarianceFunction,
  type ResolvedCovariance,
  resolveCovariance,
  scaledLag,
} from "./covariance.ts";
import { demand, demandKeys, isPositive } from "./demand.ts";
import { type Box, farFromPoints, outsideData } from "./kriging-checks.ts";
import { BATCH, KrigingSystem } from "./kriging-system.ts";
import { nearestSearch, type Search } from "./neighbours.ts";
import {
  boundsOf,
  coordinateLists,
  createSamples,
  type Locations,
  type PointData,
  type Samples,
  sizesForAxes,
} from "./samples.ts";

/** Up to this many points all are used by default, and beyond it the nearest few. */
const FEW_POINTS = 500;
const NEIGHBOURS = 32;
/** Multiplications: about an hour's work for one core. */
const MOST_WORK = 1e13;

/** The covariance of the values that are kriged: of their logarithms, with `log`. */
export interface KrigingModel extends CovarianceModel {
  /** The variance, nugget included. It scales the kriging variance and leaves the estimate alone. The default is 1. */
  readonly sill?: number;
}

export interface KrigingOptions extends RunOptions {
  readonly model: KrigingModel;
  /** Where to estimate: at places, or at the cell centres of a grid, x fastest. */
  readonly at: Locations | Pick<GridOptions, "cells" | "cellSize" | "origin">;
  /** A known mean makes the kriging simple. Without it, it is ordinary. */
  readonly mean?: number;
  /** Whether to krige natural logarithms. Mean, sill, estimate and variance are then all of logarithms. */
  readonly log?: boolean;
  /** How many of the nearest points each estimate uses. The default is all of up to 500 points, and otherwise 32. */
  readonly neighbours?: number | "all";
  /** Only points this near are used. Distance follows the anisotropy, and is true along the first principal axis. */
  readonly radius?: number;
  /** Points at one place are merged into their mean with a warning, the default, or refused. */
  readonly duplicates?: "merge" | "refuse";
}

export interface KrigingResult {
  readonly method: "simple" | "ordinary";
  /** NaN where ordinary kriging has no point within the radius. Simple kriging gives the mean there. */
  readonly estimate: Float64Array;
  /** Of the error. It is zero at a data point, with or without a nugget. */
  readonly variance: Float64Array;
  /** The number of points after merging, and the most that one estimate used. */
  readonly points: number;
  readonly neighbours: number;
  readonly warnings: readonly string[];
}

const KEYS: Keys<KrigingOptions> = {
  model: true,
  at: true,
  mean: true,
  log: true,
  neighbours: true,
  radius: true,
  duplicates: true,
  ...RUN_KEYS,
};

interface Targets {
  readonly count: number;
  /** A coordinate of a target, in the frame of the samples. */
  readonly coordinate: (target: number, axis: number) => number;
  readonly box: Box;
}

function targetsOf(at: KrigingOptions["at"], { centre, scale, given, source }: Samples): Targets {
  demand(typeof at === "object" && at !== null, "at", at, "places as lists x, y and z, or a grid with its cells");
  const mismatch = (axis: number, lacking: string, having: string): never => {
    throw new InputError(
      `${source}: ${having} have ${AXIS_NAMES[axis]}, but ${lacking} do not. Give it to both or to neither.`,
    );
  };
  if ("cells" in at) {
    demandKeys(at, { cells: true, cellSize: true, origin: true }, "grid");
    const grid = createGrid({ ...at, cellSize: sizesForAxes(at.cellSize ?? [], at.cells?.length) });
    const [nx, ny] = grid.cells;
    for (const axis of AXES) {
      if (!given[axis] && grid.cells[axis] > 1) mismatch(axis, "the points", "the cells");
      if (given[axis] && axis >= Math.max(at.cells.length, at.origin?.length ?? 0))
        mismatch(axis, "the cells", "the points");
    }
    const faces = perAxis((axis) => edges(grid, axis, grid.origin[axis] - centre[axis]));
    const inFrame = (axis: number, offset: number): number => (given[axis] ? offset * scale[axis] : 0);
    const centres = perAxis((axis) => grid.spacing[axis].map((width, i) => inFrame(axis, faces[axis][i] + width / 2)));
    const stride = [1, nx, nx * ny];
    return {
      count: cellCount(grid),
      coordinate: (cell, axis) => centres[axis][Math.floor(cell / stride[axis]) % grid.cells[axis]],
      box: perAxis((axis) => [inFrame(axis, faces[axis][0]), inFrame(axis, faces[axis][grid.cells[axis]])] as const),
    };
  }
  const lists = coordinateLists(at, at.x?.length ?? 0, "The places to estimate at");
  lists.forEach((list, axis) => {
    if (given[axis] && !list) mismatch(axis, "the places to estimate at", "the points");
    if (!given[axis] && list) mismatch(axis, "the points", "the places to estimate at");
    const bad = Array.from(list ?? []).findIndex((value) => !Number.isFinite(value));
    demand(bad < 0, `${AXIS_NAMES[axis]} of place ${bad + 1}`, list?.[bad], "a finite number");
  });
  const coordinates = Float64Array.from({ length: 3 * at.x.length }, (_, n) => {
    const axis = n % 3;
    return ((lists[axis]?.[(n - axis) / 3] ?? 0) - centre[axis]) * scale[axis];
  });
  return {
    count: at.x.length,
    coordinate: (target, axis) => coordinates[3 * target + axis],
    box: boundsOf(coordinates),
  };
}

/** A search that measures distance as the structure with the largest share does. */
function anisotropicSearch(
  { coordinates }: Samples,
  { structures }: ResolvedCovariance,
  count: number,
  radius: number,
): Search {
  const main = structures.toSorted((a, b) => b.share - a.share).at(0);
  const [ex, ey, ez] = perAxis((axis): Triple<number> => {
    const unit = perAxis((other) => Number(other === axis));
    // Left alone without anisotropy, so that round-off breaks no ties.
    if (!main || main.lengthScale.every((length) => length === main.lengthScale[0])) return unit;
    const lag = scaledLag(main, unit);
    return perAxis((p) => lag[p] * main.lengthScale[0]);
  });
  const along = (p: number, x: number, y: number, z: number): number => ex[p] * x + ey[p] * y + ez[p] * z;
  const stretched = coordinates.map((_, at) => {
    const start = at - (at % 3);
    return along(at % 3, coordinates[start], coordinates[start + 1], coordinates[start + 2]);
  });
  const search = nearestSearch(stretched, count, radius);
  return (x, y, z) => search(along(0, x, y, z), along(1, x, y, z), along(2, x, y, z));
}

function sameMembers(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let n = 0; n < a.length; n++) if (a[n] !== b[n]) return false;
  return true;
}

/** Fills the results. Successive targets with the same neighbours share one factorization. */
async function sweep(
  space: Workspace,
  system: KrigingSystem,
  targets: Targets,
  search: Search,
  estimate: Float64Array,
  variance: Float64Array,
): Promise<void> {
  const places = new Float64Array(3 * BATCH);
  let first = 0;
  const flush = (end: number): void => {
    if (end > first) system.predict(places, end - first, estimate, variance, first);
    first = end;
  };
  for (let target = 0; target < targets.count; target++) {
    const place = perAxis((axis) => targets.coordinate(target, axis));
    const members = search(...place);
    const changed = target === 0 || !sameMembers(members, system.members);
    if (changed || target - first === BATCH) flush(target);
    if (changed) await system.use(members);
    places.set(place, 3 * (target - first));
    if (target % BATCH === 0) await space.task.advance("Kriging", target / targets.count);
  }
  flush(targets.count);
}

/**
 * Simple or ordinary kriging, with its variance. Memory is 4 n² bytes for n neighbours, whatever the number of places.
 * Throws an InputError for unusable points or options, for singular equations, and, before it starts, for work that
 * would not fit in memory or would take hours.
 */
export async function krige(data: PointData, options: KrigingOptions): Promise<KrigingResult> {
  demandKeys(options, KEYS, "kriging");
  const { model, mean, log, radius = Infinity, duplicates = "merge" } = options;
  demandKeys(model, { ...COVARIANCE_KEYS, sill: true }, "model");
  const { sill = 1 } = model;
  demand(isPositive(sill), "sill", sill, "a variance above 0");
  demand(mean === undefined || Number.isFinite(mean), "mean", mean, "a number, or none for ordinary kriging");
  demand(radius === Infinity || isPositive(radius), "radius", radius, "a distance above 0");
  demand(duplicates === "merge" || duplicates === "refuse", "duplicates", duplicates, "merge or refuse");
  return withWorkspace(options, async (space) => {
    const samples = createSamples(data, { log, duplicates }, (message) => space.task.warn(message));
    const points = samples.values.length;
    const covariance = resolveCovariance(model, samples.given.lastIndexOf(true) + 1);
    const { neighbours: asked = points <= FEW_POINTS ? "all" : NEIGHBOURS } = options;
    demand(
      asked === "all" || (Number.isInteger(asked) && asked >= 1),
      "neighbours",
      asked,
      'a whole number from 1, or "all"',
    );
    const neighbours = asked === "all" ? points : Math.min(points, asked);
    const targets = targetsOf(options.at, samples);
    if (targets.count > 0) {
      space.task.warn(...farFromPoints(samples, targets.box, "cells" in options.at, covarianceFunction(covariance)));
    }
    const global = neighbours === points && radius === Infinity;
    const work =
      (targets.count * neighbours ** 2) / 2 + ((neighbours < points ? targets.count : 1) * neighbours ** 3) / 6;
    if (work > MOST_WORK) {
      throw new InputError(
        `Kriging ${targets.count} places from ${neighbours} points each takes about ${work.toExponential(0)} ` +
          `multiplications, which is hours. Use fewer neighbours, such as ${NEIGHBOURS}.`,
      );
    }
    const system = new KrigingSystem(space, samples, covarianceFunction(covariance), mean, neighbours);
    const all = Int32Array.from(samples.values.keys());
    const search = global ? () => all : anisotropicSearch(samples, covariance, neighbours, radius);
    const [estimate, variance] = [new Float64Array(targets.count), new Float64Array(targets.count)];
    await sweep(space, system, targets, search, estimate, variance);
    let empty = 0;
    for (let target = 0; target < targets.count; target++) {
      if (Number.isNaN(estimate[target])) empty++;
      variance[target] *= Number.isNaN(estimate[target]) ? Number.NaN : sill;
    }
    if (empty > 0)
      space.task.warn(`${empty} of ${targets.count} places have no point within the radius, and so no estimate.`);
    space.task.warn(...outsideData(samples, estimate, mean, Boolean(log)));
    const method = mean === undefined ? "ordinary" : "simple";
    return { method, estimate, variance, points, neighbours, warnings: space.task.warnings };
  });
}
