import type { KernelRecord } from "../../kernels/binary.generated.ts";
import { rockRecord } from "../../kernels/rock.ts";
import { slabRounds } from "../../kernels/slabs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Model } from "../../model/model.ts";
import { Constrained, type SlotProblem } from "../constrained.ts";
import { inPlaneIfFlat } from "../plane.ts";
import type { Conditions, Discretization, Scheme } from "../scheme.ts";
import { recoverFluxes } from "./fluxes.ts";
import { galerkinOnMesh } from "./mesh-scheme.ts";
import { Nodes } from "./nodes.ts";
import { galerkinPreconditioner } from "./precondition.ts";
import { nodalTerms, slotProblem } from "./terms.ts";

/** The discretization with what it is made of, for a scheme that builds on it. */
export interface GalerkinParts {
  readonly discretization: Discretization;
  readonly nodes: Nodes;
  /** The nodes as kernels read them. */
  readonly record: KernelRecord<"Nodes">;
  readonly problem: SlotProblem;
  readonly constrained: Constrained;
}

export function galerkinParts(space: Workspace, model: Model, conditions: Conditions, axes: 2 | 3): GalerkinParts {
  const nodes = new Nodes(model, conditions.periodic, axes);
  const record = space.record("Nodes", {
    rock: rockRecord(space, model),
    corners: nodes.corners,
    listed: nodes.table ? 1 : 0,
    table: nodes.table ? space.copyI32(nodes.table) : null,
  });
  const rounds = slabRounds(space, model.grid.cells);
  const applyRock = (x: Float64Array, y: Float64Array): number =>
    rounds.reduce((sum, slabs) => sum + space.runInChunks("applyNodal", slabs.length / 4, 1, slabs, record, x, y), 0);
  const problem = slotProblem(space, nodes, conditions, applyRock);
  const constrained = new Constrained(space, problem);
  const discretization: Discretization = {
    ...nodalTerms(nodes, conditions, constrained),
    precondition: (solver) => galerkinPreconditioner(space, nodes, problem, constrained, solver),
    fluxes: (field, options) =>
      constrained.expanded(field, (p, scratch) =>
        recoverFluxes(scratch, nodes, record, conditions, field.load, p, options),
      ),
  };
  return { discretization, nodes, record, problem, constrained };
}

/** Continuous bilinear or trilinear pressures. Their energy is an upper bound. */
export const galerkin: Scheme = {
  fullTensor: true,
  bytesPerCell: 280,
  onMesh: galerkinOnMesh,
  response(ratio, first, second) {
    const [a, b] = [Math.cos(first), Math.cos(second)];
    return (((1 + a) * (1 + b)) / 4) * (3 / (ratio * (2 - 2 * a) * (2 + b) + ((2 - 2 * b) * (2 + a)) / ratio));
  },
  discretize: inPlaneIfFlat((...given) => galerkinParts(...given).discretization),
};
