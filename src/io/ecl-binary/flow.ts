// The results of flow, for ResInsight.
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { AXES, type Axis, cellCount, type Grid, strides } from "../../model/grid.ts";
import { formatEgrid, formatInit, type RunFiles } from "./write-files.ts";

/** The parts of a FlowResult that are shown. */
interface FlowFields {
  readonly grid: Grid;
  readonly cylinder?: unknown;
  readonly variable: string;
  readonly pressure: Float64Array;
  readonly fluxes: FaceFluxes;
  readonly sources?: Float64Array;
}

/** Each cell's rate through its high side along an axis. */
function throughHighSides({ grid, fluxes }: FlowFields, axis: Axis): Float64Array {
  const step = strides(grid.cells)[axis];
  const period = step * grid.cells[axis];
  return new Float64Array(cellCount(grid)).map(
    (_, cell) => fluxes[axis][cell + step * (Math.floor(cell / period) + 1)],
  );
}

/** Nothing unless the result is of a reservoir model, with pressures and depths. */
function runOf(fields: FlowFields): RunFiles | undefined {
  const { grid, pressure, sources } = fields;
  if (!grid.zDown || fields.cylinder || fields.variable !== "pressure") return undefined;
  const arrays = new Map([["PRESSURE", pressure]]);
  for (const axis of AXES) arrays.set(`FLOW${"IJK"[axis]}+`, throughHighSides(fields, axis));
  if (sources) arrays.set("SOURCE", sources);
  const active = new Uint8Array(pressure.length).map((_, cell) => Number(!Number.isNaN(pressure[cell])));
  return { grid, system: grid.lengthUnit === "ft" ? "FIELD" : "METRIC", active, arrays };
}

/** Each file's name, and its content if the result has any for it. */
export const FLOW_RUN_FILES: readonly (readonly [string, (result: FlowFields) => Uint8Array | undefined])[] = (
  [
    ["flow.EGRID", formatEgrid],
    ["flow.INIT", formatInit],
  ] as const
).map(([name, format]) => [
  name,
  (result) => {
    const run = runOf(result);
    return run && format(run, name);
  },
]);
