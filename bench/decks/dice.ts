import seedrandom from "seedrandom";
import type { Triple } from "../../src/model/grid.ts";

/** Seeded choices, and the pieces of a deck that are made from them. */
export class Dice {
  private readonly next: () => number;

  constructor(seed: number) {
    this.next = seedrandom(`deck ${seed}`);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** To four digits, as a person would write it. */
  between(low: number, high: number): number {
    return Number((low + (high - low) * this.next()).toPrecision(4));
  }

  /** Evenly in the logarithm. */
  spread(low: number, high: number): number {
    return Number((low * (high / low) ** this.next()).toPrecision(4));
  }

  /** Both ends included. */
  whole(low: number, high: number): number {
    return low + Math.floor((high - low + 1) * this.next());
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.whole(0, choices.length - 1)];
  }

  /** The six limits of a box of cells, and how many it holds. */
  box(cells: Triple<number>): { limits: string; count: number } {
    const ends = cells.map((count) => [this.whole(1, count), this.whole(1, count)].sort((a, b) => a - b));
    return { limits: ends.flat().join(" "), count: ends.reduce((count, [low, high]) => count * (high - low + 1), 1) };
  }
}

export function times<T>(count: number, value: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => value(index));
}

export function array(keyword: string, values: readonly (number | string)[]): string {
  return `${keyword}\n${values.map((value, n) => `${value}${n % 5 === 4 ? "\n" : " "}`).join("")}/\n`;
}

export function records(keyword: string, rows: readonly string[]): string {
  return `${keyword}\n${rows.map((row) => ` ${row} /\n`).join("")}/\n`;
}
