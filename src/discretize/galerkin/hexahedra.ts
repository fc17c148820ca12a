// The matrices of mapped trilinear elements, as kernels/assembly/hexahedron.ts lays them out.
import { HEXAHEDRON_ENTRIES, HEXAHEDRON_SCRATCH } from "../../kernels/binary.generated.ts";
import { rockRecord } from "../../kernels/rock.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { cornersRecord } from "../../mesh/corners.ts";
import { cellCount, describeCell } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";

export interface Hexahedra {
  /** Zeros for a cell that has collapsed or conducts nothing. */
  readonly matrices: Float64Array;
  /** For each cell, its conductance lumped onto its twelve edges. */
  readonly edges: Float64Array;
  /** Names the first cell that is too twisted to have a matrix, if there is one. */
  readonly flaw?: string;
}

/** How many cells a chunk of a kernel on hexahedra takes, and the scratch of all chunks. */
export function hexahedronScratch(space: Workspace, cells: number): { grain: number; work: Float64Array } {
  const chunks = Math.min(16 * space.threads, Math.ceil(cells / 500));
  return { grain: Math.ceil(cells / chunks), work: space.reserve(Float64Array, chunks * HEXAHEDRON_SCRATCH) };
}

/** Permeabilities act along each cell's own i, j and k. */
export function hexahedraOf(space: Workspace, model: Model): Hexahedra {
  const cells = cellCount(model.grid);
  const matrices = space.f64(HEXAHEDRON_ENTRIES * cells);
  const edges = space.f64(12 * cells);
  const scratch = space.child();
  const { grain, work } = hexahedronScratch(scratch, cells);
  const inputs = [cornersRecord(scratch, model.grid), rockRecord(scratch, model)] as const;
  const inverted = space.runInChunks("assembleHexahedra", cells, grain, ...inputs, matrices, edges, work, grain);
  scratch.free();
  if (inverted === 0) return { matrices, edges };
  const cell = describeCell(model.grid.cells, matrices.findIndex(Number.isNaN) / HEXAHEDRON_ENTRIES);
  return { matrices, edges, flaw: `${cell}, part of which is turned inside out` };
}
