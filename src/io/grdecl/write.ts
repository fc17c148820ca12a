import { describeCell } from "../../model/grid.ts";
import { isFullTensor, largestOffDiagonal } from "../../model/model.ts";
import type { Writer } from "../format.ts";
import { Output } from "./output.ts";
import { millidarcies } from "./units.ts";
import { writeProperties } from "./write-records.ts";
import { writeRock } from "./write-rock.ts";

export const grdeclWriter: Writer = {
  check: millidarcies,
  write(model, name, { fullTensor }) {
    const { grid, permeability: k, unit } = model;
    const warnings: string[] = [];
    if (!unit)
      warnings.push(`${name}: the values have no unit, and readers will take them for mD. Set it with --unit.`);
    else if (unit !== "mD") warnings.push(`${name}: permeability is converted from ${unit} to mD, the unit of GRDECL.`);
    if (isFullTensor(k) && !fullTensor) {
      const { share, cell } = largestOffDiagonal(k);
      warnings.push(
        `${name}: off-diagonal terms are left out. The largest |Kij| / sqrt(Kii Kjj) is ${Number(share.toPrecision(3))}, ` +
          `in ${describeCell(grid.cells, cell)}. Keep them with --full-tensor, or write .npy.`,
      );
    }

    const output = new Output();
    output.line("-- Written by Permea. Permeability is in mD.");
    warnings.push(...writeRock({ grid: output }, model, name, fullTensor));
    warnings.push(...writeProperties(output, model.properties).map((warning) => `${name}: ${warning}`));
    return { bytes: output.bytes(), warnings };
  },
};
