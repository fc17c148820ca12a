// A deck's pore volumes and connections, by OPM Flow and by Permea.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readArrays } from "../../src/io/ecl-binary/arrays.ts";
import { eclipseTransmissibility } from "../../src/io/grdecl/transmissibility.ts";
import { systemOf, volumeFactor } from "../../src/io/grdecl/units.ts";
import { listConnections } from "../../src/mesh/contacts.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import { cellCount, describeCell, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { execute } from "../harness.ts";

/** In the deck's units. */
export interface Network {
  readonly cells: Triple<number>;
  /** 0 in an inactive cell. */
  readonly poreVolumes: Float64Array;
  /** By the two cell numbers from 0, the lower first, as in "4 17". */
  readonly connections: Map<string, number>;
}

export const pairKey = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;

function connect(connections: Map<string, number>, a: number, b: number, value: number): void {
  if (value !== 0) connections.set(pairKey(a, b), (connections.get(pairKey(a, b)) ?? 0) + value);
}

export function networkOf(model: Model): Network {
  const { grid } = model;
  const connections = new Map<string, number>();
  const { first, second, transmissibility } = listConnections(model);
  const { factor } = eclipseTransmissibility(model, "The model");
  for (const [n, value] of transmissibility.entries()) connect(connections, first[n], second[n], value * factor);
  const toDeck = volumeFactor(systemOf(model), grid.lengthUnit);
  const volumes = poreVolumes(model) ?? new Float64Array(cellCount(grid));
  return { cells: grid.cells, poreVolumes: volumes.map((volume) => volume * toDeck), connections };
}

/** What a deck needs after its EDIT section for OPM Flow to accept it. Its RUNSPEC must name OIL and WATER. */
export function fluids(regions = ""): string {
  return `PROPS
PVTW\n 200 1 1e-5 1 0 /
PVDO\n 1 1.01 1\n 9000 1 1 /
DENSITY\n 800 1000 1 /
ROCK\n 200 1e-5 /
SWOF\n 0 0 1 0\n 1 1 0 0 /
REGIONS\n${regions}
SOLUTION
EQUIL\n 1000 200 5000 /
SCHEDULE
TSTEP\n 1 /
`;
}

// These keep Open MPI to the one process, which makes a start several times faster.
const ALONE = { OMPI_MCA_ess_singleton_isolated: "1", OMPI_MCA_btl: "self", OMPI_MCA_pml: "ob1" };

/** Writes a deck, which must ask for INIT, as CASE.DATA in a folder, and reads what OPM Flow's dry run makes of it. */
export function dryRun(folder: string, deck: string): Network {
  writeFileSync(join(folder, "CASE.DATA"), deck);
  const options = { cwd: folder, env: { ...process.env, ...ALONE } };
  execute("flow", ["CASE.DATA", "--enable-dry-run=true", "--threads-per-process=1"], options);
  const arrays = ["CASE.EGRID", "CASE.INIT"].flatMap((name) =>
    readArrays({ name, bytes: readFileSync(join(folder, name)) }),
  );
  const get = (name: string): Float64Array =>
    arrays.find((array) => array.name === name)?.numbers() ?? new Float64Array(0);
  const [, nx, ny, nz] = get("GRIDHEAD");
  const flags = get("ACTNUM");
  const active = [...flags.keys()].filter((cell) => flags[cell]);
  const connections = new Map<string, number>();
  const below = (cell: number): number => (flags[cell + nx * ny] === 0 ? below(cell + nx * ny) : cell + nx * ny);
  for (const [axis, stride] of [1, nx, nx * ny].entries()) {
    for (const [n, value] of get(`TRAN${"XYZ"[axis]}`).entries()) {
      // A connection past pinched cells is reported as the TRANZ of the cell above them.
      connect(connections, active[n], axis === 2 ? below(active[n]) : active[n] + stride, value);
    }
  }
  const [first, second] = [get("NNC1"), get("NNC2")];
  for (const [n, value] of get("TRANNNC").entries()) {
    // The files repeat every record of NNC, even one with an inactive cell, which carries no flow.
    const [a, b] = [first[n] - 1, second[n] - 1];
    // One that passes only inactive cells of a column is in TRANZ already.
    if (flags[a] && flags[b] && below(Math.min(a, b)) !== Math.max(a, b)) connect(connections, a, b, value);
  }
  return { cells: [nx, ny, nz], poreVolumes: get("PORV"), connections };
}

/** OPM Flow drops connections between cells that are no neighbours if they are weaker than this. */
const WEAKEST = 1e-6;

export interface Difference {
  readonly what: string;
  /** Relative to the larger of the two values. */
  readonly error: number;
}

/** Every pore volume and connection, the worst first. */
export function differences(ours: Network, theirs: Network): Difference[] {
  const found: Difference[] = [];
  const note = (what: string, a: number, b: number): void => {
    found.push({ what: `${what}: ${a}, and ${b} in OPM Flow`, error: a === b ? 0 : Math.abs(a - b) / Math.max(a, b) });
  };
  for (const [cell, volume] of ours.poreVolumes.entries()) {
    if (volume || theirs.poreVolumes[cell])
      note(`pore volume of ${describeCell(ours.cells, cell)}`, volume, theirs.poreVolumes[cell]);
  }
  for (const key of new Set([...ours.connections.keys(), ...theirs.connections.keys()])) {
    const [a, b] = [ours, theirs].map(({ connections }) => connections.get(key) ?? 0);
    const cells = key.split(" ").map((cell) => describeCell(ours.cells, Number(cell)));
    if (Math.max(a, b) > WEAKEST) note(cells.join(" to "), a, b);
  }
  return found.sort((a, b) => (b.error || Number(Number.isNaN(b.error))) - (a.error || Number(Number.isNaN(a.error))));
}

/** The transmissibility between two cells, or the pore volume of one. */
export function valueIn({ connections, poreVolumes: volumes }: Network, a: number, b?: number): number {
  return b === undefined ? volumes[a] : (connections.get(pairKey(a, b)) ?? 0);
}
