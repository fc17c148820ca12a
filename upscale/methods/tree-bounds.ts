// Narrows the bounds of a box with full tensors by splitting only the blocks whose gaps are largest.
import { conductancesOf } from "../../src/discretize/enriched/cells.ts";
import { BaseFaces, fluxLayout } from "../../src/discretize/enriched/faces.ts";
import { TreeFlux } from "../../src/discretize/tree/flux.ts";
import { type Rock, withInverse } from "../../src/discretize/tree/multigrid.ts";
import { MOST_LEVELS, TreePressure } from "../../src/discretize/tree/pressure.ts";
import { type Block, Tree } from "../../src/discretize/tree/tree.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { bulkVolume } from "../../src/mesh/volumes.ts";
import { AXES, AXIS_NAMES, type Axis, cellCount, otherAxes, perAxis } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { cellTensor, eigensystem } from "../../src/model/tensor.ts";
import { stopwatch } from "../../src/solve/operator.ts";
import { roundOffOf, safeLowerBound } from "./bracket.ts";
import { cellConditions } from "./cell-problem.ts";
import type { Narrowing } from "./narrowing.ts";
import type { AxisSolve, Settings } from "./upscaler.ts";

/** A round splits the leaves that hold this share of the gap. */
const SPLIT_SHARE = 0.7;
/** If more than this share of the leaves hold that, splitting all cells in the kernels is faster. */
const WIDESPREAD = 0.3;
const MOST_LEAVES = 60_000;
/** A solve of the fluxes ends when a step gains this share of the accuracy. */
const SETTLED = 0.01;
/** The ratio of a tensor's principal values beyond which its inverse has too few digits. */
const MOST_ANISOTROPY = 1e6;

/** The tensors of a model that suits a tree, and an axis along which nothing varies. */
function rockOf(model: Model): { rock: Rock; flat?: Axis } | undefined {
  const { cells } = model.grid;
  const singles = AXES.filter((axis) => cells[axis] === 1);
  if (!isPlainBox(model) || singles.length > 1 || cellCount(model.grid) > MOST_LEAVES / 2) return undefined;
  const [flat] = singles;
  const tensors = Array.from({ length: cellCount(model.grid) }, (_, cell) => cellTensor(model.permeability, cell));
  const suits = tensors.every((k) => {
    const { values } = eigensystem(k);
    const turns = flat !== undefined && otherAxes(flat).some((axis) => k[3 * flat + axis] !== 0);
    return !turns && Math.max(...values) <= MOST_ANISOTROPY * Math.min(...values);
  });
  if (!suits) return undefined;
  const pairs = tensors.map((k) => (k[0] > 0 ? withInverse(k) : undefined));
  return { rock: ({ cell }) => pairs[cell], flat };
}

/** The fewest leaves that hold SPLIT_SHARE of the gaps. */
function largestGaps(gaps: ReadonlyMap<Block, number>): Block[] {
  const sorted = [...gaps].filter(([leaf]) => leaf.level < MOST_LEVELS).sort((a, b) => b[1] - a[1]);
  let wanted = SPLIT_SHARE * [...gaps.values()].reduce((sum, gap) => sum + gap, 0);
  const count = sorted.findIndex(([, gap]) => {
    wanted -= gap;
    return wanted <= 0;
  });
  return sorted.slice(0, count + 1).map(([leaf]) => leaf);
}

async function narrowAxes(
  space: Workspace,
  model: Model,
  { rock, flat }: { rock: Rock; flat?: Axis },
  { boundary }: Settings,
  axes: readonly Axis[],
  narrowing: Narrowing,
): Promise<void> {
  const { grid } = model;
  const conditions = cellConditions(grid, boundary, axes[0]);
  const cells = { model, flat, conductances: conductancesOf(space, model, flat) };
  const base = new BaseFaces(space, cells, fluxLayout(space, cells, conditions.periodic), conditions);
  const outer = (side: number): "held" | "sealed" | undefined => {
    if (conditions.periodic[side >> 1]) return undefined;
    return conditions.sides[side] ? "held" : "sealed";
  };
  const tree = new Tree(grid, flat, base.first.length, (cell, side) => base.faceOf(cell, side), outer);
  const flux = new TreeFlux(tree, base, rock, axes);
  for (let leaves = cellCount(grid); ; ) {
    const clock = stopwatch();
    const steps = await space.scope((scratch) => flux.solve(scratch, SETTLED * narrowing.accuracy));
    const solveSeconds = clock() / axes.length;
    const integrals = flux.integrals();
    const pressure = new TreePressure(tree, rock, conditions.periodic);
    const drives = axes.map((axis) => ({
      fixed: pressure.fixed,
      gradient: perAxis((along) => Number(along === axis)),
    }));
    const { energies, falls, reports } = await space.scope((scratch) => pressure.links.solve(scratch, drives));
    const solves = axes.flatMap((along, n): AxisSolve[] => [
      {
        axis: AXIS_NAMES[along],
        scheme: "mixed",
        ...steps[n],
        setupSeconds: 0,
        solveSeconds,
        unknowns: tree.faceCount,
      },
      { axis: AXIS_NAMES[along], scheme: "galerkin", ...reports[n] },
    ]);
    const error = roundOffOf(leaves);
    await narrowing.offerRows(
      axes,
      { lower: safeLowerBound(integrals, axes, error), upper: energies },
      bulkVolume(grid),
      error,
      solves,
    );
    if (narrowing.width(axes) <= narrowing.accuracy) return;

    const gaps = new Map<Block, number>();
    for (const [n, rates] of flux.rates.entries()) {
      pressure.forEachLeaf(falls[n], (leaf, energy, meanFalls) => {
        const work = tree.axes.reduce<number>(
          (sum, axis, m) => sum + (meanFalls[m] * flux.total([leaf], rates, axis)) / leaf.size[axis],
          0,
        );
        const gap = (energy + flux.product([leaf], rates, rates) - 2 * work) / energies[n][n];
        gaps.set(leaf, (gaps.get(leaf) ?? 0) + (gap || 0));
      });
    }
    const marked = largestGaps(gaps);
    const isWidespread = leaves > 1000 && marked.length > WIDESPREAD * leaves;
    leaves += marked.length * (2 ** tree.axes.length - 1);
    if (marked.length === 0 || isWidespread || leaves > MOST_LEAVES) return;
    for (const leaf of marked) tree.refine(leaf);
    flux.extend(marked);
  }
}

/** Offers ever narrower bounds, for as long as the gap lies in few places. Does nothing for a model that does not suit. */
export async function refineLocally(model: Model, settings: Settings, narrowing: Narrowing): Promise<void> {
  const suited = rockOf(model);
  if (suited)
    await narrowing.byGroups(suited.flat, (scratch, axes) =>
      narrowAxes(scratch, model, suited, settings, axes, narrowing),
    );
}
