import { CONTACT_SCRATCH, type KernelRecord } from "../kernels/binary.generated.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { AXES, type Axis, cellCount, extent, type Grid, perAxis, type Triple } from "../model/grid.ts";
import { axisOf, SIDES } from "../model/sides.ts";
import { forEachFace } from "./boundary.ts";
import type { Connections } from "./connections.ts";
import { cornersRecord } from "./corners.ts";
import { isRectilinear } from "./kinds.ts";
import { cornerPointOf, zcornIndex } from "./pillars.ts";

/**
 * A grid's connections with their geometry, in kernel memory. It holds every contact between cells that have a volume,
 * whatever their rock. A shape factor times a cell's permeability is its half transmissibility.
 */
export interface Mesh extends Connections {
  readonly grid: Grid;
  /** The first faces cover a whole side of each of their cells, and store no geometry of their own. */
  readonly whole: number;
  /** The faces before this one join cells that touch. From here to the periodic ones, a model's edits join others. */
  readonly touching: number;
  readonly periodic: Triple<boolean>;
  /** The shape factors of the six sides of each cell; 0 where a side or the cell has collapsed. */
  readonly sideFactors: Float64Array;
  /** For the other inner faces: from each of the two cells, the outward area vector and the centroid. z is depth. */
  readonly patches: Float64Array;
  /** The shape factors of those. */
  readonly patchFactors: Float64Array;
  /** For each face on the boundary: its centroid, measured from the grid's low corner. */
  readonly outerCentres: Float64Array;
  readonly record: KernelRecord<"Faces">;
}

export const NOT_PERIODIC: Triple<boolean> = [false, false, false];

/** The shape factor of a face's first cell (half 0) or its second (half 1). */
export function halfFactor(mesh: Mesh, face: number, half: 0 | 1): number {
  if (face >= mesh.whole && face < mesh.inner) return mesh.patchFactors[2 * (face - mesh.whole) + half];
  return mesh.sideFactors[6 * (half ? mesh.second : mesh.first)[face] + (mesh.side[face] ^ half)];
}

export function outerCentre({ outerCentres, inner }: Mesh, face: number): Triple<number> {
  const at = 3 * (face - inner);
  return [outerCentres[at], outerCentres[at + 1], outerCentres[at + 2]];
}

/** How much deeper the high side of the grid lies than the low one, so that a dipping model can be periodic. */
export function dipAcross(grid: Grid, axis: Axis): number {
  if (axis === 2 || isRectilinear(grid)) return 0;
  const { cells } = grid;
  const { zcorn } = cornerPointOf(grid);
  let sum = 0;
  for (let n = 0; n < cells[1 - axis]; n++) {
    for (let corner = 0; corner < 8; corner++) {
      const high = (corner >> axis) & 1;
      const along = high * (cells[axis] - 1);
      const [i, j] = axis === 0 ? [along, n] : [n, along];
      sum += (high ? 1 : -1) * zcorn[zcornIndex(cells, i, j, (corner >> 2) * (cells[2] - 1), corner)];
    }
  }
  return sum / (4 * cells[1 - axis]);
}

/** A kernel that counts the faces of each of its items into `starts`, or with `fill` writes them from there. */
interface Search {
  readonly items: number;
  run(faces: KernelRecord<"Faces">, starts: Int32Array, fill: number): void;
}

function searchesOf(scratch: Workspace, grid: Grid, periodic: Triple<boolean>, sideFactors: Float64Array): Search[] {
  const [nx, ny, nz] = grid.cells;
  const corners = cornersRecord(scratch, grid);
  const chunks = Math.min(16 * scratch.threads, Math.ceil(cellCount(grid) / 2000));
  const room = scratch.reserve(Float64Array, chunks * CONTACT_SCRATCH);
  const [cells, rows, columns] = [nx * ny * nz, ny * nz, nx * ny].map((items) => ({
    items,
    grain: Math.ceil(items / chunks),
  }));
  scratch.runInChunks("sideFactors", cells.items, cells.grain, corners, sideFactors, room, cells.grain);
  const { items, grain } = columns;
  return [
    {
      items: rows.items,
      run: (...output) => void scratch.runInChunks("wholeContacts", rows.items, rows.grain, corners, ...output),
    },
    {
      items,
      run: (...output) => void scratch.runInChunks("faultContacts", items, grain, corners, ...output, room, grain),
    },
    ...AXES.filter((axis) => periodic[axis]).map((axis): Search => {
      const dip = dipAcross(grid, axis);
      return {
        items,
        run: (...output) =>
          void scratch.runInChunks("wrapContacts", items, grain, corners, ...output, room, grain, axis, dip),
      };
    }),
  ];
}

/** The faces on the sides that are not periodic, side by side. */
function outerFaces(
  grid: Grid,
  periodic: Triple<boolean>,
  sideFactors: Float64Array,
): Record<"cells" | "sides" | "numbers" | "centres", number[]> {
  const [cells, sides, numbers, centres]: number[][] = [[], [], [], []];
  for (const side of SIDES.filter((candidate) => !periodic[axisOf(candidate)])) {
    forEachFace(grid, side, ({ face, cell, centre }) => {
      if (sideFactors[6 * cell + side] === 0) return;
      cells.push(cell);
      sides.push(side);
      numbers.push(face);
      centres.push(centre[0], centre[1], centre[2]);
    });
  }
  return { cells, sides, numbers, centres };
}

function buildMesh(space: Workspace, grid: Grid, periodic: Triple<boolean>): Mesh {
  space.require(170 * cellCount(grid), `the connections of ${grid.cells.join("x")} cells`);
  const sideFactors = space.reserve<Float64Array>(Float64Array, 6 * cellCount(grid));
  const scratch = space.child();
  const searches = searchesOf(scratch, grid, periodic, sideFactors);
  const none = { first: null, second: null, side: null, patches: null, patchFactors: null };
  const counting = scratch.record("Faces", { whole: 0, inner: 0, sideFactors, ...none });
  let inner = 0;
  const starts = searches.map(({ items, run }) => {
    const counts = scratch.i32(items + 1);
    run(counting, counts, 0);
    counts[0] = inner;
    for (let item = 1; item <= items; item++) counts[item] += counts[item - 1];
    inner = counts[items];
    return counts;
  });
  const [whole, firstWrap] = [starts[1][0], starts[2]?.[0] ?? inner];
  const outer = outerFaces(grid, periodic, sideFactors);
  const count = inner + outer.cells.length;
  const faces = {
    whole,
    inner,
    sideFactors,
    first: space.reserve<Int32Array>(Int32Array, count),
    second: space.reserve<Int32Array>(Int32Array, count).fill(-1, inner),
    side: space.reserve<Uint8Array>(Uint8Array, count),
    patches: space.reserve<Float64Array>(Float64Array, 12 * (inner - whole)),
    patchFactors: space.reserve<Float64Array>(Float64Array, 2 * (inner - whole)),
  };
  const record = space.record("Faces", faces);
  for (const [n, { run }] of searches.entries()) run(record, starts[n], 1);
  scratch.free();
  faces.first.set(outer.cells, inner);
  faces.side.set(outer.sides, inner);

  const size = extent(grid);
  const wraps = new Map<number, Triple<number>>();
  for (let face = firstWrap; face < inner; face++) {
    const at = 12 * (face - whole);
    wraps.set(
      face,
      perAxis((axis) => (faces.patches[at + 3 + axis] - faces.patches[at + 9 + axis]) / size[axis]),
    );
  }
  return {
    ...faces,
    grid,
    touching: firstWrap,
    periodic,
    cells: cellCount(grid),
    shape: grid.cells,
    outer: Int32Array.from(outer.numbers),
    outerCentres: Float64Array.from(outer.centres),
    wraps,
    record,
  };
}

/** The mesh of any grid. It is made once for this workspace and those within it, and lives as long as the workspace. */
export function meshOf(space: Workspace, grid: Grid, periodic: Triple<boolean> = NOT_PERIODIC): Mesh {
  return space.remember([meshOf, grid, ...periodic], () => buildMesh(space, grid, periodic));
}
