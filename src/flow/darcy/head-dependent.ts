// The rivers, drains and leakage of a flow problem. Their law is in balance/exchange.ts.

import { type Path, ProblemError } from "../../model/problem-error.ts";
import type { Inflow } from "../balance/balance.ts";
import { addExchange } from "../balance/exchange.ts";
import { type FlowProblem, HEAD_DEPENDENT_KEYS, type Reach, type Value } from "../problem/problem.ts";
import type { CellTerm } from "./forcing.ts";
import { selectCells } from "./selection.ts";
import { evaluate, rounded, type Site } from "./site.ts";

/** For each key of a problem, its kind of budget term and the keys of its level and its floor. */
const KINDS = {
  rivers: { kind: "river", level: "stage", floor: "bottom" },
  drains: { kind: "drain", level: "elevation", floor: "elevation" },
  leakage: { kind: "leakage", level: "head", floor: undefined },
} as const;

/** A head this near its floor, as a share of the largest head or floor, keeps its cell's state. */
const ROUND_OFF = 1e-10;

interface Contact {
  readonly key: keyof typeof KINDS;
  readonly name: string;
  readonly given: Reach & Partial<Record<"stage" | "bottom" | "elevation" | "head", Value>>;
  readonly path: Path;
  readonly cells: Int32Array;
  /** 1 where the head is above the floor. */
  readonly connected: Uint8Array;
  /** At the time of the last terms. */
  readonly floors: Float64Array;
}

function listedCell(site: Site, place: readonly number[], path: Path): number {
  const [first] = site.cellsOfPlace(place, path);
  const cell = place.length === 3 ? first : (site.highest(first) ?? first);
  if (site.conducts(cell)) return cell;
  throw new ProblemError(path, `This is ${site.describeBarrier(cell)}. Leave it out.`);
}

function cellsOf(site: Site, reach: Reach, path: Path): Int32Array {
  const listed = new Set<number>();
  for (const [n, place] of (reach.cells ?? []).entries()) {
    const cell = listedCell(site, place, [...path, "cells", n]);
    if (listed.has(cell)) {
      throw new ProblemError([...path, "cells", n], `The list has ${site.describe(cell)} twice. Give it once.`);
    }
    listed.add(cell);
  }
  return selectCells(site, reach, path, reach.cells && listed);
}

/** Remembers which cells are connected. All are at first, so that Newton's method descends to the solution. */
export class HeadDependentBoundaries {
  private readonly contacts: readonly Contact[];

  constructor(
    private readonly site: Site,
    problem: FlowProblem,
  ) {
    this.contacts = HEAD_DEPENDENT_KEYS.flatMap((key) =>
      (problem[key] ?? []).map((given, n): Contact => {
        const path = [key, n];
        const cells = cellsOf(site, given, path);
        const name = given.name ?? `${KINDS[key].kind} ${n + 1}`;
        const [connected, floors] = [new Uint8Array(cells.length).fill(1), new Float64Array(cells.length)];
        return { key, name, given, path, cells, connected, floors };
      }),
    );
  }

  terms(time: number): CellTerm[] {
    return this.contacts.map((contact) => this.term(contact, time));
  }

  /** Connects and disconnects cells to suit the heads. Returns how many changed. */
  update(heads: Float64Array): number {
    let changed = 0;
    for (const { key, cells, connected, floors } of this.contacts) {
      if (!KINDS[key].floor) continue;
      const slack =
        ROUND_OFF * cells.reduce((size, cell, n) => Math.max(size, Math.abs(heads[cell]), Math.abs(floors[n])), 0);
      for (const [n, cell] of cells.entries()) {
        const excess = heads[cell] - floors[n];
        if (connected[n] ? excess >= -slack : excess <= slack) continue;
        connected[n] ^= 1;
        changed++;
      }
    }
    return changed;
  }

  private term({ key, name, given, path, cells, connected, floors }: Contact, time: number): CellTerm {
    const { site } = this;
    const { kind, level, floor } = KINDS[key];
    const [rates, conductances, potentials] = [0, 1, 2].map(() => new Float64Array(cells.length));
    const keep: Inflow = (n, rate, slope) => {
      rates[n] = rate / site.scales.volumeRate;
      conductances[n] = slope / site.scales.volumeRate;
    };
    for (const [n, cell] of cells.entries()) {
      const centre = site.centre(cell);
      const read = (part: typeof level | "bottom" | "conductance"): number =>
        evaluate(given[part] ?? 0, centre, time, [...path, part]);
      const conductance = read("conductance");
      if (conductance < 0) {
        throw new ProblemError([...path, "conductance"], `It must be at least 0, not ${rounded(conductance)}.`);
      }
      potentials[n] = read(level);
      floors[n] = floor ? read(floor) : -Infinity;
      if (floors[n] > potentials[n]) {
        throw new ProblemError(
          [...path, "bottom"],
          `It is ${rounded(floors[n])} in ${site.describe(cell)}, above the stage of ${rounded(potentials[n])}. ` +
            "Give the elevation of the bottom of the bed.",
        );
      }
      // Each of the law's two pieces is linear. A term has the upper one by its rate and slope at the level.
      addExchange(keep, n, connected[n] ? potentials[n] : -Infinity, conductance, potentials[n], floors[n]);
    }
    return { name, kind, cells, rates, exchange: { conductances, potentials } };
  }
}
