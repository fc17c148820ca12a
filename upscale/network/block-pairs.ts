import type { Axis, Triple } from "../../src/model/grid.ts";

/** The first axis along which two cells of a box differ. Across a fault they differ along z too. */
export function axisBetween([nx, ny]: Triple<number>, a: number, b: number): Axis {
  if ((a - b) % nx !== 0) return 0;
  return (a - b) % (nx * ny) === 0 ? 2 : 1;
}

/** Numbers the pairs of blocks as they are met. The lower block of each comes first. */
export class BlockPairs {
  readonly first: number[] = [];
  readonly second: number[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(private readonly blocks: number) {}

  get count(): number {
    return this.first.length;
  }

  /** The pair's number, or -1 if it has not been met. */
  find(a: number, b: number): number {
    return this.numbers.get(this.key(a, b)) ?? -1;
  }

  add(a: number, b: number): number {
    const known = this.find(a, b);
    if (known >= 0) return known;
    this.numbers.set(this.key(a, b), this.count);
    this.second.push(Math.max(a, b));
    return this.first.push(Math.min(a, b)) - 1;
  }

  private key(a: number, b: number): number {
    return Math.min(a, b) * this.blocks + Math.max(a, b);
  }
}
