import type { Workspace } from "../kernels/workspace.ts";
import { type Convergence, type IterationOptions, MAX_ITERATIONS, notConverged } from "./convergence.ts";
import type { Operator, Preconditioner } from "./operator.ts";

/** Updates x and r once. After a restart it must forget its directions. `squares` is r · r. */
export type Step = (restart: boolean) => { step: number; squares: number; energyDrop: number };

/** Improves the guess in x until the rule is met. Throws a ComputationError if it cannot be. */
export type Krylov = (
  space: Workspace,
  operator: Operator,
  precondition: Preconditioner,
  b: Float64Array,
  x: Float64Array,
  options: IterationOptions,
) => Promise<Convergence>;

const MAX_RESTARTS = 4;
const STALLED_ABOVE = 1e-6;

/** Progress is the share of the way from the farthest distance to 1, on a logarithmic scale. */
function showProgress(
  { task }: Workspace,
  stage: string | undefined,
  distance: number,
  farthest: number,
): Promise<void> {
  return stage ? task.advance(stage, 1 - Math.log(distance) / Math.log(farthest) || 0) : task.breathe();
}

/** What all iterations share: the residual, the stopping rule, progress, and failure with a history. */
export function iterate(
  space: Workspace,
  operator: Operator,
  b: Float64Array,
  x: Float64Array,
  options: IterationOptions,
  method: (scratch: Workspace, r: Float64Array) => Step,
): Promise<Convergence> {
  return space.scope(async (scratch) => {
    const { size, halo } = operator;
    const { rule, stage, maxIterations = MAX_ITERATIONS, fromGuess, onIterate } = options;
    const r = scratch.f64(size, halo);
    const residualNorm = (): number => {
      operator.apply(x, r);
      return Math.sqrt(space.run("combine", size, r, 1, b, -1, r, r));
    };
    onIterate?.(0);
    const loadNorm = fromGuess ? residualNorm() : Math.sqrt(space.run("dot", size, b, b));
    if (loadNorm === 0) {
      if (!fromGuess) x.fill(0);
      return { iterations: 0, residual: 0, history: [0] };
    }
    const refresh = (): number => residualNorm() / loadNorm;
    const advance = method(scratch, r);

    let residual = refresh();
    const history = [residual];
    let [restart, restarts, farthest] = [true, 0, 10];
    let stalled = false;
    const distanceOf = (energyDrop: number): number =>
      rule.distance({ iteration: history.length - 1, residual, loadNorm, energyDrop });
    const giveUp = (cause: string, residuals: readonly number[] = history): Convergence => {
      if (!options.lenient) throw notConverged(options, residuals, cause);
      if (!Number.isFinite(refresh())) x.fill(0);
      return { iterations: history.length - 1, residual: refresh(), history, stalled: true };
    };
    const solved = distanceOf(Number.NaN) <= 1;
    while (!solved && residual !== 0) {
      if (history.length > maxIterations) return giveUp("it ran out of iterations");
      const { step, squares, energyDrop } = advance(restart);
      residual = Math.sqrt(squares) / loadNorm;
      history.push(residual);
      if (!Number.isFinite(residual)) return giveUp("its numbers overflowed");
      onIterate?.(history.length - 1);

      const distance = distanceOf(energyDrop);
      restart = distance <= 1 || step === 0;
      if (restart) {
        residual = refresh();
        stalled = step === 0 && residual > STALLED_ABOVE;
        if ((rule.confirm ? distanceOf(energyDrop) : distance) <= 1) break;
        if (++restarts > MAX_RESTARTS) return giveUp("it stopped improving", [...history, residual]);
      }
      if (distance < Infinity) farthest = Math.max(farthest, distance);
      await showProgress(space, stage, distance, farthest);
    }
    return { iterations: history.length - 1, residual, history, ...(stalled && { stalled }) };
  });
}
