// One step of a flood backwards. Each array here holds the derivatives of a misfit by the values of that name.
import { FloodNetwork, firstShare, lookUp, separation, storageOf } from "./flood";
import { fractionSlope, oilSource, waterSource } from "./flood-transport";
import { F64 } from "./memory";

export class FloodAdjoint {
  /** They come in for the end of the step, and leave for its start. */
  saturation: F64;
  pressure: F64;
  /** By each well's rate of liquid and of water in this step. */
  liquidRate: F64;
  waterRate: F64;
  /** These add up over the steps: by the logarithm of each link's transmissibility, and by the tables' rows. */
  logTransmissibility: F64;
  rowWater: F64;
  rowOil: F64;
  flux: F64;
  water: F64;
  oil: F64;
  /** The multiplier of each node's balance of water. */
  multiplier: F64;
  /** For each end of each link: how the water that leaves there grows with the saturation there. */
  slopes: F64;
}

/** Passes the derivatives by node i's mobilities at the saturation s on to its table's rows. */
function addToRows(g: FloodNetwork, a: FloodAdjoint, i: i32, s: f64): void {
  const row = g.row[i];
  const share = (s - g.rowSaturation[row]) / (g.rowSaturation[row + 1] - g.rowSaturation[row]);
  a.rowWater[row] += (1 - share) * a.water[i];
  a.rowWater[row + 1] += share * a.water[i];
  a.rowOil[row] += (1 - share) * a.oil[i];
  a.rowOil[row + 1] += share * a.oil[i];
  a.water[i] = 0;
  a.oil[i] = 0;
}

/** Finds `slopes`; or with `multipliers`, passes those on to the flux, the transmissibility and the mobilities. */
function differentiateLinks(g: FloodNetwork, a: FloodAdjoint, multipliers: bool): void {
  for (let link = 0; link < g.links; link++) {
    const i = g.first[link];
    const j = g.second[link];
    const total = g.flux[link];
    const transmissibility = link < g.faces ? g.transmissibility[link] : 0;
    const push = transmissibility * separation(g, link);
    const wet = waterSource(g, i, j, total, push);
    const oily = oilSource(g, i, j, total, push);
    const inverse = 1 / (g.water[wet] + g.oil[oily]);
    const share = g.water[wet] * inverse;
    const byWater = (1 - share) * inverse * (total + g.oil[oily] * push);
    const byOil = share * inverse * (g.water[wet] * push - total);
    const byPush = share * g.oil[oily];
    if (multipliers) {
      const weight = a.multiplier[j] - a.multiplier[i];
      a.flux[link] = weight * share;
      a.logTransmissibility[link] += weight * byPush * push;
      a.water[wet] += weight * byWater;
      a.oil[oily] += weight * byOil;
    } else {
      a.slopes[2 * link] = -g.capillarySlope[i] * transmissibility * byPush;
      a.slopes[2 * link + 1] = -g.capillarySlope[j] * transmissibility * byPush;
      a.slopes[2 * link + (wet === i ? 0 : 1)] += Math.abs(byWater * g.waterSlope[wet]);
      a.slopes[2 * link + (oily === i ? 0 : 1)] += Math.abs(byOil * g.oilSlope[oily]);
    }
  }
}

/** Solves the transposed balances of water, from downstream to upstream. */
function findMultipliers(g: FloodNetwork, a: FloodAdjoint, step: f64, tolerance: f64, most: i32): void {
  for (let i = 0; i < g.nodes; i++) {
    a.multiplier[i] = 0;
    g.marks[i] = 1;
  }
  let settled = false;
  for (let sweep = 0; sweep < most && !settled; sweep++) {
    settled = true;
    for (let n = g.nodes - 1; n >= 0; n--) {
      const i = g.order[n];
      if (!g.marks[i]) continue;
      g.marks[i] = 0;
      let diagonal = i < g.cells ? g.volume[i] / step : Math.max(0, g.produced[i - g.cells]) * fractionSlope(g, i);
      let sum = a.saturation[i];
      for (let entry = g.start[i]; entry < g.start[i + 1]; entry++) {
        diagonal += a.slopes[g.end[entry]];
        sum += a.slopes[g.end[entry]] * a.multiplier[g.other[entry]];
      }
      const value = diagonal > 0 ? sum / diagonal : 0;
      if (Math.abs(value - a.multiplier[i]) <= tolerance * Math.abs(value)) continue;
      a.multiplier[i] = value;
      settled = false;
      for (let entry = g.start[i]; entry < g.start[i + 1]; entry++) {
        if (a.slopes[g.end[entry] ^ 1] > 0) g.marks[g.other[entry]] = 1;
      }
    }
  }
}

/** The transport backwards. `floodAssemble` and `floodAdjointLoad` come next. Runs alone. */
export function floodTransportBack(
  from: i32,
  to: i32,
  g: FloodNetwork,
  a: FloodAdjoint,
  step: f64,
  tolerance: f64,
  most: i32,
): void {
  for (let i = from; i < to; i++) lookUp(g, i, g.saturation[i]);
  for (let i = g.cells; i < to; i++) a.saturation[i] = a.waterRate[i - g.cells] * Math.max(0, g.produced[i - g.cells]);
  differentiateLinks(g, a, false);
  findMultipliers(g, a, step, tolerance, most);
  differentiateLinks(g, a, true);
  for (let link = g.faces; link < g.links; link++) {
    const node = g.second[link];
    const well = node - g.cells;
    const share = g.produced[well] > 0 ? g.fraction[node] : g.injected[well];
    a.flux[link] += a.liquidRate[well] + (a.waterRate[well] - a.multiplier[node]) * share;
  }
  for (let i = from; i < to; i++) {
    addToRows(g, a, i, g.saturation[i]);
    const stored = (a.multiplier[i] * g.volume[i]) / step;
    a.saturation[i] = stored * (1 - g.waterStorage * (g.pressure[i] - g.oldPressure[i]));
    // From here on the multiplier holds the derivative by the old pressure.
    a.multiplier[i] = stored * g.waterStorage * g.oldSaturation[i];
    a.pressure[i] -= a.multiplier[i];
  }
}

/** Makes the load of the transposed equations of pressure, whose matrix is their own. Runs alone. */
export function floodAdjointLoad(from: i32, to: i32, g: FloodNetwork, a: FloodAdjoint): void {
  for (let i = from; i < to; i++) g.load[i] = a.pressure[i];
  for (let link = 0; link < g.links; link++) {
    g.load[g.first[link]] += a.flux[link] * g.weight[link];
    g.load[g.second[link]] -= a.flux[link] * g.weight[link];
  }
  for (let i = from; i < to; i++) if (g.fixed[i]) g.load[i] = 0;
}

function addToFraction(g: FloodNetwork, a: FloodAdjoint, i: i32, byFraction: f64): void {
  const scaled = byFraction / (g.water[i] + g.oil[i]);
  a.water[i] += scaled * (1 - g.fraction[i]);
  a.oil[i] -= scaled * g.fraction[i];
}

/** The pressure solve backwards, once `change` holds the solution for that load. Runs alone. */
export function floodPressureBack(from: i32, to: i32, g: FloodNetwork, a: FloodAdjoint, step: f64): void {
  const z = g.change;
  for (let link = 0; link < g.links; link++) {
    const i = g.first[link];
    const j = g.second[link];
    const byFlux = a.flux[link] - z[i] + z[j];
    const byMobility = byFlux * g.transmissibility[link] * (g.pressure[i] - g.pressure[j] + g.drive[link]);
    const share = firstShare(g, link);
    a.logTransmissibility[link] += byFlux * g.flux[link];
    a.water[i] += share * byMobility;
    a.oil[i] += share * byMobility;
    a.water[j] += (1 - share) * byMobility;
    a.oil[j] += (1 - share) * byMobility;
    if (link >= g.faces) continue;
    const byDrive = 0.5 * byFlux * g.weight[link];
    const bySeparation = byDrive * (g.fraction[i] + g.fraction[j]);
    a.saturation[i] -= bySeparation * g.capillarySlope[i];
    a.saturation[j] += bySeparation * g.capillarySlope[j];
    const byFraction = byDrive * separation(g, link);
    if (byFraction === 0) continue;
    addToFraction(g, a, i, byFraction);
    addToFraction(g, a, j, byFraction);
  }
  for (let i = from; i < to; i++) {
    const compressed = (z[i] * g.volume[i] * (g.pressure[i] - g.oldPressure[i])) / step;
    a.saturation[i] +=
      a.water[i] * g.waterSlope[i] + a.oil[i] * g.oilSlope[i] - compressed * (g.waterStorage - g.oilStorage);
    a.pressure[i] = a.multiplier[i] + (z[i] * storageOf(g, i)) / step;
    addToRows(g, a, i, g.oldSaturation[i]);
  }
}
