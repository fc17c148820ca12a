// The stiffness matrix of mapped trilinear elements, applied cell by cell from the matrices of hexahedron.ts.
import { HEXAHEDRON_ENTRIES } from "./hexahedron";
import { F64, I32, tail, tailI32 } from "./memory";

export class Hexahedra {
  nx: i32;
  ny: i32;
  nz: i32;
  /** Each cell's eight nodes; -1 for a cell that conducts nothing. */
  table: I32;
  matrices: F64;
}

/** Adds to y, at `targets`, one element's matrix times x at its `nodes`. Returns the element's energy. */
export function addElementProduct(a: F64, nodes: I32, x: F64, targets: I32, y: F64): f64 {
  // Differences come first, so that a large common pressure costs no digits.
  const d0 = x[nodes[1]] - x[nodes[0]];
  const d1 = x[nodes[3]] - x[nodes[2]];
  const d2 = x[nodes[5]] - x[nodes[4]];
  const d3 = x[nodes[7]] - x[nodes[6]];
  const near = x[nodes[2]] - x[nodes[0]] + (x[nodes[3]] - x[nodes[1]]);
  const far = x[nodes[6]] - x[nodes[4]] + (x[nodes[7]] - x[nodes[5]]);
  const front = x[nodes[4]] - x[nodes[0]] + (x[nodes[5]] - x[nodes[1]]);
  const back = x[nodes[6]] - x[nodes[2]] + (x[nodes[7]] - x[nodes[3]]);
  // Eight times the Walsh coefficients.
  const u1 = d0 + d1 + (d2 + d3);
  const u2 = near + far;
  const u3 = d1 - d0 + (d3 - d2);
  const u4 = front + back;
  const u5 = d2 + d3 - (d0 + d1);
  const u6 = back - front;
  const u7 = d3 - d2 - (d1 - d0);
  const f1 = (a[0] * u1 + a[1] * u2 + a[3] * u3 + a[6] * u4 + a[10] * u5 + a[15] * u6 + a[21] * u7) / 64;
  const f2 = (a[1] * u1 + a[2] * u2 + a[4] * u3 + a[7] * u4 + a[11] * u5 + a[16] * u6 + a[22] * u7) / 64;
  const f3 = (a[3] * u1 + a[4] * u2 + a[5] * u3 + a[8] * u4 + a[12] * u5 + a[17] * u6 + a[23] * u7) / 64;
  const f4 = (a[6] * u1 + a[7] * u2 + a[8] * u3 + a[9] * u4 + a[13] * u5 + a[18] * u6 + a[24] * u7) / 64;
  const f5 = (a[10] * u1 + a[11] * u2 + a[12] * u3 + a[13] * u4 + a[14] * u5 + a[19] * u6 + a[25] * u7) / 64;
  const f6 = (a[15] * u1 + a[16] * u2 + a[17] * u3 + a[18] * u4 + a[19] * u5 + a[20] * u6 + a[26] * u7) / 64;
  const f7 = (a[21] * u1 + a[22] * u2 + a[23] * u3 + a[24] * u4 + a[25] * u5 + a[26] * u6 + a[27] * u7) / 64;
  addEdge(targets, 0, f6 - f2 - f4, f1 - f5 - (f3 - f7), y);
  addEdge(targets, 2, f2 - f6 - f4, f1 - f5 + (f3 - f7), y);
  addEdge(targets, 4, f4 - f2 - f6, f1 + f5 - (f3 + f7), y);
  addEdge(targets, 6, f2 + f6 + f4, f1 + f5 + (f3 + f7), y);
  return f1 * u1 + f2 * u2 + f4 * u4 + (f3 * u3 + f5 * u5) + (f6 * u6 + f7 * u7);
}

function addEdge(targets: I32, corner: i32, mean: f64, slope: f64, y: F64): void {
  y[targets[corner]] += mean - slope;
  y[targets[corner + 1]] += mean + slope;
}

/** y += A x, over the rows j of some slabs and all their layers. Returns x · A x. */
export function applyHexahedra(from: i32, to: i32, slabs: I32, elements: Hexahedra, x: F64, y: F64): f64 {
  let energy: f64 = 0;
  for (let slab = 4 * from; slab < 4 * to; slab += 4) {
    for (let k = 0; k < elements.nz; k++) {
      const end = elements.nx * (slabs[slab + 1] + elements.ny * k);
      for (let cell = elements.nx * (slabs[slab] + elements.ny * k); cell < end; cell++) {
        const nodes = tailI32(elements.table, 8 * cell);
        if (nodes[0] < 0) continue;
        energy += addElementProduct(tail(elements.matrices, HEXAHEDRON_ENTRIES * cell), nodes, x, nodes, y);
      }
    }
  }
  return energy;
}
