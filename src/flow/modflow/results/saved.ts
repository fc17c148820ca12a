// The steps that OC saves, as records of MODFLOW's binary files.
import {
  arrayRecord,
  type CellRows,
  DRY_HEAD,
  gridFile,
  headRecords,
  INACTIVE_HEAD,
  listRecord,
  type Moment,
} from "../../../io/modflow/binary-output.ts";
import { isSaved } from "../../../io/modflow/output-control.ts";
import { holdingIn } from "../../../io/modflow/records.ts";
import type { Workspace } from "../../../kernels/workspace.ts";
import { type Aquifer, DRY } from "../aquifer.ts";
import type { Booking } from "../step.ts";
import type { SolvedStep } from "../stepper.ts";

/** Appends to the file of this extension. The bytes hold only during the call. */
export type Append = (extension: "grb" | "hds" | "cbc", pieces: readonly Uint8Array[]) => void;

/** Where each cell's row starts, counted from 0. An inactive cell has none. */
function rowStarts(space: Workspace, { cells, layout, simulation }: Aquifer): Int32Array {
  const { first, second } = layout.faces;
  const starts = space.i32(cells + 1);
  for (let face = 0; face < first.length; face++) {
    starts[first[face] + 1]++;
    starts[second[face] + 1]++;
  }
  for (let cell = 0; cell < cells; cell++)
    starts[cell + 1] += starts[cell] + (simulation.dis.idomain[cell] > 0 ? 1 : 0);
  return starts;
}

function cellRows(space: Workspace, aquifer: Aquifer): CellRows {
  const { first, second } = aquifer.layout.faces;
  const last = rowStarts(space, aquifer);
  const ia = last.map((start) => start + 1);
  const ja = space.i32(last[aquifer.cells]);
  for (let cell = 0; cell < aquifer.cells; cell++) if (last[cell] < last[cell + 1]) ja[last[cell]] = cell + 1;
  for (let face = 0; face < first.length; face++) {
    ja[++last[first[face]]] = second[face] + 1;
    ja[++last[second[face]]] = first[face] + 1;
  }
  return { ia, ja };
}

/** FLOW-JA-FACE: for each entry of the cells' rows, the rate into the cell. */
function rowRates(space: Workspace, { aquifer, faceRates }: SolvedStep): Float64Array {
  const { first, second } = aquifer.layout.faces;
  const last = rowStarts(space, aquifer);
  const rates = space.f64(last[aquifer.cells]);
  for (let face = 0; face < first.length; face++) {
    rates[++last[first[face]]] = 0 - faceRates[face];
    rates[++last[second[face]]] = faceRates[face];
  }
  return rates;
}

function budgetRecords(space: Workspace, solved: SolvedStep, when: Moment): Uint8Array[] {
  const { dis, name: model, packages } = solved.aquifer.simulation;
  const recordOf = ({ stress, cells, rates }: Booking): Uint8Array[] => {
    const { type, label, auxiliary = [] } = stress;
    if (!cells) return arrayRecord(type, when, dis.cells, rates);
    const asArrays = packages.some((owner) => owner.label === label && owner.flags.has("READASARRAYS"));
    return listRecord(asArrays ? `${type}A` : type, when, dis.cells, { model, label, cells, rates, auxiliary });
  };
  const inner = rowRates(space, solved);
  return [
    ...solved.bookings.filter(({ cells }) => !cells).flatMap(recordOf),
    ...arrayRecord("FLOW-JA-FACE", when, [inner.length, 1, 1], inner),
    ...solved.bookings.filter(({ cells }) => cells).flatMap(recordOf),
  ];
}

/** Saves what OC asks for, or without it the end of each period. The last step is always saved. */
export function saveStep(space: Workspace, solved: SolvedStep, append: Append): void {
  const { aquifer, period, step, span, length, periodStart, isLast } = solved;
  const { dis, npf, saving, timing } = aquifer.simulation;
  const { steps } = timing.periods[period - 1];
  const asked = holdingIn(saving, period);
  const saves = (what: "HEAD" | "BUDGET"): boolean =>
    isLast || (saving.size === 0 ? step === steps : asked !== undefined && isSaved(asked[what], step, steps));
  const when = { period, step, length, periodTime: span[1] - periodStart, time: span[1] };
  if (period === 1 && step === 1) append("grb", gridFile(dis, npf.cellType, cellRows(space, aquifer)));
  if (saves("HEAD")) {
    const heads = space.copy(aquifer.head.subarray(0, aquifer.cells));
    for (let cell = 0; cell < heads.length; cell++) {
      if (!aquifer.isWet(cell)) heads[cell] = aquifer.status[cell] === DRY ? DRY_HEAD : INACTIVE_HEAD;
    }
    append("hds", headRecords(dis, when, heads));
  }
  if (saves("BUDGET")) append("cbc", budgetRecords(space, solved, when));
}
