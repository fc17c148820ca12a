// The grid of an EGRID file.
import { createCornerPointGrid, zcornIndex } from "../../mesh/pillars.ts";
import { compose, fromMapAxes, ON_MAP } from "../../mesh/placement.ts";
import { perAxis, position, product, strides, type Triple } from "../../model/grid.ts";
import { at, type Draft } from "../draft.ts";
import { sliceValues } from "../grdecl/box.ts";
import { cornerPointBox } from "../grdecl/corner-point.ts";
import { faceDepth } from "../grdecl/depths.ts";
import { lengthRatio } from "../grdecl/units.ts";
import type { Egrid } from "./egrid.ts";
import type { Init } from "./init.ts";

/** The most by which rounding to single precision moves a number, as a share of it. */
export const SINGLE = 2 ** -24;

const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/**
 * OPM Flow flattens a cell that MINPV removes against its top, which leaves a gap under it. This gives such a cell its
 * thickness back, as the deck has it. Changes ZCORN.
 */
function fillGaps({ cells: { value: cells }, zcorn: { values: zcorn } }: Egrid, active: Uint8Array): void {
  const face = 4 * cells[0] * cells[1];
  for (let cell = 0; cell < active.length - face / 4; cell++) {
    if (active[cell]) continue;
    const tops = [0, 1, 2, 3].map((corner) => zcornIndex(cells, ...position(cells, cell), corner));
    if (tops.some((top) => zcorn[top + face] !== zcorn[top])) continue;
    for (const top of tops) zcorn[top + face] = Math.max(zcorn[top], zcorn[top + 2 * face]);
  }
}

/** The cells that flow passes; nothing if all of them have collapsed, since a grid passes those without being told. */
function bridgedCells({ cells, zcorn }: Egrid, passes: ReadonlyMap<number, number>): Uint8Array | undefined {
  const layer = strides(cells.value)[2];
  const bridged = new Uint8Array(product(cells.value));
  const depth = (cell: number, side: 0 | 1): number => faceDepth(zcorn.values, cells.value, cell, side);
  let thick = false;
  for (const [above, below] of passes) {
    for (let cell = above + layer; cell < below; cell += layer) {
      bridged[cell] = 1;
      thick ||= depth(cell, 1) > depth(cell, 0);
    }
  }
  return thick ? bridged : undefined;
}

/** A width from two rounded positions has few digits. DX, DY and DZ were rounded only after the subtraction. */
function sharpened(spacing: Triple<Float64Array>, egrid: Egrid, init: Init): Triple<Float64Array> {
  return perAxis((axis) => {
    const given = init.cellField(`D${"XYZ"[axis]}`)?.values;
    if (!given) return spacing[axis];
    const widths = sliceValues(
      egrid.cells.value,
      axis,
      init.active,
      given.length,
      (cell) => given[cell],
      Number.isFinite,
    );
    const slack = 4 * SINGLE * largestOf((axis === 2 ? egrid.zcorn : egrid.coord).values);
    return spacing[axis].map((width, n) => (widths[n] > 0 && Math.abs(widths[n] - width) <= slack ? widths[n] : width));
  });
}

/** Gives the draft the grid, as a box if the active cells make one and `passes` leads from none past pinched ones. */
export function setGeometry(draft: Draft, egrid: Egrid, init?: Init, passes?: ReadonlyMap<number, number>): void {
  const { coord, zcorn, actnum, gridUnit } = egrid;
  const { place } = zcorn;
  const cells = egrid.cells.value;
  const lengthUnit = draft.lengthUnit?.value;
  const scale = lengthRatio(egrid.mapUnit ?? "m", lengthUnit);
  const given = gridUnit?.onMap ? undefined : egrid.mapAxes?.value.map((value) => value * scale);
  // Some programs write zeros for a grid that has no axes of its own.
  const onMap = given && fromMapAxes(given);
  if (init) fillGaps(egrid, init.active);
  const bridged = passes && bridgedCells(egrid, passes);
  const active = init?.active ?? (actnum && Uint8Array.from(actnum.values, (flag) => Number(flag > 0)));
  const box = passes?.size ? undefined : cornerPointBox(coord.values, zcorn.values, cells, active);
  if (box) {
    const spacing = init ? sharpened(box.spacing, egrid, init) : box.spacing;
    const placement = onMap ? compose(onMap, box.placement ?? ON_MAP) : box.placement;
    draft.geometry = { value: { ...box, spacing, placement, ySouth: false }, place };
    return;
  }
  const shape = {
    coord: coord.values,
    zcorn: zcorn.values,
    ...(onMap && { mapAxes: given }),
    ...(bridged && { bridged }),
  };
  draft.grid = { value: at(place, () => createCornerPointGrid({ cells, lengthUnit, ...shape })), place };
}
