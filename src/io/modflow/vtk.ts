// Values on a MODFLOW grid, for ParaView: each active cell as an upright prism, in east, north and elevation.
import { VtkWriter } from "../vtk/xml.ts";
import type { Discretization, Plan, StructuredGrid } from "./records.ts";

/** VTK's cell types for prisms, by the number of their upright edges. */
const PRISMS: Readonly<Record<number, number>> = { 3: 13, 4: 12, 5: 15, 6: 16 };
const CONVEX_POINT_SET = 41;

function planOf({ delr, delc }: StructuredGrid): Omit<Plan, "centres"> {
  const edgesOf = (widths: Float64Array): number[] => {
    const edges = [0];
    for (const width of widths) edges.push(edges[edges.length - 1] + width);
    return edges;
  };
  const [eastings, southings] = [edgesOf(delr), edgesOf(delc)];
  const row = eastings.length;
  const vertices = Float64Array.from(
    southings.flatMap((y) => eastings.flatMap((x) => [x, southings[delc.length] - y])),
  );
  const outlines = Array.from({ length: delr.length * delc.length }, (_, cell) => {
    const corner = cell + Math.floor(cell / delr.length);
    return [corner, corner + 1, corner + 1 + row, corner + row];
  });
  return { vertices, outlines };
}

/** A .vtu file, unless the grid is DISU without vertices. The array `node` numbers the cells from 1, as MODFLOW does. */
export function formatCells(
  dis: Discretization,
  arrays: Readonly<Record<string, Float64Array>>,
): Uint8Array | undefined {
  const plan = dis.kind === "DIS" ? planOf(dis) : dis.plan;
  if (!plan) return undefined;
  const { vertices, outlines } = plan;
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((dis.rotation * Math.PI) / 180));
  const cells = Int32Array.from(dis.idomain.keys()).filter((cell) => dis.idomain[cell] > 0);
  const outlineOf = (cell: number): readonly number[] => outlines[cell % outlines.length];
  const offsets = cells.map((cell) => 2 * outlineOf(cell).length);
  for (let n = 1; n < offsets.length; n++) offsets[n] += offsets[n - 1];
  const connectivity = new Int32Array(offsets[offsets.length - 1]);
  const points = new Float64Array(3 * connectivity.length);
  /** For each vertex, the last points that were made on it for a top and for a bottom, which later cells may share. */
  const recent = new Int32Array(vertices.length).fill(-1);
  let used = 0;
  const pointAt = (vertex: number, z: number, end: number): number => {
    for (let slot = 2 * vertex; slot < 2 * vertex + 2; slot++) {
      if (recent[slot] < 0 || points[3 * recent[slot] + 2] !== z) continue;
      recent[2 * vertex + end] = recent[slot];
      return recent[slot];
    }
    const [x, y] = [vertices[2 * vertex], vertices[2 * vertex + 1]];
    points.set([dis.origin[0] + cos * x - sin * y, dis.origin[1] + sin * x + cos * y, z], 3 * used);
    recent[2 * vertex + end] = used;
    return used++;
  };
  let filled = 0;
  for (const cell of cells) {
    const outline = outlineOf(cell);
    // A wedge's first face runs clockwise when seen from its second, and those of the other prisms the other way.
    const ends = outline.length === 3 ? [1, 0] : [0, 1];
    for (const end of ends) {
      for (const vertex of outline)
        connectivity[filled++] = pointAt(vertex, end ? dis.bottom[cell] : dis.top[cell], end);
    }
  }
  const writer = new VtkWriter();
  const values = Object.entries(arrays).map(([name, all]) => ({
    name,
    values: Float64Array.from(cells, (cell) => all[cell]),
  }));
  const content =
    writer.section("CellData", [...values, { name: "node", values: cells.map((cell) => cell + 1) }]) +
    writer.section("Points", [{ name: "points", values: points.subarray(0, 3 * used), components: 3 }]) +
    writer.section("Cells", [
      { name: "connectivity", values: connectivity },
      { name: "offsets", values: offsets },
      { name: "types", values: Uint8Array.from(cells, (cell) => PRISMS[outlineOf(cell).length] ?? CONVEX_POINT_SET) },
    ]);
  return writer.file(
    "UnstructuredGrid",
    "",
    `<Piece NumberOfPoints="${used}" NumberOfCells="${cells.length}">\n${content}</Piece>\n`,
  );
}
