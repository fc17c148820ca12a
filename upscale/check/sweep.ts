// Whether a coarse model sweeps like the fine one: the same flow through both, timed from inlet to outlet.
import { couplingsOf } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { singleCells } from "../../src/mesh/blocks.ts";
import { cellVolumes, poreVolumes } from "../../src/mesh/volumes.ts";
import { ComputationError, InputError } from "../../src/model/errors.ts";
import { extent } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { timeFlow } from "../../src/transport/diagnostics/diagnose.ts";
import type { Coarsening } from "../coarse/coarsening.ts";
import { ALONE } from "../network/compartments.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { RockNetwork } from "../network/rock-network.ts";
import { contactRates } from "../network/terminals.ts";
import { AXIS_FLOWS, columnFlows, type Setup, type TrialFlow } from "../network/trial-flows.ts";
import type { Products } from "./check.ts";

export interface Sweep {
  readonly lorenz: number;
  /** The least time of flight at the outlet, in pore volumes injected. */
  readonly firstArrival: number;
}

/** A coarse model that does not carry the flow has no entry. */
export interface SweepCheck {
  /** As in the rows of `check`. */
  readonly flow: string;
  readonly fine: Sweep;
  readonly coarse?: Sweep;
  readonly withTransmissibilities?: Sweep;
}

/** With no porosity, the net volumes stand in. Only their ratios count. */
function volumesOf(model: Model): Float64Array {
  return poreVolumes(model) ?? cellVolumes(model.grid).map((volume, cell) => volume * (model.netToGross?.[cell] ?? 1));
}

async function sweepOf(
  network: RockNetwork,
  setup: Setup,
  volumes: Float64Array,
  settling: number,
): Promise<Sweep | undefined> {
  const { inlet, outlet } = setup;
  const { couplings, compartmentOf, cells } = network;
  const { first, second, weight } = couplings;
  // A compartment that the flow does not cross would count as stagnant, and says nothing of the sweep.
  const reached = new Set(Array.from(inlet.cells, (cell) => compartmentOf[cell]));
  const crossed = new Set(
    Array.from(outlet.cells, (cell) => compartmentOf[cell]).filter((label) => reached.has(label)),
  );
  crossed.delete(ALONE);
  const swept = volumes.map((volume, cell) => (crossed.has(compartmentOf[cell]) ? volume : Number.NaN));
  if (!swept.some((volume) => volume > 0)) return undefined;
  let sweep: Sweep | undefined;
  const onPressure = (pressure: Float64Array): void => {
    const rates = new Float64Array(weight.length);
    for (let face = 0; face < rates.length; face++)
      rates[face] = weight[face] * (pressure[first[face]] - pressure[second[face]]);
    const terms = [outlet, inlet].map((terminal, held) => ({
      name: held ? "inlet" : "outlet",
      kind: "boundary",
      cells: Int32Array.from(terminal.cells),
      rates: contactRates(terminal, held, pressure).map((rate, n) =>
        Number.isNaN(swept[terminal.cells[n]]) ? 0 : rate,
      ),
    }));
    const mesh = { cells, first, second, inner: rates.length };
    const { lorenz, arrival, turnoverTime } = timeFlow({ mesh, rates, terms, poreVolumes: swept, volumeRate: 1 });
    sweep = { lorenz, firstArrival: arrival.first / turnoverTime };
  };
  await network.rateBetween(inlet, outlet, { settling, stage: "flow for the sweep", onPressure });
  return sweep;
}

/** Along the longer of x and y if the rock spans it, or else between two columns of blocks. */
function candidates(fine: FineRock): TrialFlow[] {
  const size = extent(fine.model.grid);
  const axes = ([0, 1] as const).filter((axis) => fine.blocks[axis].length > 2 && fine.spans(axis));
  return [...axes.sort((a, b) => size[b] - size[a]).map((axis) => AXIS_FLOWS[axis]), ...columnFlows(fine.blocks)];
}

async function compareSweeps(
  space: Workspace,
  fine: FineRock,
  coarsening: Coarsening,
  products: Products,
): Promise<SweepCheck | undefined> {
  const through = (
    model: Model,
    setup: Setup,
    volumes: Float64Array,
    known?: RockNetwork,
  ): Promise<Sweep | undefined> =>
    space.scope((scratch) => {
      const network =
        (!setup.changed && known) || new RockNetwork(scratch, couplingsOf(scratch, setup.changed ?? model));
      return sweepOf(network, setup, volumes, known ? fine.settling(1e-8) : 1e-10);
    });
  for (const flow of candidates(fine)) {
    const own = await through(fine.model, flow.setUp(fine.model, fine.blocks), volumesOf(fine.model), fine.network);
    if (!own) continue;
    const inCoarse = (model?: Model): Promise<Sweep | undefined> | undefined =>
      model && through(model, flow.setUp(model, singleCells(model.grid)), volumesOf(coarsening.finish(model)));
    const coarse = await inCoarse(products.model);
    return {
      flow: flow.name,
      fine: own,
      coarse,
      withTransmissibilities: await inCoarse(products.withTransmissibilities),
    };
  }
  return undefined;
}

/** It takes one fine solve. Nothing if no flow crosses the fine model. A flow that cannot be timed costs no coarse model. */
export async function checkSweep(
  space: Workspace,
  fine: FineRock,
  coarsening: Coarsening,
  products: Products,
): Promise<SweepCheck | undefined> {
  try {
    return await compareSweeps(space, fine, coarsening, products);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
    space.task.warn(`The sweep is not compared. ${error.message}`);
    return undefined;
  }
}
