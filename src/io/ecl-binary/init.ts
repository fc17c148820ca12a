// What an INIT file holds: the rock, pore volumes and transmissibilities, as the simulator has them after all edits.
import { InputError } from "../../model/errors.ts";
import { describeCell, product } from "../../model/grid.ts";
import type { UnitSystem } from "../../model/units.ts";
import type { Draft, Field } from "../draft.ts";
import { type EclArray, holdsNumbers } from "./arrays.ts";
import type { Egrid } from "./egrid.ts";
import { NamedArrays } from "./named.ts";

/** Places in the heading, from 0. */
export const INTEHEAD = { units: 2, cells: 8, active: 11, phases: 14, date: 64, program: 94, length: 411 } as const;
/** In the order of their codes, from 1. */
export const SYSTEM_CODES: readonly UnitSystem[] = ["METRIC", "FIELD", "LAB", "PVT-M"];
/** What a simulator writes where a cell has no value of its own. */
export const NO_VALUE = -1e20;

/** Arrays that the model holds in another form, or that are no cell arrays whatever their length. */
const NO_PROPERTY = new RegExp(
  "^((INTE|LOGI|DOUB)HEAD|TABDIMS|TAB|CON|NNC[12]|.*NNC|ACTNUM|PORV|MINPVV|MULTPV|DEPTH|TOPS|D[XYZ]|" +
    "(TRAN|MULT)[XYZ]-?|PORO|NTG|PERM[XYZ]{1,2})$",
);

export function isPropertyName(name: string): boolean {
  return !NO_PROPERTY.test(name);
}

function withoutLocalGrids(arrays: readonly EclArray[]): EclArray[] {
  let local = false;
  return arrays.filter(({ name }) => {
    if (name.startsWith("LGR")) local = name !== "LGRSGONE";
    return !local;
  });
}

const countOf = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);

export class Init {
  readonly arrays: NamedArrays;
  readonly system: UnitSystem;
  readonly place: string;
  /** 1 or 0 for each cell. Most arrays have values for the active ones alone. */
  readonly active: Uint8Array;
  private readonly activeCount: number;

  /** Throws an InputError unless the two files are of one run. */
  constructor(
    list: readonly EclArray[],
    file: string,
    private readonly egrid: Egrid,
    private readonly draft: Draft,
  ) {
    this.arrays = new NamedArrays(file, withoutLocalGrids(list), draft);
    const { values, place } = this.arrays.heading("INTEHEAD", INTEHEAD.active + 1);
    this.place = place;
    this.system = SYSTEM_CODES[values[INTEHEAD.units] - 1];
    if (!this.system) {
      throw new InputError(
        `${place}: the unit system has the code ${values[INTEHEAD.units]}, not 1 to 4. Check the file.`,
      );
    }
    const cells = values.subarray(INTEHEAD.cells, INTEHEAD.cells + 3).join("x");
    if (cells !== egrid.cells.value.join("x")) throw this.mismatch(`${cells} cells`, egrid.cells.value.join("x"));
    this.activeCount = values[INTEHEAD.active];
    this.active = this.activeCells();
  }

  private mismatch(own: string, other: string): InputError {
    return new InputError(
      `${this.place}: the file has ${own}, but ${this.egrid.arrays.file} has ${other}. Use the files of one run.`,
    );
  }

  /** A grid that was exported before the run still has the cells that the simulator removed. PORV tells which. */
  private activeCells(): Uint8Array {
    const { actnum, cells } = this.egrid;
    const listed = new Uint8Array(product(cells.value)).map((_, cell) => Number(!actnum || actnum.values[cell] > 0));
    const porv = this.arrays.find("PORV");
    const pores = porv?.count === listed.length ? this.arrays.field(porv).values : undefined;
    const stray = pores?.findIndex((volume, cell) => volume > 0 && !listed[cell]) ?? -1;
    const filled = listed.map((flag, cell) => Number(flag === 1 && (pores?.[cell] ?? 1) > 0));
    if (countOf(listed) === this.activeCount) {
      // With equal counts, a pore volume outside and none inside show two different sets of cells.
      if (stray < 0 || countOf(filled) === this.activeCount) return listed;
      throw this.mismatch(`a pore volume in ${describeCell(cells.value, stray)}`, "that cell inactive");
    }
    if (countOf(filled) === this.activeCount) return filled;
    throw this.mismatch(`${this.activeCount} active cells`, String(countOf(listed)));
  }

  private spread(array: EclArray, elsewhere = 0): Field {
    const { active } = this;
    if (array.count === active.length) return this.arrays.field(array);
    const packed = this.arrays.field(array, this.activeCount, "a value in each active cell");
    const values = this.draft.allocate(active.length, array.place).fill(elsewhere);
    for (let cell = 0, next = 0; cell < active.length; cell++) if (active[cell]) values[cell] = packed.values[next++];
    return { ...packed, values };
  }

  /** A fresh copy of a cell array, on all cells. Those that the file leaves out get `elsewhere`. */
  cellField(name: string, elsewhere = 0): Field | undefined {
    const array = this.arrays.find(name);
    return array && this.spread(array, elsewhere);
  }

  /** Likewise. Throws an InputError if it is negative in an active cell. */
  amounts(name: string): Field | undefined {
    const field = this.cellField(name);
    const bad = field?.values.findIndex((value, cell) => value < 0 && this.active[cell] === 1) ?? -1;
    if (!field || bad < 0) return field;
    const cell = describeCell(this.egrid.cells.value, bad);
    throw new InputError(`${field.place}: ${name} is ${field.values[bad]} in ${cell}, not at least 0. Check the run.`);
  }

  /** The further cell arrays, but for those that have a value in no cell. They are 0 in inactive cells. */
  properties(): Map<string, Field> {
    const found = new Map<string, Field>();
    for (const array of this.arrays.list) {
      const { name, type, count } = array;
      const onCells = count === this.activeCount || count === this.active.length;
      if (!onCells || !holdsNumbers(type) || !isPropertyName(name) || found.has(name)) continue;
      const field = this.spread(array);
      if (field.values.some((value, cell) => this.active[cell] === 1 && value > NO_VALUE / 2)) found.set(name, field);
    }
    return found;
  }
}
