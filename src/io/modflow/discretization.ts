// The three kinds of grid: DIS, DISV and DISU. The words in DIMENSIONS tell them apart.
import { InputError } from "../../model/errors.ts";
import { checkCells, product, type Triple } from "../../model/grid.ts";
import type { LengthUnit } from "../../model/units.ts";
import { at } from "../draft.ts";
import { quote } from "../text.ts";
import { readArray } from "./arrays.ts";
import type { Input, Line } from "./input.ts";
import { PlanReader } from "./plan.ts";
import { type Discretization, describeNode, type UnstructuredGrid } from "./records.ts";

export const LENGTH_UNITS = { UNKNOWN: undefined, FEET: "ft", METERS: "m", CENTIMETERS: "cm" } as const;
const DIMENSIONS = ["NLAY", "NROW", "NCOL", "NCPL", "NVERT", "NODES", "NJA"];

/** To MODFLOW the unit is only a label, so it runs with any word. */
function lengthUnitOf(input: Input, line: Line): LengthUnit | undefined {
  const word = line.key(1);
  if (Object.hasOwn(LENGTH_UNITS, word)) return line.choice(1, "LENGTH_UNITS", LENGTH_UNITS);
  if (word !== "UNDEFINED") {
    input.source.draft.warn(
      `${line.place}: LENGTH_UNITS ${quote(word)} is not FEET, METERS or CENTIMETERS, so lengths have no unit.`,
    );
  }
  return undefined;
}

function checkThickness(dis: Discretization): void {
  const { place, top, bottom, idomain } = dis;
  if (!idomain.some((flag) => flag > 0)) throw new InputError(`${place}: IDOMAIN leaves no cell active. Check it.`);
  for (let cell = 0; cell < idomain.length; cell++) {
    if (idomain[cell] <= 0 || (top[cell] > bottom[cell] && top[cell] - bottom[cell] < Infinity)) continue;
    throw new InputError(
      `${place}: the cell in ${describeNode(dis, cell)} has its top at ${top[cell]} and its bottom at ${bottom[cell]}. ` +
        "Give it a thickness, or an IDOMAIN of 0 or -1.",
    );
  }
}

/** Each cell must list itself first, and each of its neighbours must list it in turn. */
function checkConnections({ place, starts, ja, ihc, cl12, hwva, area, idomain }: UnstructuredGrid): void {
  for (let cell = 0; cell < area.length; cell++) {
    const refuse = (why: string): InputError => new InputError(`${place}: node ${cell + 1} ${why}`);
    if (ja[starts[cell]] !== cell) throw refuse("is not first in its own part of JA. Check IAC and JA.");
    if (idomain[cell] > 0 && !(area[cell] > 0)) throw refuse(`has an AREA of ${area[cell]}. Give one above 0.`);
    for (let entry = starts[cell] + 1; entry < starts[cell + 1]; entry++) {
      const other = ja[entry];
      if (!(other in area) || !ja.subarray(starts[other] + 1, starts[other + 1]).includes(cell)) {
        throw refuse(`lists node ${other + 1} in JA, which does not list it in turn. Check IAC and JA.`);
      }
      if (!(idomain[cell] > 0 && idomain[other] > 0)) continue;
      if (![0, 1, 2].includes(ihc[entry])) throw refuse(`has an IHC of ${ihc[entry]}. Give 0, 1 or 2.`);
      if (hwva[entry] >= 0 && (cl12[entry] > 0 || ihc[entry] === 0)) continue;
      throw refuse(`meets node ${other + 1} with CL12 ${cl12[entry]} and HWVA ${hwva[entry]}. Give values above 0.`);
    }
  }
}

class GridReader {
  readonly numbers: Record<string, number | undefined> = {};
  readonly arrays: Record<string, Float64Array | undefined> = {};
  lengthUnit?: LengthUnit;
  private planReader?: PlanReader;

  constructor(private readonly input: Input) {}

  get kind(): Discretization["kind"] {
    if ("NODES" in this.numbers) return "DISU";
    return "NCPL" in this.numbers ? "DISV" : "DIS";
  }

  get cells(): Triple<number> {
    const names = { DIS: ["NCOL", "NROW", "NLAY"], DISV: ["NCPL", "", "NLAY"], DISU: ["NODES", "", ""] }[this.kind];
    const counts = names.map((name) => (name ? this.count(name) : 1));
    return at(this.input.name, () => checkCells(counts));
  }

  get plan(): PlanReader {
    this.planReader ??= new PlanReader(this.input, this.count("NVERT"), this.cells[0]);
    return this.planReader;
  }

  private count(name: string): number {
    return this.input.required(this.numbers[name], name);
  }

  private array(name: string): Float64Array {
    return this.input.required(this.arrays[name], name);
  }

  private allocate(length: number): Float64Array {
    return this.input.source.draft.allocate(length, this.input.name);
  }

  readArray(line: Line, from: Input, block: "cells" | "connections"): void {
    const { cells } = this;
    const [nx, ny] = cells;
    const all = product(cells);
    const lengths = (): Record<string, number> => {
      if (block === "connections") {
        const entries = this.count("NJA");
        return { IAC: all, JA: entries, IHC: entries, CL12: entries, HWVA: entries, ANGLDEGX: entries };
      }
      if (this.kind === "DISU") return { TOP: all, BOT: all, AREA: all, IDOMAIN: all };
      return { ...(this.kind === "DIS" && { DELR: nx, DELC: ny }), TOP: nx * ny, BOTM: all, IDOMAIN: all };
    };
    const values = this.allocate(line.choice(0, "the array", lengths()));
    const inRows = block === "cells" && !line.key().startsWith("DEL");
    this.arrays[line.key()] = readArray(from, line, values, inRows ? { cells } : undefined);
  }

  finish(): Discretization {
    const { input, numbers, cells, kind, lengthUnit } = this;
    const idomain = this.arrays.IDOMAIN ?? this.allocate(product(cells)).fill(1);
    const origin = [numbers.XORIGIN ?? 0, numbers.YORIGIN ?? 0] as const;
    const common = { place: input.name, cells, idomain, lengthUnit, origin, rotation: numbers.ANGROT ?? 0 };
    if (kind === "DISU") {
      const [top, bottom, area, counts, ja, ihc, cl12, hwva] = "TOP BOT AREA IAC JA IHC CL12 HWVA"
        .split(" ")
        .map((name) => this.array(name));
      const starts = new Int32Array(counts.length + 1);
      for (const [cell, count] of counts.entries()) starts[cell + 1] = starts[cell] + count;
      if (starts[counts.length] !== ja.length || counts.some((count) => count < 1)) {
        throw new InputError(`${input.name}: IAC must hold counts of at least 1 that add up to NJA. Check it.`);
      }
      const links = {
        starts,
        ja: ja.map((node) => Math.abs(node) - 1),
        ihc,
        cl12,
        hwva,
        angldegx: this.arrays.ANGLDEGX,
      };
      const grid = { ...common, kind, top, bottom, area, ...links, plan: this.planReader?.finish() };
      checkConnections(grid);
      return grid;
    }
    const [first, lower] = [this.array("TOP"), this.array("BOTM")];
    const surfaces = this.allocate(first.length + lower.length);
    surfaces.set(first);
    surfaces.set(lower, first.length);
    const layered = { ...common, top: surfaces.subarray(0, lower.length), bottom: surfaces.subarray(first.length) };
    if (kind === "DISV") return { ...layered, kind, plan: this.plan.finish() };
    const [delr, delc] = [this.array("DELR"), this.array("DELC")];
    const width = [...delr, ...delc].find((value) => !(value > 0 && value < Infinity));
    if (width !== undefined) throw new InputError(`${input.name}: DELR and DELC must be above 0, not ${width}.`);
    return { ...layered, kind, delr, delc, surfaces };
  }
}

export function readDiscretization(input: Input): Discretization {
  const reader = new GridReader(input);
  const { numbers } = reader;
  input.readBlocks({
    OPTIONS(line) {
      if (line.key() === "LENGTH_UNITS") reader.lengthUnit = lengthUnitOf(input, line);
      else if (/^([XY]ORIGIN|ANGROT)$/.test(line.key())) numbers[line.key()] = line.lastNumber(1, line.key());
      else if (line.key() !== "VERTICAL_OFFSET_TOLERANCE") input.passOver(line);
    },
    DIMENSIONS(line) {
      if (!DIMENSIONS.includes(line.key())) throw line.unsupported();
      if (line.key() in numbers) throw line.error(`${line.key()} is given twice. Give it once.`);
      if (line.key() !== "NVERT" || line.words[1] !== "0") numbers[line.key()] = line.count(1, line.key());
    },
    GRIDDATA: (line, from) => reader.readArray(line, from, "cells"),
    CONNECTIONDATA: (line, from) => reader.readArray(line, from, "connections"),
    VERTICES: (line) => reader.plan.readVertex(line),
    CELL2D: (line) => reader.plan.readCell(line),
  });
  const dis = reader.finish();
  checkThickness(dis);
  return dis;
}
