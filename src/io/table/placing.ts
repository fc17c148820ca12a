// Puts the rows of a list of cells in the order of the grid, by the columns that give their positions.
import { InputError } from "../../model/errors.ts";
import { AXES, AXIS_NAMES, type Axis, describeCell, perAxis, product, strides, type Triple } from "../../model/grid.ts";
import { quote } from "../text.ts";
import { nameColumns } from "./columns.ts";
import { eastAndNorth, type Position, positionOf } from "./positions.ts";
import { demandNumbers, type Records } from "./records.ts";

/** A column of positions, with its distinct values in rising order. */
interface Scale extends Position {
  readonly column: number;
  readonly values: Float64Array;
  readonly steps: Float64Array;
  /** Whether the title can mean nothing else, as x or i cannot. */
  readonly certain: boolean;
}

export interface Placing {
  /** The column that placed the rows along each axis. */
  readonly columns: Triple<number | undefined>;
  /** The cell of each row, or undefined if the rows are in order. */
  readonly cells?: Int32Array;
  /** Whether the first layer is known to be the top. */
  readonly zDown: boolean;
  /** Whether a column named row gives y. Rows are often counted from the north. */
  readonly byRow: boolean;
  /** The rising coordinates of the cells, along each axis that coordinates placed. */
  readonly coordinates: Triple<Float64Array | undefined>;
  readonly warnings: readonly string[];
}

/** The better comes first: indices hold on any grid, and coordinates only on a box. */
const KINDS: readonly Position["kind"][] = ["index", "plain", "qualified", "degrees", "elevation", "depth"];

function distinct(values: Float64Array): Float64Array {
  const seen = new Set<number>();
  // A set holds 2^24 values at most, and sorting is slower only where they are few.
  for (let row = 0; row < values.length && seen.size < 1e5; row++) seen.add(values[row]);
  if (seen.size < 1e5) return Float64Array.from(seen).sort();
  return values.toSorted().filter((value, i, sorted) => value !== sorted[i - 1]);
}

function rankOf(steps: Float64Array, value: number): number {
  let low = 0;
  for (let high = steps.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (steps[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function scalesOf(records: Records): Scale[] {
  const { names, values, lines, file } = records;
  const scales = nameColumns(names).flatMap(({ title, role }, column): Scale[] => {
    const certain = typeof role === "number";
    const position = positionOf(title) ?? (certain ? ({ axis: role, kind: "index" } as const) : undefined);
    if (!position) return [];
    const gap = values[column].findIndex(Number.isNaN);
    const signed = eastAndNorth(title, values[column]);
    if (gap < 0) return [{ ...position, column, certain, values: signed, steps: distinct(signed) }];
    if (!certain) return [];
    demandNumbers(records, column);
    throw new InputError(`${file}, line ${lines[gap]}: column ${quote(title)} is empty. Give every row its position.`);
  });
  return scales.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

/** The cell counts of a file that numbers its cells as Petrel does: i_index, j_index and k_index. */
export function indexedCells(records: Records): Triple<number> | undefined {
  const columns = [..."ijk"].map((letter) => records.names.findIndex((name) => name.startsWith(`${letter}_index`)));
  if (columns.includes(-1)) return undefined;
  const cells = perAxis((axis) => distinct(records.values[columns[axis]]).length);
  return product(cells) === records.lines.length ? cells : undefined;
}

/** The scale that places the rows along an axis. One that contradicts the grid is refused, or warned of. */
function chooseScale(
  { file, names, lines }: Records,
  scales: readonly Scale[],
  axis: Axis,
  cells: Triple<number>,
  warnings: string[],
): Scale | undefined {
  const along = scales.filter((scale) => scale.axis === axis);
  const fitting = along.find(({ steps }) => steps.length === cells[axis]);
  // A depth or a layer may be a property of the cells, and a lone "row" may count the rows.
  const misfit = along.find(({ certain, steps }) => certain || (axis < 2 && steps.length < lines.length));
  if (fitting || !misfit) return fitting;
  const count = misfit.steps.length;
  const cause =
    `${file}: column ${quote(names[misfit.column])} has ${count} different values, but a grid of ${cells.join("x")} ` +
    `has ${cells[axis]} cells along ${AXIS_NAMES[axis]}`;
  const box = scales.some((other) => other.axis === 1 - axis && other.steps.length * count === cells[0] * cells[1]);
  if (misfit.certain || box || count < cells[axis]) {
    throw new InputError(`${cause}. Check --cells. If the grid is turned or uneven, give columns i, j and k instead.`);
  }
  warnings.push(`${cause}, so it does not place the rows. They are taken in order, with x rising fastest.`);
  return undefined;
}

/** Rows at one position fill the axes that have no column, in the order of the file. */
function cellsOfRows(records: Records, scales: Triple<Scale | undefined>, cells: Triple<number>): Int32Array {
  const { file, lines } = records;
  const stride = strides(cells);
  const placed = new Int32Array(lines.length);
  for (const scale of scales) {
    if (!scale) continue;
    const column = scale.values;
    for (let row = 0; row < placed.length; row++) placed[row] += stride[scale.axis] * rankOf(scale.steps, column[row]);
  }
  const open = AXES.filter((axis) => !scales[axis]);
  const room = open.reduce((count: number, axis) => count * cells[axis], 1);
  const arrivals = new Int32Array(placed.length);
  for (let row = 0; row < placed.length; row++) {
    const position = placed[row];
    let turn = arrivals[position]++;
    if (turn === room) {
      throw new InputError(
        `${file}, line ${lines[row]}: the row has the position of line ${lines[placed.indexOf(position)]}, ` +
          `${describeCell(cells, position)}, so another cell has no row. Give each cell once.`,
      );
    }
    for (const axis of open) {
      placed[row] += stride[axis] * (turn % cells[axis]);
      turn = Math.floor(turn / cells[axis]);
    }
  }
  return placed;
}

/** There must be one row for each cell. The least value of a column is the first cell along its axis. */
export function placeRows(records: Records, cells: Triple<number>): Placing {
  const warnings: string[] = [];
  const all = scalesOf(records);
  const scales = perAxis((axis) => chooseScale(records, all, axis, cells, warnings));
  const placed = scales.some(Boolean) ? cellsOfRows(records, scales, cells) : undefined;
  const [, y, z] = scales.map((scale) => (scale && scale.steps.length > 1 ? records.names[scale.column] : ""));
  const petrel = z === "k_index unit1 scale1";
  if (petrel) warnings.push(`${records.file}: k_index 1 is taken for the top layer, as Petrel counts by default.`);
  return {
    columns: perAxis((axis) => scales[axis]?.column),
    cells: placed?.some((cell, row) => cell !== row) ? placed : undefined,
    zDown: petrel || (z !== "" && scales[2]?.kind === "depth"),
    byRow: /^row$/i.test(y),
    coordinates: perAxis((axis) => (scales[axis]?.kind === "index" ? undefined : scales[axis]?.steps)),
    warnings,
  };
}

/** Moves each row's value to its cell, in place. */
export function reorder(values: Float64Array, { cells }: Placing): void {
  if (!cells) return;
  const rows = values.slice();
  for (let row = 0; row < rows.length; row++) values[cells[row]] = rows[row];
}
