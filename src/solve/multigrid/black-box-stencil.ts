import type { Workspace } from "../../kernels/workspace.ts";

/** A nine-point matrix as the kernels hold it; see the class of this name there. */
export interface Stencil {
  readonly nodes: readonly [number, number];
  readonly pitch: number;
  readonly periodic: readonly [boolean, boolean];
  readonly record: Int32Array;
  /** Rows in a chunk of work. */
  readonly grain: number;
}

const CHUNK_NODES = 16_384;

export function zeroStencil(space: Workspace, shape: Omit<Stencil, "record" | "grain">): Stencil {
  const { nodes, pitch, periodic } = shape;
  const [nx, ny] = nodes;
  // One allocation, for small problems' sake. The gap keeps the arrays from competing for the same cache sets.
  const stride = nx * ny + 8;
  const all = space.f64(7 * stride);
  const [east, north, rising, falling, diagonal, leak, work] = Array.from({ length: 7 }, (_, n) =>
    all.subarray(n * stride),
  );
  const record = space.record("Stencil", { nx, ny, pitch, east, north, rising, falling, diagonal, leak, work });
  return { nodes, pitch, periodic, record, grain: Math.ceil(CHUNK_NODES / nx) };
}

/** The lines first, first + 2, ..., of which no two touch. */
export interface Colour {
  readonly first: number;
  readonly count: number;
}

/** Even lines, then odd ones. The last of an odd number of lines that wrap touches the first, and goes between. */
export function coloursOf(lines: number, wrap: boolean): Colour[] {
  const apart = wrap && lines > 1 ? lines % 2 : 0;
  return [
    { first: 0, count: Math.ceil(lines / 2) - apart },
    { first: lines - 1, count: apart },
    { first: 1, count: Math.floor(lines / 2) },
  ].filter(({ count }) => count > 0);
}
