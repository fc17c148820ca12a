// What an EGRID file holds: the geometry, the active cells and the pairs of the non-neighbour connections.
import { InputError } from "../../model/errors.ts";
import { checkCells, product, type Triple } from "../../model/grid.ts";
import type { LengthUnit } from "../../model/units.ts";
import { at, type Draft, type Field, type Stated } from "../draft.ts";
import { GRID_UNITS } from "../grdecl/keywords.ts";
import { quote } from "../text.ts";
import type { EclArray } from "./arrays.ts";
import { NamedArrays } from "./named.ts";

/** Places in the headings, from 0. */
export const FILEHEAD = { version: 0, year: 1, dualPorosity: 5, original: 6, length: 100 } as const;
export const GRIDHEAD = { type: 0, cells: 1, reservoirs: 24, segments: 25, radial: 26, length: 100 } as const;
export const CORNER_POINT = 1;

export interface Egrid {
  readonly cells: Stated<Triple<number>>;
  readonly coord: Field;
  readonly zcorn: Field;
  /** Absent if all cells are active. */
  readonly actnum?: Field;
  /** With `onMap`, COORD is in the map's coordinates already. */
  readonly gridUnit?: Stated<LengthUnit> & { readonly onMap: boolean };
  readonly mapUnit?: LengthUnit;
  /** In `mapUnit`. */
  readonly mapAxes?: Stated<number[]>;
  /** The global grid's arrays, among them NNC1 and NNC2. */
  readonly arrays: NamedArrays;
}

/** Leaves out each local grid, and the connections that lead into one. */
function globalArrays(arrays: readonly EclArray[], draft: Draft): EclArray[] {
  let local = false;
  return arrays.filter((array) => {
    if (array.name === "LGR") {
      local = true;
      draft.warn(
        `${array.place}: the local grid ${quote(array.strings()[0] ?? "")} is passed over. Its host cells stand in.`,
      );
    } else if (array.name === "NNCHEAD") local = array.numbers()[1] > 0;
    return !local;
  });
}

function refuseOtherGrids(arrays: NamedArrays, { values, place }: Field): void {
  const refuse = (where: string, what: string, remedy: string): never => {
    throw new InputError(`${where}: the grid ${what}. ${remedy}`);
  };
  const cartesian = "Export one Cartesian corner-point grid.";
  if (values[GRIDHEAD.type] !== CORNER_POINT) refuse(place, "has no corner points", cartesian);
  if (values[GRIDHEAD.radial] > 0) refuse(place, "is radial", cartesian);
  if (values[GRIDHEAD.reservoirs] > 1) refuse(place, "has several reservoirs", cartesian);
  const filehead = arrays.find("FILEHEAD");
  if (filehead && filehead.numbers()[FILEHEAD.dualPorosity] > 0) {
    refuse(filehead.place, "has dual porosity", "Export the matrix or the fractures alone.");
  }
  const groups = arrays.find("CORSNUM");
  if (groups?.numbers().some((group) => group > 0)) {
    refuse(groups.place, "has cells that COARSEN merges", "Run the deck without COARSEN.");
  }
}

function unitIn(array: EclArray): Stated<LengthUnit> & { readonly onMap: boolean } {
  const [name = "", relative] = array.strings().map((word) => word.trim().toUpperCase());
  const value = name === "" || name === "M" ? "m" : GRID_UNITS.get(name);
  if (!value)
    throw new InputError(`${array.place}: ${array.name} ${quote(name)} is not known. Use METRES, FEET or CM.`);
  return { value, place: array.place, onMap: relative === "MAP" };
}

/** Throws an InputError for a file that is incomplete, or whose grid Permea cannot take. Warns of local grids. */
export function parseEgrid(list: readonly EclArray[], file: string, draft: Draft): Egrid {
  const arrays = new NamedArrays(file, globalArrays(list, draft), draft);
  const heading = arrays.heading("GRIDHEAD", GRIDHEAD.cells + 3);
  refuseOtherGrids(arrays, heading);
  const { values, place } = heading;
  const cells = at(place, () => checkCells([...values.subarray(GRIDHEAD.cells, GRIDHEAD.cells + 3)]));
  const grid = `a grid of ${cells.join("x")}`;
  const coord = arrays.field(arrays.need("COORD"), 6 * (cells[0] + 1) * (cells[1] + 1), grid);
  const zcorn = arrays.field(arrays.need("ZCORN"), 8 * product(cells), grid);
  // Without this, a file that was cut off before ACTNUM would seem whole.
  arrays.need("ENDGRID");
  const [actnum, gridUnit, mapUnit, mapAxes] = ["ACTNUM", "GRIDUNIT", "MAPUNITS", "MAPAXES"].map((name) =>
    arrays.find(name),
  );
  return {
    cells: { value: cells, place },
    coord,
    zcorn,
    actnum: actnum && arrays.field(actnum, product(cells), grid),
    gridUnit: gridUnit && unitIn(gridUnit),
    mapUnit: mapUnit && unitIn(mapUnit).value,
    mapAxes: mapAxes && { value: [...arrays.field(mapAxes, 6, "a map").values], place: mapAxes.place },
    arrays,
  };
}
