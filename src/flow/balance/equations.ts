// The balance of every free cell, linearized at the present x.
import type { Workspace } from "../../kernels/workspace.ts";
import type { Connections } from "../../mesh/connections.ts";
import { DisjointSets } from "../../mesh/regions.ts";
import { haloOf } from "../../solve/network.ts";
import { type Balance, FREE, type Inflow } from "./balance.ts";
import { type Floating, findFloating } from "./floating.ts";

/** A change of x lowers `surplus` by `leak` times itself, and by what it adds to the outflow through the faces. */
export interface Equations {
  readonly faces: Connections;
  /** The net rate into each free cell. */
  readonly surplus: Float64Array;
  /** The slopes of the terms, and of the faces that lead to the boundary or to a cell that is not free. */
  readonly leak: Float64Array;
  readonly rates: Float64Array;
  /** The slopes of the faces between two free cells, and 0 for the others. */
  readonly byFirst: Float64Array;
  readonly bySecond: Float64Array;
  /** Holds the three arrays of the faces. They are large, so it may be freed early. */
  readonly faceSpace: Workspace;
}

function addFaces(status: Uint8Array, { faces, surplus, leak, rates, byFirst, bySecond }: Equations): void {
  const { first, second } = faces;
  for (let face = 0; face < first.length; face++) {
    const n = first[face];
    const m = second[face];
    const leaves = status[n] === FREE;
    const enters = m >= 0 && status[m] === FREE;
    if (leaves) surplus[n] -= rates[face];
    if (enters) surplus[m] += rates[face];
    if (leaves && enters) continue;
    if (leaves) leak[n] += byFirst[face];
    if (enters) leak[m] -= bySecond[face];
    byFirst[face] = 0;
    bySecond[face] = 0;
  }
}

export function linearize(space: Workspace, balance: Balance, x: Float64Array): Equations {
  const { faces } = balance;
  const surplus = space.f64(faces.cells, vectorHalo(faces));
  const leak = space.f64(faces.cells, 1);
  const faceSpace = space.child();
  const [rates, byFirst, bySecond] = [0, 1, 2].map(() => faceSpace.reserve(Float64Array, faces.first.length));
  const equations = { faces, surplus, leak, rates, byFirst, bySecond, faceSpace };
  balance.flows(x, rates, byFirst, bySecond);
  addFaces(balance.status, equations);
  const add: Inflow = (cell, rate, slope) => {
    surplus[cell] += rate;
    leak[cell] += slope;
  };
  for (const term of balance.terms) term(x, add);
  return equations;
}

function mix(values: Float64Array, seed: number): number {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  let hash = seed;
  for (let n = 0; n < words.length; n++) hash = Math.imul(hash ^ words[n] ^ (hash >>> 15), 0x9e3779b1);
  return hash;
}

/** A hash of the matrix, by which an unchanged one is known without a copy of it. */
export function fingerprint({ leak, byFirst, bySecond }: Equations): number {
  return mix(bySecond, mix(byFirst, mix(leak, 1)));
}

/** The halo that vectors need for the network of these faces. */
export function vectorHalo({ shape, cells }: Connections): number {
  return haloOf(shape ?? [cells, 1, 1]);
}

/** The regions of free cells in which no rate from outside depends on x at present. */
export function floatingIn(status: Uint8Array, { faces, leak, byFirst, bySecond }: Equations): Floating | undefined {
  const tied = new Uint8Array(faces.cells);
  for (let cell = 0; cell < tied.length; cell++) if (status[cell] !== FREE || leak[cell] !== 0) tied[cell] = 1;
  if (!tied.includes(0)) return undefined;
  const { first, second } = faces;
  const sets = new DisjointSets(faces.cells);
  for (let face = 0; face < first.length; face++) {
    if (byFirst[face] !== 0 || bySecond[face] !== 0) sets.join(first[face], second[face]);
  }
  return findFloating(sets, tied);
}
