// A MODFLOW simulation, step by step.
import type { Simulation } from "../../io/modflow/records.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { FREE } from "../balance/balance.ts";
import { ChangeFinder } from "../balance/change-finder.ts";
import { type StepReport, solveBalance } from "../balance/solve-balance.ts";
import { Aquifer, DRY } from "./aquifer.ts";
import { newtonSteps } from "./newton-steps.ts";
import type { Stress } from "./packages/package.ts";
import { PACKAGES } from "./packages/table.ts";
import { Schedule, type TimeStep, timeSteps } from "./schedule.ts";
import { type Account, account, balanceOf } from "./step.ts";
import { standardSteps } from "./water-table.ts";

/** Heads near 0 are judged against this share of the thickest cell. */
const LEAST_SCALE = 1e-3;
const REMEDIES = {
  standard: "Take shorter time steps or better starting heads, or use NEWTON.",
  wetting: "Raise WETDRY or IWETIT, or use NEWTON in place of REWET.",
  newton: "Take shorter time steps or better starting heads, and give AUTO_FLOW_REDUCE to wells that may run dry.",
};

/** The state at the end of a step. Its arrays hold only until the next step begins. */
export interface SolvedStep extends TimeStep, Account {
  readonly aquifer: Aquifer;
  readonly report: StepReport;
  readonly isLast: boolean;
}

function warnOfIdle(space: Workspace, aquifer: Aquifer, stresses: readonly Stress[], warned: Set<string>): void {
  for (const { type, name, label, list } of stresses) {
    if (!list || warned.has(label) || !PACKAGES[type]?.stopsWhenDry) continue;
    const dry = Array.from(list.cells).find((cell) => aquifer.status[cell] === DRY);
    if (dry === undefined) continue;
    warned.add(label);
    space.task.warn(`${name} stops in cells that are dry, such as that in ${aquifer.describe(dry)}.`);
  }
}

/** Throws an InputError for values that cannot hold, and a ComputationError at a step that does not settle. */
export async function* solveSteps(space: Workspace, simulation: Simulation): AsyncGenerator<SolvedStep> {
  const { timing, newton, npf } = simulation;
  const aquifer = new Aquifer(simulation);
  const schedule = new Schedule(aquifer);
  const waterTable = simulation.newton ? newtonSteps(aquifer) : standardSteps(aquifer);
  const solving = space.child();
  const changes = new ChangeFinder(solving);
  const warned = new Set<string>();
  const count = timing.periods.reduce((sum, { steps }) => sum + steps, 0);
  const remedy = newton ? REMEDIES.newton : REMEDIES[npf.wetting ? "wetting" : "standard"];
  let thickest = 0;
  for (let cell = 0; cell < aquifer.cells; cell++) {
    if (aquifer.status[cell] === FREE) thickest = Math.max(thickest, aquifer.top[cell] - aquifer.bottom[cell]);
  }
  let done = 0;
  try {
    for (const time of timeSteps(simulation)) {
      const stresses = schedule.begin(time);
      const balance = balanceOf(aquifer, schedule.formulation, waterTable, stresses);
      const when = `period ${time.period}, step ${time.step}`;
      const report = await solveBalance(space, balance, aquifer.head, {
        leastScale: LEAST_SCALE * thickest,
        when,
        remedy,
        changes,
      });
      if (time.step === timing.periods[time.period - 1].steps) warnOfIdle(space, aquifer, stresses, warned);
      const isLast = ++done === count;
      if (isLast) solving.free();
      const scratch = space.child();
      try {
        yield { ...time, ...account(scratch, aquifer, balance, stresses), aquifer, report, isLast };
      } finally {
        scratch.free();
      }
      await space.task.advance("Stepping through time", done / count);
    }
  } finally {
    solving.free();
  }
}
