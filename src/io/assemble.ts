import { withPlacement } from "../mesh/placement.ts";
import { InputError } from "../model/errors.ts";
import { AXES, createGrid, describeCell, type Grid, type GridOptions, perAxis, type Triple } from "../model/grid.ts";
import { COMPONENTS, type Component, createModel, DIAGONAL, type Model, OFF_DIAGONAL } from "../model/model.ts";
import { originOfCentres } from "./centres.ts";
import { alignArrays, directBox } from "./directions.ts";
import { at, type Draft, type Field, type FieldName, MULTIPLIER_FIELDS } from "./draft.ts";
import { isPermeability } from "./table/columns.ts";
import { checkApplied, decodeValues } from "./values.ts";
import { listVariables } from "./variables.ts";

/** Gives the fields that carry no name their roles, from their number and order. */
export function nameFields(draft: Draft): void {
  const unnamed = draft.unnamed.splice(0);
  if (unnamed.length === 0) return;
  const fields = unnamed.map(({ field }) => field);
  const roles: FieldName[] = draft.hasPermeability ? [] : fields.length >= 3 ? [...DIAGONAL] : ["scalar"];
  const inOrder = !draft.hasPermeability || unnamed[0].afterPermeability;
  if (inOrder && fields.length > roles.length) roles.push("porosity");
  if (roles.length !== fields.length || roles.some((role) => draft.fields.has(role))) {
    throw new InputError(
      `${fields.map(({ place }) => place).join(", ")}: cannot tell what these values are. Files with no header are ` +
        "read as the permeability (one file, or three for kx, ky, kz) and then one porosity. Put them in that " +
        "order, use --porosity, or add a header line such as kx or poro.",
    );
  }
  for (const [i, role] of roles.entries()) {
    const label = role === "porosity" ? "porosity (as this file follows the permeability)" : undefined;
    draft.setField(role, { label, ...fields[i] });
  }
  const [kx, ky, kz] = fields.map(({ place }) => place);
  if (roles.includes("xx")) draft.warn(`Read ${kx} as kx, ${ky} as ky and ${kz} as kz.`);
  if (roles.includes("porosity")) {
    draft.warn(`Read ${fields.at(-1)?.place} as porosity, as it follows the permeability. Use --porosity to say so.`);
  }
}

function checkValues(
  { values, place, label }: Field,
  name: string,
  cells: Triple<number>,
  active: Uint8Array | undefined,
  [low, high]: readonly [number, number],
  remedy: string,
): void {
  for (let cell = 0; cell < values.length; cell++) {
    if ((values[cell] >= low && values[cell] <= high) || (active && !active[cell])) continue;
    const found = Number.isNaN(values[cell]) ? "has no value" : `is ${values[cell]}`;
    throw new InputError(`${place}: ${label ?? name} ${found} in ${describeCell(cells, cell)}. ${remedy}`);
  }
}

function activeCells(draft: Draft, cells: Triple<number>): Uint8Array | undefined {
  const flags = draft.fields.get("active");
  let active: Uint8Array | undefined;
  if (flags) {
    const bad = flags.values.findIndex((flag) => flag !== 0 && flag !== 1);
    if (bad >= 0) {
      throw new InputError(
        `${flags.place}: ${flags.label} is ${flags.values[bad]} in ${describeCell(cells, bad)}. ` +
          "Give 1 for an active cell and 0 for an inactive one.",
      );
    }
    active = new Uint8Array(flags.values);
  }
  for (const [name, { values, nanIsInactive }] of draft.fields) {
    if (!nanIsInactive || !isPermeability(name)) continue;
    for (let cell = 0; cell < values.length; cell++) {
      if (!Number.isNaN(values[cell])) continue;
      active ??= new Uint8Array(values.length).fill(1);
      active[cell] = 0;
    }
  }
  return active;
}

function sameWidths(a: Float64Array, b: Float64Array): boolean {
  return a.every((width, i) => Math.abs(width - b[i]) <= 1e-9 * width);
}

function buildGrid(draft: Draft, cells: Triple<number>, given: GridOptions["cellSize"]): Grid {
  if (draft.grid) {
    if (given) throw new InputError(`${draft.grid.place}: the file gives the cell sizes. Leave --cell-size out.`);
    return draft.grid.value;
  }
  const { geometry, zDown } = draft;
  const lengthUnit = draft.lengthUnit?.value;
  const cellSize = given?.length === 1 && typeof given[0] === "number" ? [given[0], given[0], given[0]] : given;
  if (cellSize && cells.slice(cellSize.length).some((count) => count > 1)) {
    throw new InputError(`The grid is ${cells.join("x")}, but --cell-size leaves an axis out. Give a size for each.`);
  }
  const grid = createGrid({ cells, cellSize, lengthUnit, zDown });
  if (!geometry) {
    if (!cellSize) draft.warn("No cell size is given, so cells are taken to be 1 x 1 x 1. Set it with --cell-size.");
    const origin = originOfCentres(draft, grid);
    return directBox(origin ? createGrid({ cells, cellSize, origin, lengthUnit, zDown }) : grid, draft);
  }
  const { spacing, origin, placement, ySouth } = geometry.value;
  if (AXES.some((axis) => cellSize?.[axis] !== undefined && !sameWidths(spacing[axis], grid.spacing[axis]))) {
    throw new InputError(`${geometry.place}: the file's cell sizes differ from --cell-size. Leave the option out.`);
  }
  const box = at(geometry.place, () => createGrid({ cells, cellSize: spacing, origin, lengthUnit, zDown }));
  if (placement) return directBox(withPlacement(box, placement), draft);
  return directBox(ySouth === undefined ? box : { ...box, ySouth }, draft);
}

/** Only a whole deck or a simulator's own files make such cells inactive. */
function warnOfEmptyCells(draft: Draft, model: Model, files: string): void {
  const { porosity, netToGross, poreVolume, permeability: k } = model;
  if (!porosity && !netToGross) return;
  let count = 0;
  for (let cell = 0; cell < k.xx.length; cell++) {
    const empty = poreVolume ? poreVolume[cell] === 0 : porosity?.[cell] === 0 || netToGross?.[cell] === 0;
    if (empty && k.xx[cell] + k.yy[cell] + k.zz[cell] > 0) count++;
  }
  if (count === 0) return;
  const cells =
    count === 1
      ? "1 cell has no pore volume and still conducts"
      : `${count} cells have no pore volume and still conduct`;
  draft.warn(`${files}: ${cells}. A simulator would make such cells inactive.`);
}

/** Checks a draft and turns it into a model. `files` names what was read, for messages. */
export function assemble(draft: Draft, files: string, cellSize: GridOptions["cellSize"]): Model {
  checkApplied(draft, files);
  nameFields(draft);
  const { fields } = draft;
  const scalar = fields.get("scalar");
  const xx = fields.get("xx") ?? scalar;
  if (!xx && draft.variables.length > 0) {
    throw new InputError(
      `${files}: no permeability is named among the variables ${listVariables(draft.variables)}, and one is ` +
        "needed here. Choose one with --variable; give --facies if it holds codes, or --log if it holds logarithms.",
    );
  }
  if (!xx || !draft.cells) {
    throw new InputError(
      `${files}: no permeability (PERMX, or a column k or kx) is given. Add the file that holds it.`,
    );
  }
  const cells = draft.cells.value;
  // A deck needs the active cells to settle its grid, and only then is it known which way its rows run.
  alignArrays(draft);
  for (const pending of draft.pending.values()) pending.finish(activeCells(draft, cells));
  alignArrays(draft);
  const active = activeCells(draft, cells);
  const grid = buildGrid(draft, cells, cellSize);
  decodeValues(draft, cells, active);

  const most = Number.MAX_VALUE;
  for (const [name, field] of fields) {
    if (name === "active") continue;
    const label = name === "scalar" ? "permeability" : `permeability ${name}`;
    if (name === "porosity") {
      checkValues(field, name, cells, active, [0, 1], "Give a fraction from 0 to 1, not a percentage.");
    } else if (name === "netToGross" || MULTIPLIER_FIELDS.some((multiplier) => multiplier === name)) {
      checkValues(field, name, cells, active, [0, most], "Give a number of at least 0.");
    } else if (OFF_DIAGONAL.some((component) => component === name)) {
      checkValues(field, label, cells, active, [-most, most], "Give a finite number, or make the cell inactive.");
    } else {
      checkValues(field, label, cells, active, [0, most], "Give a number of at least 0, or make the cell inactive.");
    }
  }

  const permeability: { xx: Float64Array } & { [C in Component]?: Float64Array } = {
    xx: xx.values,
    yy: scalar?.values,
    zz: scalar?.values,
  };
  for (const name of COMPONENTS) if (fields.has(name)) permeability[name] = fields.get(name)?.values as Float64Array;
  const missing = DIAGONAL.filter((name) => !permeability[name]).map((name) => name[0]);
  if (missing.length > 0) {
    draft.warn(`${xx.place}: no permeability is given along ${missing.join(" or ")}, so that along x is used.`);
  }
  const porosity = fields.get("porosity")?.values;
  const netToGross = fields.get("netToGross")?.values;
  const multipliers = MULTIPLIER_FIELDS.some((name) => fields.has(name))
    ? perAxis((axis) => fields.get(MULTIPLIER_FIELDS[axis])?.values ?? 1)
    : undefined;
  const named = Array.from(draft.properties, ([name, { values }]) => [name, values] as const);
  const properties = named.length > 0 ? Object.fromEntries(named) : undefined;
  const tensorPlaces = new Set(OFF_DIAGONAL.flatMap((name) => fields.get(name)?.place ?? []));
  const model = at([...tensorPlaces].join("; ") || files, () =>
    createModel({ grid, permeability, porosity, active, netToGross, multipliers, properties, unit: draft.unit?.value }),
  );
  const whole = [...draft.pending.values()].reduce((result, pending) => pending.complete?.(result) ?? result, model);
  warnOfEmptyCells(draft, whole, files);
  return whole;
}
