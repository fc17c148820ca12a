// The gradient of a misfit over a whole flood, by every transmissibility, connection factor and row of the tables.

import type { WaterOilTable } from "../../io/deck/saturation-tables.ts";
import type { KernelRecord } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Flood, Setting, WellFlows } from "./flood.ts";
import { named, rowStarts, setTables } from "./network.ts";
import { FloodStepper, MAX_SWEEPS } from "./stepper.ts";

/** The transmissibilities of the faces and then the connection factors, and the tables with their rows unchanged. */
export interface FloodParameters {
  readonly links: Float64Array;
  readonly tables: readonly WaterOilTable[];
}

export interface FloodGradient {
  /** By the logarithm of each. */
  readonly links: Float64Array;
  readonly tables: readonly { readonly krw: Float64Array; readonly kro: Float64Array }[];
}

/** The derivatives of a misfit by what one step gave. */
export interface StepDerivatives extends WellFlows {
  /** By the saturation of each cell. */
  readonly saturation: Float64Array;
}

/** Sums over the steps of a flood. */
export interface Misfit {
  /** Its value, given what the wells did in every step, and the saturations. Adds to the derivatives, which are 0. */
  evaluate(
    flows: readonly WellFlows[],
    saturations: readonly Float64Array[],
    derivatives: readonly StepDerivatives[],
  ): number;
}

interface Snapshot {
  readonly saturation: Float64Array;
  readonly pressure: Float64Array;
  readonly flux: Float64Array;
  readonly order: Int32Array;
  readonly produced: Float64Array;
}

/** The multipliers' relative tolerance is this many times that of the saturations. */
const ADJOINT_TOLERANCE = 100;

/** Runs a flood again and again with the wells' settings of an earlier run, so that no step or control ever switches. */
export class FloodReplay {
  private readonly stepper: FloodStepper;
  private readonly tape: Snapshot[];
  /** Whether the tape holds a run, whose saturations are then a good guess for the next. */
  private taped = false;
  private readonly derivatives: StepDerivatives[];
  private readonly sums: Record<
    "saturation" | "pressure" | "liquidRate" | "waterRate" | "logTransmissibility" | "rowWater" | "rowOil",
    Float64Array
  >;
  private readonly record: KernelRecord<"FloodAdjoint">;

  constructor(
    private readonly space: Workspace,
    private readonly flood: Flood,
    private readonly settings: readonly Setting[],
    tolerance?: number,
  ) {
    this.stepper = new FloodStepper(space, flood, tolerance);
    const { cells, nodes, links, rowWater } = this.stepper.network;
    const wells = nodes - cells;
    this.tape = [undefined, ...settings].map(() => ({
      ...named(["saturation", "pressure"], () => new Float64Array(nodes)),
      flux: new Float64Array(links),
      order: new Int32Array(nodes),
      produced: new Float64Array(wells),
    }));
    this.derivatives = settings.map(() => ({
      ...named(["liquid", "water", "pressure"], () => new Float64Array(wells)),
      saturation: new Float64Array(cells),
    }));
    this.sums = {
      ...named(["saturation", "pressure"], () => space.f64(nodes)),
      ...named(["liquidRate", "waterRate"], () => space.f64(wells)),
      ...named(["rowWater", "rowOil"], () => space.f64(rowWater.length)),
      logTransmissibility: space.f64(links),
    };
    this.record = space.record("FloodAdjoint", {
      ...this.sums,
      ...named(["water", "oil", "multiplier"], () => space.f64(nodes)),
      flux: space.f64(links),
      slopes: space.f64(2 * links),
    });
  }

  /** The misfit with these parameters, and its gradient. The misfit is infinite if a step does not settle. */
  async evaluate(parameters: FloodParameters, misfit: Misfit): Promise<{ value: number; gradient: FloodGradient }> {
    const { network, factors } = this.stepper;
    network.transmissibility.set(parameters.links);
    factors.set(parameters.links.subarray(network.faces));
    setTables(network, { ...this.flood, tables: parameters.tables });
    for (const values of Object.values(this.sums)) values.fill(0);
    const flows = await this.forward();
    if (!flows) return { value: Infinity, gradient: this.gradient() };
    for (const step of this.derivatives) for (const values of Object.values(step)) values.fill(0);
    const saturations = this.tape.slice(1).map(({ saturation }) => saturation.subarray(0, network.cells));
    const value = misfit.evaluate(flows, saturations, this.derivatives);
    for (let step = this.settings.length - 1; step >= 0; step--) await this.backward(step);
    return { value, gradient: this.gradient() };
  }

  private async forward(): Promise<WellFlows[] | undefined> {
    const { stepper, tape } = this;
    const { network } = stepper;
    stepper.restart();
    tape[0].saturation.set(network.oldSaturation);
    tape[0].pressure.set(network.oldPressure);
    const flows: WellFlows[] = [];
    for (const [step, setting] of this.settings.entries()) {
      await stepper.findPressure(setting, this.flood.periods[setting.period].shares);
      if (!stepper.moveWater(setting.length, this.taped ? tape[step + 1].saturation : undefined)) return undefined;
      flows.push(stepper.wellFlows(setting));
      for (const name of SAVED) tape[step + 1][name].set(network[name]);
      stepper.accept();
    }
    this.taped = true;
    return flows;
  }

  private async backward(step: number): Promise<void> {
    const { stepper, space, sums, record } = this;
    const { network } = stepper;
    const { nodes, cells } = network;
    const setting = this.settings[step];
    const derivatives = this.derivatives[step];
    stepper.setWells(setting, this.flood.periods[setting.period].shares);
    for (const name of SAVED) network[name].set(this.tape[step + 1][name]);
    network.oldSaturation.set(this.tape[step].saturation);
    network.oldPressure.set(this.tape[step].pressure);
    network.oldFlux.set(this.tape[step].flux);
    for (let cell = 0; cell < cells; cell++) sums.saturation[cell] += derivatives.saturation[cell];
    sums.pressure.set(derivatives.pressure, cells);
    sums.liquidRate.set(derivatives.liquid);
    sums.waterRate.set(derivatives.water);
    space.runInChunks(
      "floodTransportBack",
      nodes,
      nodes,
      network.record,
      record,
      setting.length,
      ADJOINT_TOLERANCE * stepper.tolerance,
      MAX_SWEEPS,
    );
    stepper.assemble(setting.length);
    space.runInChunks("floodAdjointLoad", nodes, nodes, network.record, record);
    await stepper.solve();
    space.runInChunks("floodPressureBack", nodes, nodes, network.record, record, setting.length);
  }

  private gradient(): FloodGradient {
    const { sums, flood } = this;
    const starts = rowStarts(flood);
    const column = (rows: Float64Array, table: number, viscosity: number): Float64Array => {
      const count = flood.tables[table].sw.length;
      const own = rows.slice(starts[table], starts[table] + count);
      own[0] += rows[starts[table] - 1];
      own[count - 1] += rows[starts[table] + count];
      return own.map((value) => value / viscosity);
    };
    return {
      links: sums.logTransmissibility.slice(),
      tables: flood.tables.map((_, table) => ({
        krw: column(sums.rowWater, table, flood.water.viscosity),
        kro: column(sums.rowOil, table, flood.oil.viscosity),
      })),
    };
  }
}

const SAVED = ["saturation", "pressure", "flux", "order", "produced"] as const;
