// The simulator's pore volumes and connections, as edits of those that the grid and the rock give.

import { listContacts } from "../../mesh/contacts.ts";
import { poreVolumes } from "../../mesh/volumes.ts";
import { connectionEdits } from "../../model/connection-edits.ts";
import { InputError } from "../../model/errors.ts";
import { cellCount, describeCell, perAxis } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { axisOf } from "../../model/sides.ts";
import type { Pairs } from "./pairs.ts";

/** The files hold single precision, so a difference below this share is taken for round-off and not for an edit. */
const ROUND_OFF = 1e-4;
/** Thin cells at depth lose more. If no difference passes this share, the model has no edits, and more methods take it. */
const UNEDITED = 5e-4;

const differs = (value: number, plain: number, share: number): boolean => Math.abs(value - plain) > share * plain;

/**
 * What makes the transmissibilities of `rock` those of `pairs` times `scale`. A face that conducts gets a factor, so
 * that it follows a change of permeability. Where a cell's side has one face, that factor is the side's multiplier.
 */
export function connectionsOf(rock: Model, pairs: Pairs, scale: number): Pick<Model, "multipliers" | "connections"> {
  const { grid, active } = rock;
  const { first, second, side, transmissibility } = listContacts(rock);
  const onSide = perAxis(() => new Uint16Array(cellCount(grid)));
  for (let face = 0; face < first.length; face++) {
    if (transmissibility[face] > 0) onSide[axisOf(side[face])][first[face]]++;
  }
  let edited = false;
  let multipliers: Model["multipliers"];
  const rows = { first: [] as number[], second: [] as number[], factor: [] as number[], added: [] as number[] };
  const addRow = (a: number, b: number, factor: number, added: number): void => {
    rows.first.push(a);
    rows.second.push(b);
    rows.factor.push(factor);
    rows.added.push(added);
  };
  for (let face = 0; face < first.length; face++) {
    const plain = transmissibility[face];
    if (plain === 0) continue;
    const value = pairs.take(first[face], second[face]) * scale;
    if (!differs(value, plain, ROUND_OFF)) continue;
    if (!Number.isFinite(value / plain)) {
      throw new InputError(
        `The INIT file's transmissibility at ${describeCell(grid.cells, first[face])} is too large for a number. ` +
          "Run the simulator again.",
      );
    }
    edited ||= differs(value, plain, UNEDITED);
    const axis = axisOf(side[face]);
    if (onSide[axis][first[face]] > 1) addRow(first[face], second[face], value / plain, 0);
    else {
      multipliers ??= perAxis(() => new Float64Array(cellCount(grid)).fill(1));
      multipliers[axis][first[face]] = value / plain;
    }
  }
  const rest = [...pairs.rest()];
  if (!edited && rest.length === 0) return {};
  for (const [a, b, value] of rest) addRow(a, b, 1, value * scale);
  const connections = connectionEdits(grid, rows, active);
  return { ...(multipliers && { multipliers }), ...(connections && { connections }) };
}

/**
 * The pore volumes of `model`, if `given` differs from those of `rock` anywhere. Where another file has replaced the
 * porosity or the net-to-gross of `rock`, they change in proportion.
 */
export function poreVolumeOf(model: Model, rock: Model, given: Float64Array): Float64Array | undefined {
  const plain = poreVolumes(rock);
  const isActive = (cell: number): boolean => model.active?.[cell] !== 0;
  if (plain && !given.some((volume, cell) => isActive(cell) && differs(volume, plain[cell], UNEDITED)))
    return undefined;
  const now = poreVolumes(model);
  return given.map((volume, cell) => {
    if (!isActive(cell)) return 0;
    return now && plain?.[cell] ? volume * (now[cell] / plain[cell]) : volume;
  });
}
