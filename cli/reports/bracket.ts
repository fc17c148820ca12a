// Where in a model the bounds lie far apart.
import type { Blocks } from "../../src/mesh/blocks.ts";
import { isPlainBox } from "../../src/mesh/kinds.ts";
import { ComputationError, InputError } from "../../src/model/errors.ts";
import { AXES, AXIS_NAMES, cellCount, perAxis } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { faultsOf } from "../../src/plot/model-map.ts";
import type { Section } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import type { Boundary } from "../../upscale/methods/upscaler.ts";
import { upscale } from "../../upscale/upscale.ts";

const TITLE = "Where the bracket is wide";
const MAP_BYTES = 600_000;
/** Beyond this, bounds that nobody asked for would take minutes. */
const MOST_CELLS = 4_000_000;

/** A map of each block's (upper - lower) / (upper + lower), in per cent. `text` says whose bounds they are. */
export function bracketSection(lower: Model, upper: Model, text: string): Section {
  const [low, high] = [diagonalOf(lower.permeability), diagonalOf(upper.permeability)];
  const widths = perAxis((axis) => high[axis].map((top, n) => (100 * (top - low[axis][n])) / (top + low[axis][n])));
  const properties = AXES.map((axis) => ({
    label: `Relative width along ${AXIS_NAMES[axis]}`,
    unit: "%",
    palette: "error" as const,
    values: [widths[axis].map((width) => (Math.abs(width) < 1e-9 ? 0 : width))],
  }));
  const panels = [{ cell: "Block", grid: upper.grid, marks: faultsOf(upper) }];
  const caption = "(upper − lower) / (upper + lower) in each block. At 60% the bounds are a factor 4 apart.";
  return { title: TITLE, text, blocks: [mapViewer({ caption, panels, properties, blank: "no flow" }, MAP_BYTES)] };
}

/** The same from bounds that take no solve, or the reason why there are none. */
export async function solveFreeBracket(
  model: Model,
  blocks: Blocks,
  options: RunOptions & { readonly boundary?: Boundary },
): Promise<Section> {
  const absent = (reason: string): Section => ({ title: TITLE, text: `Not drawn. ${reason}`, blocks: [] });
  if (!isPlainBox(model)) {
    return absent("The bounds of blocks need a box grid without transmissibility multipliers or edits.");
  }
  if (cellCount(model.grid) > MOST_CELLS) {
    return absent("The model is large. For this map, run upscale --method multigrid-bounds with --report.");
  }
  const { boundary = "sealed" } = options;
  const edges = { x: blocks[0], y: blocks[1], z: blocks[2] };
  try {
    const { lower, upper } = await upscale(model, {
      ...options,
      boundary,
      edges,
      method: "multigrid-bounds",
      check: false,
    });
    if (!lower || !upper) return absent("Not every block has both bounds.");
    const text =
      `These are the solve-free multigrid-bounds of ${upper.grid.cells.join(" × ")} blocks, each on its own with ` +
      `${boundary} sides. They show where the rock is hard to average, and are not the error bar of the answer above.`;
    return bracketSection(lower, upper, text);
  } catch (error) {
    if (error instanceof InputError || error instanceof ComputationError) return absent(error.message);
    throw error;
  }
}
