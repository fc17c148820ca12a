import { InputError } from "../../model/errors.ts";
import { cellCount, product } from "../../model/grid.ts";
import { COMPONENTS, DIAGONAL, type GridData, isFullTensor } from "../../model/model.ts";
import { namesData, stemOf } from "../data.ts";
import type { Draft, ModelFile, Variable } from "../draft.ts";
import type { Format, Written } from "../format.ts";
import { markMissing } from "../missing.ts";
import { isIsotropic, leftOut, soleArray } from "../model-columns.ts";
import { addVariables } from "../variables.ts";
import { componentsFirst, describeShape, formatNpy, isNpy, parseNpy } from "./array.ts";

function read(file: ModelFile, draft: Draft): void {
  const place = file.name;
  const { shape, values } = parseNpy(file, (length) => draft.allocate(length, place));
  if (shape.length === 0 || shape.length > 4 || (shape.length === 4 && ![1, 3, 6].includes(shape[0]))) {
    throw new InputError(
      `${place}: an array of shape ${describeShape(shape)} is not a field. Give (ny, nx) or (nz, ny, nx) for a ` +
        "scalar, or (c, nz, ny, nx) with c = 3 (xx, yy, zz) or 6 (xx, yy, zz, xy, xz, yz).",
    );
  }
  // A flat array carries no grid: like a bare list, it holds one field or three on the grid that is known.
  const known = shape.length === 1 && draft.cells ? product(draft.cells.value) : 0;
  const fits = known > 0 && (values.length === known || values.length === 3 * known);
  const count = fits ? known : product(draft.setCells(shape.slice(-3).reverse(), place));
  if (shape.length === 4 && [3, 6].includes(shape[3])) draft.warn(componentsFirst(place, shape));
  const stem = stemOf(place);
  if (namesData(stem)) {
    markMissing(stem, values, place, (message) => draft.warn(message));
    const parts = values.length / count;
    const part = (n: number): Variable => ({
      name: parts === 1 ? stem : `${stem} #${n + 1}`,
      values: values.subarray(n * count, (n + 1) * count),
    });
    addVariables(
      draft,
      Array.from({ length: parts }, (_, n) => part(n)),
      place,
    );
    return;
  }
  if (values.length === count) {
    draft.addUnnamed({ values, place, nanIsInactive: true });
    return;
  }
  for (const [i, name] of COMPONENTS.slice(0, values.length / count).entries()) {
    draft.setField(name, { values: values.subarray(i * count, (i + 1) * count), place, nanIsInactive: true });
  }
}

/** The fewest components that hold the permeability, or else the only array. */
function componentsOf(model: GridData, name: string): (Float64Array | undefined)[] {
  const k = model.permeability;
  if (!k || isIsotropic(k)) return [soleArray(model, name).values];
  return (isFullTensor(k) ? COMPONENTS : DIAGONAL).map((component) => k[component]);
}

function check(model: GridData, name: string): void {
  if (!model.permeability) soleArray(model, name);
}

function write(model: GridData, name: string): Written {
  const { grid, active } = model;
  const count = cellCount(grid);
  const components = componentsOf(model, name);
  const values = new Float64Array(components.length * count);
  for (const [i, component] of components.entries()) {
    values.set(component ?? [], i * count);
    if (active) for (let cell = 0; cell < count; cell++) if (!active[cell]) values[i * count + cell] = Number.NaN;
  }
  const [nx, ny, nz] = grid.cells;
  const shape = components.length > 1 ? [components.length, nz, ny, nx] : nz > 1 ? [nz, ny, nx] : [ny, nx];

  const warnings = leftOut(model, name, ["otherArrays", "sizes", "origin", "angle", "order", "lengthUnit", "unit"]);
  return { bytes: formatNpy({ shape, values }), warnings };
}

export const npy: Format = {
  extensions: [".npy"],
  text: false,
  recognize: isNpy,
  read,
  writer: { anyData: true, check, write },
};
