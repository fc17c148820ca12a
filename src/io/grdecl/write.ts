import { describeCell } from "../../model/grid.ts";
import { type GridData, isFullTensor, largestOffDiagonal, type Model } from "../../model/model.ts";
import type { DataWriter } from "../format.ts";
import { Output } from "./output.ts";
import { inDepth, reversedInDepth } from "./place.ts";
import { millidarcies } from "./units.ts";
import { writeGrid } from "./write-grid.ts";
import { writeProperties } from "./write-records.ts";
import { writeRock } from "./write-rock.ts";

function writeModel(output: Output, model: Model, name: string, fullTensor?: boolean): string[] {
  const { grid, permeability: k, unit } = model;
  const warnings: string[] = [];
  if (!unit) warnings.push(`${name}: the values have no unit, and readers will take them for mD. Set it with --unit.`);
  else if (unit !== "mD") warnings.push(`${name}: permeability is converted from ${unit} to mD, the unit of GRDECL.`);
  if (isFullTensor(k) && !fullTensor) {
    const { share, cell } = largestOffDiagonal(k);
    warnings.push(
      `${name}: off-diagonal terms are left out. The largest |Kij| / sqrt(Kii Kjj) is ${Number(share.toPrecision(3))}, ` +
        `in ${describeCell(grid.cells, cell)}. Keep them with --full-tensor, or write .npy.`,
    );
  }
  output.line("-- Written by Permea. Permeability is in mD.");
  return [...warnings, ...writeRock({ grid: output }, model, name, fullTensor)];
}

/** The grid and the arrays of rock that has no permeability. */
function writeWithoutFlow(output: Output, data: GridData, name: string): string[] {
  const { active, porosity, netToGross } = data;
  const warnings = [`${name}: there is no permeability, so only the grid and the cell arrays are written.`];
  output.line("-- Written by Permea.");
  writeGrid(output, data, name, warnings);
  for (const [keyword, values] of Object.entries({ ACTNUM: active, PORO: porosity, NTG: netToGross })) {
    if (values) output.array(keyword, values.length, (cell) => values[cell]);
  }
  return warnings;
}

export const grdeclWriter: DataWriter = {
  anyData: true,
  check: millidarcies,
  reverses: reversedInDepth,
  write(given, name, { fullTensor }) {
    const warnings: string[] = [];
    const data = inDepth(given, name, warnings);
    const { permeability } = data;
    const output = new Output();
    if (permeability) warnings.push(...writeModel(output, { ...data, permeability }, name, fullTensor));
    else warnings.push(...writeWithoutFlow(output, data, name));
    warnings.push(...writeProperties(output, data.properties).map((warning) => `${name}: ${warning}`));
    return { bytes: output.bytes(), warnings };
  },
};
