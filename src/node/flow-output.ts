import {
  faceTable,
  observationTable,
  packageTable,
  partTable,
  summarizeModflow,
} from "../flow/modflow/results/report.ts";
import type { ModflowResult } from "../flow/modflow/simulate.ts";
import { connectionTable, modflowFluxes } from "../flow/results/connections.ts";
import {
  budgetTable,
  captureZoneTable,
  historyTable,
  pathlineTable,
  summarizeFlow,
  type Table,
  wellTable,
} from "../flow/results/report.ts";
import type { FlowResult } from "../flow/results/solution.ts";
import { curveTable, summarizeWaterflood } from "../flow/two-phase/report.ts";
import type { WaterfloodResult } from "../flow/two-phase/simulate.ts";
import { formatCsv } from "../io/csv-write.ts";
import { FLOW_RUN_FILES } from "../io/ecl-binary/flow.ts";
import { formatNpy } from "../io/npy/array.ts";
import { FLOW_VTK_FILES } from "../io/vtk/flow.ts";
import type { FaceFluxes } from "../mesh/face-rates.ts";
import { AXES, AXIS_NAMES, type Axis, perAxis, product, type Triple } from "../model/grid.ts";
import { ringVolumes } from "../model/rings.ts";
import { faceShape } from "../model/sides.ts";
import { checkResultFolder, type FolderFile, type FolderKind, writeResultFolder } from "./result-folder.ts";
import { TRANSPORT_NAMES, transportContents } from "./transport-output.ts";

type AnyResult = FlowResult | ModflowResult | WaterfloodResult;

/** The content of a file, or undefined if the result has nothing for it. */
type Content = (result: FlowResult) => Uint8Array | string | undefined;

function array(shape: Triple<number>, values: Float64Array): Uint8Array {
  return formatNpy({ shape: shape.toReversed(), values });
}

function fluxArray({ grid, fluxes }: FlowResult, axis: Axis): Uint8Array {
  return array(faceShape(grid.cells, axis), fluxes[axis]);
}

function halfFaceArray(cells: Triple<number>, halves: FaceFluxes, axis: Axis): Uint8Array {
  const whole = faceShape(cells, axis);
  const [nx, ny] = perAxis((along) => whole[along] * (along === axis ? 1 : 2));
  return array([nx, ny, halves[axis].length / (nx * ny)], halves[axis]);
}

function velocityArray({ grid: { cells }, velocity }: FlowResult): Uint8Array {
  const values = new Float64Array(3 * product(cells));
  for (const axis of AXES) values.set(velocity[axis], axis * product(cells));
  return formatNpy({ shape: [3, ...cells.toReversed()], values });
}

function csv(table: Table): string | undefined {
  return table.length > 1 ? formatCsv(table) : undefined;
}

/** A table that comes in pieces, so that its rows are never all in memory. */
function longCsv(pieces: Iterable<Table>): Uint8Array {
  return Buffer.concat(Array.from(pieces, (piece) => Buffer.from(formatCsv(piece))));
}

const FILES: readonly (readonly [name: string, content: Content])[] = [
  ["pressure.npy", ({ grid, pressure }) => array(grid.cells, pressure)],
  ["head.npy", ({ grid, pressure, variable }) => (variable === "head" ? array(grid.cells, pressure) : undefined)],
  ...AXES.flatMap((axis): [string, Content][] => [
    [`flux-${AXIS_NAMES[axis]}.npy`, (result) => (result.cylinder && axis < 2 ? undefined : fluxArray(result, axis))],
    [
      `half-flux-${AXIS_NAMES[axis]}.npy`,
      ({ grid, halfFaces }) => halfFaces && halfFaceArray(grid.cells, halfFaces, axis),
    ],
  ]),
  ["flux-r.npy", (result) => result.cylinder && fluxArray(result, 0)],
  ["flux-theta.npy", (result) => result.cylinder && fluxArray(result, 1)],
  ["volume.npy", ({ grid, cylinder }) => cylinder && array(grid.cells, ringVolumes(cylinder))],
  ["velocity.npy", velocityArray],
  ["sources.npy", ({ grid, sources }) => sources && array(grid.cells, sources)],
  ["connections.csv", (result) => csv(connectionTable(result))],
  ["budget.csv", (result) => csv(budgetTable(result))],
  ["wells.csv", (result) => csv(wellTable(result))],
  ["history.csv", (result) => csv(historyTable(result))],
  ["pathlines.csv", (result) => (result.pathlines.length > 0 ? longCsv(pathlineTable(result)) : undefined)],
  ["capture-zones.csv", (result) => csv(captureZoneTable(result))],
  ...FLOW_VTK_FILES,
  ...FLOW_RUN_FILES,
];

function* modflowContents(result: ModflowResult): Generator<FolderFile> {
  const { discretization, cells } = result;
  const [columns, rows, layers] = cells;
  const shape = { DIS: [layers, rows, columns], DISV: [layers, columns], DISU: [columns] }[discretization];
  yield ["head.npy", formatNpy({ shape, values: result.head })];
  if (discretization !== "DIS") yield ["connections.csv", csv(faceTable(result))];
  for (const axis of discretization === "DIS" ? AXES : []) {
    yield [`flux-${AXIS_NAMES[axis]}.npy`, array(faceShape(cells, axis), modflowFluxes(result, axis))];
  }
  yield ["sources.npy", formatNpy({ shape, values: result.sources })];
  yield ["budget.csv", csv(packageTable(result))];
  yield* transportContents(result, shape);
  yield ["zones.csv", csv(partTable(result, "zones"))];
  yield ["boundaries.csv", csv(partTable(result, "boundaries"))];
  yield ["observations.csv", csv(observationTable(result))];
}

/** Each file's content in turn, so that only one is in memory at a time. */
function* contentsOf(result: AnyResult, further: readonly FolderFile[]): Generator<FolderFile> {
  yield* further;
  if ("head" in result) {
    yield* modflowContents(result);
  } else if ("curves" in result) {
    yield ["curves.csv", csv(curveTable(result.curves))];
    yield ["saturation.npy", array(result.cells, result.saturation)];
    yield ["pressure.npy", array(result.cells, result.pressure)];
  } else {
    for (const [name, contentOf] of FILES) yield [name, contentOf(result)];
    yield* transportContents(result, result.grid.cells.toReversed());
  }
}

const MODFLOW_NAMES = ["zones.csv", "boundaries.csv", "observations.csv", "flow.grb", "flow.hds", "flow.cbc"];

const FOLDER: FolderKind = {
  format: "permea-flow",
  version: 1,
  names: [...FILES.map(([name]) => name), "curves.csv", "saturation.npy", ...MODFLOW_NAMES, ...TRANSPORT_NAMES],
};

function summaryOf(result: AnyResult): object {
  if ("head" in result) return summarizeModflow(result);
  return "curves" in result ? summarizeWaterflood(result) : summarizeFlow(result);
}

/**
 * Throws an InputError unless the folder can be made or written to, with no loss of a table or summary that is not
 * the output of an earlier run. Call it before long work.
 */
export function checkFlowOutput(folder: string): Promise<void> {
  return checkResultFolder(folder, FOLDER);
}

/**
 * Writes the arrays, tables and summary of a result, and returns their names. Files of an earlier run are replaced
 * or removed, but only once all the new ones are on the disk.
 */
export async function writeFlowOutput(folder: string, result: AnyResult): Promise<string[]> {
  return writeResult(folder, result, []);
}

/** Likewise, with further files that the result does not hold. */
export function writeResult(folder: string, result: AnyResult, further: readonly FolderFile[]): Promise<string[]> {
  return writeResultFolder(folder, FOLDER, contentsOf(result, further), summaryOf(result));
}
