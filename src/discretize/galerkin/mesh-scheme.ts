// The scheme galerkin on corner points: mapped trilinear elements.
import { slabRounds } from "../../kernels/slabs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { MeshRates } from "../../mesh/mesh-rates.ts";
import { UnsuitedError } from "../../model/errors.ts";
import type { Network } from "../../solve/network.ts";
import { networkOf } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import { Constrained, type SlotProblem } from "../constrained.ts";
import type { Conditions, Discretization, MeshScheme, Rates } from "../scheme.ts";
import { findDiscontinuity } from "./conforming.ts";
import { hexahedraOf } from "./hexahedra.ts";
import { type MeshElements, recoverRates } from "./mesh-fluxes.ts";
import { MeshNodes, SIDE_CORNERS } from "./mesh-nodes.ts";
import { unknownsOf } from "./precondition.ts";
import { nodalTerms, slotProblem } from "./terms.ts";

/** The matrix with each cell's conductance lumped onto its edges, as on a box. */
function lumped(space: Workspace, { nodes, edges }: MeshElements, problem: SlotProblem, unknown: Int32Array): Network {
  const { links, size } = problem;
  const scratch = space.child();
  const count = edges.length + links.weight.length;
  const [first, second, weight] = [scratch.i32(count), scratch.i32(count), scratch.f64(count)];
  weight.set(edges);
  weight.set(links.weight, edges.length);
  nodes.forEachCell((cell, slots) => {
    for (let edge = 0; edge < 12; edge++) {
      const low = 2 * (edge >> 2);
      first[12 * cell + edge] = unknown[slots[SIDE_CORNERS[low][edge & 3]]];
      second[12 * cell + edge] = unknown[slots[SIDE_CORNERS[low + 1][edge & 3]]];
    }
  });
  for (let link = 0; link < links.weight.length; link++) {
    first[edges.length + link] = unknown[links.first[link]];
    second[edges.length + link] = unknown[links.second[link]];
  }
  const leak = space.f64(size, 1);
  for (let slot = 0; slot < size; slot++) if (unknown[slot] >= 0) leak[unknown[slot]] += problem.leak[slot];
  const network = networkOf(space, { first, second, weight }, leak, nodes.shape);
  scratch.free();
  return network;
}

function discretize(space: Workspace, elements: MeshElements, conditions: Conditions): Discretization<Rates> {
  const { rock, nodes, record } = elements;
  const [nx, ny, nz] = nodes.grid.cells;
  // Slabs are cut across y alone, since a node may join cells many layers apart.
  const rounds = slabRounds(space, [nx * nz, ny, 1]);
  const applyRock = (x: Float64Array, y: Float64Array): number =>
    rounds.reduce(
      (sum, slabs) => sum + space.runInChunks("applyHexahedra", slabs.length / 4, 1, slabs, record, x, y),
      0,
    );
  const problem = slotProblem(space, nodes, conditions, applyRock);
  const constrained = new Constrained(space, problem);
  return {
    ...nodalTerms(nodes, conditions, constrained),
    precondition: (solver) =>
      networkCycle(space, lumped(space, elements, problem, unknownsOf(problem, constrained)), solver),
    fluxes(field, options) {
      const { rates, direct } = constrained.expanded(field, (p, scratch) =>
        recoverRates(scratch, elements, conditions, field.load, p, options),
      );
      return { rates: new MeshRates(space, rock.mesh, rates), direct: new MeshRates(space, rock.mesh, direct) };
    },
  };
}

function refuse(feature: string | undefined): void {
  if (feature) throw new UnsuitedError(`The scheme galerkin cannot take ${feature}. Use the scheme tpfa or mixed.`);
}

export const galerkinOnMesh: MeshScheme = {
  bytesPerCell: 1200,
  prepare(space, rock) {
    const { grid } = rock.mesh;
    refuse(findDiscontinuity(rock));
    const { matrices, edges, flaw } = hexahedraOf(space, { grid, permeability: rock.permeability });
    refuse(flaw);
    const nodes = new MeshNodes(space, rock);
    const [nx, ny, nz] = grid.cells;
    const record = space.record("Hexahedra", { nx, ny, nz, table: nodes.table, matrices });
    return (scratch, conditions) => discretize(scratch, { rock, nodes, edges, record }, conditions);
  },
};
