// Narrows the bounds of a box with diagonal tensors without splitting its cells: round by round, the bound that has more
// to gain gets the functions that would gain most.
import type { EnrichedBound } from "../../src/discretize/enriched/bound.ts";
import { type Cells, enrichedCells } from "../../src/discretize/enriched/cells.ts";
import { EnrichedFlux } from "../../src/discretize/enriched/flux.ts";
import { EnrichedPressure } from "../../src/discretize/enriched/pressure.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { bulkVolume } from "../../src/mesh/volumes.ts";
import { AXIS_NAMES, type Axis, cellCount } from "../../src/model/grid.ts";
import { largestOffDiagonal, type Model } from "../../src/model/model.ts";
import { stopwatch } from "../../src/solve/operator.ts";
import { roundOffOf, safeLowerBound } from "./bracket.ts";
import { cellConditions, cellLoad } from "./cell-problem.ts";
import type { Narrowing } from "./narrowing.ts";
import type { AxisSolve, Settings } from "./upscaler.ts";

/** A round adds the unknowns that hold this share of all gains. */
const TAKEN_SHARE = 0.75;
/** A round adds at most this many times the gain that is still needed. */
const SURPLUS = 1.5;
/** A solve ends when each step gains this share of the width that is within reach. */
const SETTLED = 0.008;
/** The rounds end when all absent unknowns would gain less than this share of the width. */
const EXHAUSTED = 0.03;
const MOST_ROUNDS = 30;

export function suitsEnrichment(model: Model): boolean {
  const spanned = model.grid.cells.filter((count) => count > 1);
  return isPlainBox(model) && spanned.length >= 2 && largestOffDiagonal(model.permeability).share === 0;
}

/** One bound on its way. */
interface Side {
  readonly name: "lower" | "upper";
  readonly fields: EnrichedBound;
  /** The bound times the volume, over the axes. */
  measure(): number[][];
  /** What its absent unknowns would gain; absent until they are rated. */
  gain?: number;
}

async function narrowAxes(
  space: Workspace,
  cells: Cells,
  { boundary }: Settings,
  axes: readonly Axis[],
  narrowing: Narrowing,
): Promise<void> {
  const { grid } = cells.model;
  const { accuracy } = narrowing;
  const flows = {
    axes,
    conditions: cellConditions(grid, boundary, axes[0]),
    loads: axes.map((axis) => cellLoad(grid, boundary, axis)),
    exponents: Math.min(4, Math.max(2, Math.ceil(-Math.log10(accuracy)))),
  };
  const error = roundOffOf(cellCount(grid));
  const [flux, pressure] = [new EnrichedFlux(space, cells, flows), new EnrichedPressure(space, cells, flows)];
  const sides: Side[] = [
    { name: "lower", fields: flux, measure: () => safeLowerBound(flux.integrals(), axes, error) },
    { name: "upper", fields: pressure, measure: () => pressure.bound() },
  ];
  const solve = async ({ name, fields, measure }: Side): Promise<void> => {
    const clock = stopwatch();
    const reports = await fields.solve(SETTLED * Math.max(accuracy, narrowing.width(axes) / 4));
    const solves = reports.map(
      (report, n): AxisSolve => ({
        axis: AXIS_NAMES[axes[n]],
        scheme: name === "lower" ? "mixed" : "galerkin",
        ...report,
        unknowns: fields.unknowns.size,
        setupSeconds: 0,
        solveSeconds: clock() / reports.length,
      }),
    );
    await narrowing.offerRows(axes, { [name]: measure() }, bulkVolume(grid), error, solves);
  };
  for (const side of sides) await solve(side);
  for (let round = 0; round < MOST_ROUNDS && narrowing.width(axes) > accuracy; round++) {
    for (const side of sides) side.gain ??= await side.fields.rate();
    const [side, other] = sides.toSorted((a, b) => Number(b.gain) - Number(a.gain));
    if (!(Number(side.gain) + Number(other.gain) > EXHAUSTED * narrowing.width(axes))) return;
    // The width is half the gap's share of the energy. The last round need not add all that it could.
    const share = (SURPLUS * 2 * (narrowing.width(axes) - accuracy)) / Number(side.gain);
    side.fields.enrich(Math.min(TAKEN_SHARE, Math.max(TAKEN_SHARE / 2, share)) * Number(side.gain));
    await solve(side);
    side.gain = undefined;
  }
}

/** Offers ever narrower bounds, until they are accurate enough or the functions at hand can gain no more. */
export async function enrichBounds(
  space: Workspace,
  model: Model,
  settings: Settings,
  narrowing: Narrowing,
): Promise<void> {
  const cells = await enrichedCells(space, model);
  await narrowing.byGroups(cells.flat, (scratch, axes) => narrowAxes(scratch, cells, settings, axes, narrowing));
}
