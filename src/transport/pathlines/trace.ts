// Follows particles from cell to cell.
import { type Placer, placerOf } from "../../mesh/cell-places.ts";
import { type Axis, extent, perAxis, type Triple } from "../../model/grid.ts";
import { LIMITS } from "../../model/limits.ts";
import { ProblemError } from "../../model/problem-error.ts";
import { axisOf, isHigh, SIDE_NAMES } from "../../model/sides.ts";
import type { Task } from "../../model/task.ts";
import type { Stream } from "../carrier.ts";
import type { Pathline, PathlineEnd, PathlineSeeds } from "../particles.ts";
import { advance, exitOf } from "./pollock.ts";
import { type Particle, Ports, type SteadyFlow } from "./ports.ts";
import { type Locator, seedParticles } from "./seeds.ts";
import { Lot, Sinks } from "./sinks.ts";

/** Eight cells meet at a corner: a particle that crosses more faces than that in no time is circling it. */
const MAX_IDLE_STEPS = 8;
/** A path with no time limit ends once it has gone this many periods along an axis. */
const MAX_PERIODS = 100;
/** A path may cross this many faces, or two for each cell if that is more. */
const STEP_LIMIT = 20_000;

type Ending = readonly [end: PathlineEnd, at?: string];

/** What all particles share. */
interface Course {
  readonly ports: Ports;
  readonly sinks: Sinks;
  readonly place: Placer;
  readonly size: Triple<number>;
  /** In ascending order. */
  readonly times: readonly number[];
  readonly maxTime: number;
}

function endingAt({ kind, name, side }: Stream): Ending {
  if (side !== undefined) return ["boundary", kind === "boundary" ? SIDE_NAMES[side] : name];
  return [kind === "well" ? "well" : "sink", name];
}

class Walk {
  /** x, y, z and the time of each point in turn. */
  readonly numbers: number[] = [];
  time = 0;
  cell: number;
  local: Triple<number>;
  private periods: Triple<number> = [0, 0, 0];

  constructor(
    private readonly course: Course,
    start: Particle,
    private readonly lot: Lot,
  ) {
    this.cell = start.cell;
    this.local = start.local;
    this.record(start.local, 0);
  }

  run(): Ending {
    const { ports, sinks, times, maxTime } = this.course;
    const { poreVolumes, volumeRate, saturation, mesh } = ports.flow;
    const limit = Math.max(STEP_LIMIT, 2 * mesh.cells);
    for (let step = 0, idle = 0; step < limit; step++) {
      // Water falls through a dry cell in no time.
      const scale = poreVolumes[this.cell] / volumeRate;
      if (!(scale > 0) && saturation?.[this.cell] !== 0) return ["zero-porosity"];
      const outflows = ports.outflows(this.cell);
      const exit = exitOf(outflows, this.local);
      const taker = sinks.taker(this, outflows, exit.time, this.lot);
      if (taker) return endingAt(taker);
      if (exit.side < 0) return ["stagnation"];

      const arrival = this.time + exit.time * scale;
      const until = Math.min(arrival, maxTime);
      const at = (time: number): Triple<number> => advance(outflows, this.local, (time - this.time) / scale);
      for (const time of times) if (time > this.time && time < until) this.record(at(time), time);
      if (arrival > maxTime) {
        if (this.time < maxTime) this.record(at(maxTime), maxTime);
        this.time = maxTime;
        return ["time-limit"];
      }
      this.local = advance(outflows, this.local, exit.time);
      this.setLocal(axisOf(exit.side), Number(isHigh(exit.side)));
      this.time = arrival;
      idle = exit.time > 0 ? 0 : idle + 1;
      if (idle === 0) this.record(this.local, arrival);
      if (idle > MAX_IDLE_STEPS) return ["stagnation"];
      const ending = this.cross(exit.side);
      if (ending) return ending;
      if (maxTime === Infinity && this.periods.some((count) => Math.abs(count) >= MAX_PERIODS)) break;
    }
    return ["step-limit"];
  }

  private setLocal(axis: Axis, value: number): void {
    const { local } = this;
    this.local = perAxis((along) => (along === axis ? value : local[along]));
  }

  /**
   * Leaves by a side. At a fault a side has several faces, and each takes a band of it in proportion to its rate. Where
   * fluid both enters and leaves by one side, the lesser rate turns straight back. So every face gets its share of paths.
   */
  private cross(first: number): Ending | undefined {
    const { ports } = this.course;
    const banded = axisOf(first) === 2 ? 0 : 2;
    let side = first;
    let exits = ports.on(this.cell, side, 1);
    for (let turn = 0; turn < STEP_LIMIT; turn++) {
      const [port, fraction] = ports.pick(exits, this.local[banded]);
      const stream = ports.streamAt(port);
      if (stream) return endingAt(stream);
      const gained = ports.wraps.get(port);
      if (gained) this.periods = perAxis((axis) => this.periods[axis] + gained[axis]);
      this.cell = ports.beyond[port];
      side ^= 1;
      this.setLocal(axisOf(side), Number(isHigh(side)));
      const entries = ports.on(this.cell, side, -1);
      const entering = ports.total(entries);
      if (exits.length > 1 || entries.length > 1) {
        const before = ports.total(entries.slice(0, entries.indexOf(ports.twin[port])));
        this.setLocal(banded, Math.min(1, (before + fraction * ports.rate[port]) / entering));
      }
      exits = ports.on(this.cell, side, 1);
      if (exits.length === 0 || this.lot.draw() * entering >= ports.total(exits)) return undefined;
      this.setLocal(banded, this.lot.draw());
    }
    return ["step-limit"];
  }

  private record([u, v, w]: Triple<number>, time: number): void {
    const { place, size, ports } = this.course;
    const wet = ports.flow.saturation?.[this.cell] ?? 1;
    const point = place(this.cell, [u, v, ports.flow.grid.zDown ? 1 - wet + w * wet : w * wet]);
    for (let axis = 0; axis < 3; axis++) this.numbers.push(point[axis] + this.periods[axis] * size[axis]);
    this.numbers.push(time);
  }
}

/** Paths are kept as packed numbers. Only the path that was last asked for has its points as arrays. */
function unpacker(): (numbers: Float64Array) => Pathline["points"] {
  let last: Float64Array | undefined;
  let points: Pathline["points"] = [];
  return (numbers) => {
    if (numbers === last) return points;
    last = numbers;
    points = Array.from({ length: numbers.length / 4 }, (_, n) => [
      numbers[4 * n],
      numbers[4 * n + 1],
      numbers[4 * n + 2],
      numbers[4 * n + 3],
    ]);
    return points;
  };
}

function pathlineOf(numbers: Float64Array, [end, at]: Ending, unpack: ReturnType<typeof unpacker>): Pathline {
  return {
    get points() {
      return unpack(numbers);
    },
    travelTime: numbers[numbers.length - 1],
    end,
    at,
  };
}

/**
 * Follows particles at the pore velocity. Positions are measured from the grid's low corner, and run on past a
 * periodic side. Times count up from 0 in either direction. A path that a sink takes ends where it enters the sink's
 * cell. Throws a ProblemError for seeds that cannot be placed.
 */
export async function tracePathlines(
  task: Task,
  flow: SteadyFlow,
  seeds: PathlineSeeds,
  locate: Locator,
): Promise<Pathline[]> {
  const ports = new Ports(flow, seeds.direction === "backward" ? -1 : 1);
  const course = {
    ports,
    sinks: new Sinks(ports, seeds.weakSinks),
    place: placerOf(flow.grid),
    size: extent(flow.grid),
    times: (seeds.times ?? []).toSorted((a, b) => a - b),
    maxTime: seeds.maxTime ?? Infinity,
  };
  const starts = seedParticles(ports, locate, seeds);
  const unpack = unpacker();
  const paths: Pathline[] = [];
  let points = 0;
  for (const [n, start] of starts.entries()) {
    const walk = new Walk(course, start, new Lot(n));
    const ending = walk.run();
    paths.push(pathlineOf(Float64Array.from(walk.numbers), ending, unpack));
    points += walk.numbers.length / 4;
    if (points > LIMITS.pathPoints) {
      const reason = `The first ${n + 1} paths pass the limit of ${LIMITS.pathPoints} points. Give a lower count, or a maxTime.`;
      throw new ProblemError(["pathlines"], reason);
    }
    await task.advance("Tracing pathlines", (n + 1) / starts.length);
  }
  return paths;
}
