import { LIMITS } from "../../model/limits.ts";
import { ProblemError } from "../../model/problem-error.ts";
import type { Transient } from "../problem/problem.ts";
import { rounded, type Site } from "./site.ts";

const DEFAULT_STEPS = 20;

export interface Step {
  /** At its end, when backward Euler takes its values. */
  readonly time: number;
  readonly length: number;
}

export function timeSteps({ duration, steps = DEFAULT_STEPS, growth = 1 }: Transient): Step[] {
  if (steps > LIMITS.timeSteps)
    throw new ProblemError(["transient", "steps"], `Give at most ${LIMITS.timeSteps}, not ${steps}.`);
  const shares = Array.from({ length: steps }, (_, n) => growth ** n);
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (!(Math.min(shares[0], shares[steps - 1]) / total > 1e-30)) {
    throw new ProblemError(["transient", "growth"], `Over ${steps} steps the shortest vanishes. Give one nearer to 1.`);
  }
  let elapsed = 0;
  return shares.map((share) => {
    elapsed += share;
    return { time: duration * (elapsed / total), length: duration * (share / total) };
  });
}

/** For each cell, its storage capacity over the length of a step, in the schemes' units. */
export function storageOver(site: Site, transient: Transient, { time, length }: Step): Float64Array {
  const key = transient.storage === undefined ? "compressibility" : "storage";
  const path = ["transient", key];
  const porosity = key === "compressibility" ? site.porosity : undefined;
  if (key === "compressibility" && !porosity) {
    throw new ProblemError(path, "The model has no porosity. Give it one, or give storage in place of this.");
  }
  return site.sample(transient[key] ?? 0, time, path).map((value, cell) => {
    if (value < 0) throw new ProblemError(path, `It is ${rounded(value)} in ${site.describe(cell)}. Give at least 0.`);
    return (value * (porosity?.[cell] ?? 1) * site.volumes[cell]) / (length * site.scales.volumeRate);
  });
}
