// The cell data of XML ImageData and RectilinearGrid files.

import type { XmlElement } from "@rgrove/parse-xml";
import { mirrorArray } from "../../mesh/flip.ts";
import { AXES, AXIS_NAMES, product } from "../../model/grid.ts";
import { type LengthUnit, UNITS } from "../../model/units.ts";
import { setDirections } from "../directions.ts";
import type { Draft, ModelFile, Variable } from "../draft.ts";
import { markMissing } from "../missing.ts";
import { withUnit } from "../model-columns.ts";
import { nameColumns } from "../table/columns.ts";
import { quote } from "../text.ts";
import { addVariables, setBox } from "../variables.ts";
import { numbers, readBox } from "./box.ts";
import { children, VtkDocument } from "./document.ts";
import { DEPTH, GHOSTS, HIDDEN_CELL, METRES, REVERSED, TENSOR_ORDER } from "./xml.ts";

/** One variable for each component. Those of a permeability get the names of a tensor's. */
function componentsOf(document: VtkDocument, array: XmlElement, count: number): Variable[] {
  const { Name: name = "" } = array.attributes;
  const [width] = numbers(document, array, "NumberOfComponents", 1, "1");
  if (!Number.isInteger(width) || width < 1)
    throw document.error(`${quote(name)} has ${width} components. Save the file again`);
  const all = document.values(array, count * width);
  if (width === 1) return [{ name, values: all }];
  const parts = Array.from({ length: width }, (_, part) =>
    all.subarray(0, count).map((_, cell) => all[cell * width + part]),
  );
  const { role, unit } = nameColumns([name])[0];
  if (role !== "scalar" || ![3, 6, 9].includes(width))
    return parts.map((values, i) => ({ name: `${name} #${i + 1}`, values }));
  const mirrored = (a: number, b: number): boolean =>
    !parts[a].some(
      (value, cell) => Math.abs(value - parts[b][cell]) > 1e-6 * (parts[0][cell] + parts[4][cell] + parts[8][cell]),
    );
  if (width === 9 && !(mirrored(1, 3) && mirrored(2, 6) && mirrored(5, 7))) {
    throw document.error(`the tensor ${quote(name)} is not symmetric. Give its symmetric part`);
  }
  const ordered = width === 9 ? [0, 4, 8, 1, 5, 2].map((part) => parts[part]) : parts;
  return ordered.map((values, i) => ({ name: withUnit(`k${TENSOR_ORDER[i]}`, unit), values }));
}

/** Returns whether z is depth. */
function readFieldData(document: VtkDocument, set: XmlElement, draft: Draft, place: string): boolean {
  const arrays = children(children(set, "FieldData")[0], "DataArray");
  const values = (name: string, count: number): Float64Array | undefined => {
    const array = arrays.find(({ attributes }) => attributes.Name === name);
    return array && document.values(array, count);
  };
  const metres = values(METRES, 1)?.[0];
  const unit = Object.entries(UNITS.length).find(([, size]) => size === metres)?.[0];
  if (unit) draft.setLengthUnit(unit as LengthUnit, place);
  const reversed = values(REVERSED, 3);
  if (reversed) draft.reversed = AXES.filter((axis) => reversed[axis] === 1);
  return values(DEPTH, 1)?.[0] === 1;
}

/** A cell is active only if no flag hides it and no array of active cells leaves it out. */
function hide(variables: Variable[], ghosts: Float64Array): void {
  const active = variables[nameColumns(variables.map(({ name }) => name)).findIndex(({ role }) => role === "active")];
  const values = active?.values ?? new Float64Array(ghosts.length).fill(1);
  for (let cell = 0; cell < values.length; cell++) if (ghosts[cell] & HIDDEN_CELL) values[cell] = 0;
  if (!active) variables.push({ name: "active", values });
}

export function readVtk(file: ModelFile, draft: Draft): void {
  const place = file.name;
  const document = new VtkDocument(file, draft);
  const { type = "" } = document.root.attributes;
  const [set] = children(document.root, type);
  if (!set || (type !== "ImageData" && type !== "RectilinearGrid")) {
    throw document.error(
      `VTK data of type ${quote(type)} are not read. Give ImageData (.vti) or a RectilinearGrid (.vtr)`,
    );
  }
  const pieces = children(set, "Piece");
  if (pieces.length !== 1) throw document.error(`the grid is in ${pieces.length} pieces. Save it in one`);
  const { cells, widths, origin, falling, placement } = readBox(document, set, pieces[0], draft, place);
  const count = product(cells);
  setBox(draft, widths, origin, place, placement);
  const depth = readFieldData(document, set, draft, place);
  const arrays = children(children(pieces[0], "CellData")[0], "DataArray").filter(
    ({ attributes }) => attributes.type !== "String",
  );
  const all = arrays.flatMap((array) => componentsOf(document, array, count));
  const variables = all.filter(({ name }) => name !== GHOSTS);
  if (variables.length === 0)
    throw document.error('there are no cell data. Apply "Point Data to Cell Data" in ParaView');
  if (children(children(pieces[0], "PointData")[0], "DataArray").length > 0)
    draft.warn(`${place}: point data are passed over.`);
  const ghosts = all.find(({ name }) => name === GHOSTS)?.values;
  if (ghosts) hide(variables, ghosts);
  for (const axis of AXES.filter((along) => falling[along])) {
    for (const { values } of variables) values.set(mirrorArray(values, cells, axis));
    draft.warn(`${place}: ${AXIS_NAMES[axis]} falls from cell to cell, so the cells are numbered from its other end.`);
  }
  setDirections(draft, variables, { ySouth: false, zDown: widths[2] && depth }, place);
  for (const { name, values } of variables) markMissing(name, values, place, (message) => draft.warn(message));
  addVariables(draft, variables, place);
}
