import { type Workspace, withWorkspace } from "../../kernels/workspace.ts";
import { isPlainBox } from "../../mesh/kinds.ts";
import { InputError } from "../../model/errors.ts";
import { position, product, strides, type Triple } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { RUN_KEYS, unknownOptions } from "../../model/option-keys.ts";
import { ProblemError } from "../../model/problem-error.ts";
import type { RunOptions } from "../../model/task.ts";
import { createMatrix, type SparseMatrix } from "../../solve/matrix.ts";
import { assembleHybrid } from "../../solve/mixed/hybrid-system.ts";
import type { GridOperator } from "../../solve/multigrid/parts.ts";
import type { Operator } from "../../solve/operator.ts";
import { checkProblem } from "../problem/check.ts";
import type { FlowProblem } from "../problem/problem.ts";
import { schemeOf } from "../problem/scheme-choice.ts";
import { boundaryForcing, layBoundaries } from "./boundaries.ts";
import { ForcingSolver } from "./forcing-solver.ts";
import { Site } from "./site.ts";
import { distributedTerms } from "./sources.ts";

const KEYS = ["scheme", "boundaries", "source"] as const;

export interface FlowSystem extends GridOperator {
  readonly load: Float64Array;
  readonly warnings?: readonly string[];
}

/** Reads a matrix of up to 27 points off its products with every third cell along each axis. */
function probe(space: Workspace, operator: Operator, shape: Triple<number>): SparseMatrix {
  const size = product(shape);
  const [x, y] = [0, 1].map(() => space.f64(size, operator.halo));
  const colours = new Uint8Array(size).map((_, cell) =>
    position(shape, cell).reduce((sum, at, axis) => sum + (at % 3) * 3 ** axis, 0),
  );
  const products = [...new Set(colours)].map((colour) => {
    for (let cell = 0; cell < size; cell++) x[cell] = Number(colours[cell] === colour);
    operator.apply(x, y);
    return { place: position([3, 3, 3], colour), product: y.slice() };
  });
  const stride = strides(shape);
  return createMatrix(size, size, (cell, add) => {
    const at = position(shape, cell);
    for (const { place, product } of products) {
      if (product[cell] === 0) continue;
      const column = at.reduce((sum, n, axis) => sum + (((place[axis] - (n % 3) + 4) % 3) - 1) * stride[axis], cell);
      add(column, product[cell]);
    }
  });
}

/**
 * The linear system of a steady problem, as solveMatrix takes it, for the schemes tpfa, mpfa and mixed on boxes with
 * no periodic side. Its unknowns are the cells' pressures; for mixed, those of the faces across x, y and z follow.
 * A fixed face and an inactive cell have a zero row. Throws an InputError for anything else.
 */
export async function assembleFlow(
  model: Model,
  problem: Pick<FlowProblem, (typeof KEYS)[number]>,
  options: RunOptions = {},
): Promise<FlowSystem> {
  checkProblem(problem);
  const other = Object.keys(problem).find((key) => !KEYS.some((known) => known === key));
  if (other) throw new ProblemError([other], `assembleFlow takes only ${KEYS.join(", ")}.`);
  if (problem.scheme === "galerkin" || problem.scheme === "multilevel") {
    throw new ProblemError(["scheme"], "assembleFlow takes only tpfa, mpfa or mixed.");
  }
  return withWorkspace(options, async (space) => {
    space.task.warn(...unknownOptions("assembleFlow", options, RUN_KEYS));
    const site = new Site(model, problem, (message) => space.task.warn(message));
    const boundaries = layBoundaries(site, problem);
    if (!isPlainBox(site.model) || boundaries.periodic.includes(true)) {
      throw new InputError(
        "assembleFlow takes no corner-point grid, multiplier, edited connection or periodic side. Use solveFlow.",
      );
    }
    const scheme = schemeOf(problem);
    const forcing = { ...boundaryForcing(site, boundaries, 0), terms: distributedTerms(site, problem, 0), wells: [] };
    const { conditions, load } = new ForcingSolver(space, site, scheme).assemble(forcing, 0);
    const discretization = (scheme.discretizeHybrid ?? scheme.discretize)(space, site.model, conditions);
    const { operator, hybrid } = discretization;
    const b = space.f64(operator.size, operator.halo);
    discretization.addLoad(load, b);
    const shape = model.grid.cells;
    const matrix = hybrid ? assembleHybrid(hybrid()) : probe(space, operator, shape);
    return { matrix, shape, load: b.slice(), warnings: space.task.warnings };
  });
}
