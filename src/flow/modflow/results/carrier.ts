// A solved step of a MODFLOW simulation as a Carrier.
import { cellNumbers, type Discretization, describeNode } from "../../../io/modflow/records.ts";
import { InputError } from "../../../model/errors.ts";
import type { Carrier, Stream } from "../../../transport/carrier.ts";
import type { Booking } from "../step.ts";
import type { SolvedStep } from "../stepper.ts";

/** A package with more wells or names than this stays one term. */
const MOST_PARTS = 100;

/** One number for all cells, for each cell of a layer or for each cell. Throws an InputError if none is given. */
export function porosityOfCells(dis: Discretization, given: number | ArrayLike<number> | undefined): Float64Array {
  if (given === undefined) {
    throw new InputError(
      "A MODFLOW flow model has no porosity, and diagnostics need one. Give one, as in --porosity 0.25.",
    );
  }
  const values = typeof given === "number" ? [given] : given;
  const count = dis.idomain.length;
  if (![1, count / dis.cells[2], count].includes(values.length)) {
    throw new InputError(
      `There are ${values.length} porosities for ${count} cells. Give one for each cell, or each of a layer.`,
    );
  }
  const porosity = dis.idomain.map((_, cell) => values[cell % values.length]);
  const wrong = porosity.findIndex((value, cell) => dis.idomain[cell] > 0 && !(value >= 0 && value <= 1));
  if (wrong < 0) return porosity;
  throw new InputError(`The porosity is ${porosity[wrong]} in ${describeNode(dis, wrong)}. Give a share from 0 to 1.`);
}

/** A stream for each of its BOUNDNAMES, or else for each column of cells that has a well. */
export function streamsOf(dis: Discretization, { stress, cells, rates }: Booking): Stream[] {
  const { name, kind = "boundary", list } = stress;
  const whole = { name, kind, rates, cells: cells ?? Int32Array.from(rates.keys()) };
  if (!cells || !(list?.names || kind === "well")) return [whole];
  const parts = new Map<string, number[]>();
  for (const [entry, cell] of cells.entries()) {
    const column = (): string =>
      `${name} (${cellNumbers(dis, cell)
        .slice(dis.kind === "DISU" ? 0 : 1)
        .join(", ")})`;
    const part = list?.names?.[entry] || (kind === "well" ? column() : name);
    if (!parts.get(part)?.push(entry)) parts.set(part, [entry]);
    if (parts.size > MOST_PARTS) return [whole];
  }
  return Array.from(parts, ([part, entries]) => ({
    name: part,
    kind,
    cells: Int32Array.from(entries, (entry) => cells[entry]),
    rates: Float64Array.from(entries, (entry) => rates[entry]),
  }));
}

/** It holds only until the next step begins. The wells of MAW are among its terms, and not among its cells. */
export function carrierOf({ aquifer, faceRates, bookings }: SolvedStep, porosity: Float64Array): Carrier {
  const { cells, layout, faces, head, simulation } = aquifer;
  const poreVolumes = porosity.map((share, cell) =>
    aquifer.isWet(cell) ? share * layout.area(cell) * aquifer.saturated(cell, head[cell]) : Number.NaN,
  );
  return {
    mesh: { ...faces, cells, inner: layout.faces.inner + simulation.joints.length },
    rates: faceRates,
    terms: bookings.flatMap((booking) => streamsOf(simulation.dis, booking)),
    poreVolumes,
    volumeRate: 1,
  };
}
