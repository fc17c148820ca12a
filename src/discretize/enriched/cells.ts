// The cells of a box with diagonal tensors, as the enriched elements see them.
import type { Workspace } from "../../kernels/workspace.ts";
import { AXES, type Axis, cellCount, otherAxes, perAxis, type Triple } from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";
import { forEachRow } from "../../model/sides.ts";
import { EXPONENTS, type Quantity } from "./shapes.ts";
import { tableOf } from "./tables.ts";

/** Cells are classed by the logarithms of their two ratios of conductances, in steps of at least this. */
const CLASS_STEP = 0.5;
const MOST_LOG_RATIO = Math.log(1e8);

export interface Cells {
  readonly model: Model;
  /** An axis of one cell, along which nothing varies. */
  readonly flat?: Axis;
  /** k V / h² along each axis, three to a cell; 0 along the flat one. */
  readonly conductances: Float64Array;
  readonly classes: Uint8Array;
  /** One for each class. */
  readonly tables: Record<Quantity, readonly Float64Array[]>;
}

export function conductancesOf(space: Workspace, { grid, permeability }: Model, flat?: Axis): Float64Array {
  const conductances = space.f64(3 * cellCount(grid));
  const [dx, dy, dz] = grid.spacing;
  const [xx, yy, zz] = diagonalOf(permeability);
  forEachRow(grid, (first, _, j, k) => {
    for (let i = 0, cell = first; i < dx.length; i++, cell++) {
      if (flat !== 0) conductances[3 * cell] = (xx[cell] * dy[j] * dz[k]) / dx[i];
      if (flat !== 1) conductances[3 * cell + 1] = (yy[cell] * dx[i] * dz[k]) / dy[j];
      if (flat !== 2) conductances[3 * cell + 2] = (zz[cell] * dx[i] * dy[j]) / dz[k];
    }
  });
  return conductances;
}

/** A ratio from its logarithm, rounded so that similar models share their tables. */
const rounded = (log: number): number => Math.exp(Math.round(8 * log) / 8);

/** Fills in each cell's class, with a step that gives at most `most`. Returns the mean ratios of each class. */
function classify(
  conductances: Float64Array,
  flat: Axis | undefined,
  most: number,
  classes: Uint8Array,
): Triple<number>[] {
  const first = flat === 0 ? 1 : 0;
  const others = otherAxes(first);
  const [logsA, logsB] = others.map((axis) =>
    new Float64Array(classes.length).map((_, cell) => {
      const log = axis === flat ? 0 : Math.log(conductances[3 * cell + axis] / conductances[3 * cell + first]) || 0;
      return Math.min(MOST_LOG_RATIO, Math.max(-MOST_LOG_RATIO, log));
    }),
  );
  for (let step = CLASS_STEP; ; step *= 1.25) {
    const found = new Map<number, { index: number; count: number; a: number; b: number }>();
    for (let cell = 0; cell < classes.length && found.size <= most; cell++) {
      if (conductances[3 * cell] + conductances[3 * cell + 1] + conductances[3 * cell + 2] === 0) continue;
      const key = 1024 * Math.round(logsA[cell] / step) + Math.round(logsB[cell] / step);
      const own = found.get(key) ?? { index: found.size, count: 0, a: 0, b: 0 };
      if (own.count++ === 0) found.set(key, own);
      own.a += logsA[cell];
      own.b += logsB[cell];
      classes[cell] = own.index;
    }
    if (found.size > most) continue;
    return [...found.values()].map(({ count, a, b }) =>
      perAxis((axis) => (axis === first ? 1 : rounded((axis === others[0] ? a : b) / count))),
    );
  }
}

/** The model must have more than one cell along at least two axes. */
export async function enrichedCells(space: Workspace, model: Model): Promise<Cells> {
  const count = cellCount(model.grid);
  const flat = AXES.find((axis) => model.grid.cells[axis] === 1);
  const conductances = conductancesOf(space, model, flat);
  const classes = space.u8(count);
  // A class costs about as much as the solves on two hundred cells, or on a few in a plane.
  const most = Math.min(64, Math.max(6, flat === undefined ? count / 200 : count));
  const tables: Record<Quantity, Float64Array[]> = { pressure: [], flux: [] };
  for (const ratios of classify(conductances, flat, most, classes)) {
    tables.pressure.push(tableOf(space, "pressure", { flat, ratios }));
    tables.flux.push(tableOf(space, "flux", { flat, ratios }));
    await space.task.breathe();
  }
  return { model, flat, conductances, classes, tables };
}

/** A cell's conductance in the plane across an edge; 0 for the cell -1. */
export function acrossEdge({ conductances }: Cells, cell: number, axis: number): number {
  if (cell < 0) return 0;
  return Math.sqrt(conductances[3 * cell + ((axis + 1) % 3)]) * Math.sqrt(conductances[3 * cell + ((axis + 2) % 3)]);
}

/**
 * The exponent λ of the field r^λ g(θ) around an edge, from the conductances of its four cells in turn. The product of
 * their transfer matrices has the trace 2 where tan²(λπ/2) is as below. Unlike anisotropy is left out.
 */
export function edgeExponent(first: number, second: number, third: number, fourth: number): number {
  const most = Math.max(first, second, third, fourth);
  const a = first / most + 1e-12;
  const b = second / most + 1e-12;
  const c = third / most + 1e-12;
  const d = fourth / most + 1e-12;
  const square = ((a + b + c + d) * (a * b * (c + d) + c * d * (a + b))) / (a * c - b * d) ** 2;
  return most > 0 ? (2 / Math.PI) * Math.atan(Math.sqrt(square)) : 1;
}

/** Bubbles serve an edge whose exponent is above this. */
export const SINGULAR_BELOW = 0.5;

/** The indices of the `count` EXPONENTS around this one. */
export function exponentsNear(exponent: number, count: number): number[] {
  const place = Math.log(exponent / EXPONENTS[0]) / Math.log(EXPONENTS[1] / EXPONENTS[0]);
  const first = Math.min(EXPONENTS.length - count, Math.max(0, Math.round(place - (count - 1) / 2)));
  return Array.from({ length: count }, (_, n) => first + n);
}
