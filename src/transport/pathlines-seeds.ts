import { forEachFace } from "../mesh/boundary.ts";
import { isRectilinear } from "../mesh/kinds.ts";
import { AXIS_NAMES, describeCell, otherAxes, perAxis, position, type Triple } from "../model/grid.ts";
import { LIMITS } from "../model/limits.ts";
import { type Path, ProblemError } from "../model/problem-error.ts";
import { axisOf, isHigh, SIDE_NAMES, SIDES, type Side } from "../model/sides.ts";
import type { PathlineSeeds } from "./particles.ts";
import { neighbour, type Particle, type TracedFlow, type TracedWell } from "./pathlines-field.ts";

const DEFAULT_COUNT = 20;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A side of a cell, with the rate at which fluid is released through it. */
interface Opening {
  readonly cell: Triple<number>;
  readonly side: Side;
  readonly rate: number;
}

function atPoint(traced: TracedFlow, point: readonly number[], path: Path): Particle {
  const { cells, spacing } = traced.flow.grid;
  const places = perAxis((axis): [number, number] => {
    const [name, edges, count] = [AXIS_NAMES[axis], traced.edges[axis], cells[axis]];
    if (axis >= point.length) {
      if (count === 1) return [0, 0.5];
      throw new ProblemError(path, `Give ${name} too: the grid has ${count} cells along it.`);
    }
    if (!(point[axis] >= 0 && point[axis] <= edges[count] * (1 + 1e-12))) {
      throw new ProblemError(
        path,
        `${name} = ${point[axis]} is outside the grid, which runs from 0 to ${Number(edges[count].toPrecision(6))}. ` +
          "Measure from the grid's low corner.",
      );
    }
    const index = edges.subarray(0, count).findLastIndex((edge) => edge <= point[axis]);
    return [index, Math.min(1, (point[axis] - edges[index]) / spacing[axis][index])];
  });
  const cell = perAxis((axis) => places[axis][0]);
  if (traced.poreVolume(cell) > 0) return { cell, local: perAxis((axis) => places[axis][1]) };
  const where = describeCell(cells, traced.index(cell));
  throw new ProblemError(path, `The point lies in ${where}, which is inactive or has no porosity. Move it.`);
}

/** In rows along the lower of the side's two axes. */
function sideOpenings(traced: TracedFlow, side: Side): Opening[][] {
  const { grid } = traced.flow;
  const across = otherAxes(axisOf(side))[1];
  const rows = Array.from({ length: grid.cells[across] }, (): Opening[] => []);
  forEachFace(grid, side, (face) => {
    const cell = position(grid.cells, face.cell);
    rows[cell[across]].push({ cell, side, rate: -traced.outflows(cell)[side] });
  });
  return rows;
}

/** A row for each cell that the well feeds: its sides, less those towards the well's other cells. */
function wellOpenings(traced: TracedFlow, { connections }: TracedWell): Opening[][] {
  const cells = connections
    .filter(({ rate }) => traced.sign * rate > 0)
    .map(({ cell }) => perAxis((axis) => cell[axis] - 1));
  const own = new Set(cells.map(String));
  return cells.map((cell) => {
    const rates = traced.outflows(cell);
    const outer = SIDES.filter((side) => !own.has(String(neighbour(cell, side))));
    return outer.map((side) => ({ cell, side, rate: rates[side] }));
  });
}

/** The item at which the running sum of the weights reaches `share` of their total, and how far into it. */
function pick(weights: readonly number[], share: number): [index: number, fraction: number] {
  let rest = share * weights.reduce((sum, weight) => sum + weight, 0);
  let index = 0;
  while (index < weights.length - 1 && rest >= weights[index]) rest -= weights[index++];
  return [index, Math.min(1, rest / weights[index])];
}

/** Each particle stands for an equal share of the flow. Over several rows they form a golden-ratio lattice. */
function spread(cells: Triple<number>, rows: readonly Opening[][], count: number): Particle[] {
  const rates = rows.map((row) => row.map(({ rate }) => rate));
  const totals = rates.map((row) => row.reduce((sum, rate) => sum + rate, 0));
  return Array.from({ length: count }, (_, n) => {
    const share = (n + 0.5) / count;
    const [row, acrossRow] = pick(totals, share);
    const [place, alongRow] = pick(rates[row], rows.length > 1 ? (0.5 + n * GOLDEN) % 1 : share);
    const { cell, side } = rows[row][place];
    const [a, b] = otherAxes(axisOf(side));
    const local: [number, number, number] = [0.5, 0.5, 0.5];
    local[axisOf(side)] = isHigh(side) ? 1 : 0;
    if (cells[a] > 1) local[a] = alongRow;
    if (rows.length > 1) local[b] = acrossRow;
    else if (cells[a] === 1 && cells[b] > 1) local[b] = alongRow;
    return { cell, local };
  });
}

function released(traced: TracedFlow, from: string, count: number): Particle[] {
  const { grid, wells } = traced.flow;
  const path = ["pathlines", "from"];
  const well = wells.find(({ name }) => name === from);
  const side = (SIDE_NAMES as readonly string[]).indexOf(from);
  const rows = (well ? wellOpenings(traced, well) : sideOpenings(traced, side))
    .map((row) => row.filter(({ rate }) => rate > 0))
    .filter((row) => row.length > 0);
  if (rows.length > 0) return spread(grid.cells, rows, count);
  const [way, other] = traced.sign > 0 ? ["enters", "backward"] : ["leaves", "forward"];
  throw new ProblemError(path, `No fluid ${way} the rock at ${from}. Start elsewhere, or give direction: ${other}.`);
}

/** Throws a ProblemError for seeds that no flow could place. It reads no fluxes, so it can run before the solve. */
export function checkSeeds(
  traced: TracedFlow,
  wells: readonly string[],
  { points = [], from, count }: PathlineSeeds,
): void {
  if (!isRectilinear(traced.flow.grid)) {
    throw new ProblemError(["pathlines"], "Pathlines are not traced on corner-point grids. Leave this out.");
  }
  if (from === undefined && count !== undefined) {
    throw new ProblemError(["pathlines", "count"], "A count needs from, the side or well to release particles from.");
  }
  if (from === undefined && points.length === 0) throw new ProblemError(["pathlines"], "Give points, or from.");
  for (const [n, point] of points.entries()) atPoint(traced, point, ["pathlines", "points", n]);
  const names = [...SIDE_NAMES, ...wells];
  if (from !== undefined && !names.includes(from)) {
    throw new ProblemError(
      ["pathlines", "from"],
      `No side or well is named "${from}". Use one of: ${names.join(", ")}.`,
    );
  }
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= LIMITS.pathlines)) {
    throw new ProblemError(["pathlines", "count"], `Give a whole number from 1 to ${LIMITS.pathlines}, not ${count}.`);
  }
}

/** The particles at `points`, then those released `from` a side or a well. */
export function seedParticles(traced: TracedFlow, seeds: PathlineSeeds): Particle[] {
  const { points = [], from, count } = seeds;
  checkSeeds(
    traced,
    traced.flow.wells.map(({ name }) => name),
    seeds,
  );
  return [
    ...points.map((point, n) => atPoint(traced, point, ["pathlines", "points", n])),
    ...(from === undefined ? [] : released(traced, from, count ?? DEFAULT_COUNT)),
  ];
}
