// Runs of a simulation as the blocks see them, and simulations with other stresses to run.
import { DRY, FIXED } from "../../src/flow/modflow/aquifer.ts";
import { solveSteps } from "../../src/flow/modflow/stepper.ts";
import type { Budget } from "../../src/flow/results/solution.ts";
import type { Link, Simulation, StressList, StressPackage } from "../../src/io/modflow/records.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { position } from "../../src/model/grid.ts";
import type { BlockGrid } from "./block-grid.ts";

export interface RunStep {
  /** The mean in each block, or NaN where it is dry; then the head in each well of MAW. */
  readonly heads: Float64Array;
  readonly budget: Budget;
  /** By a package's label, its net rate into each block. */
  readonly rates: ReadonlyMap<string, Float64Array>;
  /** For each block, the mean of its constant heads, or NaN. */
  readonly fixedHeads: Float64Array;
  /** Whether any cell has left the equations, which none does under NEWTON. */
  readonly hasDryCells: boolean;
}

export async function runFine(space: Workspace, simulation: Simulation, grid: BlockGrid): Promise<RunStep[]> {
  const steps: RunStep[] = [];
  for await (const { aquifer, budget, bookings } of solveSteps(space, simulation)) {
    const { head, status, convertible, bottom } = aquifer;
    // Under NEWTON an empty cell has a head, but it says little about the water.
    const holdsWater = (cell: number): boolean =>
      aquifer.isWet(cell) && !(convertible[cell] && head[cell] <= bottom[cell]);
    const means = grid.means((cell) => (holdsWater(cell) ? head[cell] : Number.NaN));
    const rates = bookings.flatMap(({ stress, cells, rates: own }) => {
      if (!cells) return [];
      const sums = new Float64Array(grid.count);
      for (let n = 0; n < cells.length; n++) sums[grid.blockOf[cells[n]]] += own[n];
      return [[stress.label, sums] as const];
    });
    steps.push({
      heads: Float64Array.from([...means, ...head.subarray(aquifer.cells)]),
      budget,
      rates: new Map(rates),
      hasDryCells: status.includes(DRY),
      fixedHeads: grid.means((cell) => (status[cell] === FIXED ? head[cell] : Number.NaN)),
    });
  }
  return steps;
}

export async function runCoarse(
  space: Workspace,
  simulation: Simulation,
): Promise<Pick<RunStep, "heads" | "budget" | "hasDryCells">[]> {
  const steps = [];
  for await (const { aquifer, budget } of solveSteps(space, simulation)) {
    steps.push({
      heads: aquifer.head.map((head, node) => (aquifer.isWet(node) ? head : Number.NaN)),
      budget,
      hasDryCells: aquifer.status.includes(DRY),
    });
  }
  return steps;
}

/** A number from 0 to 1 that looks random, and is the same for the same arguments. */
function scatter(seed: number, index: number): number {
  let mixed = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(seed, 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x7feb352d);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b);
  return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
}

/** The rate is the first column of both WEL and RCH. */
function scaledList(list: StressList, factorAt: (cell: number) => number): StressList {
  const scaled = ({ column, entry, series }: Link): Link => {
    const values = series.values.map((value) =>
      typeof value === "number"
        ? value * factorAt(list.cells[entry ?? 0])
        : value.map((part, cell) => part * factorAt(cell)),
    );
    return { column, entry, series: { ...series, values } };
  };
  return {
    ...list,
    columns: list.columns.with(
      0,
      Float64Array.from(list.columns[0], (rate, entry) => rate * factorAt(list.cells[entry])),
    ),
    links: list.links.map((link) => (link.column === 0 ? scaled(link) : link)),
  };
}

/**
 * The simulation with each well's rate scaled by 0 to 1.25, and recharge by 0.6 to 1.6 in a slope across the model. It takes
 * one step a period. Undefined if the simulation has neither wells nor recharge.
 */
export function withOtherStresses(simulation: Simulation, seed: number): Simulation | undefined {
  const { packages, timing, dis } = simulation;
  const angle = 2 * Math.PI * scatter(seed, -1);
  const level = 0.9 + 0.4 * scatter(seed, -2);
  const factors: Readonly<Record<string, (cell: number) => number>> = {
    WEL: (cell) => 1.25 * scatter(seed, cell),
    RCH(cell) {
      const [x, y] = position(dis.cells, cell).map((index, axis) => (index + 0.5) / dis.cells[axis] - 0.5);
      return level + 0.4 * (x * Math.cos(angle) + y * Math.sin(angle));
    },
  };
  if (!packages.some(({ type }) => type in factors)) return undefined;
  const varied = (owner: StressPackage): StressPackage => ({
    ...owner,
    lists: new Map(Array.from(owner.lists, ([period, list]) => [period, scaledList(list, factors[owner.type])])),
  });
  return {
    ...simulation,
    timing: { ...timing, periods: timing.periods.map((period) => ({ ...period, steps: 1, growth: 1 })) },
    packages: packages.map((owner) => (owner.type in factors ? varied(owner) : owner)),
  };
}
