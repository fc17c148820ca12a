import type { Connections } from "./connections.ts";

export interface Coarsened {
  /** Blocks as cells. Two blocks share one face for each side by which their cells meet. */
  readonly coarse: Connections;
  /** For each fine face, its coarse one, which runs the same way; or -1 if it lies inside a block. */
  readonly faceOf: Int32Array;
}

/**
 * The connections between `count` blocks, given each cell's block. Faults need no case of their own. A coarse face on
 * the boundary has its own number among those of its side, and a periodic one the periods of its first fine face.
 */
export function coarsenConnections(fine: Connections, blockOf: Int32Array, count: number): Coarsened {
  const faceOf = new Int32Array(fine.first.length).fill(-1);
  const [first, second, side, earlier, outer]: number[][] = [[], [], [], [], []];
  const wraps = new Map<number, readonly [number, number, number]>();
  const onSide = [0, 0, 0, 0, 0, 0];
  // Each block's faces form a chain, from `latest` through `earlier`.
  const latest = new Int32Array(count).fill(-1);
  const firstWrap = fine.inner - fine.wraps.size;
  for (let face = 0; face < faceOf.length; face++) {
    if (face === firstWrap) latest.fill(-1);
    const from = blockOf[fine.first[face]];
    const to = face < fine.inner ? blockOf[fine.second[face]] : -1;
    if (from === to && face < firstWrap) continue;
    let coarse = latest[from];
    while (coarse >= 0 && (second[coarse] !== to || side[coarse] !== fine.side[face])) coarse = earlier[coarse];
    if (coarse < 0) {
      coarse = first.push(from) - 1;
      second.push(to);
      side.push(fine.side[face]);
      earlier.push(latest[from]);
      latest[from] = coarse;
      const periods = fine.wraps.get(face);
      if (periods) wraps.set(coarse, periods);
      if (to < 0) outer.push(onSide[fine.side[face]]++);
    }
    faceOf[face] = coarse;
  }
  const coarse = {
    cells: count,
    first: Int32Array.from(first),
    second: Int32Array.from(second),
    side: Uint8Array.from(side),
    inner: first.length - outer.length,
    outer: Int32Array.from(outer),
    wraps,
  };
  return { coarse, faceOf };
}

/** The sums of values on the fine faces over each coarse one. */
export function sumOverFaces({ coarse, faceOf }: Coarsened, values: Float64Array): Float64Array {
  const sums = new Float64Array(coarse.first.length);
  for (let face = 0; face < faceOf.length; face++) if (faceOf[face] >= 0) sums[faceOf[face]] += values[face];
  return sums;
}
