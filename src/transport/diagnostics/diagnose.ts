// Flow diagnostics: where the fluid of a steady flow comes from and goes to, and how long it takes.
import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Task } from "../../model/task.ts";
import { type Carrier, type Stream, termsOf } from "../carrier.ts";
import { ascending, type CapacityPoint, capacityOf } from "./capacity.ts";
import { Flight } from "./time-of-flight.ts";

/** Pairs that exchange less than this share of the whole flow are left out. */
const LEAST_PAIR = 1e-9;
/** A cell that holds this share of the pore volume, and this many times the mean, draws a warning. */
const HUGE_SHARE = 0.1;
const HUGE_FACTOR = 100;

/** A well, a boundary or another term of the budget, as an inlet or an outlet. */
export interface FlowEnd {
  readonly name: string;
  readonly kind: string;
  /** Above 0. */
  readonly rate: number;
  /** The pore volume that an inlet sweeps, or that an outlet drains. */
  readonly volume: number;
  /** The share of each cell's fluid that comes from this inlet, or goes to this outlet. Absent beyond a limit of size. */
  readonly tracer?: Float64Array;
}

/** The flow from one inlet to one outlet, which are named. */
export interface FlowPair {
  readonly inlet: string;
  readonly outlet: string;
  readonly rate: number;
  /** That rate as a share of the inlet's and of the outlet's. */
  readonly ofInlet: number;
  readonly ofOutlet: number;
  /** The pore volume between them. Absent if the tracers are. */
  readonly volume?: number;
}

/** Times are in the flow's unit of time, and volumes in its unit of length cubed. */
export interface Diagnostics {
  /** 0 if all fluid takes equally long from inlet to outlet, and towards 1 if a small volume carries all the flow. */
  readonly lorenz: number;
  /** Of the cells that conduct, and of those among them that no fluid passes through. */
  readonly poreVolume: number;
  readonly stagnantVolume: number;
  /** The pore volume over the rate. */
  readonly turnoverTime: number;
  /** The time of flight at the outlets: the least, and those within which 10, 50 and 90% of the flow arrives. */
  readonly arrival: Readonly<Record<"first" | "p10" | "p50" | "p90", number>>;
  /** The share of the pore volume whose time of flight is at most the turnover time. */
  readonly sweep: number;
  readonly inlets: readonly FlowEnd[];
  readonly outlets: readonly FlowEnd[];
  readonly pairs: readonly FlowPair[];
  readonly curve: readonly CapacityPoint[];
  /** For each cell, from the inlets and to the outlets. Infinity where no fluid passes, and NaN where nothing conducts. */
  readonly timeOfFlight: Float64Array;
  readonly timeToOutlet: Float64Array;
}

type Timing = Omit<Diagnostics, "inlets" | "outlets" | "pairs">;

/** The rate at which streams enter (`sign` 1) or leave (-1), each cell's times its weight. */
function rateOf(streams: readonly Stream[], sign: number, weights?: Float64Array): number {
  let sum = 0;
  for (const { cells, rates } of streams) {
    for (let n = 0; n < cells.length; n++) sum += Math.max(0, sign * rates[n]) * (weights ? weights[cells[n]] : 1);
  }
  return sum;
}

function arrivalOf({ terms }: Carrier, times: Float64Array): Diagnostics["arrival"] {
  const outflows = new Float64Array(times.length);
  for (const { cells, rates } of terms)
    for (let n = 0; n < cells.length; n++) outflows[cells[n]] -= Math.min(0, rates[n]);
  const order = ascending(times.map((time, cell) => (outflows[cell] > 0 && time < Infinity ? time : Number.NaN)));
  const total = order.reduce((sum, cell) => sum + outflows[cell], 0);
  const [first, p10, p50, p90] = [0, 0.1, 0.5, 0.9].map((level) => {
    let n = 0;
    for (let sum = outflows[order[0]]; sum < level * total; ) sum += outflows[order[++n]];
    return times[order[n]];
  });
  return { first, p10, p50, p90 };
}

/** The diagnostics that need no tracer. Throws an InputError if no fluid passes through pores. */
export function timeFlow(carrier: Carrier, [forward, backward]: readonly Flight[] = Flight.bothWays(carrier)): Timing {
  const { poreVolumes, terms, volumeRate } = carrier;
  const [timeOfFlight, timeToOutlet] = [forward.times(), backward.times()];
  const residence = new Float64Array(poreVolumes.length).fill(Number.NaN);
  let poreVolume = 0;
  let stagnantVolume = 0;
  for (let cell = 0; cell < residence.length; cell++) {
    if (!(poreVolumes[cell] > 0)) continue;
    residence[cell] = timeOfFlight[cell] + timeToOutlet[cell];
    poreVolume += poreVolumes[cell];
    if (residence[cell] === Infinity) stagnantVolume += poreVolumes[cell];
  }
  if (stagnantVolume === poreVolume) {
    throw new InputError(
      "No fluid passes through pores from an inlet to an outlet, so there are no diagnostics. " +
        "Give wells or boundaries that drive a flow, and a porosity above 0. A periodic side is no inlet.",
    );
  }
  const turnoverTime = poreVolume / (rateOf(terms, 1) * volumeRate);
  let swept = 0;
  for (let cell = 0; cell < residence.length; cell++) {
    if (timeOfFlight[cell] <= turnoverTime * (1 + 1e-9)) swept += poreVolumes[cell];
  }
  const { lorenz, curve } = capacityOf(poreVolumes, residence);
  const arrival = arrivalOf(carrier, timeOfFlight);
  const sweep = swept / poreVolume;
  return { lorenz, poreVolume, stagnantVolume, turnoverTime, arrival, sweep, curve, timeOfFlight, timeToOutlet };
}

function volumeOf(volumes: Float64Array, first: Float64Array, second?: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    if (volumes[cell] > 0) sum += volumes[cell] * first[cell] * (second ? second[cell] : 1);
  }
  return sum;
}

function warnOfVolumes(task: Task, volumes: Float64Array, { poreVolume, stagnantVolume }: Timing): void {
  const percent = (volume: number): string => `${Number(((100 * volume) / poreVolume).toPrecision(2))}%`;
  let largest = 0;
  let count = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    if (volumes[cell] > largest) largest = volumes[cell];
    if (volumes[cell] > 0) count++;
  }
  if (largest > poreVolume * Math.max(HUGE_SHARE, HUGE_FACTOR / count)) {
    task.warn(
      `One cell holds ${percent(largest)} of the pore volume, as an aquifer does, and weighs on the Lorenz coefficient.`,
    );
  }
  if (stagnantVolume > 0.01 * poreVolume) {
    task.warn(
      `No fluid passes through ${percent(stagnantVolume)} of the pore volume, which raises the Lorenz coefficient.`,
    );
  }
}

/** Throws an InputError if no fluid passes through pores. */
export async function diagnose(task: Task, carrier: Carrier): Promise<Diagnostics> {
  const { poreVolumes } = carrier;
  await task.advance("Timing the flow", 0);
  const flights = Flight.bothWays(carrier);
  const timing = timeFlow(carrier, flights);
  warnOfVolumes(task, poreVolumes, timing);

  const terms = termsOf(carrier.terms);
  const [sources, sinks] = [1, -1].map((sign) => terms.filter((streams) => rateOf(streams, sign) > 0));
  const count = sources.length + sinks.length;
  const keeps = count * poreVolumes.length <= LIMITS.tracerValues;
  if (!keeps) task.warn(`The ${count} tracers are too large to keep, so they and the volumes of pairs are left out.`);
  const [inlets, outlets]: FlowEnd[][] = [[], []];
  const trace = async (flight: Flight, streams: readonly Stream[], ends: FlowEnd[]): Promise<Float64Array> => {
    await task.advance("Tracing inlets and outlets", (inlets.length + outlets.length) / count);
    const tracer = flight.tracer(streams);
    const { name, kind } = streams[0];
    const volume = volumeOf(poreVolumes, tracer);
    ends.push({ name, kind, rate: rateOf(streams, flight.sign), volume, ...(keeps && { tracer }) });
    return tracer;
  };
  for (const streams of sinks) await trace(flights[1], streams, outlets);
  const least = LEAST_PAIR * rateOf(carrier.terms, 1);
  const pairs: FlowPair[] = [];
  for (const [n, streams] of sources.entries()) {
    const tracer = await trace(flights[0], streams, inlets);
    for (const [m, outlet] of outlets.entries()) {
      const rate = rateOf(sinks[m], -1, tracer);
      if (rate < least) continue;
      const shares = { ofInlet: rate / inlets[n].rate, ofOutlet: rate / outlet.rate };
      const volume = outlet.tracer && volumeOf(poreVolumes, tracer, outlet.tracer);
      pairs.push({ inlet: inlets[n].name, outlet: outlet.name, rate, ...shares, volume });
    }
  }
  return { ...timing, inlets, outlets, pairs };
}
