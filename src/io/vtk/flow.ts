// The results of flow, for ParaView.

import type { LinkFluxes } from "../../mesh/face-rates.ts";
import { isRectilinear } from "../../mesh/kinds.ts";
import { angleOf, cornerPlacement, ON_MAP } from "../../mesh/placement.ts";
import { cellCentre } from "../../mesh/volumes.ts";
import { cellCount, type Grid, type Placement, type Triple } from "../../model/grid.ts";
import type { Rings } from "../../model/rings.ts";
import type { ModelFile } from "../draft.ts";
import { withUnit } from "../model-columns.ts";
import { arranged, type FileKind, formatGrid, hiding, interleave, placePoints } from "./grid.ts";
import { drawRings } from "./rings.ts";
import { VtkWriter } from "./xml.ts";

/** The parts of a FlowResult that are shown. */
export interface FlowFields {
  readonly grid: Grid;
  readonly cylinder?: Rings;
  readonly variable: string;
  readonly units: Readonly<Record<"pressure" | "time" | "velocity", string | null>> & { readonly rate?: string | null };
  readonly pressure: Float64Array;
  readonly velocity: Triple<Float64Array>;
  readonly links?: LinkFluxes;
  /** x, y, z from the grid's low corner, and the time. */
  readonly pathlines: readonly { readonly points: readonly (readonly number[])[]; readonly travelTime: number }[];
}

/** The points of all lines in turn, and where each line ends among them. */
interface Lines {
  readonly positions: Float64Array;
  readonly times: Float64Array;
  readonly offsets: Int32Array;
}

/** A vector's components along the axes of the file, whose x and y lie as `axes` say. */
function turned(grid: Grid, [x, y, z]: readonly Float64Array[], axes: Placement["axes"]): Record<string, Float64Array> {
  const [a, b, c, d] = cornerPlacement(grid).axes;
  const along = (east: number, north: number): Float64Array =>
    x.map((_, n) => (a * east + b * north) * x[n] + (c * east + d * north) * y[n]);
  return { x: along(axes[0], axes[1]), y: along(axes[2], axes[3]), z: grid.zDown ? z.map((part) => 0 - part) : z };
}

function formatFields(fields: FlowFields, kind: FileKind): Uint8Array {
  const { cylinder, variable, units } = fields;
  const { grid, pressure, velocity } = cylinder ? drawRings(cylinder, fields) : fields;
  const { axes } = kind === "vtu" ? ON_MAP : cornerPlacement(arranged({ grid }, kind).model.grid);
  const { model, reversed } = arranged({ grid, properties: { ...turned(grid, velocity, axes), pressure } }, kind);
  const { x, y, z, pressure: values }: Record<string, Float64Array> = model.properties;
  const arrays = [
    { name: withUnit(variable, units.pressure), values },
    interleave(withUnit("velocity", units.velocity), [x, y, z]),
    ...hiding(cellCount(grid), (cell) => Number.isNaN(values[cell])),
  ];
  return formatGrid(model.grid, kind, arrays, reversed);
}

const isBox = ({ cylinder, grid }: FlowFields): boolean => !cylinder && isRectilinear(grid);
/** A .vtr cannot lie at an angle on the map. */
const fitsAxes = (fields: FlowFields): boolean => isBox(fields) && angleOf(cornerPlacement(fields.grid)) % 90 === 0;

interface Named {
  readonly name: string;
  readonly values: Float64Array;
}

/** Lines through points that are measured from the grid's low corner, with values for each point and each line. */
function formatLines(grid: Grid, { positions, offsets }: Lines, onPoints: Named[], onLines: Named[]): Uint8Array {
  const points = positions.length / 3;
  for (let n = 2; n < positions.length; n += 3) positions[n] += grid.origin[2];
  placePoints(positions, cornerPlacement(grid), grid.zDown);
  const writer = new VtkWriter();
  const content = [
    writer.section("PointData", onPoints),
    writer.section("CellData", onLines),
    writer.section("Points", [{ name: "points", values: positions, components: 3 }]),
    writer.section("Lines", [
      { name: "connectivity", values: new Int32Array(points).map((_, n) => n) },
      { name: "offsets", values: offsets },
    ]),
  ].join("");
  return writer.file(
    "PolyData",
    "",
    `<Piece NumberOfPoints="${points}" NumberOfLines="${offsets.length}">\n${content}</Piece>\n`,
  );
}

/** Asks for one line at a time. A point is x, y, z and perhaps a time. */
function packLines(count: number, pointsOf: (line: number) => readonly (readonly number[])[]): Lines {
  const offsets = new Int32Array(count);
  for (let line = 0; line < count; line++) offsets[line] = (offsets[line - 1] ?? 0) + pointsOf(line).length;
  const times = new Float64Array(offsets[count - 1]);
  const positions = new Float64Array(3 * times.length);
  for (let line = 0, n = 0; line < count; line++) {
    for (const point of pointsOf(line)) {
      for (let axis = 0; axis < 3; axis++) positions[3 * n + axis] = point[axis];
      times[n++] = point[3] ?? 0;
    }
  }
  return { positions, times, offsets };
}

function formatPathlines({ grid, units, pathlines }: FlowFields): Uint8Array {
  // A line needs two points, even if its particle never moved.
  const lines = packLines(pathlines.length, (n) => {
    const { points } = pathlines[n];
    return points.length === 1 ? [points[0], points[0]] : points;
  });
  return formatLines(
    grid,
    lines,
    [{ name: withUnit("time", units.time), values: lines.times }],
    [{ name: withUnit("travel time", units.time), values: Float64Array.from(pathlines, (path) => path.travelTime) }],
  );
}

/** A line between the centres of each two cells, drawn the way that the fluid goes. */
function formatLinks({ grid, units }: FlowFields, { first, second, flux }: LinkFluxes): Uint8Array {
  const lines = packLines(flux.length, (n) =>
    (flux[n] < 0 ? [second[n], first[n]] : [first[n], second[n]]).map((cell) => cellCentre(grid, cell)),
  );
  return formatLines(grid, lines, [], [{ name: withUnit("rate", units.rate ?? null), values: flux.map(Math.abs) }]);
}

/** Each file's name, and its content if the result has any for it. */
export const FLOW_VTK_FILES: readonly (readonly [string, (result: FlowFields) => Uint8Array | undefined])[] = [
  ["flow.vtr", (result) => (isBox(result) ? formatFields(result, "vtr") : undefined)],
  ["flow.vtu", (result) => (fitsAxes(result) ? undefined : formatFields(result, "vtu"))],
  ["pathlines.vtp", (result) => (result.pathlines.length > 0 ? formatPathlines(result) : undefined)],
  ["connections.vtp", (result) => (result.links?.flux.length ? formatLinks(result, result.links) : undefined)],
];

/** Pressures and velocities on the grid, and any pathlines and flow across faults, as VTK files. */
export function formatFlowVtk(result: FlowFields): ModelFile[] {
  return FLOW_VTK_FILES.flatMap(([name, contentOf]) => {
    const bytes = contentOf(result);
    return bytes ? [{ name, bytes }] : [];
  });
}
