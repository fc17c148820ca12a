import { type KernelRecord, RECOVERY_SCRATCH, type RecordFields } from "../../kernels/binary.generated.ts";
import { slabRounds } from "../../kernels/slabs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { FaceFluxes } from "../../mesh/face-rates.ts";
import { AXES, cellCount, perAxis, product } from "../../model/grid.ts";
import { faceArrays, faceCount, faceShape, repeatFirstFaces, SIDES } from "../../model/sides.ts";
import type { Conditions, Fluxes, FluxOptions, Load } from "../scheme.ts";
import type { NodeLayout, Nodes } from "./nodes.ts";

type Gains = Pick<RecordFields["Recovery"], "sourced" | "constant" | "rate" | "stored" | "storage" | "previous">;

const NO_STORAGE = { stored: 0, storage: null, previous: null };

/** What each corner of each boundary face takes in, as the kernel reads it. */
export function boundaryInflows(
  space: Workspace,
  nodes: NodeLayout,
  conditions: Conditions,
  load: Load,
  p: Float64Array,
): Float64Array[] {
  const parts = nodes.corners / 2;
  return SIDES.slice(0, nodes.corners === 4 ? 4 : 6).map((side) => {
    const inflow = space.f64(parts * faceCount(nodes.grid, side));
    const [outside, given] = [conditions.sides[side], load.inflow?.[side]];
    if (!outside && !given) return inflow;
    nodes.forEachFaceCorner(side, ({ face, part, slot, point, share }) => {
      const conductance = outside?.[face] ?? 0;
      const leaking =
        conductance > 0 ? conductance * (load.pressure(side, face, point) - p[slot]) : (given?.[face] ?? 0);
      inflow[parts * face + part] = conductance === Infinity ? Infinity : share * leaking;
    });
    return inflow;
  });
}

/** Each cell's sources as constant - rate p + storage previous, as the kernel reads them. */
export function cellGains(
  space: Workspace,
  nodes: NodeLayout,
  conditions: Conditions,
  load: Load,
  p: Float64Array,
): Gains {
  const { exchange, storage, wells = [] } = conditions;
  if (!load.source && !exchange && !storage && wells.length === 0) {
    return { sourced: 0, constant: null, rate: null, ...NO_STORAGE };
  }
  const [constant, rate] = [0, 1].map(() => space.f64(cellCount(nodes.grid)));
  for (let cell = 0; cell < rate.length; cell++) {
    constant[cell] = (load.source?.[cell] ?? 0) + (load.supply?.[cell] ?? 0);
    rate[cell] = (exchange?.[cell] ?? 0) + (storage?.[cell] ?? 0);
  }
  for (const [well, { cells, conductances }] of wells.entries()) {
    for (const [n, cell] of cells.entries()) {
      constant[cell] += conductances[n] * p[nodes.count + well];
      rate[cell] += conductances[n];
    }
  }
  if (!storage || !load.previous) return { sourced: 1, constant, rate, ...NO_STORAGE };
  return { sourced: 1, constant, rate, stored: 1, storage: space.copy(storage), previous: space.copy(load.previous) };
}

/** Darcy's law on each cell's mean gradient, averaged across each face: what the local problems improve on. */
function directFluxes(nodes: Nodes, p: Float64Array): FaceFluxes {
  const { grid, permeability: k } = nodes.model;
  const [nx, ny, nz] = grid.cells;
  const [dx, dy, dz] = grid.spacing;
  const [x, y, z] = faceArrays(grid);
  const parts = nodes.corners / 2;
  nodes.forEachCell((cell, slots, i, j, l) => {
    let [gx, gy, gz] = [0, 0, 0];
    for (let c = 0; c < slots.length; c++) {
      const value = (p[slots[c]] - p[slots[0]]) / parts;
      gx += c & 1 ? -value : value;
      gy += c & 2 ? -value : value;
      if (c & 4) gz -= value - (p[slots[c ^ 4]] - p[slots[0]]) / parts;
    }
    gx /= dx[i];
    gy /= dy[j];
    gz /= dz[l];
    const [xy, xz, yz] = [k.xy?.[cell] ?? 0, k.xz?.[cell] ?? 0, k.yz?.[cell] ?? 0];
    const qx = (k.xx[cell] * gx + xy * gy + xz * gz) * dy[j] * dz[l];
    const qy = (xy * gx + k.yy[cell] * gy + yz * gz) * dx[i] * dz[l];
    const qz = (xz * gx + yz * gy + k.zz[cell] * gz) * dx[i] * dy[j];
    x[cell + j + ny * l] += i === 0 ? qx : qx / 2;
    x[cell + j + ny * l + 1] += i === nx - 1 ? qx : qx / 2;
    y[cell + nx * l] += j === 0 ? qy : qy / 2;
    y[cell + nx * l + nx] += j === ny - 1 ? qy : qy / 2;
    z[cell] += l === 0 ? qz : qz / 2;
    z[cell + nx * ny] += l === nz - 1 ? qz : qz / 2;
  });
  return [x, y, z];
}

/** Conservative fluxes from the pressures p of all nodes and wells, by one small problem at each node. */
export function recoverFluxes(
  scratch: Workspace,
  nodes: Nodes,
  record: KernelRecord<"Nodes">,
  conditions: Conditions,
  load: Load,
  p: Float64Array,
  { closure = "cordes-kinzelbach", halfFaces }: FluxOptions,
): Fluxes {
  const { grid } = nodes.model;
  const { periodic } = conditions;
  const halved = perAxis((axis) => grid.cells[axis] * (axis < nodes.axes ? 2 : 1));
  const halfShapes = perAxis((axis) => perAxis((along) => (along === axis ? grid.cells[axis] + 1 : halved[along])));
  const faces = perAxis((axis) => scratch.f64(product(faceShape(grid.cells, axis))));
  const halves = halfFaces ? perAxis((axis) => scratch.f64(product(halfShapes[axis]))) : undefined;
  const job = scratch.record("Recovery", {
    nodes: record,
    periodic: AXES.reduce<number>((bits, axis) => bits | (Number(periodic[axis]) << axis), 0),
    pressure: p,
    ...cellGains(scratch, nodes, conditions, load, p),
    boundary: boundaryInflows(scratch, nodes, conditions, load, p),
    fluxes: faces,
    keepHalves: halves ? 1 : 0,
    halves: halves ?? null,
  });
  const sourceShare = closure === "raviart-thomas" ? 1 / (nodes.axes + 1) : 0;
  for (const slabs of slabRounds(
    scratch,
    perAxis((axis) => nodes.shape[axis] - Number(periodic[axis])),
  )) {
    scratch.runInChunks(
      "recoverFluxes",
      slabs.length / 4,
      1,
      slabs,
      job,
      sourceShare,
      scratch.f64((slabs.length / 4) * RECOVERY_SCRATCH),
    );
  }
  for (const axis of AXES.filter((along) => periodic[along])) {
    repeatFirstFaces(faces[axis], faceShape(grid.cells, axis), axis);
    if (halves) repeatFirstFaces(halves[axis], halfShapes[axis], axis);
  }
  return {
    faces: perAxis((axis) => faces[axis].slice()),
    halfFaces: halves && perAxis((axis) => halves[axis].slice()),
    direct: directFluxes(nodes, p),
  };
}
