// Sealed two-point flow through the blocks of any mesh, by elimination.
import type { KernelRecord } from "../../src/kernels/binary.generated.ts";
import { rockRecord } from "../../src/kernels/rock.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Blocks, blockBox, blockCount, blockOfCells, largestBlock } from "../../src/mesh/blocks.ts";
import { kindOf } from "../../src/mesh/kinds.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { faceTransmissibilities, type MeshRock } from "../../src/mesh/mesh-rock.ts";
import { type Axis, strides } from "../../src/model/grid.ts";
import { type BandSize, eliminationChunks, suitsBand } from "./sealed-blocks.ts";

export interface BlockNetworks extends BandSize {
  readonly mesh: Mesh;
  readonly count: number;
  readonly record: KernelRecord<"BlockNetworks">;
}

/** Axes from the fastest to the slowest. A fault joins far layers, so z runs fastest wherever that costs little. */
function nodeOrders(blocks: Blocks): (readonly [Axis, Axis, Axis])[] {
  const [nx, ny, nz] = largestBlock(blocks);
  const byColumns = nx > ny ? ([2, 1, 0] as const) : ([2, 0, 1] as const);
  return nz > Math.max(nx, ny) ? [[0, 1, 2], byColumns] : [byColumns];
}

/** For each cell that has a volume, a bit for each side by which it lies at an end of its block. */
function endBits(space: Workspace, { grid }: Mesh, blocks: Blocks, volumes: Float64Array): Uint8Array {
  const [nx, ny] = grid.cells;
  const [alongX, alongY] = [0, 1].map((axis) => {
    const bits = new Uint8Array(grid.cells[axis]);
    for (const edge of blocks[axis].slice(0, -1)) bits[edge] |= 1 << (2 * axis);
    for (const edge of blocks[axis].slice(1)) bits[edge - 1] |= 2 << (2 * axis);
    return bits;
  });
  const ends = space.u8(volumes.length);
  for (let column = 0; column < nx * ny; column++) {
    const sideways = alongX[column % nx] | alongY[Math.floor(column / nx)];
    for (let block = 1; block < blocks[2].length; block++) {
      let last = -1;
      for (let k = blocks[2][block - 1]; k < blocks[2][block]; k++) {
        const cell = column + nx * ny * k;
        if (volumes[cell] === 0) continue;
        ends[cell] = sideways | (last < 0 ? 1 << 4 : 0);
        last = cell;
      }
      if (last >= 0) ends[last] |= 1 << 5;
    }
  }
  return ends;
}

function facesByBlock(space: Workspace, mesh: Mesh, blocks: Blocks): { faceStart: Int32Array; faces: Int32Array } {
  const { first, second, inner } = mesh;
  const blockOf = blockOfCells(blocks);
  const faceStart = space.i32(blockCount(blocks) + 2);
  for (let face = 0; face < inner; face++) {
    if (blockOf[first[face]] === blockOf[second[face]]) faceStart[blockOf[first[face]] + 2]++;
  }
  for (let n = 2; n < faceStart.length; n++) faceStart[n] += faceStart[n - 1];
  const faces = space.i32(faceStart[faceStart.length - 1]);
  for (let face = 0; face < inner; face++) {
    if (blockOf[first[face]] === blockOf[second[face]]) faces[faceStart[blockOf[first[face]] + 1]++] = face;
  }
  return { faceStart, faces };
}

interface Numbering {
  readonly cellStart: Int32Array;
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
}

function numberNodes(
  { grid }: Mesh,
  blocks: Blocks,
  volumes: Float64Array,
  [a, b, c]: readonly Axis[],
  out: Numbering,
): void {
  const stride = strides(grid.cells);
  let next = 0;
  for (let block = 0; block < out.cellStart.length - 1; block++) {
    const { from, to } = blockBox(blocks, block);
    for (let slow = from[c]; slow < to[c]; slow++) {
      for (let middle = from[b]; middle < to[b]; middle++) {
        for (let fast = from[a]; fast < to[a]; fast++) {
          const cell = fast * stride[a] + middle * stride[b] + slow * stride[c];
          if (volumes[cell] === 0) continue;
          out.nodes[cell] = next - out.cellStart[block];
          out.cells[next++] = cell;
        }
      }
    }
    out.cellStart[block + 1] = next;
  }
}

/** The blocks as banded networks; nothing if their bands are too wide for elimination to pay. */
export function blockNetworks(space: Workspace, mesh: Mesh, blocks: Blocks): BlockNetworks | undefined {
  const count = blockCount(blocks);
  const volumes = kindOf(mesh.grid).volumes();
  const { faceStart, faces } = facesByBlock(space, mesh, blocks);
  const numbering = { cellStart: space.i32(count + 1), cells: space.i32(mesh.cells), nodes: space.i32(mesh.cells) };
  const { cellStart, nodes } = numbering;
  const widths = space.i32(count);
  for (const order of nodeOrders(blocks)) {
    numberNodes(mesh, blocks, volumes, order, numbering);
    const largest = { size: 0, width: 0 };
    for (let block = 0; block < count; block++) {
      let width = 1;
      for (let n = faceStart[block]; n < faceStart[block + 1]; n++) {
        width = Math.max(width, Math.abs(nodes[mesh.first[faces[n]]] - nodes[mesh.second[faces[n]]]));
      }
      widths[block] = width;
      largest.width = Math.max(largest.width, width);
      largest.size = Math.max(largest.size, cellStart[block + 1] - cellStart[block]);
    }
    if (!suitsBand(largest)) continue;
    const ends = endBits(space, mesh, blocks, volumes);
    const record = space.record("BlockNetworks", { ...numbering, faceStart, faces, ends, widths });
    return { ...largest, mesh, count, record };
  }
  return undefined;
}

/** The conductance from end to end of each block in turn, along x, y and z. The rock is on the networks' own mesh. */
export function blockConductances(space: Workspace, networks: BlockNetworks, meshRock: MeshRock): Float64Array {
  const { mesh, count, record } = networks;
  const scratch = space.child();
  const weights = faceTransmissibilities(scratch, meshRock);
  const { work, room, grain } = eliminationChunks(scratch, count, networks);
  const out = scratch.f64(3 * count);
  const rock = rockRecord(scratch, { grid: mesh.grid, permeability: meshRock.permeability });
  space.runInChunks("sealedNetworks", count, grain, record, mesh.record, weights, rock, out, work, room, grain);
  const conductances = out.slice();
  scratch.free();
  return conductances;
}
