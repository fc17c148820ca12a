// The cells that a selection holds, found without visiting those outside its ranges.
import { AXES, AXIS_NAMES, type Axis, perAxis, position, type Triple } from "../../model/grid.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { axisOf, type Side } from "../../model/sides.ts";
import type { Selection } from "../problem/problem.ts";
import { INDEX_NAMES, type Site } from "./site.ts";

/** For each index along an axis, bounds on the centres' coordinate along it. Both ascend, on cells of any shape. */
interface Envelope {
  /** The largest coordinate of any centre up to that index. */
  readonly upTo: Float64Array;
  /** The least of any from that index on. */
  readonly from: Float64Array;
}

/** Calls `visit` with each cell, and with its own centre or that of one of its faces. */
type ForEachCentre = (visit: (cell: number, centre: Triple<number>) => void) => void;

function envelopesOf(site: Site, forEachCentre: ForEachCentre): Triple<Envelope> {
  const { cells } = site.model.grid;
  const found = perAxis((axis) => ({
    upTo: new Float64Array(cells[axis]).fill(-Infinity),
    from: new Float64Array(cells[axis]).fill(Infinity),
  }));
  forEachCentre((cell, centre) => {
    const at = position(cells, cell);
    for (const axis of AXES) {
      const { upTo, from } = found[axis];
      upTo[at[axis]] = Math.max(upTo[at[axis]], centre[axis]);
      from[at[axis]] = Math.min(from[at[axis]], centre[axis]);
    }
  });
  for (const { upTo, from } of found) {
    for (let n = 1; n < upTo.length; n++) upTo[n] = Math.max(upTo[n], upTo[n - 1]);
    for (let n = from.length - 2; n >= 0; n--) from[n] = Math.min(from[n], from[n + 1]);
  }
  return found;
}

const ofCells = new WeakMap<Site, Triple<Envelope>>();

function cellEnvelopes(site: Site): Triple<Envelope> {
  const known =
    ofCells.get(site) ??
    envelopesOf(site, (visit) => {
      for (const cell of site.conducting) visit(cell, site.centre(cell));
    });
  ofCells.set(site, known);
  return known;
}

/** How many of the ascending values come before the first that `passes`. */
function countUntil(values: Float64Array, passes: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(values[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The indices from 0, with the end left out, beyond which the selection holds no cell. */
function span(
  site: Site,
  selection: Selection,
  axis: Axis,
  envelopes: (site: Site) => Triple<Envelope>,
): [start: number, end: number] {
  const count = site.model.grid.cells[axis];
  const [first, last] = selection[INDEX_NAMES[axis]] ?? [1, count];
  const range = selection[AXIS_NAMES[axis]];
  if (!range) return [first - 1, Math.min(last, count)];
  const { upTo, from } = envelopes(site)[axis];
  const slack = site.slack(axis);
  const start = countUntil(upTo, (highest) => highest >= range[0] - slack);
  const end = countUntil(from, (lowest) => lowest > range[1] + slack);
  return [Math.max(first - 1, start), Math.min(last, end)];
}

/**
 * The conducting cells that a selection holds: in ascending order, or those of `among` in theirs. Throws a
 * ProblemError if there is none.
 */
export function selectCells(site: Site, selection: Selection, path: Path, among?: Iterable<number>): Int32Array {
  const cells: number[] = [];
  const visit = (cell: number): void => {
    if (site.conducts(cell) && site.selects(selection, cell, site.centre(cell), path)) cells.push(cell);
  };
  if (among) for (const cell of among) visit(cell);
  else {
    // A selection that does not suit the grid is refused even if its ranges hold no cell.
    site.checkSelection(selection, path);
    const [nx, ny] = site.model.grid.cells;
    const [x, y, z] = perAxis((axis) => span(site, selection, axis, cellEnvelopes));
    for (let k = z[0]; k < z[1]; k++) {
      for (let j = y[0]; j < y[1]; j++) for (let i = x[0]; i < x[1]; i++) visit(i + nx * (j + ny * k));
    }
  }
  if (cells.length > 0) return Int32Array.from(cells);
  throw new ProblemError(path, "This selects no active, permeable cell. Check its ranges.");
}

/** Gives, for a cell on a side, the numbers of the selections that may hold its face there, in no order. */
export function selectionsOnSide(
  site: Site,
  side: Side,
  selections: readonly Selection[],
): (cell: number) => readonly number[] {
  const { cells } = site.model.grid;
  const [u, v] = AXES.filter((axis) => axis !== axisOf(side));
  let known: Triple<Envelope> | undefined;
  const faceEnvelopes = (): Triple<Envelope> => {
    known ??= envelopesOf(site, (visit) =>
      site.forEachFace(side, ({ cell, centre, area }) => area > 0 && visit(cell, centre)),
    );
    return known;
  };
  const everywhere: number[] = [];
  const byPlace = new Map<number, number[]>();
  for (const [n, selection] of selections.entries()) {
    const [us, vs] = [u, v].map((axis) => span(site, selection, axis, faceEnvelopes));
    // One that spans much of the side is cheaper to try on every face than to list.
    if (4 * Math.max(0, us[1] - us[0]) * (vs[1] - vs[0]) > cells[u] * cells[v]) {
      everywhere.push(n);
      continue;
    }
    for (let row = vs[0]; row < vs[1]; row++) {
      for (let place = us[0] + cells[u] * row; place < us[1] + cells[u] * row; place++) {
        const listed = byPlace.get(place) ?? [];
        listed.push(n);
        byPlace.set(place, listed);
      }
    }
  }
  return (cell) => {
    const at = position(cells, cell);
    return byPlace.get(at[u] + cells[u] * at[v])?.concat(everywhere) ?? everywhere;
  };
}
