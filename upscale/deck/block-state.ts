// The initial state of blocks that hold their cells' fluids.
import { densitiesOf } from "../../src/flow/initial-state/phase-pressures.ts";
import { contentsOf, emptyState, type FluidState, regionsOf } from "../../src/flow/initial-state/state.ts";
import { deckPoreVolumes } from "../../src/flow/two-phase/deck-rock.ts";
import { lengthScale, type Reservoir } from "../../src/io/deck/completions.ts";
import type { Fluids } from "../../src/io/deck/fluids.ts";
import { cellDepth } from "../../src/mesh/volumes.ts";
import { cellCount, position, strides } from "../../src/model/grid.ts";

/** Divides a block's oil and gas between the two phases, as they stand at its pressure. */
function flash({ oil, gas }: Fluids, state: FluidState, block: number, oilVolume: number, gasVolume: number): void {
  if (!gas) return;
  const p = state.pressure[block];
  const rs = oil.saturatedRatio(p);
  const rv = gas.saturatedRatio(p);
  const liquid = Math.max(0, oilVolume - rv * gasVolume) / oil.shrinkage(p, rs);
  // Round-off must not put a trace of gas into oil that is just saturated.
  const vapour = gasVolume > rs * oilVolume * (1 + 1e-9) ? (gasVolume - rs * oilVolume) / gas.shrinkage(p, rv) : 0;
  state.sg[block] = vapour > 0 ? ((1 - state.sw[block]) * vapour) / (liquid + vapour) : 0;
  state.rs[block] = Math.min(rs, oilVolume > 0 ? gasVolume / oilVolume : state.rs[block]);
  state.rv[block] = Math.min(rv, gasVolume > 0 ? oilVolume / gasVolume : rv);
}

/** In atmospheres. */
const NUDGE = 1e-3;

/** OPM Flow 2022.10 finds no flow between cells of one pressure and depth, and then fails its first steps. */
function breakTies({ model, units }: Reservoir, pressure: Float64Array): void {
  const { cells } = model.grid;
  const tied = (block: number): boolean =>
    pressure[block] > 0 &&
    strides(cells).some((step) => Math.abs(pressure[block + step] - pressure[block]) < 1e-3 * NUDGE * units.atmosphere);
  if (!pressure.some((_, block) => tied(block))) return;
  for (let block = 0; block < pressure.length; block++) {
    const [i, j, k] = position(cells, block);
    if ((i + j + k) % 2 === 1 && pressure[block] > 0) pressure[block] += NUDGE * units.atmosphere;
  }
}

/** Means by pore volume. Each cell's pressure is first carried to the depth of the block's centre, through its own fluid. */
export function blockState(
  fine: Reservoir,
  coarse: Reservoir,
  holderOf: Int32Array,
  fluids: readonly Fluids[],
  state: FluidState,
): FluidState {
  const count = cellCount(coarse.model.grid);
  const means = emptyState(count);
  const [oil, gas] = [0, 1].map(() => new Float64Array(count));
  const wholes = deckPoreVolumes(coarse);
  const depths = wholes.map((_, block) => cellDepth(coarse.model.grid, block));
  const pvtnum = regionsOf(fine.model, "PVTNUM");
  const densities = fluids.map((own) => densitiesOf(own, fine.units));
  const weight = fine.units.gravity * lengthScale(fine);
  for (const [cell, volume] of deckPoreVolumes(fine).entries()) {
    if (volume === 0) continue;
    const block = holderOf[cell];
    const share = volume / wholes[block];
    const p = state.pressure[cell];
    const own = densities[pvtnum[cell] - 1];
    let density = state.sg[cell] > 0 ? own.gas(p, state.rv[cell]) : own.oil(p, state.rs[cell]);
    if (state.sw[cell] > 1 - 1e-6) density = own.water(p, 0);
    means.pressure[block] += share * (p + weight * density * (depths[block] - cellDepth(fine.model.grid, cell)));
    means.sw[block] += share * state.sw[cell];
    means.rs[block] += share * state.rs[cell];
    const contents = contentsOf(fluids[pvtnum[cell] - 1], state, cell);
    oil[block] += share * contents[0];
    gas[block] += share * contents[2];
  }
  breakTies(coarse, means.pressure);
  for (const [block, region] of regionsOf(coarse.model, "PVTNUM").entries()) {
    means.sw[block] = Math.min(1, Number(means.sw[block].toPrecision(12)));
    if (wholes[block] > 0) flash(fluids[region - 1], means, block, oil[block], gas[block]);
  }
  return means;
}
