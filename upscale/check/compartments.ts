// Whether a coarse model keeps apart what the fine one does, and together likewise.
import { couplingsOf } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { position, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { Links } from "../../src/solve/network.ts";
import { cellWeights } from "../coarse/properties.ts";
import { ALONE, compartmentsOf, homesOf } from "../network/compartments.ts";
import type { FineRock } from "../network/fine-rock.ts";

/** Volumes are shares of the fine pore volume, or of the rock's if there is no porosity. Blocks are counted from 1. */
export interface CompartmentCheck {
  /** How many compartments each model has, without cells that are joined to no other. */
  readonly fine: number;
  readonly coarse: number;
  /** The fine compartments that have become part of a larger one, and the blocks at which they leak. */
  readonly joined: number;
  readonly joinedAt: readonly Triple<number>[];
  /** The blocks that have lost their way to the rest of their compartment. */
  readonly cutOff: number;
  readonly cutOffAt: readonly Triple<number>[];
  /** The largest change in the volume of a compartment, as a share of its own. Very small ones are left out. */
  readonly volumeError: number;
}

const MOST_PLACES = 20;
/** A smaller share of the pore volume is not worth a word. */
export const NOTABLE_VOLUME = 0.01;

function leakingBlocks({ first, second, weight }: Links, wanted: Int32Array, joined: ReadonlySet<number>): number[] {
  const blocks = new Set<number>();
  for (let face = 0; face < weight.length; face++) {
    const [a, b] = [wanted[first[face]], wanted[second[face]]];
    if (weight[face] > 0 && a !== b && (joined.has(a) || joined.has(b))) blocks.add(first[face]).add(second[face]);
  }
  return [...blocks];
}

export function checkCompartments(space: Workspace, fine: FineRock, coarse: Model): CompartmentCheck {
  const { view, network } = fine;
  const scratch = space.child();
  const couplings = couplingsOf(scratch, coarse);
  const actual = compartmentsOf(couplings, view.count);
  const pores = cellWeights(fine.model, "pore");
  const sizes = new Map<number, number>();
  let total = 0;
  network.compartmentOf.forEach((compartment, cell) => {
    total += pores[cell];
    if (compartment !== ALONE) sizes.set(compartment, (sizes.get(compartment) ?? 0) + pores[cell]);
  });
  const inBlocks = view.sum(pores);
  const homes = homesOf(view.compartmentOf, actual, inBlocks);

  // The largest fine compartment in each coarse one keeps it. A pocket with no block of its own is always absorbed.
  const taken = new Set<number>();
  const joined = new Set<number>();
  const coarseSizes = new Map<number, number>();
  cellWeights(coarse, "pore").forEach((volume, block) => {
    const home = actual[block] === ALONE ? block : actual[block];
    coarseSizes.set(home, (coarseSizes.get(home) ?? 0) + volume);
  });
  const coarseTotal = [...coarseSizes.values()].reduce((sum, volume) => sum + volume, 0);
  let joinedVolume = 0;
  let volumeError = 0;
  for (const [compartment, size] of [...sizes].sort((a, b) => b[1] - a[1])) {
    const home = homes.get(compartment);
    if (home !== undefined && !taken.has(home)) {
      taken.add(home);
      const ratio = (coarseSizes.get(home) ?? 0) / coarseTotal / (size / total);
      if (size > NOTABLE_VOLUME * total) volumeError = Math.max(volumeError, Math.abs(ratio - 1));
    } else {
      joined.add(compartment);
      joinedVolume += size;
    }
  }
  const cutOff = [...actual.keys()].filter(
    (block) => view.compartmentOf[block] !== ALONE && !taken.has(actual[block] === ALONE ? block : actual[block]),
  );
  const places = (blocks: readonly number[]): Triple<number>[] =>
    blocks.slice(0, MOST_PLACES).map((block) => {
      const [i, j, k] = position(coarse.grid.cells, block);
      return [i + 1, j + 1, k + 1];
    });
  const leaking = leakingBlocks(couplings, view.compartmentOf, joined);
  // A compartment is named by its first cell.
  const absorbing = joinedVolume > NOTABLE_VOLUME * total ? [...joined].filter((cell) => !homes.has(cell)) : [];
  const joinedAt = places([...new Set([...leaking, ...absorbing.map((cell) => view.blockOf[cell])])]);
  scratch.free();
  return {
    fine: sizes.size,
    coarse: new Set([
      ...taken,
      ...actual.filter((compartment) => compartment !== ALONE),
      ...cutOff.filter((block) => actual[block] === ALONE),
    ]).size,
    joined: joinedVolume / total || 0,
    joinedAt,
    cutOff: cutOff.reduce((sum, block) => sum + inBlocks[block], 0) / total || 0,
    cutOffAt: places(cutOff),
    volumeError,
  };
}
