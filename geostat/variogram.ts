import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { isRectilinear } from "../src/mesh/kinds.ts";
import { cellCentre } from "../src/mesh/volumes.ts";
import { InputError, lookUp } from "../src/model/errors.ts";
import { describeCell, perAxis, type Triple } from "../src/model/grid.ts";
import { LIMITS } from "../src/model/limits.ts";
import type { Model } from "../src/model/model.ts";
import { type Keys, RUN_KEYS } from "../src/model/option-keys.ts";
import type { RunOptions } from "../src/model/task.ts";
import { demand, demandKeys, isPositive } from "./demand.ts";
import { type Cone, createLagClasses, type Direction, type Lag, type LagClasses } from "./lag-classes.ts";
import { boundsOf, createSamples, type PointData } from "./samples.ts";
import { sumGridPairs, sumPointPairs } from "./variogram-pairs.ts";

const LAGS = 15;
const TOLERANCE = 22.5;
/** Directions in plan. A grid has pairs enough for narrower cones. */
const SECTORS = { points: 4, grid: 8 };
/** Unequal cells are paired one by one, so only this many take part. */
const MOST_UNEQUAL_CELLS = 10_000;
/** All the pairs of 10,000 points. Beyond 50,000 points, the default allows so many to each point instead. */
export const USUAL_PAIRS = 5e7;
const PAIRS_A_POINT = 1000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface VariogramOptions extends RunOptions {
  /** Whether to take natural logarithms first. The default is true for a model, and false for points. */
  readonly log?: boolean;
  /** Of a model. The default is xx. */
  readonly component?: "xx" | "yy" | "zz";
  /** The longest lag. The default is a third of the data's diagonal, and half of their height along z. */
  readonly cutoff?: number;
  /** Classes of equal width up to the cutoff. The default is 15, but on equal cells they widen from one cell on. */
  readonly lags?: number;
  /** The default is every 45° in plan for points and every 22.5° for a grid, and the vertical in 3-D. */
  readonly directions?: readonly Direction[];
  /** Of points: the most pairs to visit. The default is 50 million, or 1000 for each point if that is more. */
  readonly pairs?: number | "all";
}

export interface ExperimentalVariogram {
  /** Whether all figures are of natural logarithms. */
  readonly log: boolean;
  /** Whether the values were cells of a grid. */
  readonly gridded: boolean;
  /** The number, plain mean and variance (over n) of the values. */
  readonly count: number;
  readonly mean: number;
  readonly variance: number;
  readonly omnidirectional: readonly Lag[];
  readonly directions: readonly (Direction & {
    readonly dip: number;
    readonly tolerance: number;
    readonly lags: readonly Lag[];
  })[];
  readonly warnings: readonly string[];
}

const KEYS: Keys<VariogramOptions> = {
  log: true,
  component: true,
  cutoff: true,
  lags: true,
  directions: true,
  pairs: true,
  ...RUN_KEYS,
};
const DIRECTION_LENGTHS = ["bandwidth", "verticalBandwidth", "cutoff"] as const;

/** Values that are ready to be paired. */
interface Source extends Pick<ExperimentalVariogram, "count" | "mean" | "variance"> {
  /** From the first place to the last along each axis. */
  readonly spans: Triple<number>;
  /** Only of equal cells. */
  readonly cellSize?: Triple<number>;
  sum(classes: LagClasses, longest: number): Promise<Float64Array>;
}

function moments(values: Float64Array): Pick<Source, "count" | "mean" | "variance"> {
  // About one of the values, so that equal ones have a variance of exactly zero.
  const base = values.find((value) => !Number.isNaN(value)) ?? 0;
  let [count, sum, squares] = [0, 0, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    count++;
    sum += value - base;
  }
  const mean = base + sum / count;
  for (const value of values) if (!Number.isNaN(value)) squares += (value - mean) ** 2;
  return { count, mean, variance: squares / count };
}

function pointSource(space: Workspace, data: PointData, log: boolean, pairs: VariogramOptions["pairs"]): Source {
  // Pairs at one place are kept: they tell of the nugget.
  const samples = createSamples(data, { log, duplicates: "keep" }, (message) => space.task.warn(message));
  const bounds = boundsOf(samples.coordinates);
  const spans = perAxis((axis) => bounds[axis][1] - bounds[axis][0]);
  const most = pairs === "all" ? Infinity : (pairs ?? Math.max(USUAL_PAIRS, PAIRS_A_POINT * samples.values.length));
  return {
    ...moments(samples.values),
    spans,
    sum: (classes, longest) => sumPointPairs(space, samples, longest, classes, most),
  };
}

function gridSource(space: Workspace, model: Model, log: boolean, component: string): Source {
  const { grid, active, permeability } = model;
  const { xx, yy, zz } = permeability;
  const field = lookUp({ xx, yy, zz }, component, "component");
  const isActive = (cell: number): boolean => active?.[cell] !== 0;
  const values = field.map((k, cell) => (!isActive(cell) || (log && k === 0) ? Number.NaN : log ? Math.log(k) : k));
  const whole = moments(values);
  const sealed = log ? field.findIndex((k, cell) => k === 0 && isActive(cell)) : -1;
  if (sealed >= 0) {
    const count = (active?.reduce((sum, flag) => sum + flag, 0) ?? field.length) - whole.count;
    space.task.warn(
      `Cells of zero permeability have no logarithm and are left out: ${count}, from ${describeCell(grid.cells, sealed)} on.`,
    );
  }
  if (whole.count < 2)
    throw new InputError("A variogram needs at least two cells with values. Check the active cells.");
  const equal = grid.spacing.every((widths) => widths.every((width) => Math.abs(width / widths[0] - 1) < 1e-9));
  if (equal && isRectilinear(grid)) {
    const cellSize = perAxis((axis) => grid.spacing[axis][0]);
    const lattice = { cells: grid.cells, cellSize, values: values.map((value) => value - whole.mean) };
    const spans = perAxis((axis) => (grid.cells[axis] - 1) * cellSize[axis]);
    return { ...whole, spans, cellSize, sum: (classes, longest) => sumGridPairs(space, lattice, longest, classes) };
  }
  // Whole columns, so that the vertical keeps its pairs; the golden ratio spreads them evenly over the plan.
  const share = MOST_UNEQUAL_CELLS / whole.count;
  const columns = grid.cells[0] * grid.cells[1];
  const taken: number[] = [];
  values.forEach((value, cell) => {
    if (!Number.isNaN(value) && ((cell % columns) * GOLDEN) % 1 < share) taken.push(cell);
  });
  if (taken.length < whole.count) {
    space.task.warn(
      `The cells are unequal, so the variogram uses ${taken.length} of ${whole.count}, in whole columns.`,
    );
  }
  const centres = taken.map((cell) => cellCentre(grid, cell));
  const [x, y, z] = perAxis((axis) => centres.map((centre) => centre[axis]));
  const points = { x, y, ...(grid.cells[2] > 1 && { z }), values: taken.map((cell) => values[cell]) };
  return { ...pointSource(space, points, false, "all"), ...whole };
}

function defaultDirections({ spans, cellSize }: Source): Direction[] {
  const sectors = cellSize ? SECTORS.grid : SECTORS.points;
  const tolerance = 90 / sectors;
  const all = Array.from({ length: sectors }, (_, n) => 2 * n * tolerance);
  const angles = spans[0] > 0 && spans[1] > 0 ? all : spans[0] > 0 ? [0] : spans[1] > 0 ? [90] : [];
  if (spans[2] === 0) return angles.map((angle) => ({ angle, tolerance }));
  // Rock changes far faster across its layers than along them, so a lag in plan must stay in its layer.
  const verticalBandwidth = (cellSize?.[2] ?? spans[2] / (2 * LAGS)) / 2;
  return [...angles.map((angle) => ({ angle, tolerance, verticalBandwidth })), { angle: 0, dip: 90, tolerance }];
}

function checkDirection(direction: Direction): void {
  demandKeys(direction, { angle: 0, dip: 0, tolerance: 0, bandwidth: 0, verticalBandwidth: 0, cutoff: 0 }, "direction");
  const { angle, dip = 0, tolerance = TOLERANCE } = direction;
  demand(Number.isFinite(angle), "A direction's angle", angle, "degrees counter-clockwise from +x");
  demand(Number.isFinite(dip) && Math.abs(dip) <= 90, "A direction's dip", dip, "degrees from -90 to 90");
  demand(isPositive(tolerance) && tolerance <= 90, "A direction's tolerance", tolerance, "degrees above 0, up to 90");
  for (const name of DIRECTION_LENGTHS) {
    const length = direction[name];
    demand(length === undefined || isPositive(length), `A direction's ${name}`, length, "a length above 0");
  }
}

function coneOf(direction: Direction, { spans, cellSize }: Source, options: VariogramOptions): Cone {
  const { dip = 0, tolerance = TOLERANCE } = direction;
  const vertical = Math.abs(dip) === 90 && spans[2] > 0;
  const inPlan = cellSize?.filter((_, axis) => axis < 2 && spans[axis] > 0) ?? [];
  const step = cellSize && (vertical || inPlan.length === 0 ? cellSize[2] : Math.min(...inPlan));
  const usual = Math.max(vertical ? spans[2] / 2 : Math.hypot(...spans) / 3, 3 * (step ?? 0));
  const cutoff = direction.cutoff ?? (vertical ? Math.min(usual, options.cutoff ?? usual) : (options.cutoff ?? usual));
  if (step === undefined || options.lags !== undefined) {
    const { lags = LAGS } = options;
    return { ...direction, tolerance, ends: Array.from({ length: lags }, (_, n) => ((n + 1) * cutoff) / lags) };
  }
  const ends = [];
  for (let end = 1.1 * step; end < cutoff; end *= Math.SQRT2) ends.push(end);
  return { ...direction, tolerance, ends: [...ends, cutoff] };
}

/**
 * The semivariance against distance, over all directions and along each, of points or of a model's active cells.
 * Distances are in the data's own unit. Throws an InputError for unusable data or options.
 */
export async function experimentalVariogram(
  data: PointData | Model,
  options: VariogramOptions = {},
): Promise<ExperimentalVariogram> {
  demandKeys(options, KEYS, "variogram");
  demand(typeof data === "object" && data !== null, "The data", data, "points or a model");
  const gridded = "grid" in data;
  const { log = gridded, component = "xx", cutoff, lags = LAGS, pairs } = options;
  demand(
    pairs === undefined || pairs === "all" || (isPositive(pairs) && pairs >= 1),
    "pairs",
    pairs,
    'a number from 1, or "all"',
  );
  demand(cutoff === undefined || isPositive(cutoff), "cutoff", cutoff, "a distance above 0");
  demand(
    Number.isInteger(lags) && lags >= 1 && lags <= LIMITS.lags,
    "lags",
    lags,
    `a whole number from 1 to ${LIMITS.lags}`,
  );
  return withWorkspace(options, async (space) => {
    const source = gridded ? gridSource(space, data, log, component) : pointSource(space, data, log, pairs);
    const { count, mean, variance, spans } = source;
    if (spans.every((span) => span === 0))
      throw new InputError("A variogram needs values at two places or more. Add points.");
    const { directions = defaultDirections(source) } = options;
    const few = Array.isArray(directions) && directions.length <= LIMITS.directions;
    demand(few, "directions", directions, `a list of up to ${LIMITS.directions}`);
    directions.forEach(checkDirection);
    const cones = [{ angle: 0, tolerance: 90 }, ...directions].map((direction) => coneOf(direction, source, options));
    const classes = createLagClasses(space, cones);
    const longest = Math.max(...cones.flatMap(({ ends }) => ends.slice(-1)));
    const [omnidirectional, ...along] = classes.read(await source.sum(classes, longest));
    if (omnidirectional.length === 0)
      throw new InputError("No two values lie within the cutoff. Give a longer cutoff.");
    const described = along.map((found, n) => {
      const { ends: _, dip = 0, ...direction } = cones[n + 1];
      return { ...direction, dip, lags: found };
    });
    return {
      log,
      gridded,
      count,
      mean,
      variance,
      omnidirectional,
      directions: described,
      warnings: space.task.warnings,
    };
  });
}
