// Which paths end in a cell that a well, a river or another term draws from.
import type { Stream } from "../carrier.ts";
import type { PathlineSeeds } from "../particles.ts";
import { catchmentOf, missOf, type Outflows } from "./pollock.ts";
import { INSIDE, type Particle, type Ports } from "./ports.ts";

/** Steps of an additive sequence that is even in two dimensions, and unrelated to the lattice of the seeds. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

/** The choices of one particle. They are spread evenly over the particles, and are the same in every run. */
export class Lot {
  /** It ends once the sinks on its way have taken all but exp(-endurance) of the fluid that it started with. */
  endurance: number;
  private state: number;

  constructor(particle: number) {
    this.endurance = -Math.log1p(-((0.5 + particle * STEPS[0]) % 1));
    this.state = (0.5 + particle * STEPS[1]) % 1;
  }

  /** A number from 0 to 1. */
  draw(): number {
    const drawn = this.state;
    this.state = (997 * drawn + STEPS[0]) % 1;
    return drawn;
  }
}

export class Sinks {
  private readonly reaches = new Map<number, number>();

  constructor(
    private readonly ports: Ports,
    private readonly rule: PathlineSeeds["weakSinks"] = "share",
  ) {}

  /** The term that takes a particle, if any. `stay` is the time that it needs to leave, per unit pore volume. */
  taker(particle: Particle, outflows: Outflows, stay: number, lot: Lot): Stream | undefined {
    const { ports, rule } = this;
    const drains = ports.on(particle.cell, INSIDE, 1);
    if (drains.length === 0) return undefined;
    const taken =
      stay === Infinity || rule === "stop" || (rule === "share" && this.takes(particle, outflows, stay, drains, lot));
    return taken ? ports.streamAt(ports.pick(drains, lot.draw())[0]) : undefined;
  }

  private takes({ cell, local }: Particle, outflows: Outflows, stay: number, drains: number[], lot: Lot): boolean {
    const { ports } = this;
    const drawn = ports.total(drains);
    const strongest = drains.reduce((best, port) => (ports.rate[port] > ports.rate[best] ? port : best));
    const axis = ports.wellAxis(ports.streamAt(strongest) as Stream);
    if (axis === undefined) {
      // A sink that is spread through the cell leaves exp(-drawn × stay) of the fluid on a path.
      lot.endurance -= drawn * stay;
      return lot.endurance < 0;
    }
    let reach = this.reaches.get(cell);
    if (reach === undefined) {
      const leaving = outflows.reduce((sum, rate) => sum + Math.max(0, rate), 0);
      reach = catchmentOf(outflows, drawn / (drawn + leaving), axis).reach;
      this.reaches.set(cell, reach);
    }
    return missOf(outflows, local, axis) <= reach;
  }
}
