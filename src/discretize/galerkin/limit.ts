import { largestMagnitude } from "../../mesh/face-rates.ts";

/** No pressure of an upper bound is more than this many times the drop over the model. */
const MOST_DROPS = 1e6;

/**
 * Periodic pressures may drift in a solve until round-off swallows the drop across the sides, and the bound with it.
 * This cuts off any that are so large. Returns the share of the energy by which the drop's round-off may still err.
 */
export function limitPressures(pressures: Float64Array, drop: number): number {
  const most = MOST_DROPS * drop;
  const largest = largestMagnitude(pressures);
  if (!(largest <= most)) {
    for (let n = 0; n < pressures.length; n++) pressures[n] = Math.min(most, Math.max(-most, pressures[n])) || 0;
  }
  return 12 * Number.EPSILON * (largest <= most ? largest / drop : MOST_DROPS);
}
