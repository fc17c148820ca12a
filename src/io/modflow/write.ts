// A model as a pair of DIS and NPF files.
import { isRectilinear, kindOf } from "../../mesh/kinds.ts";
import { cornerPointOf, zcornIndex } from "../../mesh/pillars.ts";
import { InputError } from "../../model/errors.ts";
import { cellCount, extent, type Grid, position } from "../../model/grid.ts";
import { diagonalOf, isFullTensor, largestOffDiagonal, type Model } from "../../model/model.ts";
import { isConductivity, type LengthUnit, UNITS } from "../../model/units.ts";
import type { Writer, Written } from "../format.ts";
import { Output } from "../grdecl/output.ts";
import { isGzipName } from "../gzip.ts";
import { LENGTH_UNITS } from "./packages.ts";
import { UNIT_COMMENT } from "./read.ts";

const VALUES_PER_LINE = 5;
/** Stands for a conductivity of 0 along one axis, which MODFLOW refuses: this share of the cell's largest. */
const SEALED = 1e-20;
/** A pillar may stray from its place in rows and columns by this share of a cell. */
const STRAY = 1e-4;

function hasRowsAndColumns(grid: Grid): boolean {
  if (isRectilinear(grid)) return true;
  const {
    cells: [nx],
    spacing,
  } = grid;
  const { coord, frame } = cornerPointOf(grid);
  const along = (at: number, axis: number): number => frame[2 * axis] * coord[at] + frame[2 * axis + 1] * coord[at + 1];
  for (let at = 0; at < coord.length; at += 3) {
    const pillar = Math.floor(at / 6);
    const i = pillar % (nx + 1);
    if (Math.abs(along(at, 0) - along(6 * i, 0)) > STRAY * spacing[0][0]) return false;
    if (Math.abs(along(at, 1) - along(6 * (pillar - i), 1)) > STRAY * spacing[1][0]) return false;
  }
  return true;
}

function check({ grid, unit }: Model, name: string): void {
  const refuse = (reason: string): InputError => new InputError(`Cannot write ${name}: ${reason}`);
  if (isGzipName(name)) throw refuse("MODFLOW reads no compressed files. Leave .gz out.");
  if (unit && !isConductivity(unit)) {
    throw refuse(
      `MODFLOW needs hydraulic conductivity, and ${unit} is a permeability. Convert it for your fluid first.`,
    );
  }
  if (!hasRowsAndColumns(grid)) throw refuse("DIS needs vertical pillars in straight rows and columns. Write GRDECL.");
}

function writeArray(output: Output, name: string, values: ArrayLike<number>, width: number, layers?: number): void {
  output.line(layers ? `  ${name} LAYERED` : `  ${name}`);
  const length = values.length / (layers ?? 1);
  for (let start = 0; start < values.length; start += length) {
    const part = Array.from({ length }, (_, n) => values[start + n]);
    if (part.every((value) => value === part[0])) {
      output.line(`    CONSTANT ${part[0]}`);
      continue;
    }
    output.line("    INTERNAL FACTOR 1");
    for (let row = 0; row < length; row += width) {
      for (let n = row; n < row + width; n += VALUES_PER_LINE) {
        output.line(`      ${part.slice(n, Math.min(n + VALUES_PER_LINE, row + width)).join(" ")}`);
      }
    }
  }
}

/** TOP and then BOTM, from the mean depths of the corners. */
function surfacesOf(grid: Grid, warn: (message: string) => void): Float64Array {
  const { zcorn } = cornerPointOf(grid);
  const layer = grid.cells[0] * grid.cells[1];
  const surfaces = new Float64Array(cellCount(grid) + layer);
  let [sloping, gaps] = [false, false];
  for (let cell = 0; cell < cellCount(grid); cell++) {
    const [i, j, k] = position(grid.cells, cell);
    const [top, bottom] = [0, 4].map((first) => {
      const [a, b, c, d] = [0, 1, 2, 3].map((corner) => zcorn[zcornIndex(grid.cells, i, j, k, first + corner)]);
      sloping ||= a !== b || a !== c || a !== d;
      return 0 - (a + b + (c + d)) / 4;
    });
    if (k === 0) surfaces[cell] = top;
    gaps ||= Math.abs(surfaces[cell] - top) > STRAY * (top - bottom);
    surfaces[cell + layer] = bottom;
  }
  if (sloping) warn("tops and bottoms are the means of the corners, and cells join their neighbours by layer.");
  if (gaps) warn("gaps between layers are added to the cells beneath them.");
  return surfaces;
}

/** IDOMAIN, and K along each axis as MODFLOW accepts it. */
function cellsOf(
  model: Model,
  surfaces: Float64Array,
  factor: number,
  warn: (message: string) => void,
): { idomain: Int8Array; k: Float64Array[] } {
  const { grid, active, netToGross } = model;
  const layer = grid.cells[0] * grid.cells[1];
  const k = diagonalOf(model.permeability).map((values, axis) =>
    values.map((value, cell) => value * factor * (axis < 2 ? (netToGross?.[cell] ?? 1) : 1)),
  );
  const idomain = new Int8Array(cellCount(grid));
  let [impermeable, sealed] = [0, 0];
  for (let cell = 0; cell < idomain.length; cell++) {
    const largest = Math.max(k[0][cell], k[1][cell], k[2][cell]);
    if (kindOf(grid).isBridged(cell) || surfaces[cell] <= surfaces[cell + layer]) idomain[cell] = -1;
    else if (largest > 0) idomain[cell] = 1;
    else if (active?.[cell] !== 0) impermeable++;
    if (idomain[cell] !== 1 || k.every((values) => values[cell] > 0)) continue;
    for (const values of k) values[cell] ||= SEALED * largest;
    sealed++;
  }
  if (impermeable > 0) warn(`${impermeable} cells conduct nothing and are made inactive, as MODFLOW needs K above 0.`);
  if (sealed > 0) warn(`MODFLOW needs K above 0, so in ${sealed} cells a 0 is written as ${SEALED} of the largest K.`);
  return { idomain, k };
}

function warnOfDropped(model: Model, warn: (message: string) => void): void {
  const { grid, permeability } = model;
  if (isFullTensor(permeability)) {
    const share = (100 * largestOffDiagonal(permeability).share).toPrecision(3);
    warn(`off-diagonal terms, which reach ${share}% of the diagonal, are left out.`);
  }
  if (model.porosity) warn("the porosity is left out.");
  if (model.connections) warn("the edited connections are left out.");
  if (model.multipliers) warn("the transmissibility multipliers are left out.");
  if (model.netToGross) warn("K and K22 include the net-to-gross.");
  if (!model.unit) warn("the values have no unit, and are written as hydraulic conductivity as they stand.");
  if (!grid.zDown && grid.cells[2] > 1) warn("the first layer is written as the top one.");
  if (!isRectilinear(grid) && (cornerPointOf(grid).mapAxes || kindOf(grid).frame[0] !== 1)) {
    warn("the grid's position and rotation on the map are left out.");
  }
}

const companionOf = (name: string): string => name.slice(0, -3) + (/npf$/i.test(name) ? "dis" : "npf");

function write(model: Model, name: string): Written {
  const { grid, unit } = model;
  const [nx, ny, nz] = grid.cells;
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(`${name}: ${message}`);
  warnOfDropped(model, warn);

  // MODFLOW has one unit of length, for the grid and for K.
  const [ofK, time] = (unit?.split("/") ?? []) as [LengthUnit?, string?];
  const keywordOf = (length?: LengthUnit): string | undefined =>
    Object.entries(LENGTH_UNITS).find(([, own]) => own === length)?.[0];
  const given = grid.lengthUnit ?? ofK;
  const length = keywordOf(given) ? given : "m";
  const ratio = (from?: LengthUnit): number => (from && length ? UNITS.length[from] / UNITS.length[length] : 1);
  if (!grid.lengthUnit && ofK) warn(`the cell sizes have no unit, and are taken to be in ${ofK}.`);
  if (length !== given) warn(`lengths are converted from ${given} to ${length}.`);
  if (ofK && ofK !== length) warn(`K is converted from ${unit} to ${length}/${time}.`);
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value * ratio(given));

  const surfaces = scaled(surfacesOf(grid, warn));
  const { idomain, k } = cellsOf(model, surfaces, ratio(ofK), warn);
  const [east, north] = scaled(Float64Array.of(grid.origin[0], 0 - (grid.origin[1] + extent(grid)[1])));
  const dis = new Output();
  dis.line(`BEGIN OPTIONS\n  LENGTH_UNITS ${keywordOf(length)}\n  XORIGIN ${east}\n  YORIGIN ${north}\nEND OPTIONS\n`);
  dis.line(`BEGIN DIMENSIONS\n  NLAY ${nz}\n  NROW ${ny}\n  NCOL ${nx}\nEND DIMENSIONS\n\nBEGIN GRIDDATA`);
  writeArray(dis, "DELR", scaled(grid.spacing[0]), nx);
  writeArray(dis, "DELC", scaled(grid.spacing[1]), ny);
  writeArray(dis, "TOP", surfaces.subarray(0, nx * ny), nx);
  writeArray(dis, "BOTM", surfaces.subarray(nx * ny), nx, nz);
  if (idomain.some((flag) => flag !== 1)) writeArray(dis, "IDOMAIN", idomain, nx, nz);
  dis.line("END GRIDDATA");

  const npf = new Output();
  if (time) npf.line(`${UNIT_COMMENT}${length}/${time}`);
  npf.line("# Every cell is confined. Set ICELLTYPE to 1 where there is a water table.");
  npf.line("BEGIN OPTIONS\nEND OPTIONS\n\nBEGIN GRIDDATA\n  ICELLTYPE\n    CONSTANT 0");
  for (const [axis, array] of ["K", "K22", "K33"].entries()) writeArray(npf, array, k[axis], nx, nz);
  npf.line("END GRIDDATA");

  const [own, other] = /npf$/i.test(name) ? [npf, dis] : [dis, npf];
  return { bytes: own.bytes(), warnings, companions: [{ name: companionOf(name), bytes: other.bytes() }] };
}

export const modflowWriter: Writer = { check, companions: (name) => [companionOf(name)], write };
