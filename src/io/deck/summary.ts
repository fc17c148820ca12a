// A simulator's summary files, SMSPEC and UNSMRY.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { type EclArray, readArrays } from "../ecl-binary/arrays.ts";

/** The values at the end of each report step: TIME, FOPT, WOPT:P1 for a well, RPR:2 or BPR:17 for a region or a cell. */
export type Summary = Readonly<Record<string, readonly number[]>>;

export function parseSummary(specification: ModelFile, data: ModelFile): Summary {
  const arrays = readArrays(specification);
  const find = (...names: string[]): EclArray => {
    const array = arrays.find(({ name }) => names.includes(name));
    if (array) return array;
    throw new InputError(`${specification.name} has no ${names[0]}, so it is no summary. Run the simulator again.`);
  };
  const owners = find("WGNAMES", "NAMES").strings();
  const numbers = find("NUMS").numbers();
  const keys = find("KEYWORDS")
    .strings()
    .map((keyword, n) =>
      [keyword, ...(/^[WGC]/.test(keyword) ? [owners[n]] : []), ...(/^[RBC]/.test(keyword) ? [numbers[n]] : [])].join(
        ":",
      ),
    );
  const reports: (EclArray | undefined)[] = [];
  for (const array of readArrays(data)) {
    if (array.name === "SEQHDR") reports.push(undefined);
    else if (array.name === "PARAMS") reports[reports.length - 1] = array;
  }
  const rows = reports.flatMap((array) => (array ? [array.numbers()] : []));
  const broken = rows.findIndex((row) => row.length !== keys.length || !row.every(Number.isFinite));
  if (broken >= 0) {
    throw new InputError(
      `${data.name}: report step ${broken + 1} does not hold ${keys.length} finite numbers. See the simulator's log.`,
    );
  }
  return Object.fromEntries(keys.map((key, n) => [key, rows.map((row) => row[n])]));
}
