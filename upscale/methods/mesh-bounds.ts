// Bounds on corner-point grids and with multipliers. The scheme mixed gives the estimate and the rates through the
// faces. Those bound the rock of src/discretize/tetrahedra from below, and a continuous pressure in it from above.
import { Assembly } from "../../src/discretize/tetrahedra/assemble.ts";
import { isSingular, Unproven } from "../../src/discretize/tetrahedra/cone.ts";
import type { Drive } from "../../src/discretize/tetrahedra/pressures.ts";
import { PolyhedralRock } from "../../src/discretize/tetrahedra/rock.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { meshRockOf } from "../../src/mesh/mesh-rock.ts";
import { bulkVolume } from "../../src/mesh/volumes.ts";
import { AXES, AXIS_NAMES, type Axis, cellCount, extent, perAxis } from "../../src/model/grid.ts";
import { type Model, mapPermeability } from "../../src/model/model.ts";
import { CompensatedSum } from "../../src/model/sum.ts";
import { cellTensor, congruence, diagonalTensor, type Tensor, ZERO } from "../../src/model/tensor.ts";
import { type Bracket, hasBracket, safeLowerBound, widened } from "./bracket.ts";
import { energies, flowDirections, passesStraight, solveCellProblems } from "./cell-problem.ts";
import { refuseImpossible, refuseStalled } from "./refusals.ts";
import { periodicAxes } from "./through-path.ts";
import type { AxisSolve, Estimate, Settings } from "./upscaler.ts";

/** The polyhedra take about 4 kB a cell, outside the kernels' memory. */
export const MOST_PROVEN_CELLS = 300_000;
/** What the bounds are widened by, for the round-off in the tetrahedra. */
const ERROR = 1e-8;
const TOTAL_ERROR = 1e-12;

/** The nodes on the sides that are held, with their values. Nothing if a node would have two. */
function heldNodes(
  rock: PolyhedralRock,
  valueOn: (side: number) => number | undefined,
): Map<number, number> | undefined {
  const fixed = new Map<number, number>();
  let torn = false;
  rock.forEachOpenFacet(({ cell, side, vertices, twin }) => {
    const value = twin ? undefined : valueOn(side);
    if (value === undefined) return;
    const nodes = rock.nodesOf(cell);
    for (const vertex of vertices) {
      torn ||= (fixed.get(nodes[vertex]) ?? value) !== value;
      fixed.set(nodes[vertex], value);
    }
  });
  return torn ? undefined : fixed;
}

function outflow({ given: { mesh } }: PolyhedralRock, rates: Float64Array, side: number): number {
  const sum = new CompensatedSum();
  for (let face = mesh.inner; face < rates.length; face++) if (mesh.side[face] === side) sum.add(rates[face]);
  return sum.value;
}

type Mixed = Required<Pick<Estimate, "tensor" | "solves">>;

/** The estimate of the scheme mixed, and its rates along each axis that has a through path. */
async function solveMixed(
  space: Workspace,
  model: Model,
  settings: Settings,
): Promise<{ estimate: Mixed; rates: Map<Axis, Float64Array> }> {
  const rates = new Map<Axis, Float64Array>();
  const estimate = await solveCellProblems(
    space,
    model,
    { ...settings, scheme: "mixed", proven: true },
    (solved, axes) => {
      for (const [n, field] of solved.fields.entries()) {
        rates.set(axes[n], solved.system.discretization.fluxes(field, {}).rates.listed().rates.slice());
      }
      return energies(solved);
    },
  );
  return { estimate, rates };
}

/** In place of the given rates, those of the rock in which the barred cells conduct nothing. */
async function ratesAround(
  space: Workspace,
  model: Model,
  settings: Settings,
  given: ReadonlyMap<Axis, Float64Array>,
  barred: Uint8Array,
): Promise<Map<Axis, Float64Array>> {
  space.task.warn(
    "Some cells do not conduct in every direction. The lower bound leaves them out, and may be far too low.",
  );
  const permeability = mapPermeability(model.permeability, (k) => k.map((value, cell) => (barred[cell] ? 0 : value)));
  const { rates } = await space.scope((scratch) => solveMixed(scratch, { ...model, permeability }, settings));
  return new Map([...given].map(([axis, own]) => [axis, rates.get(axis) ?? own.fill(0)]));
}

async function prove(
  space: Workspace,
  model: Model,
  settings: Settings,
  given: ReadonlyMap<Axis, Float64Array>,
): Promise<Bracket & { solves: AxisSolve[] }> {
  const { boundary, loud, onGaps } = settings;
  const { grid } = model;
  if (cellCount(grid) > MOST_PROVEN_CELLS)
    throw new Unproven(`for more than ${MOST_PROVEN_CELLS} cells that are no plain boxes`);
  const sealed = boundary === "sealed";
  const rock = new PolyhedralRock(space, meshRockOf(space, model, periodicAxes(grid, boundary)));
  if (!sealed && rock.hasGaps()) throw new Unproven(`with ${boundary} sides where cells are joined across a gap`);
  const barred = new Uint8Array(cellCount(grid)).map((_, cell) =>
    Number(isSingular(cellTensor(model.permeability, cell))),
  );
  const rates = barred.includes(1) ? await ratesAround(space, model, settings, given, barred) : given;
  const axes = [...rates.keys()];
  for (const [axis, own] of rates) rock.balance(own, (side) => !sealed || side >> 1 === axis, barred);
  const assembly = new Assembly(rock, [...rates.values()], !sealed, onGaps !== undefined);
  await assembly.run(space.task, loud ? "measuring the cells for the bounds" : undefined);
  const [size, volume] = [extent(grid), bulkVolume(grid)];
  const directions = flowDirections(space, model, boundary) ?? perAxis((i) => perAxis((j) => Number(i === j)));
  const [lower, upper, solves]: [number[], number[], AxisSolve[]] = [[...ZERO], [...ZERO], []];
  for (const group of sealed ? axes.map((axis) => [axis]) : [axes]) {
    const [first] = group;
    const store = (tensor: number[], rows?: number[][]): void => {
      for (const [i, a] of group.entries())
        for (const [j, b] of group.entries()) tensor[3 * a + b] = (rows?.[i][j] ?? Number.NaN) / volume;
    };
    const places = group.map((axis) => axes.indexOf(axis));
    const totals = places.map((place) => {
      const moments = assembly.integrals.totals[place];
      if (sealed) return AXES.map(() => size[first] * outflow(rock, rates.get(first) as Float64Array, 2 * first + 1));
      return directions.map(([x, y, z]) => x * moments[0] + y * moments[1] + z * moments[2]);
    });
    // Rates that circle cancel in the totals, and leave their round-off.
    const doubts = places.map((place, n) =>
      sealed ? 0 : (TOTAL_ERROR * assembly.sizes[place]) / Math.abs(totals[n][group[n]]) || 0,
    );
    const products = places.map((i, n) =>
      places.map((j) => assembly.integrals.energies[i][j] * (i === j ? (1 + doubts[n]) ** 2 : 1)),
    );
    store(lower, safeLowerBound({ totals, energies: products }, group, ERROR));

    const fixed = heldNodes(rock, (side) => (sealed ? [size[first], 0][side - 2 * first] : 0));
    if (!fixed) {
      space.task.warn(`No bracket is proven along ${AXIS_NAMES[first]}, where the grid's two sides touch.`);
      store(upper);
      continue;
    }
    const drives = group.map((axis): Drive => ({ fixed, gradient: sealed ? undefined : directions[axis] }));
    const stage = loud ? `upper bound along ${group.map((axis) => AXIS_NAMES[axis]).join(", ")}` : undefined;
    const solved = await space.scope((scratch) => assembly.links.solve(scratch, drives, stage));
    store(upper, solved.energies);
    for (const [n, axis] of group.entries())
      onGaps?.(axis, assembly.gaps(places[n], totals[n][axis] / products[n][n] || 0, solved.falls[n]));
    solves.push(
      ...solved.reports.map((report, n): AxisSolve => ({ axis: AXIS_NAMES[group[n]], scheme: "galerkin", ...report })),
    );
  }
  return { ...widened({ lower, upper }, ERROR), solves };
}

/** The estimate, with each axis scaled so that its diagonal lies between any bounds. */
export function clamped(tensor: Tensor, { lower, upper }: Partial<Bracket>): Tensor {
  const diagonal = AXES.map((axis) =>
    Math.min(upper?.[4 * axis] || Infinity, Math.max(lower?.[4 * axis] || 0, tensor[4 * axis])),
  );
  const scaled = congruence(
    tensor,
    diagonalTensor(AXES.map((axis) => Math.sqrt(diagonal[axis] / tensor[4 * axis]) || 0)),
  );
  return scaled.map((value, n) => (n % 4 === 0 ? diagonal[n / 4] : value));
}

export async function meshBounds(space: Workspace, model: Model, settings: Settings): Promise<Estimate> {
  const { estimate, rates } = await solveMixed(space, model, settings);
  const bounded = await withBounds(space, model, settings, estimate, rates);
  // Only a bracket makes up for a solve that stalled.
  for (const solve of hasBracket(bounded) ? [] : estimate.solves)
    refuseStalled(solve, `The mixed flow along ${solve.axis}`);
  if (!hasBracket(bounded)) refuseImpossible(estimate.tensor, "The scheme mixed");
  return bounded;
}

async function withBounds(
  space: Workspace,
  model: Model,
  settings: Settings,
  estimate: Mixed,
  rates: ReadonlyMap<Axis, Float64Array>,
): Promise<Estimate> {
  try {
    const none = { lower: ZERO, upper: ZERO, solves: [] };
    const proven = rates.size > 0 ? await space.scope((scratch) => prove(scratch, model, settings, rates)) : none;
    const straight = (n: number): boolean => n % 4 === 0 && passesStraight(model, (n / 4) as Axis);
    const exact = widened({ lower: estimate.tensor, upper: estimate.tensor }, ERROR);
    const [lower, upper] = (["lower", "upper"] as const).map((name) =>
      proven[name].map((value, n) => (straight(n) ? exact[name][n] : value)),
    );
    if (AXES.some((axis) => lower[4 * axis] > upper[4 * axis]))
      throw new Unproven("for cells so flat that round-off spoils it");
    return {
      tensor: clamped(estimate.tensor, { lower, upper }),
      lower,
      upper,
      solves: [...estimate.solves, ...proven.solves],
    };
  } catch (error) {
    if (!(error instanceof Unproven)) throw error;
    space.task.warn(`No bound is proven ${error.message}. The tensor is the estimate of the scheme mixed.`);
    return estimate;
  }
}
