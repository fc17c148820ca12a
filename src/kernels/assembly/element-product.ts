// The Galerkin product, one coarse cell at a time: A_E is the sum of Pᵀ A_e P over its children e.
import { ELEMENT_SCRATCH, ElementLevel, loadElement } from "./element-level";
import { addPlaneChild, flushNoise, planeFunctions } from "./element-plane";
import { addProduct, F64, I32, pair, setPair, tail } from "./memory";

/** From values at the corners to Walsh coefficients, times the number of corners, for every column at once. */
function transformRows(table: F64, corners: i32): void {
  for (let span = corners; span < corners * corners; span <<= 1) {
    for (let n = 0; n < corners * corners; n += 2) {
      if (n & span) continue;
      const low = pair(table, n);
      const high = pair(table, n + span);
      setPair(table, n, f64x2.add(high, low));
      setPair(table, n + span, f64x2.sub(high, low));
    }
  }
}

/** The value at one node of each Walsh function of the coarse cell. `high` marks the sides that the node is on. */
function coarseFunctions(weights: F64, high: i32, corners: i32, values: F64): void {
  for (let c = 0; c < corners; c++) values[c] = (c & high) === high ? weights[c ^ high] : 0;
  for (let bit = 1; bit < corners; bit <<= 1) {
    for (let c = 0; c < corners; c++) {
      if (c & bit) continue;
      const low = values[c];
      values[c] = values[c | bit] + low;
      values[c | bit] -= low;
    }
  }
}

function addRow(target: F64, factor: f64, source: F64): void {
  const factors = f64x2.splat(factor);
  setPair(target, 0, addProduct(pair(target, 0), factors, pair(source, 0)));
  setPair(target, 2, addProduct(pair(target, 2), factors, pair(source, 2)));
  setPair(target, 4, addProduct(pair(target, 4), factors, pair(source, 4)));
  setPair(target, 6, addProduct(pair(target, 6), factors, pair(source, 6)));
}

function addChild(coarse: F64, element: F64, interpolation: F64, row: F64, corners: i32): void {
  for (let m = 1; m < corners + 3; m++) {
    for (let n = 0; n < corners; n++) row[n] = 0;
    for (let n = 1; n < corners; n++) {
      const entry = element[m * corners + n];
      if (entry !== 0) addRow(row, entry, tail(interpolation, n * corners));
    }
    if (m >= corners) addRow(tail(coarse, m * corners), 1, row);
    else for (let n = 1; n < corners; n++) addRow(tail(coarse, n * corners), interpolation[m * corners + n], row);
  }
}

/** The values of a coarse cell's Walsh functions at its nodes, of which there are up to 3×3×3. */
function patchFunctions(level: ElementLevel, ci: i32, cj: i32, ck: i32, patch: F64): void {
  const corners = level.corners;
  const x = level.x;
  const y = level.y;
  const z = level.z;
  const nx = x.children[ci];
  const ny = y.children[cj];
  const nz = z.children[ck];
  for (let k = 0; k <= (corners === 8 ? nz : 0); k++) {
    for (let j = 0; j <= ny; j++) {
      const first = x.firstNode[ci] + x.nodes * (y.firstNode[cj] + j + y.nodes * (z.firstNode[ck] + k));
      for (let i = 0; i <= nx; i++) {
        const high = ((i === nx) as i32) | (((j === ny) as i32) << 1) | (((k === nz) as i32) << 2);
        const weights = tail(level.weights, (first + i) * corners);
        const values = tail(patch, (i + 3 * j + 9 * k) * corners);
        if (corners === 4) planeFunctions(weights, high, values);
        else coarseFunctions(weights, high, corners, values);
      }
    }
  }
}

/** The element matrices of the rows `from` to `to` of coarse cells. */
export function coarsenElements(from: i32, to: i32, record: I32, coarse: F64, scratches: F64, grain: i32): void {
  const level = changetype<ElementLevel>(record);
  const corners = level.corners;
  const x = level.x;
  const y = level.y;
  const z = level.z;
  const patch = tail(scratches, (from / grain) * ELEMENT_SCRATCH);
  const interpolation = tail(patch, 216);
  const row = tail(patch, 280);
  const scratch = tail(patch, 288);
  const scale = f64x2.splat(1 / (corners as f64));
  for (let line = from; line < to; line++) {
    const cj = line % y.coarseCells;
    const ck = line / y.coarseCells;
    const ny = y.children[cj];
    const nz = z.children[ck];
    for (let ci = 0; ci < x.coarseCells; ci++) {
      const nx = x.children[ci];
      patchFunctions(level, ci, cj, ck, patch);
      const target = tail(coarse, (ci + line * x.coarseCells) * (corners + 3) * corners);
      for (let n = 0; n < (corners + 3) * corners; n += 2) setPair(target, n, f64x2.splat(0));
      for (let child = 0; child < corners; child++) {
        const i = child & 1;
        const j = (child >> 1) & 1;
        const k = child >> 2;
        if (i >= nx || j >= ny || k >= nz) continue;
        const element = loadElement(level, x.firstChild[ci] + i, y.firstChild[cj] + j, z.firstChild[ck] + k, scratch);
        if (corners === 4) {
          addPlaneChild(target, element, tail(patch, 4 * (i + 3 * j)), interpolation);
          continue;
        }
        for (let c = 0; c < corners; c++) {
          const values = tail(patch, (i + (c & 1) + 3 * (j + ((c >> 1) & 1)) + 9 * (k + (c >> 2))) * corners);
          for (let n = 0; n < corners; n += 2)
            setPair(interpolation, c * corners + n, f64x2.mul(scale, pair(values, n)));
        }
        transformRows(interpolation, corners);
        for (let n = 0; n < corners * corners; n += 2) setPair(interpolation, n, flushNoise(pair(interpolation, n)));
        addChild(target, element, interpolation, row, corners);
      }
    }
  }
}
