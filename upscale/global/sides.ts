// The flows between opposite sides, which a fit matches wherever the outline reaches those sides.
import type { Workspace } from "../../src/kernels/workspace.ts";
import { AXES, type Axis } from "../../src/model/grid.ts";
import type { Terminal } from "../../src/solve/circuit.ts";
import { minimize } from "../../src/solve/lbfgs.ts";
import type { FineRock } from "../network/fine-rock.ts";
import { AXIS_FLOWS } from "../network/trial-flows.ts";
import { between, type Experiment, type FitRock, type FitTerminal, misfitOf } from "./misfit.ts";

/** A misfit that is not worth a further step: a root mean square of 0.01%. */
export const CLOSE_ENOUGH = 1e-8;
const NEAR = 4;
const ROUNDS = 4;
const EVALUATIONS = 12;

export function onSide(rock: FitRock, axis: Axis, terminal: Terminal): FitTerminal {
  return { ...terminal, unknowns: Array.from(terminal.cells, (block) => rock.sideUnknown(axis, block)) };
}

/** The axes along which a flow between the sides is fitted. */
export async function fittedAxes(fine: FineRock): Promise<Axis[]> {
  const axes: Axis[] = [];
  for (const axis of AXES) if (fine.spans(axis) && (await fine.flow(AXIS_FLOWS[axis])).rate > 0) axes.push(axis);
  return axes;
}

export type SideExperiment = Experiment & { readonly axis: Axis };

export async function sideExperiments(fine: FineRock, rock: FitRock): Promise<SideExperiment[]> {
  const experiments: SideExperiment[] = [];
  for (const axis of await fittedAxes(fine)) {
    const { rate } = await fine.flow(AXIS_FLOWS[axis]);
    const { inlet, outlet } = AXIS_FLOWS[axis].setUp(rock.model, fine.blocks);
    experiments.push({ axis, ...between(onSide(rock, axis, inlet), onSide(rock, axis, outlet), rate) });
  }
  return experiments;
}

/**
 * The flows that the rock is within a factor of already. Where blocks hold whole barriers, the flow between the sides can
 * be a hundred times off, and faces that are forced to match it predict wells the worse for it.
 */
export async function nearSides(
  space: Workspace,
  fine: FineRock,
  rock: FitRock,
  x: Float64Array,
): Promise<SideExperiment[]> {
  const near: SideExperiment[] = [];
  for (const experiment of await sideExperiments(fine, rock)) {
    const misfit = await misfitOf(space, rock.faces, [experiment])(x, new Float64Array(x.length));
    if (misfit <= Math.log(NEAR) ** 2) near.push(experiment);
  }
  return near;
}

/**
 * Matches each flow by the unknowns along its own axis alone. They move by their share of its dissipation, so a barrier
 * is mended where it lies, and the rock elsewhere keeps what the sources gave it. z goes first, as it is furthest off.
 */
export async function matchSides(
  space: Workspace,
  rock: FitRock,
  sides: readonly SideExperiment[],
  start: Float64Array,
): Promise<Float64Array> {
  const experiments = sides.toReversed();
  const misfits = experiments.map((experiment) => misfitOf(space, rock.faces, [experiment]));
  let x = start;
  for (let round = 0, moved = true; moved && round < ROUNDS; round++) {
    moved = false;
    for (const [n, { axis }] of experiments.entries()) {
      const [lower, upper] = [rock.lower, rock.upper].map((limits) =>
        x.map((now, unknown) => (rock.axes[unknown] === axis ? limits[unknown] : now)),
      );
      const options = { evaluations: EVALUATIONS, enough: CLOSE_ENOUGH, largestStep: 2, lower, upper };
      const found = await minimize(misfits[n], x, options);
      moved ||= found.evaluations > 1;
      x = found.x;
    }
    await space.task.advance("fitting the flows between sides", (round + 1) / ROUNDS);
  }
  return x;
}
