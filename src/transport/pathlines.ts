// Pollock (1988): in a cell each component of the velocity is linear along its own axis, so paths have a closed form.
// Places run from 0 to 1 across the cell and times are per unit pore volume, which makes the velocities the fluxes.
import { type Axis, cellCount, perAxis, type Triple } from "../model/grid.ts";
import { axisOf, isHigh, SIDE_NAMES } from "../model/sides.ts";
import type { Pathline, PathlineEnd, PathlineSeeds } from "./particles.ts";
import { neighbour, type Particle, ROUND_OFF, type SteadyFlow, TracedFlow } from "./pathlines-field.ts";
import { seedParticles } from "./pathlines-seeds.ts";

/** Eight cells meet at a corner: a particle that crosses more faces than that in no time is circling it. */
const MAX_IDLE_STEPS = 8;
/** A path with no time limit ends once it has gone this many periods along an axis. */
const MAX_PERIODS = 100;
/** A path may cross this many faces, or two for each cell if that is more. */
const STEP_LIMIT = 20_000;
/** A cell whose faces fail to balance by less than this share of its inflow holds no sink. */
const BALANCED = 1e-6;

/** The wells that draw from each cell: their total rate, and the name of the strongest. */
type Drains = Map<number, { total: number; largest: number; name: string }>;

function drainsOf(traced: TracedFlow): Drains {
  const drains: Drains = new Map();
  for (const { name, connections } of traced.flow.wells) {
    for (const { cell, rate } of connections) {
      const drawn = -traced.sign * rate;
      if (!(drawn > 0)) continue;
      const index = traced.index(perAxis((axis) => cell[axis] - 1));
      const drain = drains.get(index) ?? { total: 0, largest: 0, name };
      drain.total += drawn;
      if (drawn > drain.largest) Object.assign(drain, { largest: drawn, name });
      drains.set(index, drain);
    }
  }
  return drains;
}

/** Between the velocities at the two faces. On a divide it is 0, so that round-off does not choose the way. */
function velocityAt(outflows: readonly number[], local: Triple<number>, axis: Axis): number {
  const [low, high] = [-(1 - local[axis]) * outflows[2 * axis], local[axis] * outflows[2 * axis + 1]];
  return Math.abs(low + high) > ROUND_OFF * Math.abs(low) ? low + high : 0;
}

/** The time to cover a distance over which the speed changes linearly, between two values above zero. */
function crossingTime(distance: number, from: number, to: number): number {
  const change = (to - from) / from;
  if (Math.abs(change) > 0.5) return (distance * (Math.log(to) - Math.log(from))) / (to - from);
  return (distance / from) * (change === 0 ? 1 : Math.log1p(change) / change);
}

/** The side by which a particle leaves its cell, if any, and when. */
function exitOf(outflows: readonly number[], local: Triple<number>): { side: number; time: number } {
  const exit = { side: -1, time: Infinity };
  for (const [side, outflow] of outflows.entries()) {
    const distance = isHigh(side) ? 1 - local[axisOf(side)] : local[axisOf(side)];
    const speed = (isHigh(side) ? 1 : -1) * velocityAt(outflows, local, axisOf(side));
    const time = outflow > 0 && speed > 0 ? crossingTime(distance, speed, outflow) : Infinity;
    if (time < exit.time) Object.assign(exit, { side, time });
  }
  return exit;
}

function advance(outflows: readonly number[], local: Triple<number>, time: number): Triple<number> {
  return perAxis((axis) => {
    const velocity = velocityAt(outflows, local, axis);
    const growth = (outflows[2 * axis] + outflows[2 * axis + 1]) * time;
    const distance = velocity === 0 ? 0 : velocity * time * (growth === 0 ? 1 : Math.expm1(growth) / growth);
    return Math.min(1, Math.max(0, local[axis] + distance));
  });
}

function trace(traced: TracedFlow, drains: Drains, start: Particle, maxTime: number): Pathline {
  const { grid, periodic } = traced.flow;
  let { cell, local } = start;
  let time = 0;
  const periods = [0, 0, 0];
  const here = (): Pathline["points"][number] => {
    const point = perAxis((axis) => {
      const edges = traced.edges[axis];
      const inside = (1 - local[axis]) * edges[cell[axis]] + local[axis] * edges[cell[axis] + 1];
      return inside + periods[axis] * edges[grid.cells[axis]];
    });
    return [...point, time];
  };
  const points = [here()];
  const finish = (end: PathlineEnd, at?: string): Pathline => ({ points, travelTime: time, end, at });

  const limit = Math.max(STEP_LIMIT, 2 * cellCount(grid));
  for (let step = 0, idle = 0; step < limit; step++) {
    const poreVolume = traced.poreVolume(cell);
    if (poreVolume === 0) return finish("zero-porosity");
    const outflows = traced.outflows(cell);
    const leaving = outflows.reduce((sum, rate) => sum + Math.max(0, rate), 0);
    const entering = outflows.reduce((sum, rate) => sum + Math.max(0, -rate), 0);
    const drain = drains.get(traced.index(cell));
    const exit = exitOf(outflows, local);
    if (drain && (drain.total >= leaving || exit.side < 0)) return finish("well", drain.name);
    if (exit.side < 0) return finish(leaving < (1 - BALANCED) * entering ? "sink" : "stagnation");

    const arrival = time + exit.time * poreVolume;
    if (arrival > maxTime) {
      local = advance(outflows, local, (maxTime - time) / poreVolume);
      if (time < maxTime) {
        time = maxTime;
        points.push(here());
      }
      return finish("time-limit");
    }
    const [axis, high] = [axisOf(exit.side), isHigh(exit.side)];
    const moved = advance(outflows, local, exit.time);
    local = perAxis((along) => (along === axis ? Number(high) : moved[along]));
    time = arrival;
    idle = exit.time > 0 ? 0 : idle + 1;
    if (idle === 0) points.push(here());
    if (idle > MAX_IDLE_STEPS) return finish("stagnation");

    const next = neighbour(cell, exit.side);
    const wraps = Math.floor(next[axis] / grid.cells[axis]);
    if (wraps !== 0 && !periodic[axis]) return finish("boundary", SIDE_NAMES[exit.side]);
    periods[axis] += wraps;
    if (maxTime === Infinity && Math.abs(periods[axis]) >= MAX_PERIODS) break;
    cell = perAxis((along) => next[along] - (along === axis ? wraps * grid.cells[axis] : 0));
    local = perAxis((along) => (along === axis ? Number(!high) : moved[along]));
  }
  return finish("step-limit");
}

/**
 * Follows particles at the pore velocity. Positions are measured from the grid's low corner, and run on past a
 * periodic side. Times count up from 0 in either direction. A path ends on entering a cell whose wells draw at least
 * as much as leaves by its faces, and passes weaker ones. Throws a ProblemError for seeds that cannot be placed.
 */
export function tracePathlines(flow: SteadyFlow, seeds: PathlineSeeds): Pathline[] {
  const traced = new TracedFlow(flow, seeds.direction === "backward" ? -1 : 1);
  const drains = drainsOf(traced);
  return seedParticles(traced, seeds).map((start) => trace(traced, drains, start, seeds.maxTime ?? Infinity));
}
