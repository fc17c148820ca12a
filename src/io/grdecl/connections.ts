// The keywords that act on single connections, once the model's own are known.
import { type Contacts, listContacts } from "../../mesh/contacts.ts";
import { poreVolumes } from "../../mesh/volumes.ts";
import { connectionEdits } from "../../model/connection-edits.ts";
import { InputError } from "../../model/errors.ts";
import { AXES, cellCount, describeCell, perAxis, position, strides, type Triple } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { axisOf } from "../../model/sides.ts";
import type { Deck } from "./deck.ts";
import { runWaitingEdits } from "./edits.ts";
import { TRANSMISSIBILITIES } from "./keywords.ts";
import { areNeighbours } from "./pairs.ts";
import { type RegionMultiplier, regionMultiplier } from "./regions.ts";
import { millidarcies, transmissibilityFactor, volumeFactor } from "./units.ts";

/** A factor on the contact of two cells across an axis. */
export type ContactFactor = (first: number, second: number, axis: 0 | 1 | 2) => number;

/** One warning for each kind of record that has no effect, with the first of them and how many more there are. */
class Complaints {
  private readonly kinds = new Map<string, { message: string; count: number }>();

  add(kind: string, message: () => string): void {
    const known = this.kinds.get(kind) ?? { message: message(), count: 0 };
    known.count++;
    this.kinds.set(kind, known);
  }

  get messages(): string[] {
    return Array.from(this.kinds.values(), ({ message, count }) =>
      count > 1 ? `${message} The same holds for ${count - 1} more.` : message,
    );
  }
}

/** A model's connections while a deck edits them: T = factor × base + added. */
class Network {
  readonly complaints = new Complaints();
  private readonly contacts: Contacts;
  /** With the model's multipliers. */
  private readonly base: Float64Array;
  private readonly factor: Float64Array;
  /** By pair of cells. `face` is their contact, or -1. */
  private readonly pairs = new Map<number, { face: number; added: number; given: boolean }>();
  private readonly count: number;
  private readonly stride: Triple<number>;
  /** The deck's unit of transmissibility for each of the model's. */
  private readonly unit: number;

  constructor(
    private readonly deck: Deck,
    private readonly model: Model,
  ) {
    const { grid, multipliers } = model;
    this.contacts = listContacts(model);
    const { first, side, transmissibility } = this.contacts;
    this.base = transmissibility.map((value, face) => value * (multipliers?.[axisOf(side[face])][first[face]] ?? 1));
    this.factor = new Float64Array(first.length).fill(1);
    this.count = cellCount(grid);
    this.stride = strides(grid.cells);
    const place = deck.pairs[0]?.place ?? deck.waiting[0]?.place;
    this.unit = place ? millidarcies(model, place) * transmissibilityFactor(deck.units, grid.lengthUnit) : 1;
  }

  private isActive(cell: number): boolean {
    return this.model.active?.[cell] !== 0;
  }

  private keyOf(a: number, b: number): number {
    return Math.min(a, b) * this.count + Math.max(a, b);
  }

  private describe(a: number, b: number): string {
    return [a, b].map((cell) => describeCell(this.model.grid.cells, cell)).join(" and ");
  }

  multiply(factorOf: ContactFactor): void {
    const { first, second, side } = this.contacts;
    for (let face = 0; face < first.length; face++) {
      if (this.base[face] > 0) this.factor[face] *= factorOf(first[face], second[face], axisOf(side[face]));
    }
  }

  private replace(face: number, value: number): void {
    const { first, second } = this.contacts;
    if (this.base[face] > 0) this.factor[face] = value / this.base[face];
    else this.pairs.set(this.keyOf(first[face], second[face]), { face, added: value, given: false });
  }

  /** TRANX, TRANY and TRANZ are the connections to the next cell along i, j and k. They reach no others. */
  editNeighbours(): void {
    const { deck, model, count, stride, unit } = this;
    const { first, second, side } = this.contacts;
    const faces = perAxis(() => new Int32Array(count).fill(-1));
    const arrays = new Map<string, Float64Array>(TRANSMISSIBILITIES.map((name) => [name, new Float64Array(count)]));
    const values = [...arrays.values()];
    for (let face = 0; face < first.length; face++) {
      const axis = axisOf(side[face]);
      if (axis < 2 && second[face] - first[face] !== stride[axis]) continue;
      faces[axis][first[face]] = face;
      values[axis][first[face]] = this.base[face] * this.factor[face] * unit;
    }
    const toDeck = volumeFactor(deck.units, model.grid.lengthUnit);
    const pores = deck.waiting.some(({ source }) => source === "PORV") && poreVolumes(model);
    if (pores)
      arrays.set(
        "PORV",
        pores.map((volume) => volume * toDeck),
      );
    const placeOf = runWaitingEdits(deck, arrays, TRANSMISSIBILITIES);
    for (const axis of AXES) {
      const name = TRANSMISSIBILITIES[axis];
      for (let cell = 0; cell < count; cell++) {
        const place = placeOf(name, cell);
        if (place && this.isActive(cell)) this.setNeighbour(axis, cell, faces[axis][cell], values[axis][cell], place);
      }
    }
  }

  private setNeighbour(axis: 0 | 1 | 2, cell: number, face: number, value: number, place: string): void {
    const { cells } = this.model.grid;
    const name = TRANSMISSIBILITIES[axis];
    const next = face < 0 ? cell + this.stride[axis] : this.contacts.second[face];
    if (position(cells, cell)[axis] === cells[axis] - 1 || !this.isActive(next)) return;
    if (!(value >= 0 && value < Infinity)) {
      throw new InputError(
        `${place}: ${name} is ${value} in ${describeCell(cells, cell)}. Give a number of at least 0.`,
      );
    }
    if (next !== cell + this.stride[axis]) {
      this.complaints.add(
        "pinched",
        () =>
          `${place}: TRANZ does not reach the connection of ${this.describe(cell, next)}, which passes pinched ` +
          "cells. Change that with MULTZ or EDITNNC.",
      );
    } else if (face >= 0) {
      this.replace(face, value / this.unit);
    } else if (value > 0) {
      this.complaints.add(
        name,
        () =>
          `${place}: ${name} has no effect between ${this.describe(cell, next)}, which do not touch. Join them with NNC.`,
      );
    }
  }

  /** NNC adds to what the geometry gives, and then EDITNNC and EDITNNCR act on the sum, in their order. */
  editPairs(byRegion: RegionMultiplier | undefined): void {
    const { pairs, deck } = this;
    const { first, second } = this.contacts;
    for (const { cells } of deck.pairs) {
      const key = this.keyOf(...cells);
      if (!pairs.has(key)) pairs.set(key, { face: -1, added: 0, given: false });
    }
    for (let face = 0; face < first.length; face++) {
      const pair = pairs.get(this.keyOf(first[face], second[face]));
      if (pair) pair.face = face;
    }
    const ordered = deck.pairs.toSorted((a, b) => Number(a.keyword !== "NNC") - Number(b.keyword !== "NNC"));
    for (const { keyword, place, cells, value } of ordered) {
      const pair = pairs.get(this.keyOf(...cells)) as { face: number; added: number; given: boolean };
      // Exporters list edits for all the cells of ACTNUM, so nothing is amiss with those of a cell that was removed.
      const removed = cells.some((cell) => !this.isActive(cell) && deck.listed?.[cell] !== 0);
      if (removed && keyword !== "NNC") continue;
      const neighbours = areNeighbours(this.model.grid.cells, ...cells);
      const cause = this.whyIdle(keyword, cells, neighbours, pair.given || pair.face >= 0);
      if (cause) {
        this.complaints.add(
          keyword + cause,
          () => `${place}: ${keyword} has no effect between ${this.describe(...cells)}, ${cause}.`,
        );
      } else if (keyword === "NNC") {
        pair.added += (value / this.unit) * (byRegion?.(...cells, undefined, false) ?? 1);
        pair.given = true;
      } else if (keyword === "EDITNNC") {
        pair.added *= value;
        if (pair.face >= 0) this.factor[pair.face] *= value;
      } else {
        const geometric = pair.face >= 0 && this.base[pair.face] > 0;
        pair.added = geometric ? 0 : value / this.unit;
        if (geometric) this.replace(pair.face, value / this.unit);
      }
    }
  }

  private whyIdle(keyword: string, cells: readonly number[], neighbours: boolean, exists: boolean): string | undefined {
    if (!cells.every((cell) => this.isActive(cell))) return "as one of them is inactive";
    if (keyword === "NNC") return this.deck.switches.has("NONNC") ? "as the deck has NONNC" : undefined;
    if (neighbours) return "which are neighbours. Edit TRANX, TRANY or TRANZ for those";
    return exists ? undefined : "which have no connection. Check the indices, or add one with NNC";
  }

  /** A factor that all contacts of a cell's face share becomes its multiplier, which more methods can honour. */
  result(): Model {
    const { model, base, factor, count } = this;
    const { first, second, side } = this.contacts;
    const MIXED = -1;
    const shared = perAxis(() => new Float64Array(count).fill(Number.NaN));
    for (let face = 0; face < first.length; face++) {
      const values = shared[axisOf(side[face])];
      if (base[face] === 0 || values[first[face]] === factor[face]) continue;
      values[first[face]] = Number.isNaN(values[first[face]]) ? factor[face] : MIXED;
    }
    const rows = new Map<number, [factor: number, added: number]>();
    for (let face = 0; face < first.length; face++) {
      const own = base[face] > 0 && factor[face] !== 1 && shared[axisOf(side[face])][first[face]] === MIXED;
      if (own) rows.set(this.keyOf(first[face], second[face]), [factor[face], 0]);
    }
    for (const [key, { added }] of this.pairs) if (added > 0) rows.set(key, [rows.get(key)?.[0] ?? 1, added]);
    const multipliers = perAxis((axis) =>
      shared[axis].map((value, cell) => (value >= 0 ? value : 1) * (model.multipliers?.[axis][cell] ?? 1)),
    );
    const connections = connectionEdits(model.grid, {
      first: Array.from(rows.keys(), (key) => Math.floor(key / count)),
      second: Array.from(rows.keys(), (key) => key % count),
      factor: Array.from(rows.values(), (row) => row[0]),
      added: Array.from(rows.values(), (row) => row[1]),
    });
    const { multipliers: _, ...rest } = model;
    return {
      ...rest,
      ...(multipliers.some((values) => values.some((value) => value !== 1)) && { multipliers }),
      ...(connections && { connections }),
    };
  }
}

/**
 * Applies, in this order: `factors` and MULTREGT; the edits of TRANX, TRANY and TRANZ; NNC; EDITNNC and EDITNNCR.
 * Warns of records that have no effect.
 */
export function editConnections(deck: Deck, model: Model, factors: readonly ContactFactor[]): Model {
  const stride = strides(model.grid.cells);
  const byRegion = regionMultiplier(deck);
  const all = [...factors];
  if (byRegion) all.push((first, second, axis) => byRegion(first, second, axis, second - first === stride[axis]));
  if (deck.switches.has("NONNC")) all.push((first, second, axis) => Number(second - first === stride[axis]));
  const edited = deck.waiting.some(({ target }) => target !== "PORV");
  if (all.length === 0 && !edited && deck.pairs.length === 0) return model;
  const network = new Network(deck, model);
  for (const factorOf of all) network.multiply(factorOf);
  if (edited) network.editNeighbours();
  if (deck.pairs.length > 0) network.editPairs(byRegion);
  for (const message of network.complaints.messages) deck.draft.warn(message);
  return network.result();
}
