// Which way the rows and layers of each file run, and how several files come to agree.
import { mirrorArray } from "../mesh/flip.ts";
import { cornerPlacement, isMirrored, isPlaced, tidySum } from "../mesh/placement.ts";
import { InputError, lookUp } from "../model/errors.ts";
import { extent, type Grid } from "../model/grid.ts";
import type { Directions, Draft, ValueOptions, Variable } from "./draft.ts";

function asked({ yAxis, zAxis }: ValueOptions): Directions {
  return {
    ySouth: yAxis === undefined ? undefined : lookUp({ north: false, south: true }, yAxis, "direction of y"),
    zDown: zAxis === undefined ? undefined : lookUp({ up: false, down: true }, zAxis, "direction of z"),
  };
}

/** Notes how a file's arrays run by the custom of its format, which the options overrule. */
export function setDirections(draft: Draft, variables: readonly Variable[], custom: Directions, place: string): void {
  const arrays = variables.map(({ values }) => values);
  // The columns of a table may have said so already, and they know better than its format.
  const known = draft.directed.find((file) => file.arrays[0] === arrays[0]);
  const { ySouth = known?.ySouth ?? custom.ySouth, zDown = known?.zDown ?? custom.zDown } = asked(draft.options);
  if (known) Object.assign(known, { ySouth, zDown });
  else draft.directed.push({ place, arrays, ySouth, zDown });
}

/** The grid of a simulator's files, which alone says how its cells run. */
function simulatorGrid({ grid, geometry, directed }: Draft): (Directions & { place: string }) | undefined {
  if (grid) {
    const ySouth = isPlaced(grid.value) ? isMirrored(cornerPlacement(grid.value)) : undefined;
    return { place: grid.place, ySouth, zDown: true };
  }
  if (!geometry || geometry.value.mapped) return undefined;
  const { placement, ySouth } = geometry.value;
  const first = directed.find((file) => file.ySouth !== undefined);
  return { place: geometry.place, ySouth: placement ? isMirrored(placement) : (ySouth ?? first?.ySouth), zDown: true };
}

/** Those of the simulator's grid if there is one, and else of the first file that has any. */
function directionsOf(draft: Draft): Directions {
  const wanted = asked(draft.options);
  const own = simulatorGrid(draft);
  const first = (key: keyof Directions): boolean | undefined =>
    own?.[key] ?? draft.directed.find((file) => file[key] !== undefined)?.[key] ?? wanted[key];
  for (const key of ["ySouth", "zDown"] as const) {
    if (own?.[key] === undefined || wanted[key] === undefined || wanted[key] === own[key]) continue;
    if (draft.directed.some((file) => file[key] !== undefined)) continue;
    const axis = key === "ySouth" ? "y" : "z";
    throw new InputError(
      `${own.place}: the grid says which way ${axis} runs. Leave --${axis}-axis out, or use --flip.`,
    );
  }
  return { ySouth: first("ySouth"), zDown: first("zDown") ?? draft.zDown };
}

/** Reverses, in place, the rows and layers of files that run against the model's. */
export function alignArrays(draft: Draft): void {
  const cells = draft.cells?.value;
  if (!cells) return;
  const target = directionsOf(draft);
  for (const file of draft.directed) {
    for (const [key, axis, what] of [
      ["ySouth", 1, "rows"],
      ["zDown", 2, "layers"],
    ] as const) {
      if (file[key] === undefined || file[key] === target[key] || cells[axis] === 1) continue;
      for (const values of file.arrays) values.set(mirrorArray(values, cells, axis));
      const [from, option] = axis === 1 ? [file[key] ? "north" : "south", "y"] : [file[key] ? "top" : "bottom", "z"];
      draft.warn(
        `${file.place}: its ${what} are taken to start from the ${from}, and are reversed to fit the grid. ` +
          `If they do not, give --${option}-axis.`,
      );
      file[key] = target[key];
    }
  }
}

/** Rows are often counted from the north. A simulator's grid or --y-axis settles it, and otherwise nothing does. */
function warnOfRows(draft: Draft): void {
  if (draft.options.yAxis !== undefined || simulatorGrid(draft)) return;
  // The option would also overrule a raster that is read beside the table.
  const remedy = draft.geometry ? "give a column y in its place" : "give --y-axis south";
  for (const file of draft.byRow) {
    draft.warn(`${file}: row 1 is taken to lie at the low end of y. If it is the north edge, ${remedy}.`);
  }
}

/** A box with the directions that its files or the options state. */
export function directBox(grid: Grid, draft: Draft): Grid {
  const { ySouth, zDown } = directionsOf(draft);
  if (!ySouth) warnOfRows(draft);
  if (draft.zDown && zDown === false && grid.cells[2] > 1 && draft.options.zAxis === undefined) {
    draft.warn("Eclipse arrays are read beside a file whose first layer is the bottom, and are taken in that order.");
  }
  if (grid.placement || ySouth === undefined || ySouth === grid.ySouth) return { ...grid, zDown };
  const [x, y, z] = grid.origin;
  return { ...grid, zDown, ySouth, origin: [x, ySouth ? tidySum(-y, -extent(grid)[1]) : y, z] };
}
