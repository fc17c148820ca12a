import { type Workspace, withWorkspace } from "../src/kernels/workspace.ts";
import { bulkRock } from "../src/mesh/bulk.ts";
import { isRectilinear } from "../src/mesh/kinds.ts";
import { AXES, AXIS_NAMES, type Axis, type AxisName, position } from "../src/model/grid.ts";
import type { Model } from "../src/model/model.ts";
import type { Task } from "../src/model/task.ts";
import { eigensystem, symmetricPart, type Tensor } from "../src/model/tensor.ts";
import type { PermeabilityUnit } from "../src/model/units.ts";
import { checkEffectiveOptions } from "./check-options.ts";
import { bracketWidth, TOO_WIDE } from "./methods/bracket.ts";
import { powerMean } from "./methods/means.ts";
import { refuseImpossible } from "./methods/refusals.ts";
import { type Method, type MethodOptions, settle } from "./methods/table.ts";
import { throughPaths } from "./methods/through-path.ts";
import type { AxisSolve, Boundary, Estimate, Limit, Settings } from "./methods/upscaler.ts";
import { accuracyReached, refinedUpscaler } from "./refinement.ts";

export interface EffectiveOptions extends MethodOptions {
  /** The default is `bounds`. */
  readonly method?: Method;
  /** Only these flow directions. */
  readonly axes?: readonly AxisName[];
  /** With `accuracy`: once this is aborted, give the best bracket so far. `signal` rejects instead. */
  readonly finish?: AbortSignal;
}

/** Three rows of three; an entry is null for an axis that was left out, or a bound that is not proven. */
export type Matrix = (number | null)[][];

export interface EffectiveResult {
  readonly method: Method;
  /** Null for a mean, which solves no flow problem. */
  readonly boundary: Boundary | null;
  /** The model's own unit. */
  readonly unit: PermeabilityUnit | null;
  /** Symmetric. With both bounds, their geometric mean. */
  readonly tensor: Matrix;
  /** Proven bounds on the exact tensor under this boundary condition, where the method gives them. */
  readonly lower: Matrix | null;
  readonly upper: Matrix | null;
  /** The largest (upper - lower) / (upper + lower) on the diagonal. */
  readonly width: number | null;
  /** Into how many parts each cell was split along each axis. */
  readonly refine: number;
  /** Largest first, each with its unit vector. Empty if an axis was left out. */
  readonly principal: readonly { readonly value: number; readonly direction: readonly number[] }[];
  /** In a box, no arrangement of the same rock gives less than the first or more than the second. */
  readonly limits: { readonly harmonic: Matrix; readonly arithmetic: Matrix };
  /** The largest |Kij - Kji| / sqrt(Kii Kjj) before the tensor was made symmetric. */
  readonly asymmetry: number;
  readonly solves: readonly AxisSolve[];
  readonly warnings: readonly string[];
}

function toMatrix(tensor: Tensor, axes: readonly Axis[]): Matrix {
  const known = (i: Axis, j: Axis): boolean => axes.includes(i) && axes.includes(j) && !Number.isNaN(tensor[3 * i + j]);
  // Adding 0 turns -0 into 0.
  return AXES.map((i) => AXES.map((j) => (known(i, j) ? tensor[3 * i + j] + 0 : null)));
}

function principalAxes(tensor: Tensor): EffectiveResult["principal"] {
  const { values, vectors } = eigensystem(tensor);
  const found = values.map((value, n) => {
    const direction = AXES.map((axis) => vectors[3 * axis + n]);
    const sign = Math.sign(direction.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)));
    return { value: Math.max(0, value), direction: direction.map((part) => sign * part + 0) };
  });
  return found.sort((a, b) => b.value - a.value);
}

function asymmetryOf(tensor: Tensor): number {
  const share = (i: Axis, j: Axis): number =>
    Math.abs(tensor[3 * i + j] - tensor[3 * j + i]) / Math.sqrt(tensor[4 * i] * tensor[4 * j]) || 0;
  return Math.max(share(0, 1), share(0, 2), share(1, 2));
}

const LIMITS: Record<Limit, string> = {
  time: "the time limit ended the work",
  memory: "memory allows no more refinement",
  request: "the work was stopped on request",
};

function warnOfBracket(
  task: Task,
  estimate: Estimate,
  axes: readonly Axis[],
  { method, accuracy }: EffectiveOptions,
): void {
  if (accuracy !== undefined && accuracyReached(estimate, axes) > accuracy) {
    const width = bracketWidth(estimate, axes);
    const bracket = width && `. The bracket's relative width is ${width.toPrecision(3)}. The bounds hold all the same`;
    const change = estimate.change && `. The last refinement changed the tensor by ${estimate.change.toPrecision(3)}`;
    const cause = LIMITS[estimate.limit ?? "memory"];
    task.warn(`An accuracy of ${accuracy} was not reached: ${cause}${bracket ?? change ?? ""}.`);
  }
  if (axes.some((axis) => estimate.lower?.[4 * axis] === 0 && Number(estimate.upper?.[4 * axis]) > 0)) {
    task.warn("An estimate is 0 only because no better lower bound was found; the rock does conduct along that axis.");
  }
  const wide = axes.filter((axis) => (bracketWidth(estimate, [axis]) ?? 0) > TOO_WIDE).map((axis) => AXIS_NAMES[axis]);
  if (wide.length === 0) return;
  const narrow = accuracy === undefined ? " Ask for an accuracy, or refine the model, to narrow it." : "";
  const remedy = method === "multigrid-bounds" ? " Use the method bounds." : narrow;
  task.warn(
    `Along ${wide.join(", ")} the bracket is too wide to use: the bounds are more than a factor 4 apart.${remedy}`,
  );
}

function warnOfSides(task: Task, { grid, multipliers }: Model, { boundary }: Settings): void {
  const single = AXES.filter((axis) => grid.cells[axis] === 1);
  // One layer is the usual way to give a plane, and needs no warning.
  if (boundary === "linear" && single.length < 3 && single.some((axis) => axis !== 2)) {
    const names = single.map((axis) => AXIS_NAMES[axis]).join(" and ");
    task.warn(
      `The grid has one cell along ${names}, so the sides there are periodic and not held to a linear pressure.`,
    );
  }
  for (const axis of boundary === "periodic" && multipliers ? AXES : []) {
    const isLast = (cell: number): boolean => position(grid.cells, cell)[axis] === grid.cells[axis] - 1;
    if (!multipliers?.[axis].some((factor, cell) => factor !== 1 && isLast(cell))) continue;
    task.warn(`The multipliers of the last cells along ${AXIS_NAMES[axis]} lie on a periodic side, and were not used.`);
  }
}

function warnOfClosed(space: Workspace, model: Model, { axes, boundary }: Settings, tensor: Tensor): void {
  const zeros = axes.filter((axis) => tensor[4 * axis] === 0);
  if (zeros.length === 0) return;
  const open = throughPaths(space, model, boundary);
  const closed = zeros.filter((axis) => !open[axis]).map((axis) => AXIS_NAMES[axis]);
  if (closed.length === 0) return;
  const matching =
    boundary === "periodic" && !isRectilinear(model.grid)
      ? " Periodic sides are matched by depth, so a throw that varies can part them; sealed sides avoid that."
      : "";
  space.task.warn(
    `Along ${closed.join(", ")} no path leads from one side of the grid to the other, so the permeability is 0. ` +
      `If the active cells do not reach those sides, select a window that they fill.${matching}`,
  );
}

/**
 * The permeability of the uniform rock that passes the same flow as the model, over the model's whole box: inactive
 * cells count as impermeable. Rejects with an InputError for bad options or a model too large for memory, and with a
 * ComputationError if a solve does not converge.
 */
export function effectivePermeability(given: Model, asked: EffectiveOptions = {}): Promise<EffectiveResult> {
  return withWorkspace(asked, async (space) => {
    const options = checkEffectiveOptions(space.task, asked);
    const model = bulkRock(given);
    const { method = "bounds" } = options;
    const settings = settle(space.task, model, method, options);
    const { axes } = settings;
    const upscaler = refinedUpscaler(method, options);
    const estimate = await upscaler.estimate(space, model, settings);
    refuseImpossible(estimate.tensor, `The method ${method}`, axes);
    const tensor = symmetricPart(estimate.tensor);
    if (upscaler.boundary) warnOfSides(space.task, model, settings);
    if (upscaler.boundary) warnOfClosed(space, model, settings, tensor);
    if (
      method === "flow" &&
      settings.scheme === "tpfa" &&
      settings.boundary !== "sealed" &&
      !isRectilinear(model.grid)
    ) {
      space.task.warn(
        `With ${settings.boundary} sides, two-point fluxes on sloping cells are off even in uniform rock, and give it ` +
          "off-diagonal terms. Use the scheme mixed.",
      );
    }
    warnOfBracket(space.task, estimate, axes, options);
    return {
      method,
      boundary: upscaler.boundary ? settings.boundary : null,
      unit: model.unit ?? null,
      tensor: toMatrix(tensor, axes),
      lower: estimate.lower ? toMatrix(estimate.lower, axes) : null,
      upper: estimate.upper ? toMatrix(estimate.upper, axes) : null,
      width: bracketWidth(estimate, axes) ?? null,
      refine: estimate.refine ?? 1,
      principal: axes.length === 3 ? principalAxes(tensor) : [],
      limits: { harmonic: toMatrix(powerMean(model, -1), axes), arithmetic: toMatrix(powerMean(model, 1), axes) },
      asymmetry: asymmetryOf(estimate.tensor),
      solves: estimate.solves ?? [],
      warnings: space.task.warnings,
    };
  });
}
