// For diagonal tensors the fluxes are eliminated exactly, line by line, which leaves the cell pressures as the only
// unknowns. Their matrix is within a factor 3 of the two-point one (Wilson and Naff 2010).
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import { AXES, type Axis, cellCount, product, strides } from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";
import { faceArrays, faceShape, forEachRow, isHigh, type Side } from "../../model/sides.ts";
import { haloOf, LinkList, networkOperator } from "../../solve/network.ts";
import { networkCycle } from "../../solve/solver.ts";
import { addCellCouplings, addCellLoads } from "../cell-terms.ts";
import type { Conditions, Discretization, Field, Load } from "../scheme.ts";
import { twoPointNetwork } from "../two-point-network.ts";

/** Lines in a bundle: few along x, where each has memory of its own, and else enough to read long runs. */
const BUNDLE = [4, 1024, 1024];

/** Adds the outflow along one axis to y, and leaves its fluxes in `flux`. Returns the energy. */
type LineSolve = (x: Float64Array, y: Float64Array, flux: Float64Array, driven: boolean) => number;

const sidesOf = (axis: Axis): Side[] => [2 * axis, 2 * axis + 1];

function factorLines(space: Workspace, { grid, permeability }: Model, { sides }: Conditions, axis: Axis): LineSolve {
  const [length, step, count] = [grid.cells[axis], strides(grid.cells)[axis], cellCount(grid)];
  const faces = product(faceShape(grid.cells, axis));
  const [lower, inverse] = [space.reserve(Float64Array, faces), space.f64(faces)];
  for (const side of sidesOf(axis)) {
    forEachFace(grid, side, ({ face, index }) => {
      inverse[index] = 1 / (sides[side]?.[face] ?? 0);
    });
  }
  const [across, cellGap, faceGap] = axis === 0 ? [count / length, length, length + 1] : [step, 1, 1];
  const record = space.record("Lines", { length, step, across, cellGap, faceGap, width: BUNDLE[axis], lower, inverse });
  const tasks = (count / length / across) * Math.ceil(across / BUNDLE[axis]);
  const grain = (16_384 * tasks) / count;

  const scratch = space.child();
  const resistance = scratch.f64(count);
  const [dx, dy, dz] = grid.spacing;
  const k = diagonalOf(permeability)[axis];
  forEachRow(grid, (first, _, j, l) => {
    const shape = axis === 0 ? 1 / (dy[j] * dz[l]) : axis === 1 ? dy[j] / dz[l] : dz[l] / dy[j];
    for (let i = 0; i < dx.length; i++)
      resistance[first + i] = (axis === 0 ? shape * dx[i] : shape / dx[i]) / k[first + i];
  });
  space.runInChunks("factorLineMasses", tasks, grain, record, resistance);
  scratch.free();
  return (x, y, flux, driven) => space.runInChunks("solveLineFluxes", tasks, grain, record, x, y, flux, Number(driven));
}

/** The scheme mixed for diagonal tensors, with no periodic side. */
export function mixedByLines(space: Workspace, model: Model, conditions: Conditions): Discretization {
  const { grid } = model;
  const count = cellCount(grid);
  const [size, halo] = [count + (conditions.wells?.length ?? 0), haloOf(grid.cells)];
  const [leak, links] = [space.f64(size, 1), new LinkList()];
  addCellCouplings(conditions, count, leak, links);
  const cellTerms = networkOperator(space, { shape: grid.cells, size, bands: [], leak, links: links.store(space) });
  const solves = AXES.map((axis) =>
    grid.cells[axis] > 1 || sidesOf(axis).some((side) => conditions.sides[side])
      ? factorLines(space, model, conditions, axis)
      : undefined,
  );
  const flux = space.f64(Math.max(...AXES.map((axis) => product(faceShape(grid.cells, axis)))));

  /** Adds each cell's outflow under a load to y, and hands on the fluxes of one axis after another. */
  function flow({ unknowns, load }: Field, y: Float64Array, use: (axis: Axis) => void = () => {}): void {
    for (const axis of AXES) {
      const step = strides(grid.cells)[axis];
      const k = diagonalOf(model.permeability)[axis];
      space.run("clearValues", flux.length, flux);
      for (const side of sidesOf(axis)) {
        const sign = isHigh(side) ? -1 : 1;
        const width = grid.spacing[axis].at(isHigh(side) ? -1 : 0) as number;
        const [outside, inflow] = [conditions.sides[side], load.inflow?.[side]];
        if (!outside && !inflow) continue;
        forEachFace(grid, side, ({ face, cell, index, area, centre }) => {
          if (k[cell] === 0) return;
          if (outside?.[face]) flux[index] += sign * load.pressure(side, face, centre);
          else if (inflow) flux[index + sign * step] -= (sign * inflow[face] * width) / (6 * area * k[cell]);
        });
      }
      if (solves[axis]) solves[axis](unknowns, y, flux, true);
      else space.run("clearValues", flux.length, flux);
      for (const side of sidesOf(axis)) {
        const inflow = load.inflow?.[side];
        if (!inflow) continue;
        forEachFace(grid, side, ({ face, cell, index }) => {
          flux[index] += isHigh(side) ? -inflow[face] : inflow[face];
          y[cell] -= inflow[face];
        });
      }
      use(axis);
    }
  }

  function withVector<T>(work: (y: Float64Array) => T): T {
    const scratch = space.child();
    const result = work(scratch.f64(size, halo));
    scratch.free();
    return result;
  }

  /** The flux of u times the fall of v, summed by parts. */
  const energy = (u: Field, v: Field): number =>
    withVector((outflow) => {
      let sum = 0;
      flow(u, outflow, (axis) => {
        for (const side of sidesOf(axis)) {
          if (!conditions.sides[side] && !u.load.inflow?.[side]) continue;
          forEachFace(grid, side, ({ face, cell, index, centre }) => {
            const pressure = conditions.sides[side]?.[face] ? v.load.pressure(side, face, centre) : v.unknowns[cell];
            sum += (isHigh(side) ? -flux[index] : flux[index]) * pressure;
          });
        }
      });
      return sum + space.run("dot", count, outflow, v.unknowns);
    });

  const apply = (x: Float64Array, y: Float64Array): number =>
    solves.reduce((sum, solve) => sum + (solve?.(x, y, flux, false) ?? 0), cellTerms.apply(x, y));
  return {
    operator: { size, halo, apply },
    symmetric: true,
    firstWell: count,
    precondition: (solver) => networkCycle(space, twoPointNetwork(space, model, conditions).network, solver),
    addLoad(load: Load, b) {
      addCellLoads(conditions, load, count, b);
      withVector((unknowns) =>
        withVector((outflow) => {
          flow({ unknowns, load }, outflow);
          space.run("combine", count, b, 1, b, -1, outflow, b);
        }),
      );
    },
    energy,
    cellPressures: (field) => field.unknowns.slice(0, count),
    fluxes(field) {
      const faces = faceArrays(grid);
      withVector((y) => flow(field, y, (axis) => faces[axis].set(flux.subarray(0, faces[axis].length))));
      return { faces };
    },
  };
}
