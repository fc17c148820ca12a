// Where a model's regions change from one slice of cells to the next.
import type { Blocks } from "../../src/mesh/blocks.ts";
import { type Axis, strides } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { PropertyRule } from "./properties.ts";

/** Two layers belong to different zones if a region number changes in this share of the columns. */
export const ZONE_SHARE = 0.9;

export interface RegionChanges {
  readonly name: string;
  /** For each edge along the axis, the share of the lines of active cells whose region changes there. */
  readonly shares: Float64Array;
}

/** A change across inactive cells counts at the edge before the next active one. */
export function regionChanges(
  { grid, properties = {}, active }: Model,
  rules: readonly PropertyRule[],
  axis: Axis,
): RegionChanges[] {
  const count = grid.cells[axis];
  const stride = strides(grid.cells)[axis];
  return rules
    .filter(({ rule }) => rule === "majority")
    .map(({ name }) => {
      const values = properties[name];
      const [changes, lines] = [new Float64Array(count + 1), new Float64Array(count + 1)];
      for (let line = 0; line < values.length / count; line++) {
        const start = (line % stride) + Math.floor(line / stride) * stride * count;
        let last = Number.NaN;
        for (let n = 0, cell = start; n < count; n++, cell += stride) {
          if (active?.[cell] === 0 || Number.isNaN(values[cell])) continue;
          if (!Number.isNaN(last)) {
            lines[n]++;
            changes[n] += Number(values[cell] !== last);
          }
          last = values[cell];
        }
      }
      return { name, shares: changes.map((changed, n) => changed / lines[n] || 0) };
    });
}

/** A warning if some layer of blocks holds active cells of two zones. */
export function zoneWarnings(model: Model, rules: readonly PropertyRule[], [, , edges]: Blocks): string[] {
  const layer = model.grid.cells[0] * model.grid.cells[1];
  const holdsRock = (from: number, to: number): boolean =>
    from < to && (model.active?.subarray(from * layer, to * layer).includes(1) ?? true);
  const inside = new Map<number, string>();
  for (const { name, shares } of regionChanges(model, rules, 2)) {
    shares.forEach((share, edge) => {
      const top = edges.findLast((start) => start <= edge) ?? 0;
      if (share >= ZONE_SHARE && holdsRock(top, edge) && !inside.has(edge)) inside.set(edge, name);
    });
  }
  if (inside.size === 0) return [];
  const layers = [...inside.keys()].sort((a, b) => a - b);
  return [
    `The blocks mix zones: ${[...new Set(inside.values())].join(" and ")} changes under layer ${layers.join(", ")}, ` +
      "inside a layer of blocks. End the blocks there with --edges-z, or let --blocks choose the edges.",
  ];
}
