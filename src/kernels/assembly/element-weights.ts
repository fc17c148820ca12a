// Black box interpolation (Dendy 1982, eqs. 9 and 10; Moulton, Dendy and Hyman 1998, eqs. 6 and 7). A node's equation
// is collapsed along the axes on which it is kept, and solved for the node: first on edges, then faces, then centres.
import { walsh } from "./element";
import { DROPPED, ELEMENT_SCRATCH, ElementLevel, HELD, loadElement } from "./element-level";
import { SINGULAR, solvePlaneNode } from "./element-plane";
import { F64, I32, tail } from "./memory";

/** After the stencil comes the size of the terms in it, against which its centre may be mere round-off. */
const MAGNITUDE = 27;

/** The place in a 3×3×3 stencil that lies one step up each axis whose bit is set. */
function stencilStep(bits: i32): i32 {
  return (bits & 1) + 3 * ((bits >> 1) & 1) + 9 * (bits >> 2);
}

/** The equation of node (i, j, k) for pressures that vary only along the `dropped` axes. */
function collapse(level: ElementLevel, i: i32, j: i32, k: i32, dropped: i32, stencil: F64, scratch: F64): void {
  const corners = level.corners;
  for (let n = 0; n <= MAGNITUDE; n++) stencil[n] = 0;
  for (let corner = 0; corner < corners; corner++) {
    const ci = corner & 1 ? level.x.before[i] : level.x.after[i];
    const cj = corner & 2 ? level.y.before[j] : level.y.after[j];
    const ck = corner & 4 ? level.z.before[k] : level.z.after[k];
    if ((ci | cj | ck) < 0) continue;
    const element = loadElement(level, ci, cj, ck, scratch);
    const origin = 13 - stencilStep(corner & dropped);
    for (let m = dropped; m > 0; m = (m - 1) & dropped) {
      let coupling: f64 = 0;
      let magnitude: f64 = 0;
      for (let n = 1; n < corners; n++) {
        coupling += walsh(corner, n) * element[m * corners + n];
        magnitude += abs(element[m * corners + n]);
      }
      stencil[MAGNITUDE] += magnitude;
      stencil[origin] += coupling * walsh(0, m);
      for (let other = dropped; other > 0; other = (other - 1) & dropped) {
        stencil[origin + stencilStep(other)] += coupling * walsh(other, m);
      }
    }
  }
}

/** Solves the collapsed equation. Returns false where it gives no sensible weights. */
function solveNode(level: ElementLevel, node: i32, dropped: i32, stencil: F64): bool {
  const corners = level.corners;
  const weights = tail(level.weights, node * corners);
  if (!(stencil[13] > SINGULAR * stencil[MAGNITUDE])) return false;
  for (let c = 0; c < corners; c++) weights[c] = 0;
  for (let dk = -(dropped >> 2); dk <= dropped >> 2; dk++) {
    for (let dj = -((dropped >> 1) & 1); dj <= ((dropped >> 1) & 1); dj++) {
      for (let di = -(dropped & 1); di <= (dropped & 1); di++) {
        const moved = (di & 1) | ((dj & 1) << 1) | ((dk & 1) << 2);
        if (moved === 0) continue;
        const high = ((di > 0) as i32) | (((dj > 0) as i32) << 1) | (((dk > 0) as i32) << 2);
        const pull = -stencil[13 + di + 3 * dj + 9 * dk] / stencil[13];
        const neighbour = tail(level.weights, (node + di + level.x.nodes * (dj + level.y.nodes * dk)) * corners);
        const rest = dropped & ~moved;
        weights[high] += rest ? pull * neighbour[0] : pull;
        for (let c = rest; c > 0; c = (c - 1) & rest) weights[c | high] += pull * neighbour[c];
      }
    }
  }
  if (popcnt(dropped) === 1) {
    weights[0] = min(1, max(0, weights[0]));
    weights[dropped] = min(1, max(0, weights[dropped]));
  }
  // A centre's own equation minimizes the energy, whatever weights it gives.
  if (dropped === corners - 1) return true;
  for (let c = 0; c < corners; c++) if (!(weights[c] > -1 && weights[c] < 2)) return false;
  return true;
}

function linearFactor(dropped: i32, corner: i32, bit: i32, share: f64): f64 {
  if (dropped & bit) return corner & bit ? share : 1 - share;
  return corner & bit ? 0 : 1;
}

/** Weights of the nodes that are dropped along `order` axes, in the rows of nodes `from` to `to`. */
export function elementWeights(from: i32, to: i32, record: I32, order: i32, scratches: F64, grain: i32): void {
  const level = changetype<ElementLevel>(record);
  const x = level.x;
  const y = level.y;
  const z = level.z;
  const stencil = tail(scratches, (from / grain) * ELEMENT_SCRATCH);
  for (let row = from; row < to; row++) {
    const j = row % y.nodes;
    const k = row / y.nodes;
    for (let i = 0; i < x.nodes; i++) {
      const dropped = (x.kind[i] & DROPPED) | ((y.kind[j] & DROPPED) << 1) | ((z.kind[k] & DROPPED) << 2);
      if (popcnt(dropped) !== order) continue;
      const node = i + row * x.nodes;
      if (order > 0 && !((x.kind[i] | y.kind[j] | z.kind[k]) & HELD)) {
        if (level.corners === 4) {
          if (solvePlaneNode(level, i, j, dropped, stencil)) continue;
        } else {
          collapse(level, i, j, k, dropped, stencil, tail(stencil, 32));
          if (solveNode(level, node, dropped, stencil)) continue;
        }
      }
      for (let c = 0; c < level.corners; c++) {
        const across = linearFactor(dropped, c, 2, y.share[j]) * linearFactor(dropped, c, 4, z.share[k]);
        level.weights[node * level.corners + c] = linearFactor(dropped, c, 1, x.share[i]) * across;
      }
    }
  }
}
