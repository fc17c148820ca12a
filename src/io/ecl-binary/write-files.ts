// A grid and its cell arrays, as an EGRID and an INIT file.
import type { Transmissibilities } from "../../mesh/contacts.ts";
import { kindOf } from "../../mesh/kinds.ts";
import { InputError } from "../../model/errors.ts";
import { AXES, cellCount, type Grid } from "../../model/grid.ts";
import type { UnitSystem } from "../../model/units.ts";
import { GRID_UNITS } from "../grdecl/keywords.ts";
import { placedShape } from "../grdecl/place.ts";
import { lengthRatio, UNIT_SYSTEMS } from "../grdecl/units.ts";
import { CORNER_POINT, FILEHEAD, GRIDHEAD } from "./egrid.ts";
import { SINGLE } from "./geometry.ts";
import { INTEHEAD, NO_VALUE, SYSTEM_CODES } from "./init.ts";
import { type ArrayToWrite, formatArrays } from "./write-arrays.ts";

/** z is depth. The grid is in its own unit of length, and all else in those of the system. */
export interface RunFiles {
  readonly grid: Grid;
  readonly system: UnitSystem;
  readonly active?: Uint8Array;
  readonly poreVolume?: Float64Array;
  /** By names of at most eight characters. NaN stands for no value. */
  readonly arrays: ReadonlyMap<string, Float64Array>;
  /** The non-neighbour connections. */
  readonly links?: Transmissibilities;
}

const WHOLE_NUMBERS = /NUM$|^FIP|^FACIES/;
const WATER = 2;
const BLACK_OIL = 100;
const [LOGIHEAD_LENGTH, DOUBHEAD_LENGTH, NNCHEAD_LENGTH] = [121, 229, 10];
/** Corners that single precision moves by more than this share of a cell are worth a warning. */
const BLURRED = 0.01;

function heading(length: number, entries: readonly (readonly [at: number, ...values: number[]])[]): Int32Array {
  const values = new Int32Array(length);
  for (const [at, ...run] of entries) values.set(run, at);
  return values;
}

/** Throws an InputError for a number that single precision cannot hold. */
function real(name: string, values: ArrayLike<number>, file: string, scale = 1): ArrayToWrite {
  const singles = new Float32Array(values.length);
  for (let n = 0; n < singles.length; n++) {
    singles[n] = Number.isNaN(values[n]) ? NO_VALUE : values[n] * scale;
    if (Number.isFinite(singles[n])) continue;
    throw new InputError(`Cannot write ${file}: ${name} reaches ${values[n]}, beyond single precision. Write .grdecl.`);
  }
  return [name, "REAL", singles];
}

const scaleOf = ({ grid, system }: RunFiles): number => lengthRatio(grid.lengthUnit, UNIT_SYSTEMS[system].length);

/** A warning if the grid lies so far from the origin that its cells lose their shape. */
export function warnOfRounding(grid: Grid, file: string): string[] {
  const { coord } = placedShape(grid);
  const blurred = AXES.some((axis) => {
    const farthest = coord.reduce((most, value, n) => (n % 3 === axis ? Math.max(most, Math.abs(value)) : most), 0);
    const mean = grid.spacing[axis].reduce((sum, width) => sum + width, 0) / grid.cells[axis];
    return SINGLE * farthest > BLURRED * mean;
  });
  const cause = "single precision moves corners by over 1% of a cell, as the grid lies far from the origin";
  return blurred ? [`${file}: ${cause}. GRDECL keeps them.`] : [];
}

export function formatEgrid(run: RunFiles, file: string): Uint8Array {
  const { grid, active, links } = run;
  const { coord, zcorn, mapAxes } = placedShape(grid);
  const scale = scaleOf(run);
  const [unit] = [...GRID_UNITS].find(([, length]) => length === UNIT_SYSTEMS[run.system].length) ?? ["METRES"];
  const arrays: ArrayToWrite[] = [
    [
      "FILEHEAD",
      "INTE",
      heading(FILEHEAD.length, [
        [FILEHEAD.version, 3],
        [FILEHEAD.year, 2007],
        [FILEHEAD.original, 1],
      ]),
    ],
  ];
  if (mapAxes) arrays.push(["MAPUNITS", "CHAR", [unit]], real("MAPAXES", mapAxes, file, scale));
  const sizes = heading(GRIDHEAD.length, [
    [GRIDHEAD.type, CORNER_POINT],
    [GRIDHEAD.cells, ...grid.cells],
    [GRIDHEAD.reservoirs, 1],
    [GRIDHEAD.segments, 1],
  ]);
  arrays.push(
    ["GRIDUNIT", "CHAR", [unit, ""]],
    ["GRIDHEAD", "INTE", sizes],
    real("COORD", coord, file, scale),
    real("ZCORN", zcorn, file, scale),
    ["ACTNUM", "INTE", active ?? new Uint8Array(cellCount(grid)).fill(1)],
    ["ENDGRID", "INTE", []],
  );
  if (links?.first.length) {
    arrays.push(
      ["NNCHEAD", "INTE", heading(NNCHEAD_LENGTH, [[0, links.first.length]])],
      ["NNC1", "INTE", links.first.map((cell) => cell + 1)],
      ["NNC2", "INTE", links.second.map((cell) => cell + 1)],
    );
  }
  return formatArrays(arrays);
}

export function formatInit(run: RunFiles, file: string): Uint8Array {
  const { grid, active, poreVolume, links } = run;
  const cells = new Int32Array(cellCount(grid)).map((_, cell) => cell).filter((cell) => active?.[cell] !== 0);
  const onActive = (valueIn: (cell: number) => number): Float64Array => new Float64Array(cells).map(valueIn);
  const scale = scaleOf(run);
  const kind = kindOf(grid);
  const integers = heading(INTEHEAD.length, [
    [INTEHEAD.units, SYSTEM_CODES.indexOf(run.system) + 1],
    [INTEHEAD.cells, ...grid.cells],
    [INTEHEAD.active, cells.length],
    [INTEHEAD.phases, WATER],
    [INTEHEAD.date, 1, 1, 2000],
    [INTEHEAD.program, BLACK_OIL],
  ]);
  const arrays: ArrayToWrite[] = [
    ["INTEHEAD", "INTE", integers],
    ["LOGIHEAD", "LOGI", new Uint8Array(LOGIHEAD_LENGTH)],
    ["DOUBHEAD", "DOUB", new Float64Array(DOUBHEAD_LENGTH)],
  ];
  if (poreVolume) arrays.push(real("PORV", poreVolume, file));
  arrays.push(
    real(
      "DEPTH",
      onActive((cell) => (grid.origin[2] + kind.centre(cell)[2]) * scale),
      file,
    ),
  );
  for (const axis of AXES)
    arrays.push(
      real(
        `D${"XYZ"[axis]}`,
        onActive((cell) => kind.width(cell, axis) * scale),
        file,
      ),
    );
  for (const [name, all] of run.arrays) {
    const values = onActive((cell) => all[cell]);
    const whole = WHOLE_NUMBERS.test(name) && values.every((value) => (value | 0) === value);
    arrays.push(whole ? [name, "INTE", values] : real(name, values, file));
  }
  if (links?.first.length) arrays.push(real("TRANNNC", links.transmissibility, file));
  return formatArrays(arrays);
}
