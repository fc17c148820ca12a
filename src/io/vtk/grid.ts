// A grid with cell arrays as a VTK file.
import { upright, withLayers } from "../../mesh/orient.ts";
import { cellCorners, cornerPointOf } from "../../mesh/pillars.ts";
import { cornerPlacement, isMirrored, placementOf, toMap } from "../../mesh/placement.ts";
import { AXES, AXIS_NAMES, type Axis, cellCount, edges, type Grid, type Placement } from "../../model/grid.ts";
import type { GridData } from "../../model/model.ts";
import { UNITS } from "../../model/units.ts";
import { type DataArray, GHOSTS, HIDDEN_CELL, METRES, REVERSED, VtkWriter } from "./xml.ts";

export type FileKind = "vti" | "vtr" | "vtu";

const HEXAHEDRON = 12;
/** VTK goes round the low face and then round the high one, in the sense that gives a positive volume. */
const RIGHT_HANDED = [0, 1, 3, 2, 4, 5, 7, 6];
const LEFT_HANDED = [0, 2, 3, 1, 4, 6, 7, 5];

export function interleave(name: string, parts: readonly Float64Array[]): DataArray {
  const values = new Float64Array(parts.length * parts[0].length);
  for (const [i, part] of parts.entries()) for (let n = 0; n < part.length; n++) values[n * parts.length + i] = part[n];
  return { name, values, components: parts.length };
}

/** The flags that make ParaView hide cells. */
export function hiding(count: number, hidden: (cell: number) => boolean): DataArray[] {
  const values = new Uint8Array(count).map((_, cell) => (hidden(cell) ? HIDDEN_CELL : 0));
  return values.includes(HIDDEN_CELL) ? [{ name: GHOSTS, values }] : [];
}

/** Turns x, y, z of each point into east, north and elevation, in place. */
export function placePoints(points: Float64Array, placement: Placement, zDown: boolean | undefined): Float64Array {
  for (let at = 0; at < points.length; at += 3) {
    [points[at], points[at + 1]] = toMap(placement, points[at], points[at + 1]);
    if (zDown) points[at + 2] = 0 - points[at + 2];
  }
  return points;
}

/** The model as a kind of file holds it, and the axes along which its cells are reversed for that. */
export function arranged<M extends GridData>(given: M, kind: FileKind): { model: M; reversed: Axis[] } {
  if (kind === "vtu") return { model: given, reversed: [] };
  const model = withLayers(upright(given, kind === "vtr").model, "up");
  const [before, after] = [given, model].map(({ grid }) => cornerPlacement(grid).axes);
  const against = [0, 2].map((at) => before[at] * after[at] + before[at + 1] * after[at + 1] < -0.5);
  return { model, reversed: AXES.filter((axis) => (axis === 2 ? given.grid.zDown : against[axis])) };
}

/** A corner shares the point of the last one on its pillar and layer boundary, unless a fault or a gap parts them. */
function hexahedra(writer: VtkWriter, grid: Grid, data: string): string {
  const [nx, ny, nz] = grid.cells;
  const count = cellCount(grid);
  const geometry = cornerPointOf(grid);
  const order = isMirrored(cornerPlacement(grid)) === Boolean(grid.zDown) ? RIGHT_HANDED : LEFT_HANDED;
  const last = new Int32Array((nx + 1) * (ny + 1) * (nz + 1)).fill(-1);
  const points = new Float64Array(24 * count);
  const connectivity = new Int32Array(8 * count);
  const corners = new Float64Array(24);
  let used = 0;
  for (let cell = 0; cell < count; cell++) {
    cellCorners(grid.cells, geometry, cell, corners);
    const first = (cell % nx) + (nx + 1) * ((Math.floor(cell / nx) % ny) + (ny + 1) * Math.floor(cell / (nx * ny)));
    for (let n = 0; n < 8; n++) {
      const corner = order[n];
      const node = first + (corner & 1) + (nx + 1) * (((corner >> 1) & 1) + (ny + 1) * (corner >> 2));
      if (last[node] < 0 || points[3 * last[node] + 2] !== corners[3 * corner + 2]) {
        points.set(corners.subarray(3 * corner, 3 * corner + 3), 3 * used);
        last[node] = used++;
      }
      connectivity[8 * cell + n] = last[node];
    }
  }
  placePoints(points.subarray(0, 3 * used), placementOf(grid), grid.zDown);
  const shape =
    writer.section("Points", [{ name: "points", values: points.subarray(0, 3 * used), components: 3 }]) +
    writer.section("Cells", [
      { name: "connectivity", values: connectivity },
      { name: "offsets", values: new Int32Array(count).map((_, cell) => 8 * (cell + 1)) },
      { name: "types", values: new Uint8Array(count).fill(HEXAHEDRON) },
    ]);
  return `<Piece NumberOfPoints="${used}" NumberOfCells="${count}">\n${data}${shape}</Piece>\n`;
}

/** The caller sees to it that the kind can hold the grid, and that the grid is `arranged`. */
export function formatGrid(
  grid: Grid,
  kind: FileKind,
  arrays: readonly DataArray[],
  reversed: readonly Axis[] = [],
): Uint8Array {
  const writer = new VtkWriter();
  const facts = writer.section("FieldData", [
    ...(reversed.length > 0
      ? [{ name: REVERSED, values: Uint8Array.from(AXES, (axis) => Number(reversed.includes(axis))) }]
      : []),
    ...(grid.lengthUnit ? [{ name: METRES, values: Float64Array.of(UNITS.length[grid.lengthUnit]) }] : []),
  ]);
  const data = writer.section("CellData", arrays);
  if (kind === "vtu") return writer.file("UnstructuredGrid", "", facts + hexahedra(writer, grid, data));
  const extent = grid.cells.map((count) => `0 ${count}`).join(" ");
  const piece = (shape: string): string => `${facts}<Piece Extent="${extent}">\n${data}${shape}</Piece>\n`;
  if (kind === "vtr") {
    const coordinates = AXES.map((axis) => ({ name: AXIS_NAMES[axis], values: edges(grid, axis) }));
    return writer.file("RectilinearGrid", `WholeExtent="${extent}"`, piece(writer.section("Coordinates", coordinates)));
  }
  const place = `Origin="${grid.origin.join(" ")}" Spacing="${grid.spacing.map((widths) => widths[0]).join(" ")}"`;
  const [xx, xy, yx, yy] = cornerPlacement(grid).axes;
  const direction = xx === 1 ? "" : ` Direction="${xx} ${yx} 0 ${xy} ${yy} 0 0 0 1"`;
  return writer.file("ImageData", `WholeExtent="${extent}" ${place}${direction}`, piece(""));
}
