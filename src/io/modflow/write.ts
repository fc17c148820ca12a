// A model as a pair of DIS and NPF files.
import { mirrorArray } from "../../mesh/flip.ts";
import { isRectilinear, kindOf } from "../../mesh/kinds.ts";
import { hasRowsAndColumns, reverseAxis } from "../../mesh/orient.ts";
import { cornerPointOf, zcornIndex } from "../../mesh/pillars.ts";
import { angleOf, cornerPlacement, farRowCorner, isMirrored, isPlaced, shortestNear } from "../../mesh/placement.ts";
import { InputError } from "../../model/errors.ts";
import { AXES, type Axis, cellCount, edges, extent, type Grid, position } from "../../model/grid.ts";
import { diagonalOf, isFullTensor, largestOffDiagonal, type Model } from "../../model/model.ts";
import { isConductivity, type LengthUnit, UNITS } from "../../model/units.ts";
import type { Writer, Written } from "../format.ts";
import { Output } from "../grdecl/output.ts";
import { isGzipName } from "../gzip.ts";
import { LENGTH_UNITS } from "./discretization.ts";
import { UNIT_COMMENT } from "./read.ts";

const VALUES_PER_LINE = 5;
/** Stands for a conductivity of 0 along one axis, which MODFLOW refuses: this share of the cell's largest. */
const SEALED = 1e-20;
/** Layers may part by this share of a cell and still be taken to touch. */
const STRAY = 1e-4;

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

function writeArray(
  output: Output,
  name: string,
  values: Float64Array | Int8Array,
  width: number,
  layers?: number,
): void {
  output.line(layers ? `  ${name} LAYERED` : `  ${name}`);
  const length = values.length / (layers ?? 1);
  for (let start = 0; start < values.length; start += length) {
    const part = values.subarray(start, start + length);
    if (part.every((value) => value === part[0])) {
      output.line(`    CONSTANT ${part[0]}`);
      continue;
    }
    output.line("    INTERNAL FACTOR 1");
    for (let row = 0; row < length; row += width) {
      for (let n = row; n < row + width; n += VALUES_PER_LINE) {
        output.line(`      ${part.subarray(n, Math.min(n + VALUES_PER_LINE, row + width)).join(" ")}`);
      }
    }
  }
}

/** TOP and then BOTM, from the mean depths of the corners. */
function surfacesOf(grid: Grid, warn: (message: string) => void): Float64Array {
  const layer = grid.cells[0] * grid.cells[1];
  const surfaces = new Float64Array(cellCount(grid) + layer);
  if (isRectilinear(grid)) {
    const levels = edges(grid, 2);
    const roundOff = 2 * Number.EPSILON * (Math.abs(levels[0]) + extent(grid)[2]);
    for (const [k, depth] of levels.entries())
      surfaces.fill(shortestNear(-depth, roundOff), k * layer, (k + 1) * layer);
    return surfaces;
  }
  const { zcorn } = cornerPointOf(grid);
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
  const kind = kindOf(grid);
  let [impermeable, sealed] = [0, 0];
  for (let cell = 0; cell < idomain.length; cell++) {
    const largest = Math.max(k[0][cell], k[1][cell], k[2][cell]);
    if (kind.isBridged(cell) || surfaces[cell] <= surfaces[cell + layer]) idomain[cell] = -1;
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
  const { permeability } = model;
  if (isFullTensor(permeability)) {
    const share = (100 * largestOffDiagonal(permeability).share).toPrecision(3);
    warn(`off-diagonal terms, which reach ${share}% of the diagonal, are left out.`);
  }
  if (model.porosity) warn("the porosity is left out.");
  if (model.poreVolume) warn("the edited pore volumes are left out.");
  if (model.connections) warn("the edited connections are left out.");
  if (model.multipliers) warn("the transmissibility multipliers are left out.");
  if (model.properties) warn(`these arrays are left out: ${Object.keys(model.properties).join(", ")}.`);
  if (model.netToGross) warn("K and K22 include the net-to-gross.");
  if (!model.unit) warn("the values have no unit, and are written as hydraulic conductivity as they stand.");
}

/** Rows start from the north and layers from the top. A bare array keeps its order. */
function reverses(grid: Grid): Axis[] {
  const placed = isPlaced(grid);
  const reversed = [
    false,
    placed && !isMirrored(cornerPlacement(grid)),
    grid.zDown === undefined ? placed : !grid.zDown,
  ];
  return AXES.filter((axis) => reversed[axis]);
}

/** The model with its top layer first. The z of a grid on the map is an elevation. */
function fromTop(model: Model, warn: (message: string) => void): Model {
  const { zDown, cells, origin } = model.grid;
  if (zDown) return model;
  if (!reverses(model.grid).includes(2)) {
    if (cells[2] > 1) warn("the first layer is written as the top one. If z points up, give --z-axis up.");
    return model;
  }
  if (zDown === undefined && (cells[2] > 1 || origin[2] !== 0))
    warn("z is taken to be an elevation. If it is depth, give --z-axis down.");
  return reverseAxis(model, 2);
}

/** XORIGIN and YORIGIN, ANGROT, and whether the model's last row is MODFLOW's first. */
function placeOf(
  grid: Grid,
  warn: (message: string) => void,
): { corner: readonly number[]; angle: number; reversed: boolean } {
  if (!isPlaced(grid)) {
    if (grid.cells[1] > 1) warn("the first row is written as the north one. If y runs north, give --y-axis north.");
    return { corner: grid.origin.slice(0, 2), angle: 0, reversed: false };
  }
  const placement = cornerPlacement(grid);
  const reversed = reverses(grid).includes(1);
  return { corner: reversed ? placement.origin : farRowCorner(grid), angle: angleOf(placement), reversed };
}

const companionOf = (name: string): string => name.slice(0, -3) + (/npf$/i.test(name) ? "dis" : "npf");

function write(original: Model, name: string): Written {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(`${name}: ${message}`);
  const model = fromTop(original, warn);
  const { grid, unit } = model;
  const [nx, ny, nz] = grid.cells;
  warnOfDropped(model, warn);
  const { corner, angle, reversed } = placeOf(grid, warn);
  const rows = <T extends Float64Array | Int8Array>(values: T): T =>
    reversed ? mirrorArray(values, grid.cells, 1) : values;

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
  const [east, north] = scaled(Float64Array.from(corner));
  const dis = new Output();
  dis.line(`BEGIN OPTIONS\n  LENGTH_UNITS ${keywordOf(length)}\n  XORIGIN ${east}\n  YORIGIN ${north}`);
  dis.line(`${angle === 0 ? "" : `  ANGROT ${angle}\n`}END OPTIONS\n`);
  dis.line(`BEGIN DIMENSIONS\n  NLAY ${nz}\n  NROW ${ny}\n  NCOL ${nx}\nEND DIMENSIONS\n\nBEGIN GRIDDATA`);
  writeArray(dis, "DELR", scaled(grid.spacing[0]), nx);
  writeArray(dis, "DELC", scaled(reversed ? grid.spacing[1].toReversed() : grid.spacing[1]), ny);
  writeArray(dis, "TOP", rows(surfaces.subarray(0, nx * ny)), nx);
  writeArray(dis, "BOTM", rows(surfaces.subarray(nx * ny)), nx, nz);
  if (idomain.some((flag) => flag !== 1)) writeArray(dis, "IDOMAIN", rows(idomain), nx, nz);
  dis.line("END GRIDDATA");

  const npf = new Output();
  if (time) npf.line(`${UNIT_COMMENT}${length}/${time}`);
  npf.line("# Every cell is confined. Set ICELLTYPE to 1 where there is a water table.");
  npf.line("BEGIN OPTIONS\nEND OPTIONS\n\nBEGIN GRIDDATA\n  ICELLTYPE\n    CONSTANT 0");
  for (const [axis, array] of ["K", "K22", "K33"].entries()) writeArray(npf, array, rows(k[axis]), nx, nz);
  npf.line("END GRIDDATA");

  const [own, other] = /npf$/i.test(name) ? [npf, dis] : [dis, npf];
  return { bytes: own.bytes(), warnings, companions: [{ name: companionOf(name), bytes: other.bytes() }] };
}

export const modflowWriter: Writer = { check, reverses, companions: (name) => [companionOf(name)], write };
