import type { Workspace } from "../kernels/workspace.ts";
import type { FaceFluxes, FaceRates } from "../mesh/face-rates.ts";
import type { MeshRock } from "../mesh/mesh-rock.ts";
import type { Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import type { Side } from "../model/sides.ts";
import type { StoppingRule } from "../solve/convergence.ts";
import type { Krylov } from "../solve/iteration.ts";
import type { HybridSystem } from "../solve/mixed/hybrid-system.ts";
import type { Operator, Preconditioner, SolveReport } from "../solve/operator.ts";
import type { Solver } from "../solve/solver.ts";

/**
 * The part of a flow problem that shapes its matrix. Every scheme solves -div(K grad p) = source with the model's
 * numbers as they stand: units, viscosity and gravity are the caller's business.
 */
export interface Conditions {
  /** For each side, the conductance from each face to a pressure outside: 0 is sealed, Infinity fixes the pressure. */
  readonly sides: readonly (Float64Array | undefined)[];
  readonly periodic: Triple<boolean>;
  /** For each cell, its conductance to a given pressure, such as that of a well under pressure control. */
  readonly exchange?: Float64Array;
  /** For each cell, its storage capacity over the length of the time step. */
  readonly storage?: Float64Array;
  /** Wells under rate control, each of which adds its pressure as an unknown. */
  readonly wells?: readonly Completion[];
}

/** The cells that a well is open to, with the conductance to each. */
export interface Completion {
  readonly cells: readonly number[];
  readonly conductances: readonly number[];
}

/** The part that drives the flow. One matrix serves many loads. */
export interface Load {
  /** The pressure outside a face, at a point of it measured from the grid's low corner. */
  pressure(side: Side, face: number, point: Triple<number>): number;
  /** How far the pressure falls over one period along each periodic axis. */
  readonly drop: Triple<number>;
  /** For each side, the rate into the rock through each face whose conductance is 0. */
  readonly inflow?: readonly (Float64Array | undefined)[];
  /** For each cell, the rate into the rock. */
  readonly source?: Float64Array;
  /** For each cell, its `exchange` conductance times the given pressure. */
  readonly supply?: Float64Array;
  /** The state at the start of the time step; see Discretization.state. */
  readonly previous?: Float64Array;
  /** The rate into the rock from each of the conditions' wells. */
  readonly wellRates?: readonly number[];
}

/** A scheme's unknowns, in kernel memory, with the load that they answer. */
export interface Field {
  readonly unknowns: Float64Array;
  readonly load: Load;
}

/** How the local problems that make Galerkin fluxes conservative are closed (Coon, MacLachlan and Moulton 2010). */
export type Closure = "cordes-kinzelbach" | "raviart-thomas";

export interface FluxOptions {
  readonly closure?: Closure;
  /** Whether to keep the fluxes through the parts of each face, where the scheme has them. */
  readonly halfFaces?: boolean;
}

/** What a scheme on a box gives. */
export interface Fluxes {
  readonly faces: FaceFluxes;
  /** As `faces`, with each face halved along the other axes; along z only if the problem is not a plane. */
  readonly halfFaces?: FaceFluxes;
  /** For a scheme whose fluxes need post-processing: those taken straight from the pressure gradient. */
  readonly direct?: FaceFluxes;
}

/** What a scheme on any grid gives. */
export interface Rates extends Omit<Fluxes, "faces" | "direct"> {
  readonly rates: FaceRates;
  readonly direct?: FaceRates;
}

export interface Discretization<Output = Fluxes> {
  readonly operator: Operator;
  readonly symmetric: boolean;
  /** Where the wells' pressures stand among the unknowns. */
  readonly firstWell: number;
  /** Builds the preconditioner, which is the costly part of the set-up. */
  precondition(solver: Solver): Preconditioner;
  /** For the scheme mixed: its matrix, cell by cell. */
  hybrid?(): HybridSystem;
  /** Adds the right-hand side of a load to b. */
  addLoad(load: Load, b: Float64Array): void;
  /** The scheme's integral of grad u · K grad v, with that of the conductances outside the faces. */
  energy(u: Field, v: Field): number;
  /** The mean pressure of each cell. */
  cellPressures(field: Field): Float64Array;
  fluxes(field: Field, options: FluxOptions): Output;
  /** What a time step hands to the next, from a field or from cell pressures. Without this, it is the cell pressures. */
  state?(from: Field | Float64Array): Float64Array;
  /** The cell pressures of such a state. */
  meanOfState?(state: Float64Array): Float64Array;
  /** In place of a solve with `operator`, for a scheme that solves only on a coarse level, which it preconditions. */
  solveCoarse?(
    scratch: Workspace,
    iteration: { readonly krylov: Krylov; readonly precondition: Preconditioner },
    b: Float64Array,
    field: Field,
    newRule: () => StoppingRule,
    stage?: string,
  ): Promise<Pick<SolveReport, "iterations" | "residual">>;
  /** Removes the surplus that such a scheme's fluxes leave in each cell. Changes both arguments. */
  rebalance?(fluxes: FaceFluxes, surplus: Float64Array): Promise<void>;
}

/** Discretizes one model under any conditions with the same periodic sides. */
export type Discretizer = (space: Workspace, conditions: Conditions) => Discretization<Rates>;

/** The form of a scheme that takes any grid, and multipliers. */
export interface MeshScheme {
  /** An estimate of the kernel memory that one solve takes, beside the mesh. */
  readonly bytesPerCell: number;
  /** Does the work that depends on the rock alone. Throws an UnsuitedError, which names another scheme, if it cannot. */
  prepare(space: Workspace, rock: MeshRock): Discretizer;
}

export interface Scheme {
  /** Whether the scheme honours off-diagonal permeability. */
  readonly fullTensor: boolean;
  /** Whether `discretize` honours transmissibility multipliers. */
  readonly multipliers?: boolean;
  /** For the models that `discretize` does not take. Absent for a scheme that needs a plain box. */
  readonly onMesh?: MeshScheme;
  /** In place of the default. */
  readonly solver?: Solver;
  /** An estimate of the kernel memory that one solve takes. */
  readonly bytesPerCell: number;
  /**
   * The cell pressure that answers a source wave of unit amplitude in a uniform plane, where the two-point couplings
   * are `ratio` along the first axis and 1 / `ratio` along the second. It sets the scheme's equivalent well radius.
   */
  response(ratio: number, first: number, second: number): number;
  /** On a box. */
  discretize(space: Workspace, model: Model, conditions: Conditions): Discretization;
  /** For the scheme mixed: the same in a form that always has `hybrid`. */
  readonly discretizeHybrid?: Scheme["discretize"];
}
