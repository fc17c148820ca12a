// Lays a model's edited connections on its mesh.
import type { Workspace } from "../kernels/workspace.ts";
import { type ConnectionEdits, rowFinder } from "../model/connection-edits.ts";
import { type Axis, position, type Triple } from "../model/grid.ts";
import { cellShapes } from "./cell-shapes.ts";
import { firstWrap } from "./connections.ts";
import type { Mesh } from "./mesh.ts";
import { cornerPointOf } from "./pillars.ts";

export interface EditedMesh {
  /** With one more inner face for each row whose cells do not touch. */
  readonly mesh: Mesh;
  /** The face of each row. */
  readonly faces: Int32Array;
}

/** The axis that a connection between two cells counts as running along. Only one within a column is vertical. */
function axisBetween(from: Triple<number>, to: Triple<number>): Axis {
  const alongX = Math.abs(to[0] - from[0]);
  const alongY = Math.abs(to[1] - from[1]);
  if (alongX + alongY === 0) return 2;
  return alongX >= alongY ? 0 : 1;
}

/** Copies `values` into `out`, with the part from `at` on moved to its end. */
function withGap<T extends Float64Array | Int32Array | Uint8Array>(values: T, at: number, out: T): T {
  out.set(values.subarray(0, at));
  out.set(values.subarray(at), at + out.length - values.length);
  return out;
}

/** The new faces have no area, so no geometric transmissibility. Their flow crosses the middle of a side of each cell. */
function withLinks(space: Workspace, mesh: Mesh, edits: ConnectionEdits, rows: Int32Array): Mesh {
  const { grid, whole, touching, sideFactors } = mesh;
  const count = mesh.first.length + rows.length;
  const inner = mesh.inner + rows.length;
  const faces = {
    whole,
    inner,
    sideFactors,
    first: withGap(mesh.first, touching, space.i32(count)),
    second: withGap(mesh.second, touching, space.i32(count)),
    side: withGap(mesh.side, touching, space.u8(count)),
    patches: withGap(mesh.patches, 12 * (touching - whole), space.f64(12 * (inner - whole))),
    patchFactors: withGap(mesh.patchFactors, 2 * (touching - whole), space.f64(2 * (inner - whole))),
  };
  const shapes = cellShapes(grid, cornerPointOf(grid));
  const centroids = new Float64Array(21);
  rows.forEach((row, n) => {
    const face = touching + n;
    const pair = [edits.first[row], edits.second[row]];
    const [from, to] = pair.map((cell) => position(grid.cells, cell));
    const axis = axisBetween(from, to);
    if (to[axis] < from[axis]) pair.reverse();
    faces.first[face] = pair[0];
    faces.second[face] = pair[1];
    faces.side[face] = 2 * axis + 1;
    for (const [half, cell] of pair.entries()) {
      const side = 2 * axis + 1 - half;
      const at = 12 * (face - whole) + 6 * half + 3;
      shapes.centroids(cell, centroids);
      faces.patches.set(centroids.subarray(3 * side, 3 * side + 3), at);
      faces.patches[at + 2] += grid.origin[2];
    }
  });
  const wraps = new Map([...mesh.wraps].map(([face, periods]) => [face + rows.length, periods]));
  return { ...mesh, ...faces, wraps, record: space.record("Faces", faces) };
}

/** Made once for each list of pairs, so that rows whose values alone differ share it. */
export function editedMesh(space: Workspace, mesh: Mesh, edits: ConnectionEdits): EditedMesh {
  return space.remember([editedMesh, mesh, edits.first, edits.second], () => {
    const rowOf = rowFinder(edits, mesh.cells);
    const faces = new Int32Array(edits.first.length).fill(-1);
    for (let face = 0, end = firstWrap(mesh); face < end; face++) {
      const row = rowOf(mesh.first[face], mesh.second[face]);
      if (row >= 0) faces[row] = face;
    }
    const apart = faces.map((_, row) => row).filter((row) => faces[row] < 0);
    apart.forEach((row, n) => {
      faces[row] = mesh.touching + n;
    });
    return { mesh: apart.length > 0 ? withLinks(space, mesh, edits, apart) : mesh, faces };
  });
}
