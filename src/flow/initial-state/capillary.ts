// A cell's capillary pressures, with its own end points.
import { interpolate } from "../../io/deck/tables.ts";

/** A capillary pressure between two saturations. */
export interface Curve {
  readonly lowest: number;
  readonly highest: number;
  /** Its largest value, as in PCW. */
  readonly peak: number;
  readonly flat: boolean;
  at(saturation: number): number;
}

/** The table stretched to the end points and the peak that are given. NaN keeps the table's own. */
export function scaledCurve(saturations: readonly number[], pc: readonly number[], given: readonly number[]): Curve {
  const last = pc.length - 1;
  const own = [saturations[0], saturations[last], Math.max(pc[0], pc[last])];
  const [lowest, highest, peak] = own.map((value, n) => (Number.isNaN(given[n]) ? value : given[n]));
  const stretch = highest > lowest ? (own[1] - own[0]) / (highest - lowest) : 0;
  const factor = own[2] === 0 ? 1 : peak / own[2];
  return {
    lowest,
    highest,
    peak,
    flat: factor * pc[0] === factor * pc[last],
    at: (s) => factor * interpolate(saturations, pc, own[0] + (s - lowest) * stretch),
  };
}

const HALVINGS = 36;

/** Where a function that falls passes 0, or the nearer end if it does not. */
export function fallingRoot({ lowest, highest }: Curve, excess: (saturation: number) => number): number {
  if (excess(lowest) <= 0) return lowest;
  if (excess(highest) >= 0) return highest;
  let low = lowest;
  let high = highest;
  for (let n = 0; n < HALVINGS; n++) {
    const middle = (low + high) / 2;
    if (excess(middle) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
