import { kindOf } from "../../mesh/kinds.ts";
import { ProblemError } from "../../model/problem-error.ts";
import type { CellValue, FlowProblem, Value } from "../problem/problem.ts";
import type { CellTerm } from "./forcing.ts";
import { evaluate, type Site } from "./site.ts";

function sourceTerm(site: Site, source: CellValue, time: number): CellTerm {
  const { volumes, conducting, scales } = site;
  const density = site.sample(source, time, ["source"]);
  let blocked = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    if (site.conducts(cell)) continue;
    if (typeof source !== "object") {
      if (site.isActive(cell) && evaluate(source, site.centre(cell), time, ["source"]) !== 0) blocked++;
    } else if (source[cell]) {
      throw new ProblemError(["source"], `It is ${source[cell]} in ${site.describeBarrier(cell)}. Make it 0 there.`);
    }
  }
  if (blocked > 0) site.warn(`The source is not applied to impermeable cells (${blocked} of them).`);
  const rates = Float64Array.from(conducting).map((cell) => (density[cell] * volumes[cell]) / scales.volumeRate);
  return { name: "source", kind: "source", cells: conducting, rates };
}

function rechargeTerm(site: Site, recharge: Value, time: number): CellTerm {
  const { grid, volumeRate } = site.scales;
  const [nx, ny, nz] = grid.cells;
  const cells: number[] = [];
  const rates: number[] = [];
  let blocked = 0;
  for (let column = 0; column < nx * ny; column++) {
    const top = site.highest(column);
    if (top === undefined) {
      if (Array.from({ length: nz }, (_, k) => column + nx * ny * k).some((cell) => site.isActive(cell))) blocked++;
      continue;
    }
    cells.push(top);
    const area = site.rings
      ? site.volumes[top] / grid.spacing[2][Math.floor(top / (nx * ny))]
      : kindOf(grid).mapArea(top);
    rates.push((evaluate(recharge, site.centre(top), time, ["recharge"]) * area) / volumeRate);
  }
  if (blocked > 0 && recharge !== 0) {
    site.warn(`The recharge is not applied to columns that are impermeable throughout (${blocked} of them).`);
  }
  return { name: "recharge", kind: "recharge", cells: Int32Array.from(cells), rates: Float64Array.from(rates) };
}

/** The terms that are spread over the model. */
export function distributedTerms(site: Site, { source, recharge }: FlowProblem, time: number): CellTerm[] {
  return [
    ...(source === undefined ? [] : [sourceTerm(site, source, time)]),
    ...(recharge === undefined ? [] : [rechargeTerm(site, recharge, time)]),
  ];
}
