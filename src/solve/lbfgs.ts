// Limited-memory BFGS (Nocedal 1980), with the steps projected on bounds.
import { dot } from "./dense.ts";

/** Returns the value at x, and writes its gradient. `gradient` comes in as zeros. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number | Promise<number>;

export interface MinimizeOptions {
  /** The most evaluations of the objective. */
  readonly evaluations: number;
  readonly lower?: Float64Array;
  readonly upper?: Float64Array;
  /** No unknown moves further than this in one step. The default is 1, which suits logarithms. */
  readonly largestStep?: number;
  /** Stop at a value this low. */
  readonly enough?: number;
  /** Called after each evaluation, with the share of them that is used. */
  readonly onProgress?: (fraction: number) => void | Promise<void>;
}

export interface Minimum {
  readonly x: Float64Array;
  readonly value: number;
  readonly evaluations: number;
}

interface Point {
  readonly x: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A past step, with the change of gradient over it, and the product of the two. */
interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

const MEMORY = 12;
/** A step must gain this share of what the slope promises (Armijo's rule). */
const SUFFICIENT = 1e-4;
const SHORTEST = 1e-4;
/** A step that gains less than this share of the value ends the search. */
const STAGNANT = 1e-7;

function addMultiple(target: Float64Array, factor: number, values: Float64Array): void {
  for (let n = 0; n < target.length; n++) target[n] += factor * values[n];
}

/** Multiplies a vector, in place, by the estimate of the inverse Hessian. */
function applyInverse(vector: Float64Array, history: readonly Secant[]): void {
  const shares = history.toReversed().map(({ step, change, curvature }) => {
    const share = dot(step, vector) / curvature;
    addMultiple(vector, -share, change);
    return share;
  });
  const last = history.at(-1);
  if (last) addMultiple(vector, last.curvature / dot(last.change, last.change) - 1, vector);
  for (const { step, change, curvature } of history) {
    addMultiple(vector, (shares.pop() ?? 0) - dot(change, vector) / curvature, step);
  }
}

/** The next step at full length. An unknown that the gradient presses against its bound stays there. */
function directionAt(
  { x, value, gradient }: Point,
  history: readonly Secant[],
  options: MinimizeOptions,
): Float64Array {
  const { lower, upper, largestStep = 1 } = options;
  const held = (n: number): boolean =>
    gradient[n] > 0 ? x[n] <= (lower?.[n] ?? -Infinity) : x[n] >= (upper?.[n] ?? Infinity);
  const direction = gradient.map((slope, n) => (held(n) ? 0 : -slope));
  // With no curvature known, take the step that would bring a sum of squares to zero.
  if (history.length === 0)
    addMultiple(direction, ((2 * Math.abs(value)) / dot(direction, direction) || 1) - 1, direction);
  applyInverse(direction, history);
  let largest = 0;
  for (let n = 0; n < x.length; n++) {
    if (held(n) || !Number.isFinite(direction[n])) direction[n] = 0;
    largest = Math.max(largest, Math.abs(direction[n]));
  }
  return largest > largestStep ? direction.map((part) => (part * largestStep) / largest) : direction;
}

/** The lowest point that it finds, which is never above the start. */
export async function minimize(objective: Objective, start: Float64Array, options: MinimizeOptions): Promise<Minimum> {
  const { lower, upper, enough = -Infinity } = options;
  let evaluations = 0;
  const evaluate = async (wanted: Float64Array): Promise<Point> => {
    const x = wanted.map((part, n) => Math.min(upper?.[n] ?? Infinity, Math.max(lower?.[n] ?? -Infinity, part)));
    const gradient = new Float64Array(x.length);
    const value = await objective(x, gradient);
    evaluations++;
    await options.onProgress?.(evaluations / options.evaluations);
    return { x, value, gradient };
  };
  const search = async (from: Point, direction: Float64Array): Promise<Point | undefined> => {
    if (!(dot(direction, from.gradient) < 0)) return undefined;
    for (let length = 1; length > SHORTEST && evaluations < options.evaluations; length /= 4) {
      const trial = await evaluate(from.x.map((part, n) => part + length * direction[n]));
      const promised = dot(trial.x, from.gradient) - dot(from.x, from.gradient);
      if (trial.value < from.value + SUFFICIENT * Math.min(0, promised)) return trial;
    }
    return undefined;
  };

  let best = await evaluate(start);
  let history: Secant[] = [];
  while (evaluations < options.evaluations && best.value > enough) {
    const from = best;
    const next = await search(from, directionAt(from, history, options));
    if (!next) {
      if (history.length === 0) break;
      history = [];
      continue;
    }
    best = next;
    if (from.value - next.value < STAGNANT * Math.abs(next.value)) break;
    const step = next.x.map((part, n) => part - from.x[n]);
    const change = next.gradient.map((slope, n) => slope - from.gradient[n]);
    const curvature = dot(step, change);
    if (curvature > 1e-12 * Math.sqrt(dot(step, step) * dot(change, change))) {
      history = [...history.slice(1 - MEMORY), { step, change, curvature }];
    }
  }
  return { x: best.x, value: best.value, evaluations };
}
