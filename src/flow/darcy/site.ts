// Lays the values, selections and points of a problem on a model's cells.

import { type BoundaryFace, forEachFace } from "../../mesh/boundary.ts";
import { bulkRock } from "../../mesh/bulk.ts";
import { isRectilinear } from "../../mesh/kinds.ts";
import { cellCentre, cellVolumes } from "../../mesh/volumes.ts";
import { joinedCells } from "../../model/connection-edits.ts";
import {
  AXES,
  AXIS_NAMES,
  type Axis,
  cellCount,
  describeCell,
  edges,
  perAxis,
  position,
  type Triple,
} from "../../model/grid.ts";
import { type Model, scaleEdits } from "../../model/model.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { columnAt, fromLogarithmic, type Rings, ringCentre, ringVolumes, stretchOf } from "../../model/rings.ts";
import { axisOf, isHigh, type Side } from "../../model/sides.ts";
import { replacedSizes, ringsOf, unrolled } from "../problem/cylinder.ts";
import type { CellValue, FlowProblem, Selection, Value } from "../problem/problem.ts";
import { cellsHolding } from "./footprints.ts";
import { lengthFactor, type Scales, scalesOf } from "./scales.ts";

export const INDEX_NAMES = ["i", "j", "k"] as const;
/** Positions are sums of widths, so a range or a point may miss one by this share of the grid's length. */
const SLACK = 1e-12;

/** A number as a message shows it. */
export function rounded(value: number): number {
  return Number(value.toPrecision(6));
}

/** Throws a ProblemError if a formula gives no finite number. */
export function evaluate(value: Value, point: Triple<number>, time: number, path: Path): number {
  if (typeof value === "number") return value;
  const result = value(point[0], point[1], point[2], time);
  if (Number.isFinite(result)) return result;
  const [x, y, z, t] = [...point, time].map(rounded);
  throw new ProblemError(path, `The formula gives ${result} at x = ${x}, y = ${y}, z = ${z}, t = ${t}, not a number.`);
}

/**
 * A model in a problem's units. Positions are measured from the grid's low corner, or from a cylinder's axis. For a
 * cylinder `model` and `scales.grid` are the logarithmic box, while volumes, centres and faces are the true ones.
 */
export class Site {
  readonly model: Model;
  readonly scales: Scales;
  readonly rings?: Rings;
  readonly volumes: Float64Array;
  /** The share of each cell that holds fluid, with net-to-gross and given pore volumes. It may pass 1. */
  readonly porosity?: Float64Array;
  /** It is folded into `model` already. */
  readonly netToGross?: Float64Array;
  /** The active cells that are permeable along some axis or have an added transmissibility, in ascending order. */
  readonly conducting: Int32Array;
  private readonly edges: Triple<Float64Array>;
  private readonly joined?: Uint8Array;

  constructor(
    model: Model,
    problem: FlowProblem,
    readonly warn: (message: string) => void,
  ) {
    const scales = scalesOf(model, problem, warn);
    const edits = scaleEdits(model, lengthFactor(model.grid, scales.grid.lengthUnit));
    const rock = bulkRock({ ...model, ...edits, grid: scales.grid });
    this.rings = problem.cylinder && ringsOf(problem.cylinder, model.grid.cells);
    this.model = this.rings ? unrolled(rock, this.rings) : rock;
    const replaced = this.rings && replacedSizes(model);
    if (replaced) warn(replaced);
    this.netToGross = model.netToGross;
    const { grid } = this.model;
    this.scales = { ...scales, grid };
    this.volumes = this.rings ? ringVolumes(this.rings) : cellVolumes(grid);
    this.edges = perAxis((axis) => edges(grid, axis, 0));
    const { porosity, poreVolume, connections } = this.model;
    this.porosity = poreVolume?.map((volume, cell) => volume && volume / this.volumes[cell]) ?? porosity;
    this.joined = connections && joinedCells(connections, cellCount(grid));
    const cells = new Int32Array(cellCount(grid));
    let count = 0;
    for (let cell = 0; cell < cells.length; cell++) if (this.conducts(cell)) cells[count++] = cell;
    if (count === 0) throw new ProblemError([], "Every cell of the model is inactive or impermeable. Check the model.");
    this.conducting = cells.subarray(0, count);
  }

  conducts(cell: number): boolean {
    const { xx, yy, zz } = this.model.permeability;
    return xx[cell] > 0 || yy[cell] > 0 || zz[cell] > 0 || this.joined?.[cell] === 1;
  }

  isActive(cell: number): boolean {
    return this.model.active?.[cell] !== 0;
  }

  describe(cell: number): string {
    return describeCell(this.model.grid.cells, cell);
  }

  /** For a cell that does not conduct: "cell (i, j, k), which is inactive". */
  describeBarrier(cell: number): string {
    return `${this.describe(cell)}, which is ${this.isActive(cell) ? "impermeable" : "inactive"}`;
  }

  length(axis: Axis): number {
    return this.edges[axis][this.model.grid.cells[axis]];
  }

  /** The highest conducting cell of the column i + nx j. */
  highest(column: number): number | undefined {
    const { cells, zDown } = this.model.grid;
    for (let depth = 0; depth < cells[2]; depth++) {
      const cell = column + cells[0] * cells[1] * (zDown ? depth : cells[2] - 1 - depth);
      if (this.conducts(cell)) return cell;
    }
    return undefined;
  }

  /** The true place of a point of the model's grid. */
  place(point: Triple<number>): Triple<number> {
    return this.rings ? fromLogarithmic(this.rings, point) : point;
  }

  /** Visits the faces of a side, with their true areas and centres. */
  forEachFace(side: Side, visit: (face: BoundaryFace) => void): void {
    const { rings } = this;
    const { grid } = this.model;
    if (!rings) {
      forEachFace(grid, side, visit);
      return;
    }
    const { radii } = rings;
    const ratios = stretchOf(rings).map(
      (stretch, i) =>
        [radii[i + Number(isHigh(side))], (radii[i + 1] - radii[i]) / grid.spacing[0][i], stretch][axisOf(side)],
    );
    forEachFace(grid, side, (at) =>
      visit({ ...at, area: at.area * ratios[at.cell % ratios.length], centre: fromLogarithmic(rings, at.centre) }),
    );
  }

  centre(cell: number): Triple<number> {
    if (this.rings) return ringCentre(this.rings, cell);
    if (!isRectilinear(this.model.grid)) return cellCentre(this.model.grid, cell);
    const [i, j, k] = position(this.model.grid.cells, cell);
    const [x, y, z] = this.edges;
    return [(x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2, (z[k] + z[k + 1]) / 2];
  }

  /** The potential less the pressure at a cell's centre. */
  gravityTerm(cell: number): number {
    return this.scales.lift === 0 ? 0 : this.scales.lift * this.centre(cell)[2];
  }

  /** The index along an axis of the cell that holds a coordinate. An edge belongs to the cell after it. */
  private locate(axis: Axis, coordinate: number, path: Path): number {
    const length = this.length(axis);
    if (coordinate < 0 || coordinate > length * (1 + SLACK)) {
      throw new ProblemError(
        path,
        `${AXIS_NAMES[axis]} = ${coordinate} is outside the grid, which runs from 0 to ${rounded(length)}. ` +
          "Measure from the grid's low corner.",
      );
    }
    const next = this.edges[axis].findIndex((edge) => edge > coordinate + SLACK * length);
    return next < 0 ? this.model.grid.cells[axis] - 1 : next - 1;
  }

  /** The cells of (i, j) or (i, j, k), from 1. */
  cellsOfPlace(place: readonly number[], path: Path): number[] {
    const [nx, ny, nz] = this.model.grid.cells;
    const [i, j, k] = place;
    if (i > nx || j > ny || k > nz) {
      throw new ProblemError(
        path,
        `Cell (${place.join(", ")}) is outside the grid of ${nx}x${ny}x${nz}. Count from 1.`,
      );
    }
    const layers = place.length === 3 ? [k - 1] : Array.from({ length: nz }, (_, n) => n);
    return layers.map((layer) => i - 1 + nx * (j - 1 + ny * layer));
  }

  /** The cell at x, y, z, or the cells on the vertical through x, y, whether or not they conduct. */
  cellsAt(point: readonly number[], path: Path): number[] {
    const { grid } = this.model;
    if (!isRectilinear(grid)) {
      const found = cellsHolding(grid, point[0], point[1], point[2]);
      if (found.length > 0) return point.length === 2 ? found : [found.find((cell) => this.conducts(cell)) ?? found[0]];
      throw new ProblemError(path, `No cell holds (${point.join(", ")}). Measure from the grid's low corner.`);
    }
    const [nx, ny, nz] = grid.cells;
    const [x, y, z] = point;
    const column = this.rings ? columnAt(this.rings, x, y) : this.locate(0, x, path) + nx * this.locate(1, y, path);
    if (column === undefined) {
      throw new ProblemError(path, `No cell holds (${point.join(", ")}). Give x and y from the cylinder's axis.`);
    }
    const layers = point.length === 3 ? [this.locate(2, z, path)] : Array.from({ length: nz }, (_, n) => n);
    return layers.map((layer) => column + nx * ny * layer);
  }

  /** The conducting cell at a point, which may leave out the axes that have one cell. */
  cellAt(point: readonly number[], path: Path): number {
    const { cells } = this.model.grid;
    const missing = AXES.find((axis) => axis >= point.length && cells[axis] > 1);
    if (missing !== undefined) {
      throw new ProblemError(path, `Give ${AXIS_NAMES[missing]} too: the grid has ${cells[missing]} cells along it.`);
    }
    const [cell] = this.cellsAt(point.length > 1 ? point : [point[0], this.rings ? 0 : this.length(1) / 2], path);
    if (this.conducts(cell)) return cell;
    throw new ProblemError(path, `The point lies in ${this.describeBarrier(cell)}. Move it.`);
  }

  /** By how much a position may miss a range along this axis. */
  slack(axis: Axis): number {
    return SLACK * this.length(axis);
  }

  checkSelection({ x, y }: Selection, path: Path): void {
    if (!this.rings || !(x ?? y)) return;
    throw new ProblemError([...path, x ? "x" : "y"], "On a cylinder, select by i, j, k, z or where, as in r < 5.");
  }

  /** Whether a selection holds for a cell, or for the face of it that has this centre. */
  selects(selection: Selection, cell: number, centre: Triple<number>, path: Path): boolean {
    this.checkSelection(selection, path);
    const at = position(this.model.grid.cells, cell);
    for (const axis of AXES) {
      const [range, indices] = [selection[AXIS_NAMES[axis]], selection[INDEX_NAMES[axis]]];
      const slack = this.slack(axis);
      if (range && (centre[axis] < range[0] - slack || centre[axis] > range[1] + slack)) return false;
      if (indices && (at[axis] + 1 < indices[0] || at[axis] + 1 > indices[1])) return false;
    }
    return selection.where === undefined || evaluate(selection.where, centre, 0, [...path, "where"]) !== 0;
  }

  /** A value in every conducting cell, and 0 in the others. */
  sample(value: CellValue, time: number, path: Path): Float64Array {
    const values = new Float64Array(this.volumes.length);
    if (typeof value === "object" && value.length !== values.length) {
      const grid = this.model.grid.cells.join("x");
      throw new ProblemError(path, `There are ${value.length} values, but a grid of ${grid} needs ${values.length}.`);
    }
    for (const cell of this.conducting) {
      if (typeof value === "number") values[cell] = value;
      else if (typeof value === "function") values[cell] = evaluate(value, this.centre(cell), time, path);
      else if (Number.isFinite(value[cell])) values[cell] = value[cell];
      else throw new ProblemError(path, `The value in ${this.describe(cell)} is ${value[cell]}. Give a number.`);
    }
    return values;
  }
}
