import { ComputationError, InputError } from "../model/errors.ts";

/** What a Krylov method knows about its current solution. */
export interface Iterate {
  /** How many steps have been taken. */
  readonly iteration: number;
  /** ‖r‖ / ‖b‖. */
  readonly residual: number;
  /** ‖b‖. */
  readonly loadNorm: number;
  /** How far the last step lowered the energy; NaN before the first, and for a method that minimizes none. */
  readonly energyDrop: number;
}

export interface StoppingRule {
  /** For messages: what was asked for. */
  readonly goal: string;
  /** How far the iterate is from the goal: 1 or less has reached it. */
  distance(iterate: Iterate): number;
  /** Whether the goal must also hold for the residual computed afresh, which round-off can keep from falling. */
  readonly confirm: boolean;
}

export interface Convergence {
  readonly iterations: number;
  readonly residual: number;
  /** The relative residual before the first iteration and after each. */
  readonly history: readonly number[];
  /** True if it ended because it could take no further step, with a residual well above round-off. */
  readonly stalled?: boolean;
}

export interface IterationOptions {
  readonly rule: StoppingRule;
  /** Names the solve in progress reports and errors. Without it the solve reports no progress. */
  readonly stage?: string;
  readonly maxIterations?: number;
  /** Whether residuals are relative to that of the first guess, not to b. */
  readonly fromGuess?: boolean;
  /** End as `stalled` in place of throwing, for a caller that can use any iterate. One that overflowed becomes 0. */
  readonly lenient?: boolean;
  /** Called before the first step, with 0, and after each. */
  readonly onIterate?: (iteration: number) => void;
}

export const MAX_ITERATIONS = 2000;

export function residualRule(tolerance: number): StoppingRule {
  if (!(tolerance > 0 && tolerance < 1)) {
    throw new InputError(`The tolerance must lie between 0 and 1, such as 1e-8, not ${tolerance}.`);
  }
  return { goal: `a relative residual of ${tolerance}`, distance: (at) => at.residual / tolerance, confirm: true };
}

const ENERGY_TOLERANCE = 1e-11;

/**
 * Stops when the energy, and so the flow rate, has settled to about ten digits. At high contrast a small residual
 * does not show that, for the right-hand side is dominated by the best-conducting boundary cells.
 */
export function energyRule(energyOf: () => number, settling: number = ENERGY_TOLERANCE): StoppingRule {
  let measured = Infinity;
  let energy = 0;
  return {
    goal: "a settled flow rate",
    confirm: false,
    distance({ energyDrop }) {
      if (Number.isNaN(energyDrop)) return Infinity;
      energy -= energyDrop;
      // Subtracting the drops loses the digits by which the energy has fallen, so measure it again from time to time.
      if (!(energy > 1e-4 * measured)) {
        measured = energyOf();
        energy = measured;
      }
      return energyDrop === 0 ? 0 : Math.abs(energyDrop / (settling * energy));
    },
  };
}

const BALANCE_TOLERANCE = 1e-11;
const ROUND_OFF = 1e-15;

/** Stops when the residuals, which are imbalances of flow, are negligible beside the flow through the model. */
export function balanceRule(throughFlow: () => number): StoppingRule {
  let scale = 0;
  let measuredAt = Infinity;
  return {
    goal: "a balance of flow in every cell",
    confirm: false,
    distance({ residual, loadNorm }) {
      const distance = (): number => residual / Math.max(ROUND_OFF, (BALANCE_TOLERANCE * scale) / loadNorm);
      // The flow is that of the solution in hand, so measure it again as that improves, and before stopping.
      if (distance() <= 1 || residual < 1e-5 * measuredAt) [scale, measuredAt] = [throughFlow(), residual];
      return distance();
    },
  };
}

export function notConverged(options: IterationOptions, history: readonly number[], cause: string): ComputationError {
  const step = Math.ceil(history.length / 6);
  const samples = history.filter((_, n) => n % step === 0 || n === history.length - 1);
  return new ComputationError(
    `The solve${options.stage ? ` (${options.stage})` : ""} did not reach ${options.rule.goal}: ${cause}. ` +
      `Relative residuals over ${history.length - 1} iterations: ${samples.map((r) => r.toExponential(1)).join(", ")}. ` +
      "Ask for a looser tolerance, or check the model for extreme values.",
  );
}
