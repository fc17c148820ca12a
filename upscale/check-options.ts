// Checks a call's options against upscale/options.ts, and against what its method takes.

import { InputError } from "../src/model/errors.ts";
import { type Keys, knownOptions, RUN_KEYS, unknownOptions } from "../src/model/option-keys.ts";
import type { Task } from "../src/model/task.ts";
import type { AddWellsOptions } from "./add-wells.ts";
import type { BlockOptions } from "./coarse/block-options.ts";
import type { CompareOptions } from "./compare.ts";
import type { EffectiveOptions } from "./effective.ts";
import type { GlobalOptions } from "./global/global.ts";
import { METHODS, type MethodOptions } from "./methods/table.ts";
import {
  BLOCKS_OPTION,
  COMPARE_OPTIONS,
  EFFECTIVE_OPTIONS,
  faultOf,
  LOCAL_OPTIONS,
  type MethodOption,
  type Option,
  UPSCALE_OPTIONS,
} from "./options.ts";
import type { UpscaleMethod, UpscaleOptions } from "./upscale.ts";

type Use = Pick<MethodOption, "elsewhere" | "neutral">;

const GLOBAL_OPTIONS: Record<keyof GlobalOptions, Use> = {
  case: { elsewhere: "refuse" },
  transmissibilities: { elsewhere: "refuse" },
};
const BLOCK_KEYS: Keys<BlockOptions> = { coarse: true, edges: true, blocks: true };

const TAKERS: Readonly<Record<string, { readonly takes: readonly string[] }>> = {
  global: { takes: Object.keys(GLOBAL_OPTIONS) },
  ...METHODS,
};

function checkValues(options: object, table: Readonly<Record<string, Option>>): void {
  for (const [name, value] of Object.entries(options)) {
    const fault = value !== undefined && Object.hasOwn(table, name) && faultOf(name, table[name].kind, value);
    if (fault) throw new InputError(fault);
  }
}

function remedyFor(name: string): string {
  const takers = Object.keys(TAKERS).filter((method) => TAKERS[method].takes.includes(name));
  if (takers.length > 2) return "Leave it out, or choose another method, such as flow.";
  return `Leave it out, or use the method ${takers.join(" or ")}.`;
}

function checkTaken(task: Task, method: UpscaleMethod, options: object): void {
  const { timeLimit, accuracy }: MethodOptions = options;
  if (timeLimit !== undefined && accuracy === undefined) task.warn("A time limit acts only with an accuracy.");
  const uses: Readonly<Record<string, Use | undefined>> = { ...LOCAL_OPTIONS, ...GLOBAL_OPTIONS };
  for (const [name, value] of Object.entries(options)) {
    const use = uses[name];
    if (!use || value === use.neutral || TAKERS[method].takes.includes(name)) continue;
    // An option of another method beside `global`, the default, most often means that the method was left out.
    if (use.elsewhere === "warn" && method !== "global") {
      task.warn(`The method ${method} takes no ${name}; it was not used.`);
    } else if (value) {
      throw new InputError(`The method ${method} takes no ${name}. ${remedyFor(name)}`);
    }
  }
}

/** The known options. The others get a warning. */
function checkNames<T extends object>(task: Task, owner: string, asked: T, known: NoInfer<Keys<T>>): T {
  task.warn(...unknownOptions(owner, asked, known));
  return knownOptions(asked, known);
}

function checkEdges(task: Task, { edges = {}, blocks }: BlockOptions): void {
  checkValues({ blocks }, { blocks: BLOCKS_OPTION });
  task.warn(...unknownOptions("edges", edges, { x: true, y: true, z: true }));
}

export function checkEffectiveOptions(task: Task, asked: EffectiveOptions): EffectiveOptions {
  const options = checkNames(task, "effectivePermeability", asked, { ...EFFECTIVE_OPTIONS, finish: true, ...RUN_KEYS });
  checkValues({ ...options, axes: options.axes ?? undefined }, EFFECTIVE_OPTIONS);
  checkTaken(task, options.method ?? "bounds", options);
  return options;
}

export function checkUpscaleOptions(task: Task, asked: UpscaleOptions): UpscaleOptions {
  const known = { ...BLOCK_KEYS, ...UPSCALE_OPTIONS, ...GLOBAL_OPTIONS, check: true, flatCells: true, ...RUN_KEYS };
  const options = checkNames(task, "upscale", asked, known);
  checkEdges(task, options);
  checkValues(options, UPSCALE_OPTIONS);
  for (const name of ["check", "transmissibilities", "flatCells"] as const) {
    if (typeof options[name] === "string") task.warn(`${name} is the text "${options[name]}". Give true or false.`);
  }
  if (options.check === false && options.maxError !== undefined) {
    throw new InputError("A largest error needs the check. Leave out one of the two options.");
  }
  checkTaken(task, options.method ?? "global", options);
  return options;
}

export function checkCompareOptions(task: Task, asked: CompareOptions): void {
  const options = checkNames(task, "compareMethods", asked, {
    ...BLOCK_KEYS,
    ...COMPARE_OPTIONS,
    sizes: true,
    transmissibilities: true,
    ...RUN_KEYS,
  });
  checkEdges(task, options);
  for (const size of options.sizes ?? []) checkEdges(task, checkNames(task, "sizes", size, BLOCK_KEYS));
  checkValues({ maxError: options.maxError }, COMPARE_OPTIONS);
  for (const method of options.methods ?? []) checkValues({ method }, UPSCALE_OPTIONS);
}

export function checkAddWellsOptions(task: Task, asked: AddWellsOptions): void {
  checkEdges(task, checkNames(task, "addWells", asked, { case: true, edges: true, ...RUN_KEYS }));
}
