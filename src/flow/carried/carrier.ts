// The flow of a case as a Carrier.
import { forEachFace } from "../../mesh/boundary.ts";
import { AXIS_NAMES, type Axis } from "../../model/grid.ts";
import { axisOf } from "../../model/sides.ts";
import type { Stream } from "../../transport/carrier.ts";
import type { SteadyFlow } from "../../transport/pathlines/ports.ts";
import type { Site } from "../darcy/site.ts";
import type { Moment } from "../darcy/stepper.ts";
import { wellNames } from "../darcy/wells.ts";
import type { FlowProblem } from "../problem/problem.ts";

/** One for each patch. Flow across a periodic side stays in the rock. */
function boundaryStreams(site: Site, { boundaries, rates }: Moment): Stream[] {
  return boundaries.sides.flatMap((boundary, side) => {
    if (!boundary || boundaries.periodic[axisOf(side)]) return [];
    const outflows = rates.outflows(side);
    const patches = boundary.patches.map(({ name }) => ({ name, cells: [] as number[], inflows: [] as number[] }));
    forEachFace(rates.grid, side, ({ face, cell }) => {
      const patch = patches[boundary.owners[face]];
      if (!patch || !site.conducts(cell)) return;
      patch.cells.push(cell);
      patch.inflows.push(-outflows[face]);
    });
    return patches.map(({ name, cells, inflows }) => ({
      name,
      kind: "boundary",
      side,
      cells: Int32Array.from(cells),
      rates: Float64Array.from(inflows),
    }));
  });
}

/** Recharge enters by the top of its cells. A model with no porosity counts as all pores. */
export function carrierOf(site: Site, { wells = [] }: FlowProblem, moment: Moment): SteadyFlow {
  const { grid, volumeRate, rate } = site.scales;
  const { saturation } = moment;
  const poreVolumes = new Float64Array(site.volumes.length).fill(Number.NaN);
  for (const cell of site.conducting) {
    poreVolumes[cell] = site.volumes[cell] * (site.porosity?.[cell] ?? 1) * (saturation?.[cell] ?? 1);
  }
  const axes = new Map(
    wellNames(wells).map((name, n) => [name, AXIS_NAMES.indexOf(wells[n].direction ?? "z") as Axis]),
  );
  const inCells = moment.flows.map((flow): Stream => {
    if (flow.kind === "recharge") return { ...flow, side: grid.zDown ? 4 : 5 };
    return flow.kind === "well" ? { ...flow, along: axes.get(flow.name) } : flow;
  });
  const terms = [...boundaryStreams(site, moment), ...inCells];
  return { ...moment.rates.paired(), terms, poreVolumes, volumeRate: volumeRate / rate, grid, saturation };
}
