import type { Workspace } from "../kernels/workspace.ts";
import { forEachFace } from "../mesh/boundary.ts";
import { AXES } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { SIDES } from "../model/sides.ts";
import { conjugateGradient } from "../solve/conjugate-gradient.ts";
import { conjugateResidual } from "../solve/conjugate-residual.ts";
import { balanceRule, energyRule, residualRule, type StoppingRule } from "../solve/convergence.ts";
import { type Preconditioner, type SolveReport, stopwatch } from "../solve/operator.ts";
import { DEFAULT_SOLVER, isSymmetric } from "../solve/solver.ts";
import { discretizerOf } from "./discretizer.ts";
import type { Conditions, Discretization, Field, Load, Rates, Scheme } from "./scheme.ts";

/** What a solve is for: the energy, and so the total flow rate, or a balance in every cell. */
export type Goal = "energy" | "balance";

export interface SolveOptions {
  /** Stop at this relative residual, not when the goal is reached. */
  readonly tolerance?: number;
  /** For the goal `energy`: the share of itself by which it may still change, in place of the default. */
  readonly settling?: number;
  /** Names the solve in progress reports and errors. */
  readonly stage?: string;
  readonly onIterate?: (iteration: number) => void;
  /** See IterationOptions. */
  readonly lenient?: boolean;
}

/** An imbalance below this share of the through-flow is round-off, as in a singular system that needs no solving. */
const STALLED_SHARE = 1e-6;

/** A discretized problem with its preconditioner, ready for any number of loads. */
export class System {
  readonly discretization: Discretization<Rates>;
  private readonly preconditioner: Preconditioner;
  /** See HybridPreconditioner. */
  private readonly eliminate?: Preconditioner;
  /** Whether both the matrix and its preconditioner are. */
  private readonly symmetric: boolean;
  /** Reported with the first solve. */
  private setup: { readonly setupSeconds: number; readonly assemblySeconds: number };

  constructor(
    private readonly space: Workspace,
    scheme: Scheme,
    private readonly model: Model,
    private readonly conditions: Conditions,
  ) {
    const { solver = DEFAULT_SOLVER } = scheme;
    const clock = stopwatch();
    this.discretization = discretizerOf(space, scheme, model, conditions.periodic)(space, conditions);
    const assemblySeconds = clock();
    const { operator, symmetric, solveCoarse, hybrid } = this.discretization;
    const own = hybrid && solver.onHybrid?.(space, hybrid());
    this.preconditioner = own?.precondition ?? this.discretization.precondition(solver);
    this.eliminate = own?.eliminate;
    this.symmetric =
      symmetric && (solver.symmetric ?? (!solveCoarse && isSymmetric(space, operator, this.preconditioner)));
    this.setup = { setupSeconds: clock(), assemblySeconds };
  }

  /** A field of zeros under a load. */
  field(load: Load, space: Workspace = this.space): Field {
    const { size, halo } = this.discretization.operator;
    return { unknowns: space.f64(size, halo), load };
  }

  /** Solves for the field's unknowns, starting from those that it holds. */
  solve(field: Field, goal: Goal, options: SolveOptions): Promise<SolveReport> {
    const { tolerance, settling, stage, onIterate, lenient } = options;
    return this.space.scope(async (scratch) => {
      const assembly = stopwatch();
      const { operator, solveCoarse } = this.discretization;
      const b = scratch.f64(operator.size, operator.halo);
      this.discretization.addLoad(field.load, b);
      const loadSeconds = assembly();
      const clock = stopwatch();
      if (this.eliminate) {
        const [r, change] = [0, 1].map(() => scratch.f64(operator.size, operator.halo));
        operator.apply(field.unknowns, r);
        scratch.run("combine", operator.size, r, 1, b, -1, r, r);
        this.eliminate(r, change);
        scratch.run("combine", operator.size, field.unknowns, 1, field.unknowns, 1, change, change);
      }
      const rule = (): StoppingRule =>
        tolerance === undefined ? this.ruleFor(field, goal, settling) : residualRule(tolerance);
      const krylov = this.symmetric ? conjugateGradient : conjugateResidual;
      const ended = await (solveCoarse
        ? solveCoarse(scratch, { krylov, precondition: this.preconditioner }, b, field, rule, stage)
        : krylov(scratch, operator, this.preconditioner, b, field.unknowns, {
            rule: rule(),
            stage,
            onIterate,
            lenient,
          }));
      const { stalled, ...convergence }: Omit<SolveReport, "setupSeconds" | "solveSeconds"> = ended;
      const unbalanced =
        stalled &&
        ended.residual * Math.sqrt(scratch.run("dot", operator.size, b, b)) > STALLED_SHARE * this.throughFlow(field);
      const setupSeconds = this.setup.setupSeconds + loadSeconds;
      const assemblySeconds = this.setup.assemblySeconds + loadSeconds;
      this.setup = { setupSeconds: 0, assemblySeconds: 0 };
      return { ...convergence, ...(unbalanced && { stalled }), setupSeconds, assemblySeconds, solveSeconds: clock() };
    });
  }

  private ruleFor(field: Field, goal: Goal, settling?: number): StoppingRule {
    const energy = (): number => Math.abs(this.discretization.energy(field, field));
    if (goal === "energy" && this.symmetric) return energyRule(energy, settling);
    return balanceRule(() => this.throughFlow(field));
  }

  /** The dissipation over the range of pressures is no more than the through-flow, and cheap. */
  private throughFlow(field: Field): number {
    return Math.abs(this.discretization.energy(field, field)) / this.pressureRange(field) || 0;
  }

  private pressureRange({ unknowns, load }: Field): number {
    let [low, high] = [Infinity, -Infinity];
    const cover = (p: number): void => {
      low = Math.min(low, p);
      high = Math.max(high, p);
    };
    for (let n = 0; n < unknowns.length; n++) cover(unknowns[n]);
    for (const side of SIDES) {
      const outside = this.conditions.sides[side];
      if (!outside) continue;
      forEachFace(this.model.grid, side, ({ face, centre }) => {
        if (outside[face] > 0) cover(load.pressure(side, face, centre));
      });
    }
    return AXES.reduce<number>((sum, axis) => sum + Math.abs(load.drop[axis]), high - low);
  }
}
