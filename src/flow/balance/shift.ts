// A floating region that gains or loses water has no linear solution. Its heads rise or fall until something holds them.
import { ComputationError } from "../../model/errors.ts";
import type { Balance, Inflow } from "./balance.ts";
import type { Equations } from "./equations.ts";
import type { Floating } from "./floating.ts";

/** A net rate below this share of a region's rates is round-off. */
const ROUND_OFF = 1e-9;

/** What enters a region from outside it. */
interface Tally {
  net: number;
  gross: number;
  /** The least rise and fall of x that would tie the region. */
  rise: number;
  fall: number;
}

function talliesOf(balance: Balance, x: Float64Array, rates: Float64Array, { regionOf, roots }: Floating): Tally[] {
  const tallies = roots.map(() => ({ net: 0, gross: 0, rise: Infinity, fall: Infinity }));
  const add: Inflow = (cell, rate, _, threshold) => {
    if (regionOf[cell] < 0) return;
    const tally = tallies[regionOf[cell]];
    tally.net += rate;
    tally.gross += Math.abs(rate);
    if (threshold === undefined) return;
    if (threshold > x[cell]) tally.rise = Math.min(tally.rise, threshold - x[cell]);
    else tally.fall = Math.min(tally.fall, x[cell] - threshold);
  };
  for (const term of balance.terms) term(x, add);
  const { first, second } = balance.faces;
  for (let face = 0; face < first.length; face++) {
    if (second[face] >= 0 && regionOf[first[face]] === regionOf[second[face]]) continue;
    add(first[face], -rates[face], 0);
    if (second[face] >= 0) add(second[face], rates[face], 0);
  }
  return tallies;
}

/**
 * Moves each region that gains or loses water to `margin` beyond the x at which a drain, a river or storage takes
 * hold. Returns whether any moved, and throws a ComputationError if nothing would take hold.
 */
export function shiftFloating(
  balance: Balance,
  x: Float64Array,
  { rates }: Equations,
  floating: Floating,
  { margin, when }: { readonly margin: number; readonly when: string },
): boolean {
  const { regionOf, roots } = floating;
  const shifts = talliesOf(balance, x, rates, floating).map(({ net, gross, rise, fall }, region) => {
    if (Math.abs(net) <= ROUND_OFF * gross) return 0;
    const shift = net > 0 ? rise + margin : -fall - margin;
    if (Number.isFinite(shift)) return shift;
    throw new ComputationError(
      `No heads balance ${when}: the region of ${balance.describe(roots[region])} has a net inflow of ` +
        `${Number(net.toPrecision(6))}, and no boundary or storage that could make up for it. Check the rates, ` +
        "and whether dry or inactive cells cut the region off.",
    );
  });
  for (let cell = 0; cell < regionOf.length; cell++) if (regionOf[cell] >= 0) x[cell] += shifts[regionOf[cell]];
  return shifts.some((shift) => shift !== 0);
}
