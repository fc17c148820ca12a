// A flood's rock, tables and wells in kernel memory.
import { FLOOD_BINS, type KernelRecord } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Flood } from "./flood.ts";

const NODE_ARRAYS = [
  "volume",
  "oldSaturation",
  "oldPressure",
  "saturation",
  "pressure",
  "water",
  "oil",
  "capillary",
  "waterSlope",
  "oilSlope",
  "capillarySlope",
  "fraction",
  "leak",
  "load",
  "change",
] as const;
const LINK_ARRAYS = ["transmissibility", "head", "buoyancy", "oldFlux", "flux", "weight", "drive", "coupling"] as const;
const WELL_ARRAYS = ["target", "produced", "injected"] as const;
const ROW_ARRAYS = ["rowSaturation", "rowWater", "rowOil", "rowCapillary"] as const;
const NODE_NUMBERS = ["table", "fixed", "row", "order", "marks", "stack", "plain"] as const;

type Reals = (typeof NODE_ARRAYS | typeof LINK_ARRAYS | typeof WELL_ARRAYS | typeof ROW_ARRAYS)[number];
type Numbers = (typeof NODE_NUMBERS)[number] | "first" | "second" | "start" | "end" | "other" | "bins";

/** The kernels' `FloodNetwork`, which explains each field. */
export type FloodNetwork = Readonly<
  Record<Reals, Float64Array> &
    Record<Numbers, Int32Array> &
    Record<"cells" | "nodes" | "faces" | "links", number> & { record: KernelRecord<"FloodNetwork"> }
>;

export function named<Name extends string, T>(names: readonly Name[], make: () => T): Record<Name, T> {
  return Object.fromEntries(names.map((name) => [name, make()])) as Record<Name, T>;
}

/** Where each table's own first row lies. One more row before and after each makes it constant beyond its ends. */
export function rowStarts({ tables }: Pick<Flood, "tables">): number[] {
  let next = 1;
  return [...tables, undefined].map((table) => {
    const start = next;
    next += (table?.sw.length ?? 0) + 2;
    return start;
  });
}

const FAR = 10;

/** Writes the tables as mobilities. A well's comes last, and makes its share of water its saturation. */
export function setTables(network: FloodNetwork, flood: Pick<Flood, "tables" | "water" | "oil">): void {
  const starts = rowStarts(flood);
  const padded = (values: readonly number[], divisor = 1): number[] =>
    [values[0], ...values, values[values.length - 1]].map((value) => value / divisor);
  const all = flood.tables.map(({ sw, krw, kro, pc }) => [
    [-FAR, ...sw, FAR],
    padded(krw, flood.water.viscosity),
    padded(kro, flood.oil.viscosity),
    padded(pc),
  ]);
  all.push([
    [-FAR, FAR],
    [-FAR, FAR],
    [1 + FAR, 1 - FAR],
    [0, 0],
  ]);
  for (const [table, columns] of all.entries()) {
    const start = starts[table] - 1;
    for (const [n, name] of ROW_ARRAYS.entries()) network[name].set(columns[n], start);
    for (let bin = 0, row = 0; bin <= FLOOD_BINS; bin++) {
      while (bin > 0 && columns[0][row + 1] <= (bin - 1) / FLOOD_BINS) row++;
      network.bins[table * (FLOOD_BINS + 1) + bin] = start + row;
    }
  }
}

/** Lists each node's links: first those in which gravity or capillarity can part the phases. */
function listLinks(
  { first, second, start, plain, end, other, links, nodes }: FloodNetwork,
  parts: (link: number) => boolean,
): void {
  for (let link = 0; link < links; link++) {
    start[first[link] + 1]++;
    start[second[link] + 1]++;
  }
  for (let node = 0; node < nodes; node++) start[node + 1] += start[node];
  const next = start.slice(0, nodes);
  for (const parting of [true, false]) {
    for (let link = 0; link < links; link++) {
      if (parts(link) !== parting) continue;
      other[next[first[link]]] = second[link];
      end[next[first[link]]++] = 2 * link;
      other[next[second[link]]] = first[link];
      end[next[second[link]]++] = 2 * link + 1;
    }
    if (parting) plain.set(next);
  }
}

export function floodNetwork(space: Workspace, flood: Flood): FloodNetwork {
  const { rock, water, oil, tables, wells, connections } = flood;
  const cells = rock.poreVolume.length;
  const faces = rock.first.length;
  const nodes = cells + wells.length;
  const links = faces + connections.cell.length;
  const fields = {
    cells,
    nodes,
    faces,
    links,
    ...named(NODE_ARRAYS, () => space.f64(nodes, 1)),
    ...named(LINK_ARRAYS, () => space.f64(links)),
    ...named(WELL_ARRAYS, () => space.f64(wells.length)),
    ...named(ROW_ARRAYS, () => space.f64(rowStarts(flood)[tables.length] + 1)),
    ...named(NODE_NUMBERS, () => space.i32(nodes)),
    ...named(["first", "second"], () => space.i32(links)),
    ...named(["end", "other"], () => space.i32(2 * links)),
    start: space.i32(nodes + 1),
    bins: space.i32((tables.length + 1) * (FLOOD_BINS + 1)),
  };
  const storage = { waterStorage: water.compressibility, oilStorage: oil.compressibility };
  const network = { ...fields, record: space.record("FloodNetwork", { ...fields, ...storage }) };
  network.first.set(rock.first);
  network.first.set(connections.cell, faces);
  network.second.set(rock.second);
  network.second.set(
    connections.well.map((well) => cells + well),
    faces,
  );
  network.volume.set(rock.poreVolume);
  network.table.fill(tables.length).set(rock.table);
  network.fixed.set(rock.poreVolume.map((volume) => (volume > 0 ? 0 : 1)));
  network.transmissibility.set(rock.transmissibility);
  for (let face = 0; face < faces; face++) {
    const descent = rock.depth[rock.second[face]] - rock.depth[rock.first[face]];
    network.head[face] = oil.gradient * descent;
    network.buoyancy[face] = (water.gradient - oil.gradient) * descent;
  }
  const capillary = tables.some(({ pc }) => pc.some((value) => value !== 0));
  listLinks(network, (link) => link < faces && (capillary || network.buoyancy[link] !== 0));
  setTables(network, flood);
  return network;
}
