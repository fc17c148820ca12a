// The keywords that are written as lists of records, and the further cell arrays.
import type { Fault } from "../../model/faults.ts";
import { position, type Triple } from "../../model/grid.ts";
import { axisOf, isHigh } from "../../model/sides.ts";
import { NAME_LENGTH } from "./faults.ts";
import { isReserved } from "./handlers.ts";
import { isRegionArray, READ_ON, sectionOfArray } from "./keywords.ts";
import type { Output } from "./output.ts";
import type { PairValue } from "./write-connections.ts";

export function writePairs(
  output: Output,
  keyword: string,
  cells: Triple<number>,
  pairs: readonly PairValue[],
  factor = 1,
): void {
  if (pairs.length === 0) return;
  const indices = (cell: number): string =>
    position(cells, cell)
      .map((index) => index + 1)
      .join(" ");
  output.line(`\n${keyword}`);
  for (const [first, second, value] of pairs)
    output.line(` ${indices(first)}  ${indices(second)}  ${value * factor} /`);
  output.line("/");
}

/** Names that a deck can hold, and that differ within the characters which count. */
function faultNames(faults: readonly Fault[]): string[] {
  const taken = new Set<string>();
  return faults.map((fault) => {
    const plain =
      fault.name
        .replace(/[^ -~]|['"*?/]|--/g, "_")
        .slice(0, 40)
        .trim() || "F";
    let name = plain;
    for (let n = 2; taken.has(name.slice(0, NAME_LENGTH)); n++)
      name = `${plain.slice(0, NAME_LENGTH - `_${n}`.length)}_${n}`;
    taken.add(name.slice(0, NAME_LENGTH));
    return name;
  });
}

/** Faces that follow each other down a column share a record. */
function writeFaces(output: Output, name: string, { cells: faceCells, sides }: Fault, cells: Triple<number>): void {
  const faces = Array.from(faceCells, (cell, n) => ({ side: sides[n], at: position(cells, cell) })).sort(
    (a, b) => a.at[1] - b.at[1] || a.at[0] - b.at[0] || a.side - b.side || a.at[2] - b.at[2],
  );
  for (let start = 0, end = 1; start < faces.length; start = end++) {
    const { side, at } = faces[start];
    const continues = ({ side: next, at: [i, j, k] }: (typeof faces)[number]): boolean =>
      axisOf(side) < 2 && next === side && i === at[0] && j === at[1] && k === at[2] + end - start;
    while (end < faces.length && continues(faces[end])) end++;
    const [i, j, k] = at.map((index) => index + 1);
    const face = "XYZ"[axisOf(side)] + (isHigh(side) ? "" : "-");
    output.line(` '${name}' ${i} ${i} ${j} ${j} ${k} ${k + end - start - 1} '${face}' /`);
  }
}

/** Writes FAULTS and MULTFLT, and returns a warning for each name that had to change. */
export function writeFaults(output: Output, cells: Triple<number>, all: readonly Fault[] = []): string[] {
  const faults = all.filter((fault) => fault.cells.length > 0);
  if (faults.length === 0) return [];
  const names = faultNames(faults);
  output.line("\nFAULTS");
  for (const [n, fault] of faults.entries()) writeFaces(output, names[n], fault, cells);
  output.line("/\n\nMULTFLT");
  for (const [n, { multiplier }] of faults.entries()) output.line(` '${names[n]}' ${multiplier} /`);
  output.line("/");
  return faults.flatMap(({ name }, n) =>
    name === names[n] ? [] : [`the fault ${JSON.stringify(name)} is written as ${names[n]}.`],
  );
}

/** Writes one further cell array. Cells without a value are defaulted, and region numbers are whole. */
export function writeProperty(output: Output, keyword: string, values: Float64Array): void {
  const whole = isRegionArray(keyword);
  output.array(keyword, values.length, (cell) => {
    if (!Number.isFinite(values[cell])) return Number.NaN;
    return whole ? Math.round(values[cell]) : values[cell];
  });
}

/** Writes a model's further cell arrays into a file of their own kind, and returns the warnings. */
export function writeProperties(output: Output, properties: Readonly<Record<string, Float64Array>> = {}): string[] {
  const arrays = new Map<string, Float64Array>();
  const warnings: string[] = [];
  for (const [name, values] of Object.entries(properties)) {
    const keyword = name.toUpperCase().replace(/\W/g, "_");
    if (/^[A-Z]\w{0,99}$/.test(keyword) && !isReserved(keyword) && !arrays.has(keyword)) arrays.set(keyword, values);
    else warnings.push(`the property ${JSON.stringify(name)} is left out, as its name cannot be a keyword of its own.`);
  }
  const known = [...arrays].filter(([keyword]) => sectionOfArray(keyword));
  for (const [keyword, values] of known) writeProperty(output, keyword, values);
  const later = known.map(([keyword]) => keyword).filter((keyword) => sectionOfArray(keyword) !== "GRID");
  if (later.length > 0) warnings.push(`in a deck, move these from GRID to their own sections: ${later.join(", ")}.`);
  if (known.length === arrays.size) return warnings;
  output.line(`\nENDINC ${READ_ON}`);
  for (const [keyword, values] of arrays) if (!sectionOfArray(keyword)) writeProperty(output, keyword, values);
  return warnings;
}
