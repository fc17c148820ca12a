// The simulator's connections, from TRANX, TRANY, TRANZ and the list of non-neighbour connections.
import { InputError } from "../../model/errors.ts";
import { strides, type Triple } from "../../model/grid.ts";
import type { Field } from "../draft.ts";
import type { Egrid } from "./egrid.ts";
import type { Init } from "./init.ts";

export const TRAN = ["TRANX", "TRANY", "TRANZ"] as const;

/** Transmissibilities between active cells, in the file's unit. Each is taken once. */
export class Pairs {
  /** Each cell that vertical flow leaves past inactive cells, and the cell that it reaches. */
  readonly passes = new Map<number, number>();
  private readonly listed = new Map<number, number>();
  private readonly stride: Triple<number>;

  private constructor(
    private readonly egrid: Egrid,
    private readonly active: Uint8Array,
    private readonly along: readonly Float64Array[],
  ) {
    this.stride = strides(egrid.cells.value);
  }

  /** Nothing if the file has no transmissibilities. Throws an InputError if it has only some. */
  static of(egrid: Egrid, init: Init): Pairs | undefined {
    if (!TRAN.some((name) => init.arrays.find(name))) return undefined;
    const along = TRAN.map((name) => (init.amounts(init.arrays.need(name).name) as Field).values);
    const pairs = new Pairs(egrid, init.active, along);
    pairs.addList(init);
    pairs.findPasses();
    return pairs;
  }

  private keyOf(a: number, b: number): number {
    return Math.min(a, b) * this.active.length + Math.max(a, b);
  }

  /** A pair may be listed twice: once for its geometry, and once for what a deck's NNC adds. */
  private addList({ arrays }: Init): void {
    const holder = [this.egrid.arrays, arrays].find((candidate) => candidate.find("NNC1"));
    const announced = this.egrid.arrays.find("NNCHEAD")?.numbers()[0] ?? arrays.find("TRANNNC")?.count ?? 0;
    if ((holder?.need("NNC1").count ?? announced) === 0) return;
    const source = holder ?? this.egrid.arrays;
    const first = source.field(source.need("NNC1"));
    const count = first.values.length;
    const second = source.field(source.need("NNC2"), count, "NNC1");
    const { values, place } = arrays.field(arrays.need("TRANNNC"), count, `NNC1 in ${source.file}`);
    for (let n = 0; n < count; n++) {
      const a = this.cellIn(first, n);
      const b = this.cellIn(second, n);
      if (values[n] < 0)
        throw new InputError(`${place}: value ${n + 1} of TRANNNC is ${values[n]}, not at least 0. Check the run.`);
      if (a === b || !this.active[a] || !this.active[b]) continue;
      this.listed.set(this.keyOf(a, b), (this.listed.get(this.keyOf(a, b)) ?? 0) + values[n]);
    }
  }

  private cellIn({ values, place, label }: Field, n: number): number {
    if (Number.isInteger(values[n]) && values[n] >= 1 && values[n] <= this.active.length) return values[n] - 1;
    throw new InputError(
      `${place}: value ${n + 1} of ${label} is ${values[n]}, not a cell from 1 to ${this.active.length}. Check the file.`,
    );
  }

  /**
   * A connection across pinched cells may be listed, or be the TRANZ of the cell above, as in OPM Flow 2022.10. There
   * TRANZ includes a deck's NNC between the same cells, which is listed too. So two equal values are no pinch-out.
   */
  private findPasses(): void {
    const { active, listed } = this;
    const layer = this.stride[2];
    const tranz = this.along[2];
    for (let above = 0; above + layer < active.length; above++) {
      if (!active[above] || active[above + layer]) continue;
      let below = above + layer;
      while (below < active.length && !active[below]) below += layer;
      if (below >= active.length) continue;
      const key = this.keyOf(above, below);
      const own = listed.get(key) ?? 0;
      if (Math.abs(tranz[above] - own) > 1e-6 * own) this.passes.set(above, below);
      if (tranz[above] > own) listed.set(key, tranz[above]);
    }
  }

  /** The transmissibility of two cells, which is then no longer among the `rest`. */
  take(a: number, b: number): number {
    const key = this.keyOf(a, b);
    let sum = this.listed.get(key) ?? 0;
    if (sum > 0) this.listed.delete(key);
    const low = Math.min(a, b);
    for (let axis = 0; axis < 3; axis++) {
      if (Math.abs(a - b) !== this.stride[axis]) continue;
      sum += this.along[axis][low];
      this.along[axis][low] = 0;
    }
    return sum;
  }

  /**
   * Takes all that are left. OPM Flow files a connection under TRANX or TRANY by the difference of its cells' numbers
   * alone, so a value at the end of a row leads to the start of the next.
   */
  *rest(): Generator<[first: number, second: number, transmissibility: number]> {
    const { active } = this;
    for (const [axis, values] of this.along.entries()) {
      for (let cell = 0, next = this.stride[axis]; next < active.length; cell++, next++) {
        if (values[cell] > 0 && active[cell] && active[next]) yield [cell, next, this.take(cell, next)];
      }
    }
    for (const [key, value] of this.listed)
      if (value > 0) yield [Math.floor(key / active.length), key % active.length, value];
  }
}
