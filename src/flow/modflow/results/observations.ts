// Hydrographs: the observations of OBS6, and the head in each well of MAW.
import { isNumber, Line } from "../../../io/modflow/input.ts";
import { activeCellAt } from "../../../io/modflow/lists.ts";
import { CELL_INDICES, type Observation, type StressPackage, type WellPackage } from "../../../io/modflow/records.ts";
import { InputError } from "../../../model/errors.ts";
import type { Aquifer } from "../aquifer.ts";
import { faceBetween } from "../grids/layout.ts";
import type { SolvedStep } from "../stepper.ts";

type Reading = (solved: SolvedStep) => number;

export interface Gauge {
  readonly name: string;
  /** A head, and not a drawdown or a rate. */
  readonly isHead: boolean;
  /** NaN in a dry cell. */
  readonly read: Reading;
}

const headAt =
  (node: number): Reading =>
  ({ aquifer }) =>
    aquifer.isWet(node) ? aquifer.head[node] : Number.NaN;

/** The sum of a package's rates into the aquifer, over the entries that `counts`. */
function sumOf(label: string, counts: (entry: number, cell: number, name?: string) => boolean): Reading {
  return ({ bookings }) => {
    const booking = bookings.find(({ stress }) => stress.label === label);
    const list = booking?.stress.list;
    if (!booking || !list) return 0;
    return booking.rates.reduce((sum, rate, n) => (counts(n, list.cells[n], list.names?.[n]) ? sum + rate : sum), 0);
  };
}

function ofModel(line: Line, { simulation: { dis, start }, layout }: Aquifer): Reading | undefined {
  const cell = activeCellAt(line, 2, dis);
  if (line.key(1) === "HEAD") return headAt(cell);
  if (line.key(1) === "DRAWDOWN") return (solved) => start[cell] - headAt(cell)(solved);
  if (line.key(1) !== "FLOW-JA-FACE") return undefined;
  const other = activeCellAt(line, 2 + CELL_INDICES[dis.kind].length, dis);
  const face = faceBetween(layout.faces, cell, other);
  if (face < 0) throw line.error("the two cells share no face.");
  return ({ faceRates }) => (cell < other ? -faceRates[face] : faceRates[face]);
}

function ofPackage(line: Line, owner: StressPackage, { simulation }: Aquifer): Reading | undefined {
  if (line.key(1) !== owner.type) return undefined;
  const wanted = line.key(2);
  if (isNumber(wanted)) {
    const observed = activeCellAt(line, 2, simulation.dis);
    return sumOf(owner.label, (_, cell) => cell === observed);
  }
  if ([...owner.lists.values()].some(({ names }) => names?.includes(wanted)))
    return sumOf(owner.label, (_, __, name) => name === wanted);
  throw line.error(`no entry of ${owner.name} has this BOUNDNAME.`);
}

/** `firstNode` is that of the package's first well. */
function ofWell(line: Line, { wells, label }: WellPackage, firstNode: number): Reading | undefined {
  const byNumber = isNumber(line.key(2));
  const index = byNumber
    ? line.count(2, "the well", wells.length) - 1
    : wells.findIndex(({ name }) => name === line.key(2));
  if (index < 0) throw line.error("no well has this BOUNDNAME.");
  if (line.key(1) === "HEAD") return headAt(firstNode + index);
  if (line.key(1) !== "MAW") return undefined;
  const before = wells.slice(0, index).reduce((sum, { screens }) => sum + screens.length, 0);
  const screen = byNumber ? before + line.count(3, "the connection", wells[index].screens.length) - 1 : -1;
  const intoAquifer = sumOf(label, (entry, _, name) => (byNumber ? entry === screen : name === line.key(2)));
  return (solved) => -intoAquifer(solved);
}

/** An observation that cannot be made is left out with a warning, since it changes no answer. */
export function gaugesOf(aquifer: Aquifer, warn: (message: string) => void): Gauge[] {
  const { observations, packages, wellPackages } = aquifer.simulation;
  const gauges = new Map<string, Gauge>();
  const keep = (wanted: string, isHead: boolean, read: Reading): void => {
    let name = wanted;
    for (let n = 2; gauges.has(name); n++) name = `${wanted} (${n})`;
    gauges.set(name, { name, isHead, read });
  };
  const add = (given: readonly Observation[], readingOf: (line: Line) => Reading | undefined): void => {
    for (const { text, place } of given) {
      const line = new Line(text, place);
      try {
        const read = readingOf(line);
        if (read) keep(line.key(), line.key(1) === "HEAD", read);
        else warn(`${place.replace(/, line \d+$/, "")}: observations of type ${line.key(1)} are not written.`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        warn(`An observation is left out. ${error.message}`);
      }
    }
  };
  add(observations, (line) => ofModel(line, aquifer));
  for (const owner of packages) add(owner.observations, (line) => ofPackage(line, owner, aquifer));
  let node = aquifer.cells;
  for (const owner of wellPackages) {
    add(owner.observations, (line) => ofWell(line, owner, node));
    for (const [n, { name }] of owner.wells.entries()) keep(`${owner.name} ${name || n + 1}`, true, headAt(node++));
  }
  return [...gauges.values()];
}
