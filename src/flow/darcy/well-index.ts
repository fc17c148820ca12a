import type { Scheme } from "../../discretize/scheme.ts";
import { tpfa } from "../../discretize/tpfa.ts";
import { cellWidths } from "../../mesh/volumes.ts";
import { type Axis, otherAxes } from "../../model/grid.ts";
import { diagonalOf, type Model } from "../../model/model.ts";

const NODES = 128;

/**
 * The logarithm of a scheme's equivalent radius over that of two-point fluxes: -2π times the mean difference of their
 * responses over all wavenumbers. The midpoints crowd towards 0, where the response of a long cell is steep.
 */
function radiusShift(scheme: Scheme, ratio: number): number {
  let mean = 0;
  for (let m = 0; m < NODES; m++) {
    for (let n = 0; n < NODES; n++) {
      const [s, t] = [(m + 0.5) / NODES, (n + 0.5) / NODES];
      const [first, second] = [Math.PI * s * s, Math.PI * t * t];
      mean += (4 * s * t * (scheme.response(ratio, first, second) - tpfa.response(ratio, first, second))) / NODES ** 2;
    }
  }
  return -2 * Math.PI * mean;
}

/** A well's index in a cell is `capacity` / (ln(`radius` / the well's radius) + skin). */
export interface WellCell {
  /** 2π times permeability times length; 0 if the cell does not conduct across the well. */
  readonly capacity: number;
  /** The distance at which radial flow has the cell's pressure. */
  readonly radius: number;
}

/**
 * Peaceman (1983), with the equivalent radius that suits the scheme. Only the diagonal of K shapes that radius.
 * The model is bulk rock. Given its `netToGross`, the index is that of the net rock in a thinner cell, as in simulators;
 * the two differ only for a well that is not vertical.
 */
export function wellCells(
  { grid, permeability }: Model,
  scheme: Scheme,
  netToGross?: Float64Array,
): (cell: number, along: Axis) => WellCell {
  const shifts = new Map<number, number>();
  return (cell, along) => {
    const net = (along < 2 && netToGross?.[cell]) || 1;
    const widths = cellWidths(grid, cell).map((width, axis) => (axis === 2 ? width * net : width));
    const [a, b] = otherAxes(along);
    const [ka, kb] = [a, b].map((axis) => diagonalOf(permeability)[axis][cell] / (axis === 2 ? 1 : net));
    const [da, db, length] = [a, b, along].map((axis) => widths[axis]);
    const cross = scheme.fullTensor ? ([permeability.yz, permeability.xz, permeability.xy][along]?.[cell] ?? 0) : 0;
    const determinant = ka * kb - (cross * cross) / net;
    if (!(determinant > 0)) return { capacity: 0, radius: 0 };
    const stretch = (ka / kb) ** 0.25;
    const peaceman = (0.28 * Math.hypot(da / stretch, db * stretch)) / (stretch + 1 / stretch);
    const ratio = Number(((db / da) * stretch ** 2).toPrecision(8));
    const shift = shifts.get(ratio) ?? (scheme === tpfa ? 0 : radiusShift(scheme, ratio));
    shifts.set(ratio, shift);
    return { capacity: 2 * Math.PI * Math.sqrt(determinant) * length, radius: peaceman * Math.exp(shift) };
  };
}
