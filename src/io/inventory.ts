// What files hold, whether or not they make a model.

import { type Statistics, type Summary, statistics, summarize } from "../mesh/statistics.ts";
import type { Model } from "../model/model.ts";
import { nameFields } from "./assemble.ts";
import { separateData, standIn } from "./data.ts";
import type { Draft, ModelFile, Variable } from "./draft.ts";
import type { KeywordAccount } from "./grdecl/account.ts";
import { keywordAccount } from "./grdecl/read.ts";
import { finishModel, type ParseOptions, readDraft } from "./models.ts";

/** Of the values as the file gives them, in all cells. `count` leaves out the missing and the infinite ones. */
export interface VariableSummary extends Pick<Statistics, "min" | "max" | "mean"> {
  readonly name: string;
  readonly count: number;
  readonly missing: number;
}

/** Without a grid, everything but the variables is null. */
export type Inventory = { readonly [K in keyof Summary]: Summary[K] | null } & {
  readonly variables: readonly VariableSummary[];
  /** The named faults, with the number of faces and the MULTFLT of each. */
  readonly faults: readonly { readonly name: string; readonly faces: number; readonly multiplier: number }[];
  /** Null unless some file holds Eclipse keywords. */
  readonly keywords: KeywordAccount | null;
};

const NO_GRID: Record<keyof Summary, null> = {
  cells: null,
  totalCells: null,
  activeCells: null,
  cornerPoint: null,
  cellSize: null,
  extent: null,
  lengthUnit: null,
  unit: null,
  permeability: null,
  porosity: null,
  poreVolume: null,
};

function summarizeVariable({ name, values }: Variable): VariableSummary {
  const present = new Uint8Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) count += present[i] = Number(Number.isFinite(values[i]));
  const { min, max, mean } = statistics(values, present);
  return { name, count, missing: values.length - count, min, max, mean };
}

/** The variables that --variable can choose come first, so that their numbers hold. */
function variablesOf({ variables, fields, unnamed }: Draft): Variable[] {
  const others = [
    ...Array.from(fields, ([role, { label, values }]) => ({
      name: label?.replace(/^column "(.*)"$/, "$1") ?? role,
      values,
    })),
    ...unnamed.map(({ field }) => ({ name: field.place, values: field.values })),
  ];
  return [...variables, ...others.filter(({ values }) => !variables.some((known) => known.values === values))];
}

/** Whether there is a permeability. If not, zeros stand in, so that the grid and the other arrays can still be built. */
function settlePermeability(draft: Draft): boolean {
  separateData(draft);
  nameFields(draft);
  const { fields, options } = draft;
  const [scalar, active] = [fields.get("scalar"), fields.get("active")?.values];
  const coded = options.log !== undefined || options.facies !== undefined;
  if (coded || !scalar?.values.some((value, cell) => value < 0 && active?.[cell] !== 0)) return !standIn(draft);
  draft.warn(`${scalar.place}: negative values are not permeabilities. If they are logarithms, give --log.`);
  fields.set("scalar", { values: scalar.values.map((value) => value * 0), place: "The grid", nanIsInactive: true });
  return false;
}

/** Like `parseModel`, but files may lack a grid or a permeability. Damaged ones still throw an InputError. */
export function inspectFiles(
  files: readonly ModelFile[],
  options: ParseOptions = {},
): { inventory: Inventory; model?: Model; warnings: string[] } {
  const draft = readDraft(files, options, "inventory");
  const { warnings, cells } = draft;
  const arrays = variablesOf(draft);
  // An array that proves to be no permeability loses its codes for missing values here.
  const permeable = cells !== undefined && settlePermeability(draft);
  const variables = arrays.map(summarizeVariable);
  if (!cells)
    return { inventory: { ...NO_GRID, variables, faults: [], keywords: keywordAccount(draft) ?? null }, warnings };
  const model = finishModel(draft, files, options);
  const summary = summarize(model);
  const properties = Object.entries(model.properties ?? {})
    .filter(
      ([name]) => !arrays.some((known) => known.name === name || known.values === draft.properties.get(name)?.values),
    )
    .map(([name, values]) => summarizeVariable({ name, values }));
  return {
    inventory: {
      ...summary,
      ...(!permeable && { permeability: null, unit: null }),
      variables: [...variables, ...properties],
      faults: (model.faults ?? []).map(({ name, cells, multiplier }) => ({ name, faces: cells.length, multiplier })),
      keywords: keywordAccount(draft) ?? null,
    },
    model,
    warnings,
  };
}
