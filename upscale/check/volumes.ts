// Whether the coarse model holds the fine one's rock and pores, and in the same places.
import { cellDepths, sharesAbove } from "../../src/mesh/depth-shares.ts";
import { isRectilinear } from "../../src/mesh/kinds.ts";
import { poreVolumes } from "../../src/mesh/volumes.ts";
import type { Model } from "../../src/model/model.ts";
import { cellWeights, type PropertyRule } from "../coarse/properties.ts";

/** In the length unit cubed. */
export interface Compared {
  readonly fine: number;
  readonly coarse: number;
}

/** The active rock of one part of the model. */
export interface VolumeCheck {
  /** "total", "above" with a depth, or a region array's name with a number. */
  readonly part: string;
  readonly bulk: Compared;
  readonly net: Compared;
  /** Absent if the model has no porosity. */
  readonly pore?: Compared;
}

/** A region array of more classes than this is not listed region by region. */
const MOST_REGIONS = 200;

function weightedSum(volumes: Float64Array, shares?: Float64Array): number {
  let sum = 0;
  for (let cell = 0; cell < volumes.length; cell++) sum += volumes[cell] * (shares?.[cell] ?? 1);
  return sum;
}

/** One standard deviation above the mean depth of the pores: the crest, whose volume coarsening changes the most. */
function crestDepth(model: Model, pores: Float64Array): number {
  const depths = cellDepths(model.grid);
  const total = weightedSum(pores);
  const mean = weightedSum(pores, depths) / total;
  const variance =
    weightedSum(
      pores,
      depths.map((depth) => (depth - mean) ** 2),
    ) / total;
  return Number((mean - Math.sqrt(variance)).toPrecision(5));
}

function sumsByRegion(regions: Float64Array | undefined, volumes: Float64Array): Map<number, number> {
  const sums = new Map<number, number>();
  regions?.forEach((region, cell) => {
    if (volumes[cell] > 0 && !Number.isNaN(region)) sums.set(region, (sums.get(region) ?? 0) + volumes[cell]);
  });
  return sums;
}

/** Both models are as users see them. Without a `contact`, a grid that is no box is compared above its crest. */
export function checkVolumes(
  fine: Model,
  coarse: Model,
  rules: readonly PropertyRule[],
  contact?: number,
): VolumeCheck[] {
  const models = [fine, coarse];
  const volumes = (["bulk", "net", "pore"] as const).map((weight) => models.map((model) => cellWeights(model, weight)));
  const hasPores = poreVolumes(coarse) !== undefined;
  const row = (part: string, sum: (kind: number, model: number) => number): VolumeCheck => {
    const [bulk, net, pore] = volumes.map((_, kind) => ({ fine: sum(kind, 0), coarse: sum(kind, 1) }));
    return { part, bulk, net, ...(hasPores && { pore }) };
  };
  const rows = [row("total", (kind, model) => weightedSum(volumes[kind][model]))];
  const depth = contact ?? (isRectilinear(fine.grid) ? Number.NaN : crestDepth(fine, volumes[2][0]));
  if (!Number.isNaN(depth)) {
    const shares = models.map(({ grid }) => sharesAbove(grid, depth));
    rows.push(row(`above ${depth}`, (kind, model) => weightedSum(volumes[kind][model], shares[model])));
  }
  for (const { name } of rules.filter(({ rule }) => rule === "majority")) {
    const sums = volumes.map((pair) =>
      pair.map((values, model) => sumsByRegion(models[model].properties?.[name], values)),
    );
    const regions = [...sums[0][0].keys()].sort((a, b) => a - b);
    if (regions.length < 2 || regions.length > MOST_REGIONS) continue;
    for (const region of regions)
      rows.push(row(`${name} ${region}`, (kind, model) => sums[kind][model].get(region) ?? 0));
  }
  return rows;
}
