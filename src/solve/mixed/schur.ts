// The approximate Schur complement preconditioners of Moulton, Morel and Ascher (1998).
import type { Workspace } from "../../kernels/workspace.ts";
import { product } from "../../model/grid.ts";
import { incompleteCholesky } from "../incomplete-cholesky.ts";
import { createMatrix, entryOf, inverseDiagonal, residualOf, rowProduct, type SparseMatrix } from "../matrix.ts";
import { cycleOf } from "../multigrid/cycle.ts";
import type { Hierarchy } from "../multigrid/hierarchy.ts";
import { type GridOperator, NotApplicableError } from "../multigrid/parts.ts";
import { haloOf, type Network } from "../network.ts";
import type { Preconditioner } from "../operator.ts";
import { assembleHybrid, type HybridPreconditioner, type HybridSystem, matrixOfEntries } from "./hybrid-system.ts";

/** The multigrid method within a preconditioner. */
export interface InnerMultigrid {
  onNetwork(network: Network): Hierarchy;
  onPlane(operator: GridOperator): Hierarchy;
}

export type HybridMethod = (space: Workspace, system: HybridSystem, inner: InnerMultigrid) => HybridPreconditioner;

/** Raises the diagonal of the system of edges by this share, since a region with no given pressure makes it singular. */
const SHIFT = 1e-11;

/** Eliminates the faces, exactly where they couple only along grid lines, and cycles on the two-point scheme (3.3). */
export const cellSchur: HybridMethod = (space, system, inner) => {
  const { size, firstFace } = system;
  const a = assembleHybrid(system);
  const onFaces = incompleteCholesky(
    createMatrix(size, size, (i, add) => {
      if (i < firstFace) return;
      for (let e = a.start[i]; e < a.start[i + 1]; e++) if (a.column[e] >= firstFace) add(a.column[e], a.value[e]);
    }),
  );
  const hierarchy = inner.onNetwork(system.lumped());
  const cycle = cycleOf(space, hierarchy);
  const [b, x] = [0, 1].map(() => space.f64(firstFace, haloOf(system.shape)));
  const rest = new Float64Array(size);
  const precondition: Preconditioner = (r, z) => {
    onFaces.solve(r, z);
    for (let i = 0; i < firstFace; i++) b[i] = r[i] - rowProduct(a, i, z);
    cycle(b, x);
    z.fill(0).set(x);
    onFaces.solve(residualOf(a, r, z, rest), z).set(x);
  };
  return { precondition, eliminate: onFaces.solve, hierarchy };
};

/** The Schur complement without the unknowns from `from` to `to`, whose block is taken to be diagonal. */
function without(a: SparseMatrix, from: number, to: number) {
  const { rows: size, start, column, value } = a;
  const inverse = inverseDiagonal(a);
  const stays = (i: number): boolean => i < from || i >= to;
  const complement = createMatrix(size, size, (i, add) => {
    for (let e = start[i]; stays(i) && e < start[i + 1]; e++) {
      const k = column[e];
      if (stays(k)) add(k, value[e]);
      else
        for (let f = start[k]; f < start[k + 1]; f++)
          if (stays(column[f])) add(column[f], -value[e] * inverse[k] * value[f]);
    }
  });
  const eliminate: Preconditioner = (r, z) => {
    z.fill(0);
    for (let i = from; i < to; i++) z[i] = inverse[i] * r[i];
  };
  const rest = new Float64Array(size);
  /** From a solver for the complement, which leaves 0 in the eliminated unknowns, to one for the whole. */
  const around =
    (solve: Preconditioner): Preconditioner =>
    (r, z) => {
      eliminate(r, z);
      solve(residualOf(a, r, z, rest).fill(0, from, to), z);
      for (let i = from; i < to; i++) z[i] = inverse[i] * (r[i] - rowProduct(a, i, z));
    };
  return { complement, eliminate, around };
}

/** Lumps the edges across one axis cell by cell, eliminates them, and cycles on the nine points of the others (3.4). */
function oneSided(
  space: Workspace,
  system: HybridSystem,
  inner: InnerMultigrid,
  [whole, edges]: readonly SparseMatrix[],
  axis: number,
): HybridPreconditioner {
  const { size, firstFace, shape } = system;
  const cells = product(shape);
  const lumped = matrixOfEntries(size, size, (add) => {
    for (let i = 0; i < size; i++)
      for (let e = edges.start[i]; e < edges.start[i + 1]; e++) add(i, edges.column[e], edges.value[e]);
    for (let cell = 0; cell < cells; cell++) {
      const { faces, matrix } = system.cell(cell);
      if (matrix[0] > 0 !== matrix[10] > 0) {
        throw new NotApplicableError("Lumping the edges needs cells that conduct along both x and y. Use schur-cells.");
      }
      const [own, opposite] = [matrix[10 * axis], matrix[10 * axis + 1]];
      const coupling = own > 0 ? opposite - (own + opposite) ** 2 / entryOf(whole, cell, cell) : 0;
      for (const a of [0, 1])
        for (const b of [0, 1]) add(faces[2 * axis + a], faces[2 * axis + b], a === b ? coupling : -coupling);
    }
  });
  const bounds = [firstFace, firstFace + cells + shape[1], size];
  const { complement, around } = without(lumped, bounds[axis], bounds[axis + 1]);

  // The edges that stay fill a box, and the wells follow it.
  const [first, box] = [bounds[1 - axis], bounds[2 - axis] - bounds[1 - axis]];
  const kept = new Int32Array(box + firstFace - cells).map((_, n) => (n < box ? first + n : cells + n - box));
  const matrix = createMatrix(kept.length, kept.length, (n, add) => {
    for (let e = complement.start[kept[n]]; e < complement.start[kept[n] + 1]; e++) {
      const j = complement.column[e];
      add(j < firstFace ? box + j - cells : j - first, complement.value[e] * (j === kept[n] ? 1 + SHIFT : 1));
    }
  });
  const hierarchy = inner.onPlane({ matrix, shape: [shape[0] + axis, shape[1] + 1 - axis, 1] });
  const cycle = cycleOf(space, hierarchy);
  const [b, x] = [0, 1].map(() => space.f64(kept.length));
  const precondition = around((r, z) => {
    for (let n = 0; n < kept.length; n++) b[n] = r[kept[n]];
    cycle(b, x);
    z.fill(0);
    for (let n = 0; n < kept.length; n++) z[kept[n]] = x[n];
  });
  return { precondition, hierarchy };
}

/** Eliminates the cells, and lumps the edges across each of these axes in turn (3.10). */
export function edgeSchur(...axes: readonly number[]): HybridMethod {
  return (space, system, inner) => {
    if (!system.plane) {
      throw new NotApplicableError(
        "Lumping the edges needs one layer of boxes with diagonal tensors, and no multipliers or edited connections. Use schur-cells.",
      );
    }
    const whole = assembleHybrid(system);
    const { complement, eliminate, around } = without(whole, 0, product(system.shape));
    const [first, ...later] = axes.map((axis) => oneSided(space, system, inner, [whole, complement], axis));
    const [rest, change] = [0, 1].map(() => new Float64Array(system.size));
    const precondition = around((r, z) => {
      first.precondition(r, z);
      for (const step of later) {
        step.precondition(residualOf(complement, r, z, rest), change);
        for (let i = 0; i < change.length; i++) z[i] += change[i];
      }
    });
    return { precondition, eliminate, hierarchy: first.hierarchy };
  };
}
