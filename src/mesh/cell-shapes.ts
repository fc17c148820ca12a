// Sizes and places of corner-point cells, in the grid's frame and measured from its low corner.
import {
  type Axis,
  type CornerPoint,
  cellCount,
  type Grid,
  otherAxes,
  perAxis,
  strides,
  type Triple,
} from "../model/grid.ts";
import { axisOf, faceCount, isHigh, type Side } from "../model/sides.ts";
import { cellCorners } from "./pillars.ts";

/** Where each side's corners start among a cell's 24 values, in the turn that makes its area vector point outwards. */
const SIDE_CORNERS = Uint8Array.of(0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4, 2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6).map(
  (corner) => 3 * corner,
);

/** A cell thinner than this share of its width has collapsed. */
const COLLAPSED = 1e-9;

/** One cell at a time: `read` it, then ask. */
class CellShape {
  private readonly corners = new Float64Array(24);
  /** What `measure` last found: the side's outward area vector, and the step to the mean of its corners from the cell's. */
  readonly area = new Float64Array(3);
  readonly step = new Float64Array(3);
  readonly centre = new Float64Array(3);

  constructor(
    private readonly grid: Grid,
    private readonly geometry: CornerPoint,
  ) {}

  read(cell: number): this {
    const { corners, centre, geometry } = this;
    const { frame } = geometry;
    const { origin } = this.grid;
    cellCorners(this.grid.cells, geometry, cell, corners);
    centre[0] = centre[1] = centre[2] = 0;
    for (let n = 0; n < 24; n += 3) {
      const x = corners[n];
      const y = corners[n + 1];
      corners[n] = frame[0] * x + frame[1] * y - origin[0];
      corners[n + 1] = frame[2] * x + frame[3] * y - origin[1];
      corners[n + 2] -= origin[2];
      for (let part = 0; part < 3; part++) centre[part] += corners[n + part] / 8;
    }
    return this;
  }

  measure(side: Side): this {
    const { corners: p, area, step, centre } = this;
    const a = SIDE_CORNERS[4 * side];
    const b = SIDE_CORNERS[4 * side + 1];
    const c = SIDE_CORNERS[4 * side + 2];
    const d = SIDE_CORNERS[4 * side + 3];
    area[0] = ((p[c + 1] - p[a + 1]) * (p[d + 2] - p[b + 2]) - (p[c + 2] - p[a + 2]) * (p[d + 1] - p[b + 1])) / 2;
    area[1] = ((p[c + 2] - p[a + 2]) * (p[d] - p[b]) - (p[c] - p[a]) * (p[d + 2] - p[b + 2])) / 2;
    area[2] = ((p[c] - p[a]) * (p[d + 1] - p[b + 1]) - (p[c + 1] - p[a + 1]) * (p[d] - p[b])) / 2;
    for (let n = 0; n < 3; n++) step[n] = (p[a + n] + p[b + n] + p[c + n] + p[d + n]) / 4 - centre[n];
    return this;
  }

  /** Exact for a trilinear cell. 0 if it has collapsed. */
  volume(): number {
    let volume = 0;
    for (let side = 0; side < 6; side++) volume += dot(this.measure(side).area, this.step) / 3;
    const bottom = Math.sqrt(dot(this.area, this.area));
    return volume > COLLAPSED * bottom * Math.sqrt(bottom) ? volume : 0;
  }

  /** Writes a side's centroid, from the triangles between its edges and the mean of its corners. */
  centroid(side: Side, out: Float64Array, at: number): void {
    const { corners: p, centre } = this;
    const { step } = this.measure(side);
    const mx = centre[0] + step[0];
    const my = centre[1] + step[1];
    const mz = centre[2] + step[2];
    out[at] = out[at + 1] = out[at + 2] = 0;
    let total = 0;
    for (let edge = 0; edge < 4; edge++) {
      const a = SIDE_CORNERS[4 * side + edge];
      const b = SIDE_CORNERS[4 * side + ((edge + 1) & 3)];
      const nx = (p[a + 1] - my) * (p[b + 2] - mz) - (p[a + 2] - mz) * (p[b + 1] - my);
      const ny = (p[a + 2] - mz) * (p[b] - mx) - (p[a] - mx) * (p[b + 2] - mz);
      const nz = (p[a] - mx) * (p[b + 1] - my) - (p[a + 1] - my) * (p[b] - mx);
      const area = Math.sqrt(nx * nx + ny * ny + nz * nz);
      total += area;
      for (let n = 0; n < 3; n++) out[at + n] += (area * (p[a + n] + p[b + n] - 2 * (centre[n] + step[n]))) / 3;
    }
    for (let n = 0; n < 3; n++) out[at + n] = centre[n] + step[n] + (total && out[at + n] / total);
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The faces of one side of the grid, by their numbers on it. */
export interface SideShape {
  readonly cells: Int32Array;
  readonly areas: Float64Array;
  /** Three values a face. */
  readonly centres: Float64Array;
  readonly factors: Float64Array;
  /** The sum of their outward area vectors. */
  readonly total: Triple<number>;
}

/** The cells of a corner-point grid. Their volumes and the grid's sides are measured once. */
export class CellShapes {
  private readonly cell: CellShape;
  private knownVolumes?: Float64Array;
  private readonly sides: (SideShape | undefined)[] = [];

  constructor(
    private readonly grid: Grid,
    private readonly geometry: CornerPoint,
  ) {
    this.cell = new CellShape(grid, geometry);
  }

  /** 0 for a cell that has collapsed or is bridged. */
  get volumes(): Float64Array {
    if (this.knownVolumes) return this.knownVolumes;
    const { bridged } = this.geometry;
    const volumes = new Float64Array(cellCount(this.grid));
    for (let cell = 0; cell < volumes.length; cell++)
      if (!bridged?.[cell]) volumes[cell] = this.cell.read(cell).volume();
    this.knownVolumes = volumes;
    return volumes;
  }

  /** The mean of a cell's corners. */
  centre(cell: number): Triple<number> {
    const { centre } = this.cell.read(cell);
    return [centre[0], centre[1], centre[2]];
  }

  /** The distance between a cell's opposite sides. */
  width(cell: number, axis: Axis): number {
    const { step } = this.cell.read(cell).measure(2 * axis);
    return 2 * Math.sqrt(dot(step, step));
  }

  /** Writes the centroids of a cell's six sides, and then its centre. */
  centroids(cell: number, out: Float64Array): void {
    const shape = this.cell.read(cell);
    for (let side = 0; side < 6; side++) shape.centroid(side, out, 3 * side);
    out.set(shape.centre, 18);
  }

  side(side: Side): SideShape {
    this.sides[side] ??= this.measureSide(side);
    return this.sides[side];
  }

  private measureSide(side: Side): SideShape {
    const count = faceCount(this.grid, side);
    const cells = new Int32Array(count).map((_, face) => this.cellBehind(side, face));
    const [areas, centres, factors] = [count, 3 * count, count].map((length) => new Float64Array(length));
    const total = new Float64Array(3);
    const { area, step } = this.cell;
    for (let face = 0; face < count; face++) {
      this.cell.read(cells[face]).centroid(side, centres, 3 * face);
      if (this.volumes[cells[face]] === 0) continue;
      areas[face] = Math.sqrt(dot(area, area));
      factors[face] = Math.abs(dot(area, step)) / dot(step, step);
      for (let n = 0; n < 3; n++) total[n] += area[n];
    }
    return { cells, areas, centres, factors, total: perAxis((axis) => total[axis]) };
  }

  /** At the top and the bottom it is the first cell of the column that has a volume, if there is one. */
  private cellBehind(side: Side, face: number): number {
    const { cells } = this.grid;
    const axis = axisOf(side);
    const stride = strides(cells);
    const [a, b] = otherAxes(axis);
    const low = (face % cells[a]) * stride[a] + Math.floor(face / cells[a]) * stride[b];
    const end = low + (isHigh(side) ? (cells[axis] - 1) * stride[axis] : 0);
    const inwards = isHigh(side) ? -stride[axis] : stride[axis];
    for (let n = 0; axis === 2 && n < cells[2]; n++) if (this.volumes[end + n * inwards] > 0) return end + n * inwards;
    return end;
  }
}

const known = new WeakMap<CornerPoint, CellShapes>();

export function cellShapes(grid: Grid, geometry: CornerPoint): CellShapes {
  const shapes = known.get(geometry) ?? new CellShapes(grid, geometry);
  known.set(geometry, shapes);
  return shapes;
}

/** The same cells, joined by index whatever their depths. */
export function joinedByIndex(grid: Grid, geometry: CornerPoint): Grid {
  const cornerPoint = { ...geometry, logical: true };
  known.set(cornerPoint, cellShapes(grid, geometry));
  return { ...grid, cornerPoint };
}
