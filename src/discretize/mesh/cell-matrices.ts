// The mimetic scheme's matrices, which depend on the rock alone. Only faces that conduct are open. Open face f has two
// halves, 2f in its first cell and 2f + 1 in its second.
import { type KernelRecord, PATCH_ROOM, SHAPE_ROOM } from "../../kernels/binary.generated.ts";
import { rockRecord } from "../../kernels/rock.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { firstWrap } from "../../mesh/connections.ts";
import { cornersRecord } from "../../mesh/corners.ts";
import { halfFactor, type Mesh } from "../../mesh/mesh.ts";
import { conductingFaces, type MeshRock } from "../../mesh/mesh-rock.ts";
import { diagonalOf } from "../../model/model.ts";

/** As the kernels' record of this name has them. */
export interface CellMatrices {
  readonly open: Int32Array;
  readonly count: number;
  readonly firstWrap: number;
  readonly endWrap: number;
  readonly start: Int32Array;
  readonly halves: Int32Array;
  readonly offsets: Int32Array;
  readonly matrices: Float64Array;
  readonly lumped: Float64Array;
  /** No cell has more open faces. */
  readonly most: number;
  readonly record: KernelRecord<"CellMatrices">;
}

function openFaces(space: Workspace, rock: MeshRock): Pick<CellMatrices, "open" | "count" | "firstWrap" | "endWrap"> {
  const { mesh } = rock;
  const conducts = conductingFaces(rock);
  const open = space.reserve<Int32Array>(Int32Array, mesh.first.length);
  let [face, count] = [0, 0];
  const ends = [firstWrap(mesh), mesh.inner, open.length].map((end) => {
    for (; face < end; face++) if (conducts(face)) open[count++] = face;
    return count;
  });
  return { open: open.subarray(0, count), count, firstWrap: ends[0], endWrap: ends[1] };
}

function halvesByCell(
  space: Workspace,
  { cells, first, second }: Mesh,
  open: Int32Array,
): Pick<CellMatrices, "start" | "halves"> {
  const start = space.i32(cells + 2);
  for (let n = 0; n < open.length; n++) {
    start[first[open[n]] + 2]++;
    if (second[open[n]] >= 0) start[second[open[n]] + 2]++;
  }
  for (let cell = 2; cell < start.length; cell++) start[cell] += start[cell - 1];
  const halves = space.reserve<Int32Array>(Int32Array, start[cells + 1]);
  for (let n = 0; n < open.length; n++) {
    halves[start[first[open[n]] + 1]++] = 2 * n;
    if (second[open[n]] >= 0) halves[start[second[open[n]] + 1]++] = 2 * n + 1;
  }
  return { start, halves };
}

/** A multiplier below 1 acts as the resistance that gives two-point fluxes that multiplier. */
function faceResistances(
  space: Workspace,
  { mesh, permeability }: MeshRock,
  multipliers: Float64Array,
  open: Int32Array,
): Float64Array {
  const diagonal = diagonalOf(permeability);
  const resistances = space.f64(open.length);
  for (let n = 0; n < open.length; n++) {
    const face = open[n];
    if (multipliers[face] >= 1) continue;
    const k = diagonal[mesh.side[face] >> 1];
    const near = k[mesh.first[face]] * halfFactor(mesh, face, 0);
    const far = k[mesh.second[face]] * halfFactor(mesh, face, 1);
    resistances[n] = (1 / multipliers[face] - 1) * (1 / near + 1 / far);
  }
  return resistances;
}

export function cellMatrices(space: Workspace, rock: MeshRock): CellMatrices {
  const { mesh, permeability, multipliers } = rock;
  const { cells, grid } = mesh;
  const faces = openFaces(space, rock);
  const { start, halves } = halvesByCell(space, mesh, faces.open);
  const offsets = space.i32(cells + 1);
  let most = 0;
  for (let cell = 0; cell < cells; cell++) {
    const count = start[cell + 1] - start[cell];
    most = Math.max(most, count);
    offsets[cell + 1] = offsets[cell] + (count * (count + 1)) / 2;
  }
  const matrices = space.reserve<Float64Array>(Float64Array, offsets[cells]);
  const fields = { ...faces, start, halves, offsets, matrices, lumped: space.f64(2 * faces.count) };
  const record = space.record("CellMatrices", fields);

  const scratch = space.child();
  const patches = most + 6;
  const chunks = Math.min(16 * space.threads, Math.ceil(cells / 500));
  const grain = Math.ceil(cells / chunks);
  space.runInChunks(
    "assembleCellMatrices",
    cells,
    grain,
    cornersRecord(scratch, grid),
    mesh.record,
    rockRecord(scratch, { grid, permeability }),
    record,
    Number(multipliers !== undefined),
    multipliers ? faceResistances(scratch, rock, multipliers, faces.open) : matrices,
    patches,
    scratch.reserve(Float64Array, chunks * (SHAPE_ROOM + patches * (PATCH_ROOM + patches))),
    grain,
  );
  scratch.free();
  return { ...fields, most, record };
}

/** One cell's matrix in full, row by row. */
export function unpackCell({ start, offsets, matrices }: CellMatrices, cell: number): Float64Array {
  const count = start[cell + 1] - start[cell];
  return new Float64Array(count * count).map((_, n) => {
    const row = Math.max(Math.floor(n / count), n % count);
    const column = Math.min(Math.floor(n / count), n % count);
    return matrices[offsets[cell] + (row * (row + 1)) / 2 + column];
  });
}
