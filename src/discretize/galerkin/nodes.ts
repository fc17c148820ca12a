import { forEachFace } from "../../mesh/boundary.ts";
import { hasBarriers } from "../../mesh/regions.ts";
import {
  AXES,
  cellCount,
  edges,
  type Grid,
  perAxis,
  position,
  product,
  strides,
  type Triple,
} from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";
import { axisOf, isHigh, type Side } from "../../model/sides.ts";
import { type Master, periodsOf } from "../constrained.ts";
import { Octants } from "../octants.ts";

/** One corner of a boundary face that conducts. */
export interface FaceCorner {
  readonly face: number;
  /** Which of the face's corners it is; the lower of the other axes runs fastest. */
  readonly part: number;
  readonly slot: number;
  readonly point: Triple<number>;
  /** Its share of the face's area. */
  readonly share: number;
}

/** Which node each corner of each cell has. */
export interface NodeLayout {
  readonly grid: Grid;
  readonly corners: number;
  /** The box of the grid's own nodes, which come first. */
  readonly shape: Triple<number>;
  readonly count: number;
  readonly ghosts: ReadonlyMap<number, Master>;
  /** Visits each cell that conducts with its nodes, in an array that is reused. */
  forEachCell(visit: (cell: number, slots: Int32Array) => void): void;
  slotOf(cell: number, corner: number): number;
  forEachFaceCorner(side: Side, visit: (corner: FaceCorner) => void): void;
}

/**
 * The nodes of the elements. Cells that meet at a node without a conducting face between them get a node each, after
 * the grid's own, so that nothing leaks through a corner or an edge.
 */
export class Nodes implements NodeLayout {
  readonly grid: Grid;
  readonly corners: number;
  readonly shape: Triple<number>;
  readonly ghosts = new Map<number, Master>();
  /** Each cell's nodes, if any node had to be split. */
  table?: Int32Array;
  count: number;
  /** From a cell's first node to each of its corners. */
  private readonly steps: number[];
  private readonly octants: Octants;

  constructor(
    readonly model: Model,
    readonly periodic: Triple<boolean>,
    readonly axes: 2 | 3,
  ) {
    this.grid = model.grid;
    this.corners = 2 ** axes;
    this.shape = perAxis((axis) => (axis < axes ? model.grid.cells[axis] + 1 : 1));
    this.count = product(this.shape);
    const stride = strides(this.shape);
    this.steps = Array.from(
      { length: this.corners },
      (_, c) => (c & 1) + (c & 2 ? stride[1] : 0) + (c & 4 ? stride[2] : 0),
    );
    this.octants = new Octants(model, periodic, axes);
    if (periodic.includes(true)) this.tiePeriodicSides();
    if (hasBarriers(model)) this.splitPinchedNodes();
  }

  forEachCell(visit: (cell: number, slots: Int32Array, i: number, j: number, k: number) => void): void {
    const [nx, ny, nz] = this.model.grid.cells;
    const { corners, table, steps, octants } = this;
    const slots = new Int32Array(corners);
    for (let k = 0, cell = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        const first = (nx + 1) * (j + (ny + 1) * k);
        for (let i = 0; i < nx; i++, cell++) {
          if (!octants.conducts(cell)) continue;
          for (let c = 0; c < corners; c++) slots[c] = table ? table[corners * cell + c] : first + i + steps[c];
          visit(cell, slots, i, j, k);
        }
      }
    }
  }

  slotOf(cell: number, corner: number): number {
    if (this.table) return this.table[this.corners * cell + corner];
    const [nx, ny] = this.model.grid.cells;
    const row = Math.floor(cell / nx);
    return cell + row + (nx + 1) * Math.floor(row / ny) + this.steps[corner];
  }

  forEachFaceCorner(side: Side, visit: (corner: FaceCorner) => void): void {
    const { grid, permeability } = this.model;
    const axis = axisOf(side);
    const lines = perAxis((along) => edges(grid, along, 0));
    forEachFace(grid, side, ({ face, cell, centre }) => {
      if (diagonalOf(permeability)[axis][cell] === 0) return;
      const at = position(grid.cells, cell);
      for (let corner = 0, part = 0; corner < this.corners; corner++) {
        if (Boolean(corner & (1 << axis)) !== isHigh(side)) continue;
        const point = perAxis((along) =>
          along < this.axes ? lines[along][at[along] + ((corner >> along) & 1)] : centre[along],
        );
        visit({ face, part: part++, slot: this.slotOf(cell, corner), point, share: 2 / this.corners });
      }
    });
  }

  private tiePeriodicSides(): void {
    const { shape, periodic } = this;
    const stride = strides(shape);
    const period = perAxis((axis) => (shape[axis] - 1) * stride[axis]);
    for (let k = 0, slot = 0; k < shape[2]; k++) {
      for (let j = 0; j < shape[1]; j++) {
        const rowShift = (periodic[1] && j === shape[1] - 1 ? 2 : 0) | (periodic[2] && k === shape[2] - 1 ? 4 : 0);
        for (let i = 0; i < shape[0]; i++, slot++) {
          const shift = rowShift | (periodic[0] && i === shape[0] - 1 ? 1 : 0);
          if (shift)
            this.ghosts.set(slot, {
              slot: AXES.reduce<number>((at, axis) => (shift & (1 << axis) ? at - period[axis] : at), slot),
              periods: periodsOf(shift),
            });
        }
      }
    }
  }

  private splitPinchedNodes(): void {
    const { octants, corners } = this;
    octants.forEachNode((node, groups) => {
      if ((groups & (groups - 1)) === 0) return;
      this.table ??= new Int32Array(corners * cellCount(this.model.grid)).map((_, n) =>
        this.slotOf(Math.floor(n / corners), n % corners),
      );
      const masters = new Map<number, number>();
      for (let octant = 0; octant < corners; octant++) {
        const group = octants.group[octant];
        if (octants.cell[octant] < 0 || 1 << group === (groups & -groups)) continue;
        const master = masters.get(group) ?? this.count++;
        masters.set(group, master);
        const shift = octant & ((node[0] === 0 ? 1 : 0) | (node[1] === 0 ? 2 : 0) | (node[2] === 0 ? 4 : 0));
        const slot = shift ? this.count++ : master;
        if (shift) this.ghosts.set(slot, { slot: master, periods: periodsOf(shift) });
        this.table[corners * octants.cell[octant] + octant] = slot;
      }
    });
  }
}
