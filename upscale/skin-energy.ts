// What a flow carries and dissipates inside one block of any mesh.
import { type FluxIntegrals, integrateFluxes } from "../src/discretize/mixed/flux-energy.ts";
import { firstWrap } from "../src/mesh/connections.ts";
import { kindOf } from "../src/mesh/kinds.ts";
import { halfFactor } from "../src/mesh/mesh.ts";
import type { MeshRock } from "../src/mesh/mesh-rock.ts";
import { cellWidths } from "../src/mesh/volumes.ts";
import { type Box, cropArray } from "../src/mesh/window.ts";
import { AXES, perAxis, product, type Triple } from "../src/model/grid.ts";
import { diagonalOf, type Model, mapPermeability } from "../src/model/model.ts";
import { axisOf, isHigh } from "../src/model/sides.ts";

const HALVES = [0, 1] as const;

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
 * The two-point resistance of as much of a face as lies in the block. Multipliers and edits between blocks are left out,
 * since the coarse model gets its own. Only `lumped` fluxes heed those that raise a contact.
 */
function resistanceInside(rock: MeshRock, { numbers }: Block, face: number, lumped: boolean): number {
  const { mesh, multipliers, added } = rock;
  const k = diagonalOf(rock.permeability)[axisOf(mesh.side[face])];
  const [near, far] = HALVES.map((half) => {
    const cell = (half ? mesh.second : mesh.first)[face];
    return cell < 0 || numbers[cell] < 0 ? 0 : 1 / (k[cell] * halfFactor(mesh, face, half));
  });
  const geometric = near + far;
  if (near === 0 || far === 0 || face >= firstWrap(mesh)) return geometric;
  const edited = 1 / ((multipliers?.[face] ?? 1) / geometric + (added?.[face] ?? 0));
  return lumped || geometric === Infinity ? edited : Math.max(edited, geometric);
}

/** The two-point dissipation in the block, and each flow's rates along the axes through the six sides of its cells. */
function sumOverFaces(
  rock: MeshRock,
  block: Block,
  flows: readonly Float64Array[],
  lumped: boolean,
): { energies: number[][]; sides: Float64Array[] } {
  const { first, second, side } = rock.mesh;
  const energies = flows.map(() => flows.map(() => 0));
  const sides = flows.map(() => new Float64Array(6 * block.cells.length));
  for (let face = 0; face < first.length; face++) {
    const near = block.numbers[first[face]];
    const far = second[face] < 0 ? -1 : block.numbers[second[face]];
    if (near < 0 && far < 0) continue;
    const resistance = resistanceInside(rock, block, face, lumped);
    if (resistance === Infinity) continue;
    for (const [n, rates] of flows.entries()) {
      const along = isHigh(side[face]) ? rates[face] : -rates[face];
      if (near >= 0) sides[n][6 * near + side[face]] += along;
      if (far >= 0) sides[n][6 * far + (side[face] ^ 1)] += along;
      for (let m = 0; m < flows.length; m++) energies[n][m] += resistance * rates[face] * flows[m][face];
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
  rock: MeshRock,
  box: Box,
  flows: readonly Float64Array[],
  lumped: boolean,
): FluxIntegrals {
  const block = blockOf(model, box);
  const { energies, sides } = sumOverFaces(rock, block, flows, lumped);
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
