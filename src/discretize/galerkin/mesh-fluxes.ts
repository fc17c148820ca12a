import type { KernelRecord } from "../../kernels/binary.generated.ts";
import { rockRecord } from "../../kernels/rock.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { cornersRecord } from "../../mesh/corners.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { MeshRock } from "../../mesh/mesh-rock.ts";
import type { Conditions, FluxOptions, Load } from "../scheme.ts";
import { boundaryInflows, cellGains } from "./fluxes.ts";
import { hexahedronScratch } from "./hexahedra.ts";
import { type MeshNodes, SIDE_CORNERS } from "./mesh-nodes.ts";

/** What depends on the rock alone. */
export interface MeshElements {
  readonly rock: MeshRock;
  readonly nodes: MeshNodes;
  readonly edges: Float64Array;
  readonly record: KernelRecord<"Hexahedra">;
}

/** The corners at each node, with those of its ghosts. */
function cornersByNode(space: Workspace, nodes: MeshNodes): { start: Int32Array; corners: Int32Array; most: number } {
  const { table, count } = nodes;
  const master = new Int32Array(count).map((_, slot) => slot);
  for (const [ghost, { slot }] of nodes.ghosts) master[ghost] = slot;
  const start = space.i32(count + 2);
  let most = 0;
  for (const slot of table) if (slot >= 0) most = Math.max(most, ++start[master[slot] + 2]);
  for (let node = 2; node < start.length; node++) start[node] += start[node - 1];
  const corners = space.reserve<Int32Array>(Int32Array, start[count + 1]);
  for (let corner = 0; corner < table.length; corner++) {
    if (table[corner] >= 0) corners[start[master[table[corner]] + 1]++] = corner;
  }
  return { start, corners, most };
}

function cornerGains(
  space: Workspace,
  nodes: MeshNodes,
  conditions: Conditions,
  load: Load,
  p: Float64Array,
): Float64Array {
  const gains = space.f64(nodes.table.length);
  const { constant, rate, storage, previous } = cellGains(space, nodes, conditions, load, p);
  if (!constant || !rate) return gains;
  nodes.forEachCell((cell, slots) => {
    for (let corner = 0; corner < 8; corner++) {
      const released = storage && previous ? storage[cell] * previous[slots[corner]] : 0;
      gains[8 * cell + corner] = (constant[cell] - rate[cell] * p[slots[corner]] + released) / 8;
    }
  });
  return gains;
}

/** From the corners of each side's faces, by their numbers on it, to those of the mesh's faces on the boundary. */
function inMeshOrder(space: Workspace, { side, outer, inner }: Mesh, bySide: readonly Float64Array[]): Float64Array {
  const values = space.f64(4 * outer.length);
  for (let n = 0; n < values.length; n++) values[n] = bySide[side[inner + (n >> 2)]][4 * outer[n >> 2] + (n & 3)];
  return values;
}

/** The rates that the cells' gradients drive, averaged across each face: what the local problems improve on. */
function directRates({ first, inner }: Mesh, { open }: MeshNodes, inflows: Float64Array): Float64Array {
  const rates = new Float64Array(first.length);
  for (let n = 0; n < open.length; n++) {
    const face = open[n];
    if (face < 0) continue;
    const side = n % 6;
    const weight = face >= inner ? -1 : side & 1 ? -0.5 : 0.5;
    for (const corner of SIDE_CORNERS[side]) rates[face] += weight * inflows[4 * (n - side) + 3 * corner + (side >> 1)];
  }
  return rates;
}

/** A conservative rate for each face, from the pressures p of all nodes and wells, by one small problem at each node. */
export function recoverRates(
  scratch: Workspace,
  { rock, nodes, record }: MeshElements,
  conditions: Conditions,
  load: Load,
  p: Float64Array,
  { closure }: FluxOptions,
): { rates: Float64Array; direct: Float64Array } {
  const { mesh, permeability } = rock;
  const { cells, grid } = mesh;
  const around = cornersByNode(scratch, nodes);
  const direct = scratch.f64(24 * cells);
  const parts = scratch.f64(4 * mesh.first.length);
  const job = scratch.record("MeshRecovery", {
    elements: record,
    faces: mesh.record,
    open: nodes.open,
    ...around,
    needs: scratch.f64(8 * cells),
    gains: cornerGains(scratch, nodes, conditions, load, p),
    direct,
    boundary: inMeshOrder(scratch, mesh, boundaryInflows(scratch, nodes, conditions, load, p)),
    sourceShare: closure === "raviart-thomas" ? 1 / 4 : 0,
    rates: parts,
  });
  const { grain, work } = hexahedronScratch(scratch, cells);
  const inputs = [cornersRecord(scratch, grid), rockRecord(scratch, { grid, permeability })] as const;
  scratch.runInChunks(
    "cornerFlows",
    cells,
    grain,
    job,
    ...inputs,
    p,
    scratch.copyI32([0, 1, 2, 3, 4, 5, 6, 7]),
    work,
    grain,
  );

  const chunks = Math.min(4 * scratch.threads, Math.ceil(nodes.count / 500));
  const nodeGrain = Math.ceil(nodes.count / chunks);
  const room = 4 * around.most;
  const networks = scratch.reserve(Float64Array, chunks * room * (room + 2));
  scratch.runInChunks("recoverMeshRates", nodes.count, nodeGrain, job, scratch.i32(chunks * room), networks, nodeGrain);
  const rates = new Float64Array(mesh.first.length);
  for (let n = 0; n < parts.length; n++) rates[n >> 2] += parts[n];
  return { rates, direct: directRates(mesh, nodes, direct) };
}
