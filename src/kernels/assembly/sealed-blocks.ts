// Sealed two-point flow through many small blocks, by elimination. Eliminating a cell joins its inlet and its outlet,
// so the block's conductance is a sum of positive terms, and exactly zero where there is no path.
import { Faces } from "./contacts";
import { Rock } from "./element";
import { eliminate } from "./elimination";
import { F64, I32, tail, tailI32, U8 } from "./memory";

/** A chunk's scratch is this many bands and vectors of the largest block, and BLOCK_MARGIN more doubles. */
export const BLOCK_BANDS: i32 = 2;
export const BLOCK_VECTORS: i32 = 3;
export const BLOCK_MARGIN: i32 = 16;

/**
 * The conductance between the inlet and the outlet of a network. `scratch` holds its band, then room for a copy of it
 * and for the pivots, then each node's conductance to the inlet, and then to the outlet. Only the band is kept.
 */
function conductance(size: i32, width: i32, scratch: F64): f64 {
  const band = tail(scratch, size * width);
  const pivots = tail(band, size * width);
  const inlet = tail(pivots, size);
  const outlet = tail(inlet, size);
  memory.copy(changetype<usize>(band), changetype<usize>(scratch), 8 * size * width);
  for (let n = 0; n < size; n++) pivots[n] = inlet[n] + outlet[n];
  eliminate(size, width, band, pivots);
  let total: f64 = 0;
  for (let n = 0; n < size; n++) {
    const row = tail(band, n * width);
    const fromInlet = inlet[n] * pivots[n];
    const toOutlet = outlet[n] * pivots[n];
    total += fromInlet * outlet[n];
    for (let m = min(width, size - 1 - n) - 1; m >= 0; m--) {
      inlet[n + 1 + m] += row[m] * fromInlet;
      outlet[n + 1 + m] += row[m] * toOutlet;
    }
  }
  return total;
}

function span(widths: F64, from: i32, count: i32): f64 {
  let sum: f64 = 0;
  for (let n = from; n < from + count; n++) sum += widths[n];
  return sum;
}

/**
 * Writes the couplings along one axis of a block of boxes into its band. `box` is its first cell along each axis, its
 * cell counts, and the strides of its nodes.
 */
function fillBand(rock: Rock, box: I32, axis: i32, width: i32, band: F64): void {
  const k = axis === 0 ? rock.xx : axis === 1 ? rock.yy : rock.zz;
  const widths = tail(axis === 0 ? rock.dx : axis === 1 ? rock.dy : rock.dz, box[axis]);
  const next = axis === 0 ? 1 : axis === 1 ? rock.nx : rock.nx * rock.ny;
  const along = tail(band, box[6 + axis] - 1);
  for (let l = 0; l < box[5] - i32(axis === 2); l++) {
    for (let j = 0; j < box[4] - i32(axis === 1); j++) {
      const row = box[0] + rock.nx * (box[1] + j + rock.ny * (box[2] + l));
      const section = 2 * rock.dy[box[1] + j] * rock.dz[box[2] + l];
      for (let i = 0; i < box[3] - i32(axis === 0); i++) {
        const at = axis === 0 ? i : axis === 1 ? j : l;
        const resistance = widths[at] / k[row + i] + widths[at + 1] / k[row + i + next];
        along[(i * box[6] + j * box[7] + l * box[8]) * width] =
          (section * rock.dx[box[0] + i]) / (widths[at] * resistance);
      }
    }
  }
}

/** Writes the conductance from each node of such a block to its two ends along an axis. */
function fillEnds(rock: Rock, box: I32, axis: i32, inlet: F64, outlet: F64): void {
  const k = axis === 0 ? rock.xx : axis === 1 ? rock.yy : rock.zz;
  const widths = tail(axis === 0 ? rock.dx : axis === 1 ? rock.dy : rock.dz, box[axis]);
  const last = box[3 + axis] - 1;
  for (let l = 0; l < box[5]; l++) {
    for (let j = 0; j < box[4]; j++) {
      const row = box[0] + rock.nx * (box[1] + j + rock.ny * (box[2] + l));
      const section = 2 * rock.dy[box[1] + j] * rock.dz[box[2] + l];
      for (let i = 0; i < box[3]; i++) {
        const at = axis === 0 ? i : axis === 1 ? j : l;
        const node = i * box[6] + j * box[7] + l * box[8];
        const half =
          at === 0 || at === last ? (section * rock.dx[box[0] + i] * k[row + i]) / (widths[at] * widths[at]) : 0;
        inlet[node] = at === 0 ? half : 0;
        outlet[node] = at === last ? half : 0;
      }
    }
  }
}

/** Numbers the nodes of a block with its longest axis slowest, which keeps the band narrow. Returns the band's width. */
function numberNodes(box: I32): i32 {
  const slowest = box[5] >= box[3] && box[5] >= box[4] ? 2 : box[4] >= box[3] ? 1 : 0;
  let stride = 1;
  for (let axis = 0; axis < 3; axis++) {
    if (axis === slowest) continue;
    box[6 + axis] = stride;
    stride *= box[3 + axis];
  }
  box[6 + slowest] = stride;
  return stride;
}

/**
 * The diagonal permeability of the blocks `from` to `to` of a box, three values each. The edges are cell indices.
 * Each chunk has `room` doubles of scratch.
 */
export function sealedBlocks(
  from: i32,
  to: i32,
  rock: Rock,
  edgesX: I32,
  edgesY: I32,
  edgesZ: I32,
  blocksX: i32,
  blocksY: i32,
  out: F64,
  scratches: F64,
  room: i32,
  grain: i32,
): void {
  const box = changetype<I32>(tail(scratches, (from / grain) * room));
  const band = tail(changetype<F64>(box), BLOCK_MARGIN / 2);
  for (let block = from; block < to; block++) {
    for (let axis = 0; axis < 3; axis++) {
      const index =
        axis === 0 ? block % blocksX : axis === 1 ? (block / blocksX) % blocksY : block / (blocksX * blocksY);
      const edges = tailI32(axis === 0 ? edgesX : axis === 1 ? edgesY : edgesZ, index);
      box[axis] = edges[0];
      box[3 + axis] = edges[1] - edges[0];
    }
    const size = box[3] * box[4] * box[5];
    const width = numberNodes(box);
    const inlet = tail(band, size * (BLOCK_BANDS * width + 1));
    const volume = span(rock.dx, box[0], box[3]) * span(rock.dy, box[1], box[4]) * span(rock.dz, box[2], box[5]);
    for (let n = 0; n < size * width; n++) band[n] = 0;
    for (let axis = 0; axis < 3; axis++) fillBand(rock, box, axis, width, band);
    for (let axis = 0; axis < 3; axis++) {
      fillEnds(rock, box, axis, inlet, tail(inlet, size));
      const length = span(axis === 0 ? rock.dx : axis === 1 ? rock.dy : rock.dz, box[axis], box[3 + axis]);
      out[3 * block + axis] = (conductance(size, width, band) * length * length) / volume;
    }
  }
}

/** The blocks of a mesh, each with its cells and the faces inside it. */
export class BlockNetworks {
  /** Block b has cells[cellStart[b]] to cells[cellStart[b + 1]], in the order of its nodes; and likewise its faces. */
  cellStart: I32;
  cells: I32;
  faceStart: I32;
  faces: I32;
  /** For each cell: its node in its block, and a bit for each side by which it lies at an end of the block. */
  nodes: I32;
  ends: U8;
  /** For each block, the width of its band. */
  widths: I32;
}

/** The conductance along each axis of the blocks `from` to `to` of a mesh. Each chunk has `room` doubles of scratch. */
export function sealedNetworks(
  from: i32,
  to: i32,
  blocks: BlockNetworks,
  mesh: Faces,
  weights: F64,
  rock: Rock,
  out: F64,
  scratches: F64,
  room: i32,
  grain: i32,
): void {
  const band = tail(scratches, (from / grain) * room);
  for (let block = from; block < to; block++) {
    const cells = tailI32(blocks.cells, blocks.cellStart[block]);
    const size = blocks.cellStart[block + 1] - blocks.cellStart[block];
    const width = blocks.widths[block];
    const inlet = tail(band, size * (BLOCK_BANDS * width + 1));
    for (let n = 0; n < size * width; n++) band[n] = 0;
    for (let n = blocks.faceStart[block]; n < blocks.faceStart[block + 1]; n++) {
      const face = blocks.faces[n];
      const first = blocks.nodes[mesh.first[face]];
      const second = blocks.nodes[mesh.second[face]];
      band[min(first, second) * width + abs(first - second) - 1] += weights[face];
    }
    for (let axis = 0; axis < 3; axis++) {
      const k = axis === 0 ? rock.xx : axis === 1 ? rock.yy : rock.zz;
      for (let n = 0; n < 2 * size; n++) {
        const cell = cells[n < size ? n : n - size];
        const side = 2 * axis + i32(n >= size);
        inlet[n] = (blocks.ends[cell] >> (side as u8)) & 1 ? k[cell] * mesh.sideFactors[6 * cell + side] : 0;
      }
      out[3 * block + axis] = conductance(size, width, band);
    }
  }
}
