// What a flow carries and dissipates inside one block of any mesh.
import { type FluxIntegrals, integrateFluxes } from "../src/discretize/mixed/flux-energy.ts";
import { firstWrap } from "../src/mesh/connections.ts";
import { kindOf } from "../src/mesh/kinds.ts";
import { halfFactor, type Mesh } from "../src/mesh/mesh.ts";
import { meshRock } from "../src/mesh/mesh-rock.ts";
import { cellWidths } from "../src/mesh/volumes.ts";
import { type Box, cropArray } from "../src/mesh/window.ts";
import { AXES, perAxis, product, type Triple } from "../src/model/grid.ts";
import { diagonalOf, type Model, mapPermeability } from "../src/model/model.ts";
import { axisOf, isHigh } from "../src/model/sides.ts";

interface Block {
  readonly cells: Float64Array;
  /** For each cell of the model, its number in the block, or -1. */
  readonly numbers: Int32Array;
}

function blockOf({ grid }: Model, box: Box): Block {
  const numbers = new Int32Array(product(grid.cells)).fill(-1);
  const cells = cropArray(Float64Array.from(numbers.keys()), grid.cells, box);
  for (const [n, cell] of cells.entries()) numbers[cell] = n;
  return { cells, numbers };
}

/**
 * The two-point dissipation in the block's half of each face, and for each flow the rates along the axes through the six
 * sides of its cells. A multiplier between blocks is left out, since the coarse model gets one of its own.
 */
function sumOverHalves(
  model: Model,
  mesh: Mesh,
  { cells, numbers }: Block,
  flows: readonly Float64Array[],
  largestMultiplier: number,
): { energies: number[][]; sides: Float64Array[] } {
  const { first, second, side } = mesh;
  const { multipliers } = meshRock(mesh, model);
  const diagonal = diagonalOf(model.permeability);
  const energies = flows.map(() => flows.map(() => 0));
  const sides = flows.map(() => new Float64Array(6 * cells.length));
  for (let face = 0; face < first.length; face++) {
    const within = face < firstWrap(mesh) && numbers[first[face]] >= 0 && numbers[second[face]] >= 0;
    const multiplier = within && multipliers ? Math.min(largestMultiplier, multipliers[face]) : 1;
    for (const half of [0, 1] as const) {
      const cell = (half ? second : first)[face];
      if (cell < 0 || numbers[cell] < 0) continue;
      const conductance = multiplier * diagonal[axisOf(side[face])][cell] * halfFactor(mesh, face, half);
      if (conductance === 0) continue;
      for (const [n, rates] of flows.entries()) {
        sides[n][6 * numbers[cell] + (side[face] ^ half)] += isHigh(side[face]) ? rates[face] : -rates[face];
        for (let m = 0; m < flows.length; m++) energies[n][m] += (rates[face] * flows[m][face]) / conductance;
      }
    }
  }
  return { energies, sides };
}

/** One cell as a box of these widths. */
function cellAsBox({ permeability }: Model, cell: number, widths: Triple<number>): Model {
  return {
    grid: { cells: [1, 1, 1], origin: [0, 0, 0], spacing: perAxis((axis) => Float64Array.of(widths[axis])) },
    permeability: mapPermeability(permeability, (values) => values.slice(cell, cell + 1)),
  };
}

export function withoutOffDiagonal(model: Model): Model {
  const { xx, yy, zz } = model.permeability;
  return { ...model, permeability: { xx, yy, zz } };
}

/**
 * As `integrateFluxes` over the cells of `box`, with velocities along each cell's own axes. Unless the fluxes are
 * `lumped`, each cell's two-point dissipation is corrected as that of a box with its widths and volume would be.
 */
export function integrateOverBlock(
  model: Model,
  mesh: Mesh,
  box: Box,
  flows: readonly Float64Array[],
  lumped: boolean,
): FluxIntegrals {
  const block = blockOf(model, box);
  const { energies, sides } = sumOverHalves(model, mesh, block, flows, lumped ? Infinity : 1);
  const totals = flows.map(() => [0, 0, 0]);
  const volumes = kindOf(model.grid).volumes();
  for (const [number, cell] of block.cells.entries()) {
    if (volumes[cell] === 0) continue;
    const widths = cellWidths(model.grid, cell);
    const fluxes = sides.map((rates) => perAxis((a) => rates.subarray(6 * number + 2 * a, 6 * number + 2 * a + 2)));
    for (const [n, rates] of fluxes.entries()) {
      for (const axis of AXES) totals[n][axis] += (widths[axis] * (rates[axis][0] + rates[axis][1])) / 2;
    }
    if (lumped) continue;
    const own = cellAsBox(model, cell, widths);
    const exact = integrateFluxes(own, fluxes).energies;
    const twoPoint = integrateFluxes(withoutOffDiagonal(own), fluxes, true).energies;
    for (const [n, row] of energies.entries()) {
      for (const m of row.keys()) row[m] += ((exact[n][m] - twoPoint[n][m]) * product(widths)) / volumes[cell];
    }
  }
  return { totals, energies };
}
