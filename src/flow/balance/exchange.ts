import type { Inflow } from "./balance.ts";

/**
 * The law of rivers, drains and leakage: a cell takes conductance × (level − max(head, floor)). A river's floor is
 * the bottom of its bed, a drain's is its level, and leakage has a floor of -Infinity.
 */
export function addExchange(
  add: Inflow,
  cell: number,
  head: number,
  conductance: number,
  level: number,
  floor: number,
): void {
  if (head >= floor) add(cell, conductance * (level - head), conductance);
  else add(cell, conductance * (level - floor), 0, conductance > 0 ? floor : undefined);
}
