// The cells of a MODFLOW model: their sizes, their heads, and which are wet.
import { describeNode, type Simulation } from "../../io/modflow/records.ts";
import type { Connections } from "../../mesh/connections.ts";
import { InputError } from "../../model/errors.ts";
import { FREE } from "../balance/balance.ts";
import { cellBelow, structuredConnections } from "./faces/structured.ts";

/** What a cell is at present, if it is not FREE. A dry cell stays dry. */
export const INACTIVE = 0;
export const FIXED = 2;
export const DRY = 3;

/** The least share of its saturated thickness that a cell keeps in one iteration, so that no overshoot dries it. */
const KEPT = 0.25;
/** A cell with less than this share saturated, whose head would fall below its bottom, is dry. */
const NEARLY_DRY = 1e-3;

export class Aquifer {
  readonly faces: Connections;
  readonly top: Float64Array;
  readonly bottom: Float64Array;
  readonly head: Float64Array;
  readonly status: Uint8Array;
  /** 1 where the saturated thickness follows the head. */
  readonly convertible: Uint8Array;
  /** The thickness that conducts where a cell is not convertible. */
  readonly confined: Float64Array;

  constructor(readonly simulation: Simulation) {
    const { dis, npf, start } = simulation;
    const { cells, surfaces, idomain } = dis;
    this.faces = structuredConnections(dis);
    this.top = surfaces.subarray(0, idomain.length);
    this.bottom = surfaces.subarray(cells[0] * cells[1]);
    this.head = start.map((head, cell) => (idomain[cell] > 0 ? head : 0));
    this.status = new Uint8Array(idomain.length).map((_, cell) => (idomain[cell] > 0 ? FREE : INACTIVE));
    this.convertible = this.status.map((_, cell) => {
      const type = npf.cellType[cell];
      return type > 0 || (type < 0 && !npf.thickStart) ? 1 : 0;
    });
    this.confined = this.top.map((top, cell) => {
      if (!(npf.thickStart && npf.cellType[cell] < 0 && idomain[cell] > 0)) return top - this.bottom[cell];
      if (start[cell] > this.bottom[cell]) return Math.min(top, start[cell]) - this.bottom[cell];
      throw new InputError(`${npf.place}: THICKSTRT needs STRT above the bottom of ${this.describe(cell)}. Raise it.`);
    });
  }

  describe(cell: number): string {
    return describeNode(this.simulation.dis.cells, cell);
  }

  isWet(cell: number): boolean {
    return this.status[cell] === FREE || this.status[cell] === FIXED;
  }

  /** The active cell that this one rests on, or -1. */
  below(cell: number): number {
    return cellBelow(this.simulation.dis, cell);
  }

  /** Along the rows for axis 0, and along the columns for axis 1. */
  width(cell: number, axis: number): number {
    const { delr, delc } = this.simulation.dis;
    return axis === 0 ? delr[cell % delr.length] : delc[Math.floor(cell / delr.length) % delc.length];
  }

  /** In plan. */
  area(cell: number): number {
    return this.width(cell, 0) * this.width(cell, 1);
  }

  /** The thickness that conducts at a head. */
  saturated(cell: number, head: number): number {
    return this.convertible[cell] ? Math.min(head, this.top[cell]) - this.bottom[cell] : this.confined[cell];
  }

  /** Adds a change to the heads, but lowers a water table only in steps. */
  move(head: Float64Array, change: Float64Array): void {
    const { status, convertible, top, bottom } = this;
    for (let cell = 0; cell < head.length; cell++) {
      if (status[cell] !== FREE) continue;
      const target = head[cell] + change[cell];
      if (!convertible[cell]) {
        head[cell] = target;
        continue;
      }
      const saturated = this.saturated(cell, head[cell]);
      const thin = saturated < NEARLY_DRY * (top[cell] - bottom[cell]);
      head[cell] = thin && target <= bottom[cell] ? target : Math.max(target, bottom[cell] + KEPT * saturated);
    }
  }

  /** Dries the convertible cells whose heads have reached their bottoms. Returns whether there were any. */
  dryOut(head: Float64Array): boolean {
    const { status, convertible, bottom } = this;
    let dried = false;
    for (let cell = 0; cell < head.length; cell++) {
      if (status[cell] !== FREE || !convertible[cell] || head[cell] > bottom[cell]) continue;
      status[cell] = DRY;
      dried = true;
    }
    return dried;
  }
}
