// A coarse simulation, from the fine one and the values that are fitted.
import { Aquifer } from "../../src/flow/modflow/aquifer.ts";
import { openScreen } from "../../src/flow/modflow/packages/maw-screens.ts";
import { isNumber, Line } from "../../src/io/modflow/input.ts";
import { cellAt } from "../../src/io/modflow/lists.ts";
import {
  cellNumbers,
  type Observation,
  type Properties,
  type Screen,
  type Simulation,
  type StressPackage,
  type WellPackage,
} from "../../src/io/modflow/records.ts";
import { InputError } from "../../src/model/errors.ts";
import type { Triple } from "../../src/model/grid.ts";
import { coarseBarriers } from "./barriers.ts";
import { type BlockGrid, coarseStorage } from "./block-grid.ts";
import { coarsePackage, type Placing } from "./stresses.ts";

export interface Fitted extends Pick<Placing, "offsets" | "factors"> {
  /** Along the rows, along the columns and down. */
  readonly k: Triple<Float64Array>;
}

/** What a coarse simulation has whatever is fitted, and whichever rates its wells and recharge have. */
export class SimulationCoarsener {
  private readonly common: Pick<Simulation, "start" | "storage" | "observations"> & {
    readonly npf: Omit<Properties, "k">;
  };
  private readonly barriers: StressPackage[];
  private readonly wells: WellPackage[];

  constructor(
    fine: Simulation,
    readonly grid: BlockGrid,
    private readonly warn: (message: string) => void,
  ) {
    const { npf, start, storage } = fine;
    const aquifer = new Aquifer(fine);
    const frozen = grid.sums((cell) => Number(npf.thickStart && npf.cellType[cell] < 0));
    const cellType = grid
      .sums((cell) => aquifer.convertible[cell])
      .map((count, block) => (count > 0 ? 1 : 0 - Math.sign(frozen[block])));
    const { wetting } = npf;
    const thresholds = wetting && grid.means((cell) => Math.abs(wetting.thresholds[cell]) || Number.NaN, 0);
    const signs = wetting && grid.sums((cell) => Math.sign(wetting.thresholds[cell]));
    const isDry = (cell: number): boolean => aquifer.convertible[cell] === 1 && start[cell] <= aquifer.bottom[cell];
    const anyStart = grid.means((cell) => start[cell], 0);
    this.common = {
      npf: {
        ...npf,
        cellType,
        angles: [undefined, undefined, undefined],
        averaging: undefined,
        xt3d: false,
        wetting: wetting &&
          thresholds && {
            ...wetting,
            thresholds: thresholds.map((size, block) => (signs && signs[block] < 0 ? -size : size)),
          },
      },
      start: grid
        .means((cell) => (isDry(cell) ? Number.NaN : start[cell]))
        .map((head, block) => (Number.isNaN(head) ? anyStart[block] : head)),
      storage: storage && coarseStorage(grid, storage, start),
      observations: fine.observations.flatMap((observation) => this.headObservation(observation)),
    };
    this.barriers = fine.packages
      .filter(({ type }) => type === "HFB")
      .map((owner) => coarseBarriers(aquifer, grid, owner));
    this.wells = fine.wellPackages.map((owner) => this.wellsInBlocks(aquifer, owner));
    const all = [fine, ...fine.packages, ...fine.wellPackages].flatMap(({ observations }) => observations);
    if (all.length > this.common.observations.length)
      warn("The coarse simulation keeps only the model's observations of head and drawdown.");
    if (npf.xt3d || npf.angles[0])
      warn("The coarse simulation has no XT3D and no angles: its conductivities lie along the grid.");
  }

  private headObservation({ text, place }: Observation): Observation[] {
    const line = new Line(text, place);
    if (!/^(HEAD|DRAWDOWN)$/.test(line.key(1)) || !isNumber(line.words[2])) return [];
    try {
      const block = this.grid.blockOf[cellAt(line, 2, this.grid.fine)];
      return [{ place, text: [`'${line.words[0]}'`, line.key(1), ...cellNumbers(this.grid.dis, block)].join(" ") }];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  /** The screens of a well in one block become one, with the sum of their conductances. */
  private wellsInBlocks(aquifer: Aquifer, owner: WellPackage): WellPackage {
    const { blockOf, dis } = this.grid;
    const wells = owner.wells.map((well) => {
      const screens = new Map<number, Screen>();
      for (const screen of well.screens) {
        const cell = blockOf[screen.cell];
        const skinK = (screens.get(cell)?.skinK ?? 0) + openScreen(aquifer, well, screen).conductance;
        screens.set(cell, { ...screen, cell, top: dis.top[cell], bottom: dis.bottom[cell], skinK, skinRadius: 0 });
      }
      return { ...well, equation: "SPECIFIED" as const, screens: [...screens.values()] };
    });
    return { ...owner, wells, observations: [] };
  }

  /** `fine` is the simulation that this was made for, or one with other rates and time steps. */
  coarsen(fine: Simulation, { k, offsets, factors }: Fitted): Simulation {
    const { grid, common, warn } = this;
    const placing = { grid, cellType: common.npf.cellType, offsets, factors, warn };
    const barriers = [...this.barriers];
    return {
      ...fine,
      ...common,
      dis: grid.dis,
      npf: { ...common.npf, k },
      packages: fine.packages.map((owner) =>
        owner.type === "HFB" ? (barriers.shift() as StressPackage) : coarsePackage(fine, owner, placing),
      ),
      wellPackages: this.wells.map((owner) => ({
        ...owner,
        wells: owner.wells.map((well) => ({
          ...well,
          screens: well.screens.map((screen) => ({
            ...screen,
            skinK: screen.skinK * (factors.get(owner.label)?.[screen.cell] ?? 1),
          })),
        })),
      })),
    };
  }
}
