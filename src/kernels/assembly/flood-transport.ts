// One implicit step of the saturations at fixed total fluxes. Each node's balance of water rises with its own saturation
// and falls with its neighbours', so solving node after node converges. In the order of the flow one sweep is enough,
// unless gravity or capillarity turns a phase back.
import { FloodNetwork, lookUp } from "./flood";

/** Saturations are sought between these, which lie within the tables. */
const LOWEST: f64 = -0.5;
const HIGHEST: f64 = 1.5;
const MAX_NEWTON_STEPS: i32 = 100;

// Of the total flux F from node i to node j, water has w (F + o G) / (w + o). G is the transmissibility times the
// separation, and each mobility is that of the node which its phase leaves (Brenier and Jaffré 1991).

export function waterSource(g: FloodNetwork, i: i32, j: i32, total: f64, push: f64): i32 {
  if (total >= 0) return total + g.oil[i] * push >= 0 ? i : j;
  return total + g.oil[j] * push > 0 ? i : j;
}

export function oilSource(g: FloodNetwork, i: i32, j: i32, total: f64, push: f64): i32 {
  if (total >= 0) return total - g.water[i] * push >= 0 ? i : j;
  return total - g.water[j] * push > 0 ? i : j;
}

export function fractionSlope(g: FloodNetwork, i: i32): f64 {
  const share = g.fraction[i];
  return (g.waterSlope[i] * (1 - share) - g.oilSlope[i] * share) / (g.water[i] + g.oil[i]);
}

/** The total flux out of a node through one of its entries. */
function outflowAt(g: FloodNetwork, entry: i32): f64 {
  const end = g.end[entry];
  return end & 1 ? -g.flux[end >> 1] : g.flux[end >> 1];
}

function pushAt(g: FloodNetwork, i: i32, entry: i32): f64 {
  const end = g.end[entry];
  const buoyancy = end & 1 ? -g.buoyancy[end >> 1] : g.buoyancy[end >> 1];
  return g.transmissibility[end >> 1] * (buoyancy - g.capillary[i] + g.capillary[g.other[entry]]);
}

/** Puts every node after those that flow into it, as far as cycles allow. */
function sortNodes(g: FloodNetwork): void {
  // A node's mark is the next of its entries to look at, or -1 before its first visit.
  const next = g.marks;
  const stack = g.stack;
  for (let i = 0; i < g.nodes; i++) next[i] = -1;
  let count = 0;
  for (let root = 0; root < g.nodes; root++) {
    if (next[root] >= 0) continue;
    next[root] = g.start[root];
    stack[0] = root;
    for (let top = 0; top >= 0; ) {
      const i = stack[top];
      const last = g.start[i + 1];
      let entry = next[i];
      while (entry < last && (next[g.other[entry]] >= 0 || outflowAt(g, entry) >= 0)) entry++;
      next[i] = entry;
      if (entry === last) {
        g.order[count++] = i;
        top--;
      } else {
        const j = g.other[entry];
        next[j] = g.start[j];
        stack[++top] = j;
      }
    }
  }
}

/** Solves one node's balance by Newton's method within a bracket. Returns whether its saturation changed. */
function relax(g: FloodNetwork, i: i32, step: f64, tolerance: f64): bool {
  const capacity = g.volume[i] / step;
  let known = capacity * g.oldSaturation[i] * (1 - g.waterStorage * (g.pressure[i] - g.oldPressure[i]));
  let outflow: f64 = 0;
  for (let entry = g.plain[i]; entry < g.start[i + 1]; entry++) {
    const flux = outflowAt(g, entry);
    if (flux > 0) outflow += flux;
    else known -= flux * g.fraction[g.other[entry]];
  }
  if (i >= g.cells) {
    const rate = g.produced[i - g.cells];
    if (rate > 0) outflow += rate;
    else known -= rate * g.injected[i - g.cells];
  }
  const before = g.saturation[i];
  let s = before;
  let low = LOWEST;
  let high = HIGHEST;
  let lastMove = HIGHEST - LOWEST;
  for (let n = 0; n < MAX_NEWTON_STEPS; n++) {
    let residual = capacity * s - known + outflow * g.fraction[i];
    let slope = capacity + outflow * fractionSlope(g, i);
    for (let entry = g.start[i]; entry < g.plain[i]; entry++) {
      const j = g.other[entry];
      if (g.water[i] + g.waterSlope[i] + g.water[j] === 0) continue;
      const total = outflowAt(g, entry);
      const push = pushAt(g, i, entry);
      const wet = waterSource(g, i, j, total, push);
      const oily = oilSource(g, i, j, total, push);
      const inverse = 1 / (g.water[wet] + g.oil[oily]);
      const share = g.water[wet] * inverse;
      const carried = total + g.oil[oily] * push;
      residual += share * carried;
      if (wet === i) slope += g.waterSlope[i] * (1 - share) * inverse * carried;
      if (oily === i) slope += g.oilSlope[i] * share * inverse * (g.water[wet] * push - total);
      slope -= g.capillarySlope[i] * g.transmissibility[g.end[entry] >> 1] * share * g.oil[oily];
    }
    if (Math.abs(residual) <= tolerance * slope || high - low <= tolerance) break;
    if (residual > 0) high = s;
    else low = s;
    let next = s - residual / slope;
    // Newton's method can circle round the inflection, so halve the bracket unless its steps shrink.
    if (!(next > low && next < high) || (n > 2 && Math.abs(next - s) > 0.5 * lastMove)) next = 0.5 * (low + high);
    lastMove = Math.abs(next - s);
    s = next;
    lookUp(g, i, s);
  }
  g.saturation[i] = s;
  return s !== before;
}

/** Marks the nodes whose balance node i takes part in. */
function markNeighbours(g: FloodNetwork, i: i32, capillaryChanged: bool): void {
  for (let entry = g.start[i]; entry < g.start[i + 1]; entry++) {
    const j = g.other[entry];
    const total = outflowAt(g, entry);
    let matters = total > 0;
    if (!matters && entry < g.plain[i]) {
      const push = pushAt(g, i, entry);
      matters = capillaryChanged || waterSource(g, i, j, total, push) === i || oilSource(g, i, j, total, push) === i;
    }
    if (matters) g.marks[j] = 1;
  }
}

/**
 * Improves the guess in `saturation` for the end of the step, after `floodAssemble` and `floodFluxes`. Runs alone.
 * Returns the number of sweeps, or 0 if `most` were not enough.
 */
export function floodTransport(from: i32, to: i32, g: FloodNetwork, step: f64, tolerance: f64, most: i32): f64 {
  sortNodes(g);
  for (let i = from; i < to; i++) {
    if (g.saturation[i] !== g.oldSaturation[i]) lookUp(g, i, g.saturation[i]);
    g.marks[i] = 1;
  }
  for (let sweep = 1; sweep <= most; sweep++) {
    let settled = true;
    for (let n = from; n < to; n++) {
      const i = g.order[n];
      if (!g.marks[i]) continue;
      g.marks[i] = 0;
      const capillary = g.capillary[i];
      if (!relax(g, i, step, tolerance)) continue;
      markNeighbours(g, i, g.capillary[i] !== capillary);
      settled = false;
    }
    if (settled) return sweep;
  }
  return 0;
}
