// The files of what is carried on a flow, for a case and a MODFLOW simulation alike.
import { formatCsv } from "../io/csv-write.ts";
import { formatNpy } from "../io/npy/array.ts";
import type { Diagnostics, FlowEnd } from "../transport/diagnostics/diagnose.ts";
import { capacityTable, pairTable } from "../transport/diagnostics/report.ts";
import type { SoluteResult } from "../transport/solute/mass.ts";
import type { FolderFile } from "./result-folder.ts";

interface Transported {
  readonly diagnostics?: Diagnostics;
  readonly transport?: SoluteResult;
}

/** `shape` is that of a cell array. */
type Content = (result: Transported, shape: number[]) => Uint8Array | string | undefined;

function tracerArray(ends: readonly FlowEnd[] | undefined, shape: number[]): Uint8Array | undefined {
  const cells = ends?.[0].tracer?.length;
  if (!ends || !cells) return undefined;
  const values = new Float64Array(ends.length * cells);
  for (const [n, { tracer = [] }] of ends.entries()) values.set(tracer, n * cells);
  return formatNpy({ shape: [ends.length, ...shape], values });
}

function breakthroughCsv({ times, breakthrough }: SoluteResult): string | undefined {
  const rows = breakthrough.flatMap(({ kind, name, values }) =>
    values.flatMap((value, n) => (Number.isNaN(value) ? [] : [[times[n], kind, name, value]])),
  );
  return rows.length > 0 ? formatCsv([["time", "kind", "name", "concentration"], ...rows]) : undefined;
}

/** The mass in the rock counts as in at the start, and as out at the end. */
function massCsv({ mass }: SoluteResult): string {
  const rows = mass.terms.map((term) => [term.kind, term.name, term.in, term.out]);
  return formatCsv([["kind", "name", "in", "out"], ...rows, ["rock", "", mass.initial, mass.final]]);
}

const FILES: Readonly<Record<string, Content>> = {
  "time-of-flight.npy": ({ diagnostics }, shape) =>
    diagnostics && formatNpy({ shape, values: diagnostics.timeOfFlight }),
  "time-to-outlet.npy": ({ diagnostics }, shape) =>
    diagnostics && formatNpy({ shape, values: diagnostics.timeToOutlet }),
  "inlet-tracers.npy": ({ diagnostics }, shape) => tracerArray(diagnostics?.inlets, shape),
  "outlet-tracers.npy": ({ diagnostics }, shape) => tracerArray(diagnostics?.outlets, shape),
  "allocation.csv": ({ diagnostics }) => diagnostics && formatCsv(pairTable(diagnostics)),
  "flow-capacity.csv": ({ diagnostics }) => diagnostics && formatCsv(capacityTable(diagnostics)),
  "concentration.npy": ({ transport }, shape) => transport && formatNpy({ shape, values: transport.concentration }),
  "breakthrough.csv": ({ transport }) => transport && breakthroughCsv(transport),
  "mass-budget.csv": ({ transport }) => transport && massCsv(transport),
};

export const TRANSPORT_NAMES: readonly string[] = Object.keys(FILES);

export function* transportContents(result: Transported, shape: number[]): Generator<FolderFile> {
  for (const [name, contentOf] of Object.entries(FILES)) yield [name, contentOf(result, shape)];
}
