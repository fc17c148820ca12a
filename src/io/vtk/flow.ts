// The results of flow, for ParaView.

import type { LinkFluxes } from "../../mesh/face-rates.ts";
import { isRectilinear, kindOf } from "../../mesh/kinds.ts";
import { cellCentre } from "../../mesh/volumes.ts";
import { cellCount, type Grid, type Triple } from "../../model/grid.ts";
import type { Rings } from "../../model/rings.ts";
import type { ModelFile } from "../draft.ts";
import { withUnit } from "../model-columns.ts";
import { formatGrid, hiding, interleave } from "./grid.ts";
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

/** From the model's axes to those of the points that are written. */
function turned(grid: Grid, [x, y, z]: readonly Float64Array[]): Float64Array[] {
  const [a, b, c, d] = kindOf(grid).frame;
  return [x.map((_, n) => a * x[n] + c * y[n]), x.map((_, n) => b * x[n] + d * y[n]), z];
}

function formatFields(fields: FlowFields): Uint8Array {
  const { cylinder, variable, units } = fields;
  const { grid, pressure, velocity } = cylinder ? drawRings(cylinder, fields) : fields;
  return formatGrid(grid, isRectilinear(grid) ? "vtr" : "vtu", [
    { name: withUnit(variable, units.pressure), values: pressure },
    interleave(withUnit("velocity", units.velocity), turned(grid, velocity)),
    ...hiding(cellCount(grid), (cell) => Number.isNaN(pressure[cell])),
  ]);
}

interface Named {
  readonly name: string;
  readonly values: Float64Array;
}

/** Lines through points that are measured from the grid's low corner, with values for each point and each line. */
function formatLines(
  grid: Grid,
  lines: readonly (readonly (readonly number[])[])[],
  onPoints: Named[],
  onLines: Named[],
): Uint8Array {
  const points = lines.flat();
  const positions = grid.origin.map((low, axis) => Float64Array.from(points, (point) => low + point[axis]));
  const offsets = Int32Array.from(lines, ({ length }) => length);
  for (let line = 1; line < offsets.length; line++) offsets[line] += offsets[line - 1];
  const writer = new VtkWriter();
  const content = [
    writer.section("PointData", onPoints),
    writer.section("CellData", onLines),
    writer.section("Points", [interleave("points", turned(grid, positions))]),
    writer.section("Lines", [
      { name: "connectivity", values: Int32Array.from(points.keys()) },
      { name: "offsets", values: offsets },
    ]),
  ].join("");
  return writer.file(
    "PolyData",
    "",
    `<Piece NumberOfPoints="${points.length}" NumberOfLines="${lines.length}">\n${content}</Piece>\n`,
  );
}

function formatPathlines({ grid, units, pathlines }: FlowFields): Uint8Array {
  // A line needs two points, even if its particle never moved.
  const lines = pathlines.map(({ points }) => (points.length === 1 ? [points[0], points[0]] : points));
  return formatLines(
    grid,
    lines,
    [{ name: withUnit("time", units.time), values: Float64Array.from(lines.flat(), (point) => point[3]) }],
    [{ name: withUnit("travel time", units.time), values: Float64Array.from(pathlines, (path) => path.travelTime) }],
  );
}

/** A line between the centres of each two cells, drawn the way that the fluid goes. */
function formatLinks({ grid, units }: FlowFields, { first, second, flux }: LinkFluxes): Uint8Array {
  const lines = Array.from(flux, (rate, n) =>
    (rate < 0 ? [second[n], first[n]] : [first[n], second[n]]).map((cell) => cellCentre(grid, cell)),
  );
  return formatLines(grid, lines, [], [{ name: withUnit("rate", units.rate ?? null), values: flux.map(Math.abs) }]);
}

/** Each file's name, and its content if the result has any for it. */
export const FLOW_VTK_FILES: readonly (readonly [string, (result: FlowFields) => Uint8Array | undefined])[] = [
  ["flow.vtr", (result) => (result.cylinder || !isRectilinear(result.grid) ? undefined : formatFields(result))],
  ["flow.vtu", (result) => (result.cylinder || !isRectilinear(result.grid) ? formatFields(result) : undefined)],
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
