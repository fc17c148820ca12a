// The keywords that take a simulator from one model's connections to another's on the same grid.

import { listConnections, listContacts } from "../../mesh/contacts.ts";
import { withLayers } from "../../mesh/orient.ts";
import { AXES, cellCount, perAxis, strides } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { TRANSMISSIBILITIES } from "./keywords.ts";
import { Output } from "./output.ts";
import { eclipseTransmissibility } from "./transmissibility.ts";
import { LARGEST_FACTOR, type PairValue } from "./write-connections.ts";
import { writePairs } from "./write-records.ts";

/** By `first × cells + second`, with the lower cell first. */
function byPair(
  list: { first: Int32Array; second: Int32Array; transmissibility: Float64Array },
  cells: number,
): Map<number, number> {
  const values = new Map<number, number>();
  list.transmissibility.forEach((value, n) => {
    const key = Math.min(list.first[n], list.second[n]) * cells + Math.max(list.first[n], list.second[n]);
    values.set(key, (values.get(key) ?? 0) + value);
  });
  return values;
}

/**
 * A file for the EDIT section of a deck whose grid is `model`, which gives it the connections of `fitted`: TRANX, TRANY
 * and TRANZ between neighbours, EDITNNC for the others that the simulator makes, and NNC for those that it does not.
 */
export function formatTransmissibilities(model: Model, fitted: Model, name: string): Uint8Array {
  const [plain, wanted] = [model, fitted].map((either) => withLayers(either, "down"));
  const { cells } = plain.grid;
  const count = cellCount(plain.grid);
  const stride = strides(cells);
  const [touching, made, values] = [listContacts(plain), listConnections(plain), listConnections(wanted)].map((list) =>
    byPair(list, count),
  );
  const neighbours = perAxis(() => new Float64Array(count));
  const [factors, added]: PairValue[][] = [[], []];
  for (const key of new Set([...made.keys(), ...values.keys()])) {
    const [first, second] = [Math.floor(key / count), key % count];
    const [own, value] = [made.get(key) ?? 0, values.get(key) ?? 0];
    const axis = AXES.find(
      (along) =>
        second - first === stride[along] && Math.floor(first / stride[along]) % cells[along] < cells[along] - 1,
    );
    if (axis !== undefined && touching.has(key)) neighbours[axis][first] = value;
    else if (value > LARGEST_FACTOR * own) added.push([first, second, value - own]);
    else if (value !== own) factors.push([first, second, value / own]);
  }
  const { factor, unit } = eclipseTransmissibility(plain, name);
  const output = new Output();
  output.line(`-- Written by Permea, for the EDIT section. Transmissibilities are in ${unit}.`);
  if (plain.faults)
    output.line("-- They include the faults' multipliers, so a later change of MULTFLT in GRID does not reach them.");
  for (const axis of AXES) output.array(TRANSMISSIBILITIES[axis], count, (cell) => neighbours[axis][cell] * factor);
  writePairs(output, "EDITNNC", cells, factors);
  if (added.length > 0) output.line("\n-- OPM Flow takes NNC here. For Eclipse, move it to the GRID section.");
  writePairs(output, "NNC", cells, added, factor);
  return output.bytes();
}
