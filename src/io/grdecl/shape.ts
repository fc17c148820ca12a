import { cornerPointOf } from "../../mesh/pillars.ts";
import { InputError } from "../../model/errors.ts";
import { type CornerPoint, createGrid, position, type Triple } from "../../model/grid.ts";
import { at, type Geometry } from "../draft.ts";
import { cornerPointBox } from "./corner-point.ts";
import type { Deck } from "./deck.ts";
import { confineInactiveCells, removeOverlaps, thicknessFrom } from "./depths.ts";

/** The geometry of a deck, in either form. */
export interface Shape {
  /** Present if the active cells form a box. */
  readonly box?: Geometry;
  /** Whether that box is turned or mirrored on the map. */
  readonly turned?: boolean;
  readonly thickness: (cell: number) => number;
  /** Where DX or DY varies within a row: each cell's own width along x and y, over that of the grid. */
  readonly stretch?: (cell: number, axis: 0 | 1) => number;
  corners(): Pick<CornerPoint, "coord" | "zcorn" | "logical">;
}

/** Depths are often written to two decimals, so a smaller overlap is not worth a warning. */
const ROUNDING = 0.011;

/** Replaces DEPTHZ, the depth of the top at each pillar, and the widths DXV, DYV and DZV by COORD and ZCORN. */
export function drapeLayers({ geometry, draft }: Deck, cells: Triple<number>): void {
  const tops = geometry.get("DEPTHZ");
  if (!tops || geometry.has("ZCORN")) return;
  const { values, place } = tops;
  const cellSize = ["DXV", "DYV", "DZV"].map((keyword) => {
    const widths = geometry.get(keyword)?.values;
    if (!widths) throw new InputError(`${place}: DEPTHZ needs ${keyword}. Add it.`);
    geometry.delete(keyword);
    return widths;
  });
  const level = cornerPointOf(at(place, () => createGrid({ cells, cellSize })));
  const zcorn = draft.allocate(level.zcorn.length, place);
  for (let n = 0; n < zcorn.length; n++) {
    const [i, j] = position([2 * cells[0], 2 * cells[1], 2 * cells[2]], n);
    zcorn[n] = level.zcorn[n] + values[((i + 1) >> 1) + (cells[0] + 1) * ((j + 1) >> 1)];
  }
  geometry.delete("DEPTHZ");
  geometry.set("COORD", { values: level.coord, place }).set("ZCORN", { values: zcorn, place });
}

export function cornerPointShape(
  { geometry: arrays, draft, whole }: Deck,
  cells: Triple<number>,
  active: Uint8Array | undefined,
): Shape {
  const [coord, zcorn] = [arrays.get("COORD"), arrays.get("ZCORN")];
  if (!coord || !zcorn) {
    throw new InputError(
      `${(coord ?? zcorn)?.place}: ${coord ? "ZCORN" : "COORD"} is missing. Add the file that holds it.`,
    );
  }
  const others = [...arrays.keys()].filter((keyword) => keyword !== "COORD" && keyword !== "ZCORN");
  if (others.length > 0) draft.warn(`${coord.place}: COORD and ZCORN are used in place of ${others.join(", ")}.`);
  const moved = whole ? removeOverlaps(zcorn.values, cells, active) : 0;
  if (moved > ROUNDING) {
    draft.warn(
      `${zcorn.place}: some cells reach into the one above. Their corners are lowered, by up to ${Number(moved.toPrecision(3))}.`,
    );
  }
  if (active) confineInactiveCells(zcorn.values, cells, active);
  const box = cornerPointBox(coord.values, zcorn.values, cells, active);
  return {
    box,
    turned: box?.placement !== undefined,
    thickness: thicknessFrom(zcorn.values, cells),
    corners: () => ({ coord: coord.values, zcorn: zcorn.values }),
  };
}
