import type { Workspace } from "../../kernels/workspace.ts";
import { firstWrap } from "../../mesh/connections.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { MeshRates } from "../../mesh/mesh-rates.ts";
import { faceTransmissibilities } from "../../mesh/mesh-rock.ts";
import { LinkList, type Links, type Network, networkOperator } from "../../solve/network.ts";
import { networkOf, sealedNetwork } from "../../solve/network-of.ts";
import { networkCycle } from "../../solve/solver.ts";
import { addCellCouplings, addCellLoads } from "../cell-terms.ts";
import { dropOver } from "../constrained.ts";
import type { Conditions, Discretization, Load, MeshScheme, Rates } from "../scheme.ts";
import { outsideConductance, outsidePressure, prescribedInflow } from "./outside.ts";

/** A face's conductance. On the boundary, where `weights` has only the inner half, that outside is put in series. */
function conductanceOf(mesh: Mesh, conditions: Conditions, weights: Float64Array, face: number): number {
  return face < mesh.inner ? weights[face] : 1 / (1 / weights[face] + 1 / outsideConductance(mesh, conditions, face));
}

function innerLinks({ first, second, inner }: Mesh, weights: Float64Array): Links {
  return { first, second, weight: weights.subarray(0, inner) };
}

/**
 * The two-point matrix over the cells and then the wells, from a transmissibility for each face. `sealed` is that of the
 * inner faces alone, if it has been made already.
 */
export function meshNetwork(
  space: Workspace,
  mesh: Mesh,
  conditions: Conditions,
  weights: Float64Array,
  sealed?: Network,
): Network {
  const leak = space.f64(mesh.cells + (conditions.wells?.length ?? 0), 1);
  const toWells = new LinkList();
  addCellCouplings(conditions, mesh.cells, leak, toWells);
  for (let face = mesh.inner; face < weights.length; face++) {
    leak[mesh.first[face]] += conductanceOf(mesh, conditions, weights, face);
  }
  const network = sealed ? { ...sealed, leak } : networkOf(space, innerLinks(mesh, weights), leak, mesh.shape);
  if (toWells.weight.length === 0) return network;
  const { first, second, weight } = network.links;
  for (let link = 0; link < weight.length; link++) toWells.add(first[link], second[link], weight[link]);
  return { ...network, links: toWells.store(space) };
}

function discretize(
  space: Workspace,
  mesh: Mesh,
  weights: Float64Array,
  sealed: () => Network,
  conditions: Conditions,
): Discretization<Rates> {
  const { cells, first, second, inner } = mesh;
  const network = meshNetwork(space, mesh, conditions, weights, conditions.wells?.length ? undefined : sealed());
  // The load acts only on the faces from here on: those across periodic sides, and those on the boundary.
  const plain = firstWrap(mesh);
  const conductances = new Float64Array(weights.length - plain).map((_, n) =>
    conductanceOf(mesh, conditions, weights, plain + n),
  );

  /** The fall in pressure across each of those faces that conducts, from its first cell. */
  const falls = (load: Load, p?: Float64Array): Float64Array =>
    conductances.map((conductance, n) => {
      if (conductance === 0) return 0;
      const face = plain + n;
      if (face >= inner) return (p?.[first[face]] ?? 0) - outsidePressure(mesh, load, face);
      return (p ? p[first[face]] - p[second[face]] : 0) + dropOver(load, mesh.wraps.get(face) ?? [0, 0, 0]);
    });
  const outflows = (load: Load, p?: Float64Array): Float64Array =>
    falls(load, p).map(
      (fall, n) =>
        conductances[n] * fall -
        (plain + n < inner || weights[plain + n] === 0 ? 0 : prescribedInflow(mesh, load, plain + n)),
    );
  return {
    operator: networkOperator(space, network),
    symmetric: true,
    firstWell: cells,
    precondition: (solver) => networkCycle(space, network, solver),
    addLoad(load, b) {
      addCellLoads(conditions, load, cells, b);
      outflows(load).forEach((rate, n) => {
        const face = plain + n;
        if (first[face] === second[face]) return;
        b[first[face]] -= rate;
        if (face < inner) b[second[face]] += rate;
      });
    },
    energy(u, v) {
      const fallsOfU = falls(u.load, u.unknowns);
      const fallsOfV = u === v ? fallsOfU : falls(v.load, v.unknowns);
      const within = space.run("faceEnergy", plain, u.unknowns, v.unknowns, first, second, weights);
      return conductances.reduce((sum, conductance, n) => sum + conductance * fallsOfU[n] * fallsOfV[n], within);
    },
    cellPressures: (field) => field.unknowns.slice(0, cells),
    fluxes({ unknowns: p, load }) {
      const rates = new Float64Array(weights.length);
      for (let face = 0; face < plain; face++) rates[face] = weights[face] * (p[first[face]] - p[second[face]]);
      rates.set(outflows(load, p), plain);
      return { rates: new MeshRates(space, mesh, rates) };
    },
  };
}

/** Two-point fluxes on any mesh, with the transmissibilities of reservoir simulators. */
export const twoPointOnMesh: MeshScheme = {
  bytesPerCell: 260,
  prepare(space, rock) {
    const weights = faceTransmissibilities(space, rock);
    const { mesh } = rock;
    const sealed = (): Network =>
      space.remember([weights], () => sealedNetwork(space, innerLinks(mesh, weights), mesh.grid.cells));
    return (scratch, conditions) => discretize(scratch, mesh, weights, sealed, conditions);
  },
};
