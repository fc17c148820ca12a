// Sides and wells as the terminals of a circuit.
import { tpfa } from "../../src/discretize/tpfa.ts";
import { wellCells } from "../../src/flow/darcy/well-index.ts";
import { type BoundaryFace, forEachFace } from "../../src/mesh/boundary.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf, type Side } from "../../src/model/sides.ts";
import type { Terminal } from "../../src/solve/circuit.ts";

/** The faces of these sides that conduct and that `isOpen` picks, each with the half transmissibility of its cell. */
export function sideTerminal(
  { grid, permeability }: Model,
  sides: readonly Side[],
  isOpen: (face: BoundaryFace) => boolean = () => true,
): Terminal {
  const cells: number[] = [];
  const conductances: number[] = [];
  for (const side of sides) {
    const k = diagonalOf(permeability)[axisOf(side)];
    forEachFace(grid, side, (face) => {
      const conductance = face.factor * k[face.cell];
      if (!(conductance > 0 && isOpen(face))) return;
      cells.push(face.cell);
      conductances.push(conductance);
    });
  }
  return { cells, conductances };
}

/** A cell that is hardly wider than the bore keeps at least this ln(r0 / radius). */
const LEAST_RESISTANCE = 0.1;

/** A vertical well in these cells, with the indices that a simulator would give it (Peaceman 1983). */
export function verticalWell(model: Model, cells: readonly number[], radius: number): Terminal {
  const wellCell = wellCells(model, tpfa);
  const conductances = cells.map((cell) => {
    const rock = wellCell(cell, 2);
    return rock.capacity && rock.capacity / Math.max(LEAST_RESISTANCE, Math.log(rock.radius / radius));
  });
  return { cells, conductances };
}

/** The rate into the rock at each of a terminal's cells, when it is held at the pressure `held`. */
export function contactRates({ cells, conductances }: Terminal, held: number, pressure: Float64Array): Float64Array {
  return Float64Array.from(conductances, (conductance, n) => conductance * (held - pressure[cells[n]]));
}

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let n = 0; n < values.length; n++) sum += values[n];
  return sum;
}
