import { type Couplings, couplingsOf } from "../../src/discretize/couplings.ts";
import { tpfa } from "../../src/discretize/tpfa.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Blocks } from "../../src/mesh/blocks.ts";
import { type Axis, cellCount } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { type BlockFlow, BlockView } from "./block-view.ts";
import { ALONE } from "./compartments.ts";
import { RockNetwork } from "./rock-network.ts";
import { AXIS_FLOWS, type TrialFlow, trialRate } from "./trial-flows.ts";

/** A model of this many cells gets the usual number of sources and wells. A larger one gets fewer, in proportion. */
const SMALL_MODEL = 100_000;
/** The outline spans an axis if both sides across it hold this share of the mean cross-section's conducting cells. */
const SPANNING = 0.5;

export interface FineFlow {
  /** For a unit drop of pressure. */
  readonly rate: number;
  /** For a flow between sides that is not zero. */
  readonly seen?: BlockFlow;
}

/** A fine model in its blocks. Each flow is solved once, however many coarse models are held against it. */
export class FineRock {
  private made?: { readonly couplings: Couplings; readonly network: RockNetwork; readonly view: BlockView };
  private spanned?: readonly boolean[];
  private readonly flows = new Map<string, FineFlow>();

  /** `model` is the bulk rock, with net-to-gross folded in. */
  constructor(
    private readonly space: Workspace,
    readonly model: Model,
    readonly blocks: Blocks,
  ) {}

  /** Refuses, before any other work, a model too large to solve whole. */
  static requireRoom(space: Workspace, { grid }: Model): void {
    const remedy = "The check and the method global solve the whole model. Use a method such as flow, with no check.";
    space.require(tpfa.bytesPerCell * cellCount(grid), `a flow solve on ${grid.cells.join("x")} cells`, remedy);
  }

  private get parts(): NonNullable<FineRock["made"]> {
    if (!this.made) {
      const couplings = couplingsOf(this.space, this.model);
      const network = new RockNetwork(this.space, couplings);
      this.made = {
        couplings,
        network,
        view: new BlockView(this.model, this.blocks, couplings, network.compartmentOf),
      };
    }
    return this.made;
  }

  get couplings(): Couplings {
    return this.parts.couplings;
  }

  get network(): RockNetwork {
    return this.parts.network;
  }

  get view(): BlockView {
    return this.parts.view;
  }

  /** How many solves of one kind the model's size allows. It depends on nothing else, so results repeat. */
  affordable(least: number, usual: number, most: number = usual): number {
    return Math.max(least, Math.min(most, Math.round((usual * SMALL_MODEL) / cellCount(this.model.grid))));
  }

  /** How far a solve settles: to `needed` in a large model, and further in a small one, where that costs little. */
  settling(needed: number, steepness = 2): number {
    return Math.max(1e-10, needed * Math.min(1, cellCount(this.model.grid) / SMALL_MODEL) ** steepness);
  }

  /** Whether the flow between two opposite sides tests the rock, and not just the few cells that reach those sides. */
  spans(axis: Axis): boolean {
    this.spanned ??= this.findSpanned();
    return this.spanned[axis];
  }

  private findSpanned(): readonly boolean[] {
    const conducting = this.network.compartmentOf.reduce((count, label) => count + Number(label !== ALONE), 0);
    return AXIS_FLOWS.map((flow, axis) => {
      const { inlet, outlet } = flow.setUp(this.model, this.blocks);
      const narrowest = Math.min(inlet.cells.length, outlet.cells.length);
      return narrowest > 0 && narrowest >= (SPANNING * conducting) / this.model.grid.cells[axis];
    });
  }

  async flow(trial: TrialFlow): Promise<FineFlow> {
    const known = this.flows.get(trial.name);
    if (known) return known;
    const betweenSides = AXIS_FLOWS.includes(trial);
    let seen: BlockFlow | undefined;
    const rate = await trialRate(this.space, this.network, trial.setUp(this.model, this.blocks), {
      settling: this.settling(betweenSides ? 1e-6 : 1e-3),
      stage: `fine flow: ${trial.name}`,
      onPressure: (pressure) => {
        if (betweenSides) seen = this.view.observe(pressure);
      },
    });
    this.flows.set(trial.name, { rate, seen });
    return { rate, seen };
  }
}
