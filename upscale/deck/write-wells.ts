// The keywords that connect wells to cells, for blocks.
import { type Completion, cellIn, isForWell } from "../../src/io/deck/completions.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import { type Entry, listOf } from "../../src/io/deck/entries.ts";
import type { Change, Well } from "../../src/io/deck/schedule.ts";
import { formatList, type Item } from "../../src/io/deck/write.ts";
import { blockIndex } from "../../src/mesh/blocks.ts";
import { position } from "../../src/model/grid.ts";
import type { CoarseDeck } from "./coarse-deck.ts";
import { refusal } from "./refusals.ts";

/** A well's connections within one block, as one. It is open if any of them is, and then stands for the open ones. */
interface Joined {
  readonly open: boolean;
  readonly factor: number;
  readonly kh: number;
  /** The one with the largest factor, which gives the items that cannot be added up. */
  readonly main: Completion;
}

/** A simulator takes a factor of 0 as one that it is to compute. */
const LEAST_FACTOR = 1e-12;

export class WellWriter {
  private readonly withMixedLumps = new Set<string>();
  private readonly withJoinedBranches = new Set<string>();
  private readonly latest = new Map<string, Well>();
  /** By well and block: the fitted factor over the sum of the fine ones. */
  private readonly scales = new Map<string, number>();

  constructor(
    private readonly fine: ParsedDeck,
    private readonly coarse: CoarseDeck,
  ) {
    const { well, cell, factor, sums } = coarse.connections;
    for (const [n, block] of cell.entries())
      this.scales.set(`${block} ${coarse.wells[well[n]].name}`, factor[n] / sums[n]);
  }

  /** Of what has been rewritten so far. */
  get warnings(): string[] {
    const about = (wells: ReadonlySet<string>, text: string): string[] =>
      wells.size > 0 ? [`${text}: ${[...wells].join(", ")}.`] : [];
    return [
      ...about(
        this.withMixedLumps,
        "A block that holds several of COMPLUMP's completions goes to the one with the largest factor, in",
      ),
      ...about(
        this.withJoinedBranches,
        "Where several branches end in one block, all of its flow takes one of them, so widen any valve there in",
      ),
    ];
  }

  /** The text that replaces a keyword; nothing if it can stand as it is. Give every keyword of SCHEDULE, in order. */
  rewrite(entry: Entry): string | undefined {
    const { keyword } = entry;
    const changes = this.fine.schedule.changes.get(entry) ?? [];
    for (const { well } of changes) this.latest.set(well.name, well);
    if (keyword === "COMPSEGS") return this.segments(entry);
    if (keyword === "WELSPECS")
      return formatList(
        keyword,
        changes.map((change) => this.head(change)),
      );
    if (keyword === "COMPDAT") return this.completions(changes, () => true);
    if (keyword === "COMPLUMP") return this.lumps(changes);
    if (!/^(WELOPEN|WPIMULT)$/.test(keyword) || changes.every(({ record }) => isForWell(record))) return undefined;
    const edits = formatList(
      keyword,
      changes.flatMap((change) => this.edit(keyword, change)),
    );
    if (keyword === "WPIMULT") return edits;
    const parts = this.completions(changes, (before, after) => after.factor !== before?.factor);
    return parts.includes(" /")
      ? `${edits}-- These blocks stand for connections of which only some have changed.\n${parts}`
      : edits;
  }

  private indices(block: number): number[] {
    return position(this.coarse.model.grid.cells, block).map((index) => index + 1);
  }

  private blocksOf(cells: readonly number[]): number[] {
    return [...new Set(cells.map((cell) => this.coarse.ownerOf[cell]))];
  }

  private joined({ name, completions }: Well, block: number): Joined | undefined {
    const all = completions.filter(({ cell }) => this.coarse.ownerOf[cell] === block);
    if (all.length === 0) return undefined;
    const open = all.some((completion) => completion.open);
    const counted = all.filter((completion) => completion.open === open);
    const sum = (key: "factor" | "kh"): number => counted.reduce((total, completion) => total + completion[key], 0);
    return {
      open,
      factor: Math.max(LEAST_FACTOR, sum("factor") * (this.scales.get(`${block} ${name}`) ?? 1)),
      kh: sum("kh"),
      main: counted.reduce((best, completion) => (completion.factor > best.factor ? completion : best)),
    };
  }

  /** The depth is always given, since by default it would move to the centre of a block. */
  private head({ record, well }: Change): Item[] {
    const [i, j] = well.head.map((index, axis) => blockIndex(this.coarse.blocks[axis])[index - 1] + 1);
    const depth = well.depth ?? this.coarse.wells.find(({ name }) => name === well.name)?.depth;
    return [well.name, record.value[1], i, j, depth || record.value[4], ...record.value.slice(5)];
  }

  /** Each block that the changes touch, once, with its well before and after all of them. */
  private *touched(
    changes: readonly Change[],
  ): Generator<{ name: string; block: number; before?: Joined; after: Joined }> {
    for (const name of new Set(changes.map(({ well }) => well.name))) {
      const own = changes.filter(({ well }) => well.name === name);
      for (const block of this.blocksOf(own.flatMap(({ cells }) => cells))) {
        const after = this.joined(own[own.length - 1].well, block) as Joined;
        yield { name, block, before: this.joined(own[0].before, block), after };
      }
    }
  }

  private completions(
    changes: readonly Change[],
    wanted: (before: Joined | undefined, after: Joined) => boolean,
  ): string {
    const records = [...this.touched(changes)]
      .filter(({ before, after }) => wanted(before, after))
      .map(({ name, block, after: { open, factor, kh, main } }): Item[] => {
        const [i, j, k] = this.indices(block);
        const [table, , diameter, , ...rest] = main.items.slice(6, 13);
        return [name, i, j, k, k, open ? "OPEN" : "SHUT", table, factor, diameter, kh || undefined, ...rest];
      });
    return formatList("COMPDAT", records);
  }

  private lumps(changes: readonly Change[]): string {
    const records = [...this.touched(changes)].map(({ name, block, after }): Item[] => {
      const [i, j, k] = this.indices(block);
      const mixed = this.latest
        .get(name)
        ?.completions.some(({ cell, lump }) => this.coarse.ownerOf[cell] === block && lump !== after.main.lump);
      if (mixed) this.withMixedLumps.add(name);
      return [name, i, j, k, k, after.main.lump];
    });
    return formatList("COMPLUMP", records);
  }

  /** A record of WELOPEN or WPIMULT. One that picks connections becomes one for each of their blocks. */
  private edit(keyword: string, { record, before, well, cells }: Change): Item[][] {
    if (isForWell(record)) return [[well.name, ...record.value.slice(1)]];
    return this.blocksOf(cells).map((block) => {
      const [from, to] = [before, well].map((state) => this.joined(state, block) as Joined);
      const status = to.open ? "OPEN" : "SHUT";
      return [well.name, keyword === "WPIMULT" ? to.factor / from.factor : status, ...this.indices(block)];
    });
  }

  /** A block can join only one segment: that of its main connection. On one branch it spans all of its connections. */
  private segments(entry: Entry): string {
    const [first, ...records] = listOf(entry);
    const well = this.latest.get(first.value[0]);
    const found = records.flatMap((record) => {
      if (Number(record.value[7]) > 0) throw refusal(entry, "Give each connection a record of its own, without item 8");
      const cell = cellIn(record, 0, "COMPSEGS", this.fine.model.grid.cells);
      const completion = well?.completions.find((own) => own.cell === cell);
      return completion ? [{ items: record.value, cell, factor: completion.factor }] : [];
    });
    const joined = this.blocksOf(found.map(({ cell }) => cell)).map((block): Item[] => {
      const own = found.filter(({ cell }) => this.coarse.ownerOf[cell] === block);
      const { items } = own.reduce((best, record) => (record.factor > best.factor ? record : best));
      const along = own.filter((record) => record.items[3] === items[3]);
      if (along.length < own.length) this.withJoinedBranches.add(first.value[0]);
      const [starts, ends] = [4, 5].map((item) => along.map((record) => Number(record.items[item] || Number.NaN)));
      const span = [Math.min(...starts), Math.max(...ends)].map((length, n) =>
        Number.isNaN(length) ? items[4 + n] : length,
      );
      return [...this.indices(block), items[3], ...span, ...items.slice(6)];
    });
    return formatList("COMPSEGS", [first.value, ...joined]);
  }
}
