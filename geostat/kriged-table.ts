// Estimates as a table, with the units and the names that their points and places came with.
import { withUnit } from "../src/io/model-columns.ts";
import type { Points } from "../src/io/points.ts";
import { AXES, AXIS_NAMES, type Axis, createGrid, edges, type GridOptions, position } from "../src/model/grid.ts";
import type { KrigingResult } from "./kriging.ts";
import type { SelectedPoints, selectPlaces } from "./point-columns.ts";
import { unitsOfPoints } from "./point-units.ts";

/** The places that `selectPlaces` found, and their table. */
export interface Sites {
  readonly places: ReturnType<typeof selectPlaces>;
  readonly table: Points;
}

interface Column {
  readonly name: string;
  readonly values: Float64Array;
  readonly texts?: readonly string[];
}

const DEGREES = ["longitude", "latitude"];

function centresOf(options: GridOptions, points: SelectedPoints, count: number): Column[] {
  const grid = createGrid(options);
  const title = (axis: Axis): string =>
    (points.geographic && DEGREES[axis]) || withUnit(AXIS_NAMES[axis], unitsOfPoints(points).lengths);
  return AXES.slice(0, Math.max(options.cells.length, options.origin?.length ?? 0)).map((axis) => {
    const faces = edges(grid, axis);
    const centre = (i: number): number => (faces[i] + faces[i + 1]) / 2;
    return {
      name: title(axis),
      values: new Float64Array(count).map((_, cell) => centre(position(grid.cells, cell)[axis])),
    };
  });
}

/** As their table gives them. Degrees keep their titles, which may say that they count west or south. */
function coordinatesOf({ asGiven, reading, lengthUnit }: Sites["places"]): Column[] {
  return AXIS_NAMES.filter((axis) => asGiven[axis]).map((axis, n) => {
    const { role, name, unit } = reading.columns[n];
    return {
      name: DEGREES.includes(role) ? name : withUnit(axis, unit ?? lengthUnit),
      values: Float64Array.from(asGiven[axis] ?? []),
    };
  });
}

/** The coordinates, the estimates and their variance, and then the sites' names and other columns of text. */
export function tableOfEstimates(
  at: GridOptions | Sites,
  { estimate, variance }: KrigingResult,
  points: SelectedPoints,
  log: boolean,
): Points {
  const unit = unitsOfPoints(points).values;
  const results: Column[] = log
    ? [
        { name: withUnit("median", unit), values: estimate.map(Math.exp) },
        { name: "ln_estimate", values: estimate },
        { name: "ln_variance", values: variance },
      ]
    : [
        { name: withUnit("estimate", unit), values: estimate },
        { name: withUnit("variance", unit && `${unit} squared`), values: variance },
      ];
  const columns = [...("cells" in at ? centresOf(at, points, estimate.length) : coordinatesOf(at.places)), ...results];
  if ("table" in at) {
    const { names, columns: values, texts = [] } = at.table;
    for (const [i, name] of names.entries()) if (texts[i]) columns.push({ name, values: values[i], texts: texts[i] });
  }
  return {
    names: columns.map(({ name }) => name),
    columns: columns.map(({ values }) => values),
    texts: columns.map(({ texts }) => texts),
  };
}
