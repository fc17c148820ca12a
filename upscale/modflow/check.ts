// A coarse simulation's heads and flows against the fine one's.
import type { RunStep } from "./runs.ts";
import { rangeOf } from "./scenario.ts";

/** A package's rate in one direction, in the last time step. */
export interface PackageFlow {
  /** Such as "RIV out". */
  readonly flow: string;
  readonly fine: number;
  readonly coarse: number;
  /** Whether the fit saw these stresses. */
  readonly fitted: boolean;
}

/** The worst over all time steps. */
export interface SimulationErrors {
  /** The largest difference of a block's head from the mean of its cells, as a share of the range of those means. */
  readonly head: number;
  /** The root mean square of those shares. */
  readonly typicalHead: number;
  /** The largest of those differences, in the model's unit of length. */
  readonly headDifference: number;
  /** The largest difference of a package's rate in or out, as a share of the fine model's total inflow. */
  readonly flow: number;
  /** Blocks that hold water in the fine model and are dry in the coarse one. */
  readonly dryBlocks: number;
}

/** On the simulation's own stresses, and on other rates of its wells and recharge, if it has any. */
export interface CheckedErrors {
  readonly own: SimulationErrors;
  readonly other?: SimulationErrors;
}

export function largest({ own, other = own }: CheckedErrors, ...keys: (keyof SimulationErrors)[]): number {
  return Math.max(...keys.flatMap((key) => [own[key], other[key]]));
}

type Run = readonly Pick<RunStep, "heads" | "budget">[];

function flowsOf(fine: Run[number], coarse: Run[number], fitted: boolean): PackageFlow[] {
  return fine.budget.terms.flatMap((term) => {
    const other = coarse.budget.terms.find(({ name, kind }) => name === term.name && kind === term.kind);
    const ways = (["in", "out"] as const).map((way) => ({
      flow: `${term.name} ${way}`,
      fine: term[way],
      coarse: other?.[way] ?? 0,
      fitted,
    }));
    return ways.filter((way) => way.fine > 0 || way.coarse > 0);
  });
}

export function lastFlows(fine: Run, coarse: Run, fitted: boolean): PackageFlow[] {
  return flowsOf(fine[fine.length - 1], coarse[fine.length - 1], fitted);
}

/** A step in which next to nothing flows is judged against this share of the largest flow, and likewise for heads. */
const LEAST_SHARE = 0.01;
/** A fine inflow below this share of the coarse one is rounding, so flows are judged against the coarse one. */
const STILL = 1e-6;

export function errorsOf(fine: Run, coarse: Run, blocks: number): SimulationErrors {
  const errors = { head: 0, typicalHead: 0, headDifference: 0, flow: 0, dryBlocks: 0 };
  const ranges = fine.map(({ heads }) => rangeOf(heads.subarray(0, blocks)));
  const leastRange = LEAST_SHARE * ranges.reduce((a, b) => Math.max(a, b));
  const [fineFlow, coarseFlow] = [fine, coarse].map((run) =>
    run.reduce((most, { budget }) => Math.max(most, budget.in), 0),
  );
  const leastFlow = fineFlow > STILL * coarseFlow ? LEAST_SHARE * fineFlow : coarseFlow;
  for (const [n, step] of fine.entries()) {
    const wet = [...step.heads.subarray(0, blocks).keys()].filter((block) => !Number.isNaN(step.heads[block]));
    const range = Math.max(ranges[n], leastRange);
    const shares = wet
      .map((block) => Math.abs(coarse[n].heads[block] - step.heads[block]) / range)
      .filter((share) => !Number.isNaN(share));
    errors.head = shares.reduce((a, b) => Math.max(a, b), errors.head);
    errors.headDifference = shares.reduce((most, share) => Math.max(most, share * range), errors.headDifference);
    errors.typicalHead = Math.max(
      errors.typicalHead,
      Math.sqrt(shares.reduce((sum, share) => sum + share * share, 0) / shares.length) || 0,
    );
    errors.dryBlocks = Math.max(errors.dryBlocks, wet.length - shares.length);
    for (const flow of flowsOf(step, coarse[n], true)) {
      errors.flow = Math.max(
        errors.flow,
        Math.abs(flow.coarse - flow.fine) / (Math.max(step.budget.in, leastFlow) || 1),
      );
    }
  }
  return errors;
}
