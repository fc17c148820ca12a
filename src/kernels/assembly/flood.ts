// Oil and water on a network. The nodes are the cells and then the wells, which have no volume. The links are the
// faces and then the connections, each of which runs from a cell to its well. A flux is positive from first to second.
import { F64, I32 } from "./memory";

/** How many equal parts of 0 to 1 each table's rows are indexed by. */
export const FLOOD_BINS: i32 = 128;

export class FloodNetwork {
  cells: i32;
  nodes: i32;
  faces: i32;
  links: i32;
  first: I32;
  second: I32;
  /** The links of node i are entries start[i] to start[i + 1]. Before plain[i], the phases can flow apart. */
  start: I32;
  plain: I32;
  /** Twice the link, plus 1 if the node is its second; and the node at its other end. */
  end: I32;
  other: I32;
  transmissibility: F64;
  /** What the weight of oil adds to the drop in pressure along a link, and what water adds to that. */
  head: F64;
  buoyancy: F64;
  volume: F64;
  /** The compressibility of each phase with that of the rock. */
  waterStorage: f64;
  oilStorage: f64;
  /** Each node's table, and the row in which each of a table's bins starts. Rows hold mobilities. */
  table: I32;
  bins: I32;
  rowSaturation: F64;
  rowWater: F64;
  rowOil: F64;
  rowCapillary: F64;
  /** For each node, 1 if its pressure is given. */
  fixed: I32;
  /** For each well: the rate that it is to produce if its pressure is free, and that it does produce. */
  target: F64;
  produced: F64;
  /** The share of water in what it takes from the surface. */
  injected: F64;
  /** At the start of the step and at its end. */
  oldSaturation: F64;
  oldPressure: F64;
  oldFlux: F64;
  saturation: F64;
  pressure: F64;
  flux: F64;
  /** What `lookUp` found for each node. Slopes are by saturation. */
  row: I32;
  water: F64;
  oil: F64;
  capillary: F64;
  waterSlope: F64;
  oilSlope: F64;
  capillarySlope: F64;
  fraction: F64;
  /** The flux is weight (p first - p second + drive). */
  weight: F64;
  drive: F64;
  /** The equations for the change in pressure, as a network of conductances. */
  coupling: F64;
  leak: F64;
  load: F64;
  change: F64;
  /** The nodes from upstream to downstream, and room for finding that. */
  order: I32;
  marks: I32;
  stack: I32;
}

/** Reads node i's table at the saturation s. The first and last rows lie far outside 0 to 1. */
export function lookUp(g: FloodNetwork, i: i32, s: f64): void {
  const saturations = g.rowSaturation;
  let row = g.bins[g.table[i] * (FLOOD_BINS + 1) + (s < 0 ? 0 : 1 + min((s * FLOOD_BINS) as i32, FLOOD_BINS - 1))];
  while (s >= saturations[row + 1]) row++;
  const past = s - saturations[row];
  const inverse = 1 / (saturations[row + 1] - saturations[row]);
  const waterSlope = (g.rowWater[row + 1] - g.rowWater[row]) * inverse;
  const oilSlope = (g.rowOil[row + 1] - g.rowOil[row]) * inverse;
  const capillarySlope = (g.rowCapillary[row + 1] - g.rowCapillary[row]) * inverse;
  const water = g.rowWater[row] + past * waterSlope;
  const oil = g.rowOil[row] + past * oilSlope;
  g.row[i] = row;
  g.water[i] = water;
  g.oil[i] = oil;
  g.capillary[i] = g.rowCapillary[row] + past * capillarySlope;
  g.waterSlope[i] = waterSlope;
  g.oilSlope[i] = oilSlope;
  g.capillarySlope[i] = capillarySlope;
  g.fraction[i] = water / (water + oil);
}

/** The first node's share in a link's mobility. That is the upstream node's, or in a connection always the cell's. */
export function firstShare(g: FloodNetwork, link: i32): f64 {
  const flux = g.oldFlux[link];
  if (link >= g.faces || flux > 0) return 1;
  return flux < 0 ? 0 : 0.5;
}

/** How much more the potential of water falls along a face than that of oil. */
export function separation(g: FloodNetwork, face: i32): f64 {
  return g.buoyancy[face] - g.capillary[g.first[face]] + g.capillary[g.second[face]];
}

export function storageOf(g: FloodNetwork, cell: i32): f64 {
  return g.volume[cell] * (g.oilStorage + (g.waterStorage - g.oilStorage) * g.oldSaturation[cell]);
}

/** Sets up the equations for the change from `pressure`, with the mobilities of the start of the step. Runs alone. */
export function floodAssemble(from: i32, to: i32, g: FloodNetwork, step: f64): void {
  const leak = g.leak;
  const load = g.load;
  const p = g.pressure;
  for (let i = from; i < to; i++) {
    lookUp(g, i, g.oldSaturation[i]);
    leak[i] = storageOf(g, i) / step;
    load[i] = i < g.cells ? leak[i] * (g.oldPressure[i] - p[i]) : -g.target[i - g.cells];
  }
  for (let link = 0; link < g.links; link++) {
    const a = g.first[link];
    const b = g.second[link];
    const share = firstShare(g, link);
    const weight = g.transmissibility[link] * (share * (g.water[a] + g.oil[a]) + (1 - share) * (g.water[b] + g.oil[b]));
    const drive = g.head[link] + (link < g.faces ? 0.5 * (g.fraction[a] + g.fraction[b]) * separation(g, link) : 0);
    const flux = weight * (p[a] - p[b] + drive);
    g.weight[link] = weight;
    g.drive[link] = drive;
    g.coupling[link] = g.fixed[b] ? 0 : weight;
    if (g.fixed[b]) leak[a] += weight;
    load[a] -= flux;
    load[b] += flux;
  }
  for (let i = from; i < to; i++) {
    if (!g.fixed[i]) continue;
    leak[i] = 1;
    load[i] = 0;
  }
}

/** Adds the change to the pressures, and finds the fluxes and the wells' rates. Runs alone. */
export function floodFluxes(from: i32, to: i32, g: FloodNetwork): void {
  const p = g.pressure;
  for (let i = from; i < to; i++) p[i] += g.change[i];
  for (let well = 0; well < to - g.cells; well++) g.produced[well] = 0;
  for (let link = 0; link < g.links; link++) {
    const flux = g.weight[link] * (p[g.first[link]] - p[g.second[link]] + g.drive[link]);
    g.flux[link] = flux;
    if (link >= g.faces) g.produced[g.second[link] - g.cells] += flux;
  }
}
