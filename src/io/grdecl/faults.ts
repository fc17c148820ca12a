// FAULTS and MULTFLT.
import { InputError } from "../../model/errors.ts";
import type { Fault } from "../../model/faults.ts";
import { AXES, type Triple } from "../../model/grid.ts";
import { quote } from "../text.ts";
import type { Deck, DeckFault, Handler } from "./deck.ts";
import { forEachCell, parseRange } from "./range.ts";
import { factorIn, readRecords } from "./records.ts";

/** Simulators read only this many characters of a name. */
export const NAME_LENGTH = 8;

export const readFaults: Handler = (scanner, keyword, deck) => {
  const cells = deck.cellsFor(scanner, keyword);
  const merged = new Set<string>();
  for (const { value: items, place } of readRecords(scanner, keyword, 8)) {
    const range = parseRange(items.slice(1, 7), cells, keyword, place);
    const face = /^([XYZIJK])([-+]?)$/.exec(items[7]?.toUpperCase() ?? "");
    if (!face)
      throw new InputError(`${place}: FAULTS has the face ${quote(items[7] ?? "")}. Use X, Y, Z, X-, Y- or Z-.`);
    const axis = AXES["XYZIJK".indexOf(face[1]) % 3];
    if (range.to[axis] - range.from[axis] > 1) {
      throw new InputError(`${place}: a face ${face[0]} of FAULTS has one ${"ijk"[axis]}. Give the same number twice.`);
    }
    const [name, key] = [items[0], items[0].slice(0, NAME_LENGTH)];
    const fault: DeckFault = deck.faults.get(key) ?? { name, faces: [], factors: new Map(), place };
    if (fault.name !== name && !merged.has(name)) {
      merged.add(name);
      deck.draft.warn(
        `${place}: ${quote(name)} and ${quote(fault.name)} are one fault, as names count to eight characters.`,
      );
    }
    fault.faces.push({ range, axis, low: face[2] === "-" });
    deck.faults.set(key, fault);
  }
};

/** A star at the end stands for any rest. Letter case counts unless nothing matches that way. */
function faultsNamed(pattern: string, faults: ReadonlyMap<string, DeckFault>): DeckFault[] {
  const exact = faults.get(pattern);
  if (exact) return [exact];
  for (const fold of [String, (name: string): string => name.toUpperCase()]) {
    const wanted = fold(pattern);
    const found = [...faults].filter(([name]) =>
      wanted.endsWith("*") ? fold(name).startsWith(wanted.slice(0, -1)) : fold(name) === wanted,
    );
    if (found.length > 0) return found.map(([, fault]) => fault);
  }
  return [];
}

export const readFaultFactors: Handler = (scanner, keyword, deck) => {
  for (const { value: items, place } of readRecords(scanner, keyword, 3, [1])) {
    const factor = factorIn(items[1], keyword, place, 1);
    const faults = faultsNamed(items[0].slice(0, NAME_LENGTH) || "*", deck.faults);
    if (faults.length === 0) {
      throw new InputError(
        `${place}: MULTFLT names ${quote(items[0])}, which no FAULTS before it defines. Add that fault.`,
      );
    }
    for (const fault of faults) {
      fault.factors.set(deck.section, factor);
      fault.place = place;
    }
  }
};

export function factorOf({ factors }: DeckFault): number {
  return [...factors.values()].reduce((a, b) => a * b, 1);
}

/** The faults as a model holds them. A face that a fault lists twice stands once. */
export function namedFaults(deck: Deck, cells: Triple<number>): Fault[] {
  return Array.from(deck.faults.values(), (fault) => {
    const faces = new Set<number>();
    for (const { range, axis, low } of fault.faces) {
      forEachCell(range, cells, (cell) => faces.add(6 * cell + 2 * axis + Number(!low)));
    }
    const sorted = Float64Array.from(faces).sort();
    return {
      name: fault.name,
      cells: Int32Array.from(sorted, (face) => Math.floor(face / 6)),
      sides: Uint8Array.from(sorted, (face) => face % 6),
      multiplier: factorOf(fault),
    };
  });
}
