import { couplingsOf } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { product, type Triple } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { Circuit, type CircuitSolve, type Terminal } from "../../src/solve/circuit.ts";
import type { Links, Network } from "../../src/solve/network.ts";
import { sealedNetwork } from "../../src/solve/network-of.ts";
import { ALONE, compartmentsOf } from "./compartments.ts";

export interface RateOptions extends CircuitSolve {
  /** Sees the pressures before their memory is freed. It is not called if nothing flows. */
  readonly onPressure?: (pressure: Float64Array) => void;
}

/** A fine or a coarse model as a two-point simulator holds it. It lasts as long as its workspace. */
export class RockNetwork {
  readonly cells: number;
  private sealed?: Network;
  private compartments?: Int32Array;

  constructor(
    private readonly space: Workspace,
    readonly couplings: Links & { readonly shape: Triple<number> },
  ) {
    this.cells = product(couplings.shape);
  }

  /** `model` is bulk rock. */
  static of(space: Workspace, model: Model): RockNetwork {
    return new RockNetwork(space, couplingsOf(space, model));
  }

  get compartmentOf(): Int32Array {
    this.compartments ??= compartmentsOf(this.couplings, this.cells);
    return this.compartments;
  }

  /** The circuit lasts as long as `scratch`. */
  circuit(scratch: Workspace, terminals: readonly Terminal[]): Circuit {
    this.sealed ??= sealedNetwork(this.space, this.couplings, this.couplings.shape);
    return new Circuit(scratch, this.sealed, terminals);
  }

  /** Whether flow can pass from one terminal to the other. */
  joins(a: Terminal, b: Terminal): boolean {
    const { compartmentOf } = this;
    const reached = ({ cells, conductances }: Terminal): number[] =>
      Array.from(cells)
        .filter((_, n) => conductances[n] > 0)
        .map((cell) => (compartmentOf[cell] === ALONE ? cell : compartmentOf[cell]));
    const fromFirst = new Set(reached(a));
    return reached(b).some((compartment) => fromFirst.has(compartment));
  }

  /** The rate from the first terminal to the second for a unit drop of pressure, with a viscosity of 1. */
  async rateBetween(a: Terminal, b: Terminal, options: RateOptions): Promise<number> {
    if (!this.joins(a, b)) return 0;
    return this.space.scope(async (scratch) => {
      const { energy, pressure } = await this.circuit(scratch, [a, b]).solve({ pressures: [1, 0] }, options);
      options.onPressure?.(pressure);
      return energy;
    });
  }
}
