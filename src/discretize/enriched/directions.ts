// The singular functions of a node or an edge nearly cancel one another, so the preconditioner inverts them together.
// The inverse of their matrix is the sum of v vᵀ over combinations v that are orthonormal in the energy.

import type { KernelRecord } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { dot } from "../../solve/dense.ts";

/** A combination is left out if the others span all but this share of its energy. */
const DEPENDENT = 1e-9;

/** Makes combinations of a few unknowns orthonormal under their matrix, one after another. */
export class Orthonormal {
  private readonly vectors: Float64Array[] = [];
  /** The matrix times each. */
  private readonly images: Float64Array[] = [];

  constructor(private readonly matrix: Float64Array) {}

  /** What the kept combinations leave of this one, scaled to an energy of 1; nothing if they span it. */
  next(vector: Float64Array, keep: boolean): Float64Array | undefined {
    const size = vector.length;
    const image = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; vector[i] !== 0 && j < size; j++) image[j] += vector[i] * this.matrix[i * size + j];
    }
    const whole = dot(vector, image);
    for (const [n, known] of this.vectors.entries()) {
      const knownImage = this.images[n];
      const share = dot(known, image);
      for (let i = 0; i < size; i++) {
        vector[i] -= share * known[i];
        image[i] -= share * knownImage[i];
      }
    }
    const energy = dot(vector, image);
    if (!(energy > DEPENDENT * whole)) return undefined;
    const scale = 1 / Math.sqrt(energy);
    for (let i = 0; i < size; i++) {
      vector[i] *= scale;
      image[i] *= scale;
    }
    if (keep) this.images[this.vectors.push(vector) - 1] = image;
    return vector;
  }
}

export function unitVector(size: number, place: number): Float64Array {
  const vector = new Float64Array(size);
  vector[place] = 1;
  return vector;
}

/** Entries are moved to kernel memory about this many at a time. */
const CHUNK = 1 << 20;

export class Directions {
  /** The unknowns that need no diagonal in the preconditioner. */
  readonly covered: number[] = [];
  private readonly stored: { count: number; record: KernelRecord<"Directions"> }[] = [];
  private starts: number[] = [0];
  private unknowns: number[] = [];
  private values: number[] = [];

  constructor(private readonly space: Workspace) {}

  add(among: readonly number[], vector: Float64Array): void {
    for (let n = 0; n < vector.length; n++) {
      if (vector[n] !== 0) this.values[this.unknowns.push(among[n]) - 1] = vector[n];
    }
    this.starts.push(this.values.length);
    if (this.values.length > CHUNK) this.store();
  }

  /** Adds the inverse of the matrix of the first `count` unknowns. */
  addInverse(among: readonly number[], matrix: Float64Array, count: number): Orthonormal {
    const basis = new Orthonormal(matrix);
    for (let place = 0; place < count; place++) {
      const vector = basis.next(unitVector(among.length, place), true);
      if (vector) this.add(among, vector);
      this.covered.push(among[place]);
    }
    return basis;
  }

  /** z += Σ v (v · r). */
  apply(r: Float64Array, z: Float64Array): void {
    if (this.values.length > 0) this.store();
    for (const { count, record } of this.stored) this.space.runInChunks("addDirections", count, count, record, r, z);
  }

  private store(): void {
    const { space } = this;
    const [starts, unknowns] = [space.copyI32(this.starts), space.copyI32(this.unknowns)];
    const record = space.record("Directions", { starts, unknowns, values: space.copy(this.values) });
    this.stored.push({ count: starts.length - 1, record });
    [this.starts, this.unknowns, this.values] = [[0], [], []];
  }
}
