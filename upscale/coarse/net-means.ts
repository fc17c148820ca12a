// Means over a block's net, active rock. The coarse net-to-gross then carries the share of the block that such rock fills.
import { blockCount } from "../../src/mesh/blocks.ts";
import { InputError } from "../../src/model/errors.ts";
import { diagonalOf, isFullTensor, type Model } from "../../src/model/model.ts";
import { blockPowerMeans } from "./averages.ts";
import type { Coarsening } from "./coarsening.ts";
import { cellWeights } from "./properties.ts";

const EXPONENTS: Readonly<Record<string, number | undefined>> = { arithmetic: 1, geometric: 0, harmonic: -1 };

/** The coarse bulk rock, or nothing if the method is no power mean. */
export function netMeans(coarsening: Coarsening, method: string, power = 1 / 3): Model | undefined {
  const exponent = method === "power" ? power : EXPONENTS[method];
  if (exponent === undefined) return undefined;
  const { fine, blocks, blockOf } = coarsening;
  if (isFullTensor(fine.permeability)) {
    throw new InputError("A mean over the net rock takes no off-diagonal permeability. Leave the weight out.");
  }
  const weighted = { blockOf, blocks: blockCount(blocks), weights: cellWeights(fine, "net") };
  const shares = coarsening.netShares();
  const [xx, yy, zz] = diagonalOf(fine.permeability).map((k, axis) =>
    blockPowerMeans(weighted, k, exponent).map((mean, block) => (axis < 2 && shares ? mean * shares[block] : mean)),
  );
  return coarsening.model({ xx, yy, zz });
}
