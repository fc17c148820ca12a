import type { ParseOptions } from "../../../io/models.ts";
import { InputError } from "../../../model/errors.ts";
import { cellCount, checkCells, createGrid, describeCell, edges, type Grid, perAxis } from "../../../model/grid.ts";
import { type CellValues, createModel, type Model } from "../../../model/model.ts";
import { type Path, ProblemError } from "../../../model/problem-error.ts";
import { ringCentre } from "../../../model/rings.ts";
import { ringsOf } from "../cylinder.ts";
import type { Cylinder, Value } from "../problem.ts";
import type { ModelSection } from "./schema.ts";

/** Reads the files that a case names. `porosity` is the name of one more. */
export type ModelReader = (
  files: readonly string[],
  options: Omit<ParseOptions, "porosity"> & { readonly porosity?: string; readonly sheet?: string },
) => Promise<{ model: Model; warnings: string[] }>;

/** The section, with the cylinder that its cells are laid on. */
type Rock = ModelSection & { readonly cylinder?: Cylinder };

const POLAR_COMPONENTS: Readonly<Record<string, string>> = { r: "xx", theta: "yy", z: "zz" };
const NO_CELL_SIZE = "No cell size is given";

/** The readers name command-line options, which are keys in a case. */
function inKeys(message: string): string {
  return message.replace(
    /(?<!\S)--(cells|cell-size|window|unit|length-unit|porosity|variable|facies|log|flip|y-fastest|[yz]-axis|sheet|decimal)\b/g,
    (_, option: string) => `model.${option.replace(/-(.)/, (_dash, letter: string) => letter.toUpperCase())}`,
  );
}

/** Runs `action`, and places any InputError at a key of the model. */
export async function under<T>(path: Path, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof InputError ? new ProblemError(["model", ...path], inKeys(error.message)) : error;
  }
}

/** A value at the centre of each active cell. */
function sample({ cylinder }: Rock, grid: Grid, value: Value, path: Path, active?: ArrayLike<number>): CellValues {
  if (typeof value === "number") return value;
  const [xs, ys, zs] = perAxis((axis) => {
    const starts = edges(grid, axis, 0);
    return grid.spacing[axis].map((width, n) => starts[n] + width / 2);
  });
  const values = new Float64Array(cellCount(grid));
  const rings = cylinder && ringsOf(cylinder, grid.cells);
  let cell = 0;
  for (const z of zs) {
    for (const y of ys) {
      for (let i = 0; i < xs.length; i++, cell++) {
        if (active?.[cell] === 0) continue;
        values[cell] = rings ? value(...ringCentre(rings, cell), 0) : value(xs[i], y, z, 0);
      }
    }
  }
  const bad = values.findIndex((each) => !Number.isFinite(each));
  if (bad < 0) return values;
  const where = describeCell(grid.cells, bad);
  throw new ProblemError(["model", ...path], `The formula gives ${values[bad]} in ${where}, not a finite number.`);
}

async function gridOf(section: ModelSection, warnings: string[]): Promise<Grid> {
  const { cells: counts, cellSize: sizes, lengthUnit } = section;
  if (section.window) throw new ProblemError(["model", "window"], "A window is cut from files. Leave this out.");
  const reading = (
    ["variable", "facies", "log", "flip", "yFastest", "yAxis", "zAxis", "sheet", "decimal"] as const
  ).find((key) => section[key] !== undefined);
  if (reading) throw new ProblemError(["model", reading], "This applies to files. Leave it out.");
  if (typeof section.porosity === "string") {
    throw new ProblemError(["model", "porosity"], "A file of porosities needs files. Give a number or a formula.");
  }
  if (!counts) throw new ProblemError(["model"], "Give cells, as in cells: [60, 220].");
  const cells = await under(["cells"], () => checkCells(counts));
  if (!sizes) warnings.push(`${NO_CELL_SIZE}, so cells are taken to be 1 x 1 x 1. Set it with model.cellSize.`);
  const cellSize = sizes?.length === 1 && typeof sizes[0] === "number" ? perAxis(() => sizes[0]) : sizes;
  if (cellSize && cells.slice(cellSize.length).some((count) => count > 1)) {
    throw new ProblemError(["model", "cellSize"], `The grid is ${cells.join("x")}. Give a size for each axis.`);
  }
  return under(["cellSize"], () => createGrid({ cells, cellSize, lengthUnit }));
}

function activeOf(section: Rock, grid: Grid, known?: Uint8Array): ArrayLike<number> | undefined {
  const { active: formula } = section;
  if (formula === undefined) return known;
  const flags = sample(section, grid, formula, ["active"], known);
  return typeof flags !== "number" ? flags : flags === 0 ? new Uint8Array(cellCount(grid)) : known;
}

function componentOf({ cylinder }: Rock, name: string): string {
  if (Object.hasOwn(POLAR_COMPONENTS, name) === Boolean(cylinder)) return cylinder ? POLAR_COMPONENTS[name] : name;
  const reason = cylinder ? "On a cylinder, give r, theta and z." : "This is for a cylinder. Give xx, yy and zz.";
  throw new ProblemError(["model", "permeability", name], reason);
}

async function fromFormulas(section: Rock, warnings: string[]): Promise<Model> {
  const { permeability, unit } = section;
  if (permeability === undefined) throw new ProblemError(["model"], "Give files, or cells and permeability.");
  const grid = await gridOf(section, warnings);
  const active = activeOf(section, grid);
  const byComponent = typeof permeability === "object";
  const { xx, ...others } = Object.fromEntries(
    Object.entries(byComponent ? permeability : { xx: permeability }).map(([name, value]) => [
      byComponent ? componentOf(section, name) : name,
      sample(section, grid, value, byComponent ? ["permeability", name] : ["permeability"], active),
    ]),
  );
  if (xx === undefined) {
    const [first, rest] = section.cylinder ? ["r", "theta and z"] : ["xx", "yy and zz"];
    throw new ProblemError(["model", "permeability"], `Give ${first}, which ${rest} default to.`);
  }
  return under(["permeability"], () => createModel({ grid, permeability: { xx, ...others }, unit, active }));
}

async function fromFiles(section: Rock, read: ModelReader, warnings: string[]): Promise<Model> {
  const { files = [], permeability, porosity, active: formula, cylinder: _, ...options } = section;
  if (permeability !== undefined) throw new ProblemError(["model", "permeability"], "Give this or files, not both.");
  const result = await under(["files"], () =>
    read(files, { ...options, porosity: typeof porosity === "string" ? porosity : undefined }),
  );
  warnings.push(...result.warnings.map(inKeys));
  const { model } = result;
  return formula === undefined ? model : createModel({ ...model, active: activeOf(section, model.grid, model.active) });
}

async function withPorosity(section: Rock, model: Model, warnings: string[]): Promise<Model> {
  if (section.porosity === undefined || typeof section.porosity === "string") return model;
  if (model.poreVolume) warnings.push("model.porosity replaces the porosity and the pore volumes in the files.");
  else if (model.porosity) warnings.push("model.porosity replaces the porosity in the files.");
  const porosity = sample(section, model.grid, section.porosity, ["porosity"], model.active);
  return under(["porosity"], () => createModel({ ...model, porosity, poreVolume: undefined }));
}

/** Formulas are evaluated at cell centres, in the unit of the cell sizes or of the cylinder. Throws a ProblemError. */
export async function buildModel(
  given: ModelSection,
  read: ModelReader,
  cylinder?: Cylinder,
): Promise<{ model: Model; warnings: string[] }> {
  if (cylinder && given.cellSize) {
    throw new ProblemError(["model", "cellSize"], "The cylinder sets the sizes of the cells. Leave this out.");
  }
  if (cylinder && given.lengthUnit) {
    throw new ProblemError(["model", "lengthUnit"], "A cylinder is in the case's unit of length. Give units.length.");
  }
  const section = { ...given, cylinder };
  const warnings: string[] = [];
  const rock = await (section.files ? fromFiles(section, read, warnings) : fromFormulas(section, warnings));
  const model = await withPorosity(section, rock, warnings);
  return { model, warnings: warnings.filter((warning) => !(cylinder && warning.includes(NO_CELL_SIZE))) };
}
