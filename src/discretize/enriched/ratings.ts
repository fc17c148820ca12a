// Which unknowns to add next. Each absent one is rated by the share of the energy that it alone would gain.
import { type KernelRecord, TAKEN, UNIT_RATING } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { EnrichedField, Unknowns } from "./unknowns.ts";

/** Kinds are rated this many at a time, which bounds the memory for their sums. */
const BATCH = 12;

export const GAINS = Float64Array.from({ length: TAKEN + 1 }, (_, rating) =>
  rating === 0 || rating === TAKEN ? 0 : 2 ** ((rating + 0.5 - UNIT_RATING) / 2),
);

export function ratingOf(gain: number): number {
  return gain > 0 ? Math.min(TAKEN - 1, Math.max(0, Math.floor(2 * Math.log2(gain)) + UNIT_RATING)) : 0;
}

/** Some kinds, with the rating of each at every node. */
export interface Batch {
  readonly kinds: readonly number[];
  readonly ratings: Uint8Array;
}

export function batchesOf(space: Workspace, { kinds, layout }: Unknowns, role: "bubble" | "corner"): Batch[] {
  const own = [...kinds.keys()].filter((kind) => kinds[kind].shape.role === role);
  return Array.from({ length: Math.ceil(own.length / BATCH) }, (_, n) => {
    const part = own.slice(BATCH * n, BATCH * (n + 1));
    return { kinds: part, ratings: space.u8(part.length * layout.nodeCount) };
  });
}

/** Forbids the kinds that have values on one side of a cell. */
export function forbidder(
  { kinds, layout }: Unknowns,
  batches: readonly Batch[],
): (cell: number, side: number) => void {
  const onSide = [0, 1, 2, 3, 4, 5].map((side) =>
    batches.flatMap((batch) =>
      batch.kinds.flatMap((kind, place) => {
        const { shape, codes } = kinds[kind];
        const touches = (corner: number): boolean => codes[corner] >= 0 && ((corner >> (side >> 1)) & 1) === (side & 1);
        const corners = shape.normals & (1 << (side >> 1)) ? [...codes.keys()].filter(touches) : [];
        return corners.map((corner) => ({ batch, place, corner }));
      }),
    ),
  );
  return (cell, side) => {
    for (const { batch, place, corner } of onSide[side]) {
      batch.ratings[layout.nodes[8 * cell + corner] * batch.kinds.length + place] = TAKEN;
    }
  };
}

function recordOf(space: Workspace, unknowns: Unknowns, batch: Batch, sums: Float64Array): KernelRecord<"Candidates"> {
  const images = batch.kinds.flatMap((kind, place) =>
    [...unknowns.kinds[kind].codes].filter((code) => code >= 0).map((code) => ({ code, place })),
  );
  return space.record("Candidates", {
    kinds: batch.kinds.length,
    images: images.length,
    codes: space.copyI32(images.map(({ code }) => code)),
    kindOf: space.copyI32(images.map(({ place }) => place)),
    nodes: unknowns.layout.nodes,
    ratings: batch.ratings,
    sums,
  });
}

/** Rates each absent unknown by the field that would gain the largest share of its energy. */
export function rate(
  space: Workspace,
  unknowns: Unknowns,
  batches: readonly Batch[],
  fields: readonly EnrichedField[],
  energies: readonly number[],
): Promise<void> {
  return space.scope(async (scratch) => {
    const sums = scratch.f64(2 * BATCH * unknowns.layout.nodeCount);
    for (const batch of batches) {
      const { ratings } = batch;
      for (let n = 0; n < ratings.length; n++) if (ratings[n] !== TAKEN) ratings[n] = 0;
      const record = recordOf(scratch, unknowns, batch, sums);
      for (const [n, { values, drop }] of fields.entries()) {
        unknowns.onSlabs((count, ...job) =>
          scratch.runInChunks("addCandidates", count, 1, ...job, values, drop, record),
        );
        scratch.run("rateCandidates", ratings.length, record, energies[n]);
        await space.task.breathe();
      }
    }
  });
}

/** For each rating, the gain of all that have it. A group of singular functions gains `cost` times its rating. */
export function gainsByRating(batches: readonly Batch[], groups: Uint8Array, cost: number): Float64Array {
  const counts = new Float64Array(TAKEN + 1);
  for (const { ratings } of batches) for (let n = 0; n < ratings.length; n++) counts[ratings[n]]++;
  for (let n = 0; n < groups.length; n++) counts[groups[n]] += cost;
  return counts.map((count, rating) => count * GAINS[rating]);
}

/** The least rating that is needed to get so much gain. */
export function ratingFor(gains: Float64Array, wanted: number): number {
  let rating = TAKEN;
  for (let sum = 0; rating > 1 && sum < wanted; sum += gains[rating]) rating--;
  return rating;
}

/** Visits the kinds at a node whose rating is at least `least`, and marks them as taken. */
export function take(batches: readonly Batch[], node: number, least: number, visit: (kind: number) => void): void {
  for (const { kinds, ratings } of batches) {
    for (let place = 0, at = node * kinds.length; place < kinds.length; place++, at++) {
      if (ratings[at] < least || ratings[at] === TAKEN) continue;
      ratings[at] = TAKEN;
      visit(kinds[place]);
    }
  }
}
