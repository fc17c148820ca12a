// Sealed two-point flow through many small blocks, by elimination. Eliminating a cell joins its inlet and its outlet,
// so the block's conductance is a sum of positive terms, and exactly zero where there is no path.
import { Rock } from "./element";
import { eliminate } from "./elimination";
import { F64, I32, tail } from "./memory";

/** The conductance between inlet and outlet of a network whose leaks are those two. Overwrites its arrays. */
function conductance(size: i32, width: i32, band: F64, pivots: F64, inlet: F64, outlet: F64): f64 {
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
 * The diagonal permeability of the blocks `from` to `to`, three values each. The edges are cell indices.
 * Each chunk has `room` doubles of scratch: enough for two bands and three vectors of the largest block.
 */
// biome-ignore lint/complexity/noExcessiveCognitiveComplexity: to be split.
export function sealedBlocks(
  from: i32,
  to: i32,
  record: I32,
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
  const rock = changetype<Rock>(record);
  const shared = tail(scratches, (from / grain) * room);
  for (let block = from; block < to; block++) {
    const bj = (block / blocksX) % blocksY;
    const bk = block / (blocksX * blocksY);
    const i0 = edgesX[block % blocksX];
    const j0 = edgesY[bj];
    const k0 = edgesZ[bk];
    const nx = edgesX[(block % blocksX) + 1] - i0;
    const ny = edgesY[bj + 1] - j0;
    const nz = edgesZ[bk + 1] - k0;
    const size = nx * ny * nz;
    // The longest axis runs slowest, which keeps the band narrow.
    const slowest = nz >= nx && nz >= ny ? 2 : ny >= nx ? 1 : 0;
    const width = size / max(nx, max(ny, nz));
    const sx = slowest === 0 ? width : 1;
    const sy = slowest === 0 ? 1 : slowest === 1 ? width : nx;
    const sz = slowest === 0 ? ny : slowest === 1 ? nx : width;
    const band = tail(shared, size * width);
    const pivots = tail(band, size * width);
    const inlet = tail(pivots, size);
    const outlet = tail(inlet, size);
    const volume = span(rock.dx, i0, nx) * span(rock.dy, j0, ny) * span(rock.dz, k0, nz);

    for (let n = 0; n < size * width; n++) shared[n] = 0;
    for (let axis = 0; axis < 3; axis++) {
      for (let k = 0; k < nz; k++) {
        for (let j = 0; j < ny; j++) {
          for (let i = 0; i < nx; i++) {
            const cell = i0 + i + rock.nx * (j0 + j + rock.ny * (k0 + k));
            const n = i * sx + j * sy + k * sz;
            const dx = rock.dx[i0 + i];
            const dy = rock.dy[j0 + j];
            const dz = rock.dz[k0 + k];
            const rx = dx / rock.xx[cell];
            const ry = dy / rock.yy[cell];
            const rz = dz / rock.zz[cell];
            const half = axis === 0 ? (2 * dy * dz) / rx : axis === 1 ? (2 * dx * dz) / ry : (2 * dx * dy) / rz;
            inlet[n] = (axis === 0 ? i : axis === 1 ? j : k) === 0 ? half : 0;
            outlet[n] = (axis === 0 ? nx - i : axis === 1 ? ny - j : nz - k) === 1 ? half : 0;
            if (axis > 0) continue;
            const row = tail(shared, n * width - 1);
            if (i + 1 < nx) row[sx] = (2 * dy * dz) / (rx + rock.dx[i0 + i + 1] / rock.xx[cell + 1]);
            if (j + 1 < ny) row[sy] = (2 * dx * dz) / (ry + rock.dy[j0 + j + 1] / rock.yy[cell + rock.nx]);
            if (k + 1 < nz) row[sz] = (2 * dx * dy) / (rz + rock.dz[k0 + k + 1] / rock.zz[cell + rock.nx * rock.ny]);
          }
        }
      }
      memory.copy(changetype<usize>(band), changetype<usize>(shared), 8 * size * width);
      const length = axis === 0 ? span(rock.dx, i0, nx) : axis === 1 ? span(rock.dy, j0, ny) : span(rock.dz, k0, nz);
      out[3 * block + axis] = (conductance(size, width, band, pivots, inlet, outlet) * length * length) / volume;
    }
  }
}
