// Pollock (1988): in a cell each component of the velocity is linear along its own axis, so paths have a closed form.
// Places run from 0 to 1 across the cell and times are per unit pore volume, which makes the velocities the fluxes.
import { type Axis, otherAxes, perAxis, type Triple } from "../../model/grid.ts";
import { axisOf, isHigh, type Side } from "../../model/sides.ts";

/** A flux below this share of the largest of its cell is round-off. */
export const ROUND_OFF = 1e-12;
export const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** So many paths stand for the flow through the cell of a weak well. */
const SAMPLES = 987;

/** The net rate out of a cell through each of its six sides. */
export type Outflows = readonly number[];

/** Between the velocities at the two faces. On a divide it is 0, so that round-off does not choose the way. */
function velocityAt(outflows: Outflows, local: Triple<number>, axis: Axis): number {
  const low = -(1 - local[axis]) * outflows[2 * axis];
  const high = local[axis] * outflows[2 * axis + 1];
  return Math.abs(low + high) > ROUND_OFF * Math.abs(low) ? low + high : 0;
}

/** The time to cover a distance over which the speed changes linearly, between two values above zero. */
function crossingTime(distance: number, from: number, to: number): number {
  const change = (to - from) / from;
  if (Math.abs(change) > 0.5) return (distance * (Math.log(to) - Math.log(from))) / (to - from);
  return (distance / from) * (change === 0 ? 1 : Math.log1p(change) / change);
}

/** The side by which a particle leaves its cell, and when; -1 and Infinity if it never does. */
export function exitOf(outflows: Outflows, local: Triple<number>): { side: number; time: number } {
  const exit = { side: -1, time: Infinity };
  for (let side = 0; side < 6; side++) {
    if (!(outflows[side] > 0)) continue;
    const axis = axisOf(side);
    const speed = (isHigh(side) ? 1 : -1) * velocityAt(outflows, local, axis);
    const time =
      speed > 0 ? crossingTime(isHigh(side) ? 1 - local[axis] : local[axis], speed, outflows[side]) : Infinity;
    if (time >= exit.time) continue;
    exit.side = side;
    exit.time = time;
  }
  return exit;
}

export function advance(outflows: Outflows, local: Triple<number>, time: number): Triple<number> {
  return perAxis((axis) => {
    const velocity = velocityAt(outflows, local, axis);
    const growth = (outflows[2 * axis] + outflows[2 * axis + 1]) * time;
    const distance = velocity === 0 ? 0 : velocity * time * (growth === 0 ? 1 : Math.expm1(growth) / growth);
    return Math.min(1, Math.max(0, local[axis] + distance));
  });
}

/** The place on a side with these coordinates along the side's two axes. */
export function onSide(side: Side, first: number, second: number): Triple<number> {
  const [a, b] = otherAxes(axisOf(side));
  return perAxis((axis) => {
    if (axis === a) return first;
    return axis === b ? second : Number(isHigh(side));
  });
}

/** By how much the chord of a path misses a well that runs through the middle of the cell. 0 if it never leaves. */
export function missOf(outflows: Outflows, local: Triple<number>, along: Axis): number {
  const { side, time } = exitOf(outflows, local);
  if (side < 0) return 0;
  const end = advance(outflows, local, time);
  const [a, b] = otherAxes(along);
  const [x, y, dx, dy] = [0.5 - local[a], 0.5 - local[b], end[a] - local[a], end[b] - local[b]];
  const share = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x - share * dx, y - share * dy);
}

/** The part of a cell's inflow that a well takes: where it enters, and the widest miss that is still caught. */
export interface Catchment {
  readonly entries: readonly Triple<number>[];
  readonly reach: number;
}

/** A well that takes `share` of the fluid in its cell takes the paths that pass closest to it. */
export function catchmentOf(outflows: Outflows, share: number, along: Axis): Catchment {
  const inflow = outflows.reduce((sum, rate) => sum + Math.max(0, -rate), 0);
  const entries = outflows.flatMap((rate, side) => {
    const count = rate < 0 ? Math.round((-SAMPLES * rate) / inflow) : 0;
    const alongFirst = otherAxes(axisOf(side))[0] === along;
    return Array.from({ length: count }, (_, n) => {
      const [even, scattered] = [(n + 0.5) / count, (0.5 + n * GOLDEN) % 1];
      return alongFirst ? onSide(side, scattered, even) : onSide(side, even, scattered);
    });
  });
  const misses = entries.map((entry) => missOf(outflows, entry, along));
  const last = Math.max(0, Math.round(share * entries.length) - 1);
  const reach = share > 1 - 1 / SAMPLES ? Infinity : (Float64Array.from(misses).sort()[last] ?? 0) + ROUND_OFF;
  return { entries: entries.filter((_, n) => misses[n] <= reach), reach };
}
