// Pore volume by region. A block has one region, so the cells of any other give their volume to a block of their own nearby.
import { regionsOf } from "../../src/flow/initial-state/state.ts";
import { forEachCell } from "../../src/io/grdecl/range.ts";
import { perAxis, position, product, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";

/** The regions whose volumes are kept. Fluids of different ones are reported apart, or must not mix. */
export const KEPT_REGIONS = ["FIPNUM", "EQLNUM", "PVTNUM"] as const;
/** How many blocks away volume may go, along each axis. */
const REACH = 2;
/** Up to this share of a region may go further. More would pile a zone that the blocks have lost into a few of them. */
const MOST_MOVED_FAR = 1 / 3;

export interface Holding {
  /** The block that holds each cell's pore volume and fluids. */
  readonly holderOf: Int32Array;
  /** For each block, a cell that has its regions; -1 if it holds none. */
  readonly sampleOf: Int32Array;
}

/** One number for each combination of regions. */
function labelsOf(model: Model): Int32Array {
  const arrays = KEPT_REGIONS.map((name) => regionsOf(model, name));
  const sizes = arrays.map((regions) => regions.reduce((most, region) => Math.max(most, region)) + 1);
  const known = new Map<number, number>();
  return arrays[0].map((_, cell) => {
    const key = arrays.reduce((sum, regions, n) => sum * sizes[n] + regions[cell], 0);
    if (!known.has(key)) known.set(key, known.size);
    return known.get(key) as number;
  });
}

/** Each block takes the label with most of its volume. A label that is left with no block takes one from another. */
function blockLabels(contents: readonly ReadonlyMap<number, number>[]): Int32Array {
  const labels = Int32Array.from(
    contents,
    (own) => [...own].reduce((best, part) => (part[1] > best[1] ? part : best), [-1, 0])[0],
  );
  const counts = new Map<number, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  const offers = contents.flatMap((own, block) => {
    const whole = [...own.values()].reduce((sum, volume) => sum + volume, 0);
    return [...own]
      .filter(([label]) => !counts.has(label))
      .map(([label, volume]) => ({ block, label, share: volume / whole }));
  });
  for (const { block, label } of offers.sort((a, b) => b.share - a.share)) {
    const others = (counts.get(labels[block]) ?? 0) - 1;
    if (counts.has(label) || others < 1) continue;
    counts.set(labels[block], others).set(label, 1);
    labels[block] = label;
  }
  return labels;
}

/** The nearest blocks of this label within a reach, those in the same column first. */
function nearest(block: number, label: number, labels: Int32Array, cells: Triple<number>, reach: number): number[] {
  const at = position(cells, block);
  const box = {
    from: perAxis((axis) => Math.max(0, at[axis] - reach)),
    to: perAxis((axis) => Math.min(cells[axis], at[axis] + reach + 1)),
  };
  let found: number[] = [];
  let least = Infinity;
  forEachCell(box, cells, (other) => {
    if (labels[other] !== label) return;
    const [i, j, k] = position(cells, other).map((index, axis) => (index - at[axis]) ** 2);
    const distance = i + j + 0.9 * k;
    if (distance <= least) found = distance < least ? [other] : [...found, other];
    least = Math.min(least, distance);
  });
  return found;
}

/** `volumes` are the fine pore volumes, and `cells` the coarse cell counts. */
export function holdingOf(model: Model, volumes: Float64Array, ownerOf: Int32Array, cells: Triple<number>): Holding {
  const fine = labelsOf(model);
  const contents = Array.from({ length: product(cells) }, () => new Map<number, number>());
  const add = (sums: Map<number, number>, label: number, volume: number): void =>
    void sums.set(label, (sums.get(label) ?? 0) + volume);
  for (const [cell, volume] of volumes.entries()) if (volume > 0) add(contents[ownerOf[cell]], fine[cell], volume);
  const labels = blockLabels(contents);
  const targets = contents.map(
    (own, block) =>
      new Map(
        [...own.keys()].map((label) => [
          label,
          labels[block] === label ? [block] : nearest(block, label, labels, cells, REACH),
        ]),
      ),
  );
  const [wholes, stranded] = [0, 1].map(() => new Map<number, number>());
  for (const [block, own] of contents.entries()) {
    for (const [label, volume] of own) {
      add(wholes, label, volume);
      if (targets[block].get(label)?.length === 0) add(stranded, label, volume);
    }
  }
  for (const [block, own] of targets.entries()) {
    for (const [label, near] of own) {
      const far = near.length === 0 && Number(stranded.get(label)) <= MOST_MOVED_FAR * Number(wholes.get(label));
      if (far) own.set(label, nearest(block, label, labels, cells, Infinity));
    }
  }
  const sampleOf = new Int32Array(labels.length).fill(-1);
  const holderOf = ownerOf.map((block, cell) => {
    if (!(volumes[cell] > 0)) return block;
    if (labels[block] === fine[cell]) sampleOf[block] = cell;
    const near = targets[block].get(fine[cell]) ?? [];
    return near[cell % near.length] ?? block;
  });
  return { holderOf, sampleOf };
}
