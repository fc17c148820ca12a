// Fine flows between sources inside the rock. Unlike flows between sides, they do not depend on the outline.
import seedrandom from "seedrandom";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { blockCounts } from "../../src/mesh/blocks.ts";
import type { BlockFlow, BlockView } from "../network/block-view.ts";
import { ALONE } from "../network/compartments.ts";
import type { FineRock } from "../network/fine-rock.ts";

/** A fine flow to fit to. */
export interface FitFlow extends BlockFlow {
  /** For each block, the rate into it from sources and wells. */
  readonly sources?: Float64Array;
  /** How many flows it counts as. */
  readonly weight: number;
}

export interface SourceFlows {
  /** Between a few sources and as many sinks in each compartment. They show how flow passes the blocks. */
  readonly passing: readonly FitFlow[];
  /** With a source or a sink in every block. They show how flow leaves a block, even one at a dead end. */
  readonly local: readonly FitFlow[];
}

/** One flow has up to this many sources in a compartment, and no more than one for so many of its blocks. */
const SOURCES = 4;
const BLOCKS_PER_SOURCE = 40;
/** Face rates to a few percent are enough, since each face is fitted to many flows. */
const SETTLING = 3e-3;
/** Smaller models soon settle fully, so that their result does not depend on the number of threads. */
const STEEPNESS = 7;

/** The blocks of each compartment that has more than one. */
function blocksByCompartment({ compartmentOf }: BlockView): number[][] {
  const groups = new Map<number, number[]>();
  compartmentOf.forEach((compartment, block) => {
    if (compartment === ALONE) return;
    if (!groups.has(compartment)) groups.set(compartment, []);
    groups.get(compartment)?.push(block);
  });
  return [...groups.values()].filter((blocks) => blocks.length > 1);
}

/** Adds sources and sinks that cancel. Each is one block, or with `layer` the whole column of such layers around it. */
function addDipoles(
  view: BlockView,
  blocks: readonly number[],
  rates: Float64Array,
  random: () => number,
  layer?: number,
): void {
  const { blockWeights } = view;
  const draw = (): number => blocks[Math.floor(random() * blocks.length)];
  const pairs = Math.min(SOURCES, Math.ceil(blocks.length / BLOCKS_PER_SOURCE));
  // Rates go with the root of the conductivity, so that every compartment dissipates about as much.
  const strength = Math.sqrt(blocks.reduce((sum, block) => sum + blockWeights[block], 0) / blocks.length);
  for (let n = 0; n < 2 * pairs; n++) {
    // Wells seek good rock, so take the better of two blocks.
    const [a, b] = [draw(), draw()];
    const centre = blockWeights[a] > blockWeights[b] ? a : b;
    const open = layer ? blocks.filter((block) => block % layer === centre % layer) : [centre];
    const sum = open.reduce((weight, block) => weight + blockWeights[block], 0);
    for (const block of open) rates[block] += ((n % 2 ? -strength : strength) * blockWeights[block]) / sum;
  }
}

/** Adds a source or a sink to every block, so that they cancel. */
function addScattered(view: BlockView, blocks: readonly number[], rates: Float64Array, random: () => number): void {
  const sizes = blocks.map((block) => Math.sqrt(view.blockWeights[block]));
  const signs = blocks.map(() => 2 * random() - 1);
  const mean = sizes.reduce((sum, size, n) => sum + size * signs[n], 0) / sizes.reduce((sum, size) => sum + size);
  for (const [n, block] of blocks.entries()) rates[block] = sizes[n] * (signs[n] - mean);
}

/** Solves them all on one hierarchy. The draws are seeded, so a model always gets the same ones. */
export function solveSources(space: Workspace, fine: FineRock): Promise<SourceFlows> {
  const { view } = fine;
  const groups = blocksByCompartment(view);
  const [mx, my] = blockCounts(fine.blocks);
  const random = seedrandom("sources");
  const counts = groups.length === 0 ? [0, 0] : [fine.affordable(12, 48), fine.affordable(3, 8)];
  const patterns = Array.from({ length: counts[0] + counts[1] }, (_, n) => {
    const rates = new Float64Array(view.count);
    for (const blocks of groups) {
      if (n < counts[0]) addDipoles(view, blocks, rates, random, n % 2 === 1 && mx * my > 1 ? mx * my : undefined);
      else addScattered(view, blocks, rates, random);
    }
    // Where a source met a sink, only round-off is left.
    return rates.map((rate, block) => (Math.abs(rate) > 1e-9 * Math.sqrt(view.blockWeights[block]) ? rate : 0));
  });
  return space.scope(async (scratch) => {
    const circuit = fine.network.circuit(scratch, []);
    const source = scratch.f64(fine.network.cells);
    const flows: FitFlow[] = [];
    for (const [n, rates] of patterns.entries()) {
      const drive = { pressures: [], source: view.spread(rates, source) };
      const { pressure } = await circuit.solve(drive, { settling: fine.settling(SETTLING, STEEPNESS) });
      flows.push({ ...view.observe(pressure), sources: n < counts[0] ? rates : undefined, weight: 1 });
      await space.task.advance("fine flows between sources", (n + 1) / patterns.length);
    }
    return { passing: flows.slice(0, counts[0]), local: flows.slice(counts[0]) };
  });
}
