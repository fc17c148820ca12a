// The geometry of ImageData and of a RectilinearGrid.
import type { XmlElement } from "@rgrove/parse-xml";
import { compose, shifted, shortestNear } from "../../mesh/placement.ts";
import { type Axis, type Placement, perAxis, type Triple } from "../../model/grid.ts";
import type { Draft } from "../draft.ts";
import { quote } from "../text.ts";
import { children, type VtkDocument } from "./document.ts";

/** With every axis rising. */
export interface Box {
  readonly cells: Triple<number>;
  /** Absent along an axis on which the data are flat. */
  readonly widths: Triple<Float64Array | undefined>;
  readonly origin: Triple<number>;
  /** Whether the file's cells run against each axis. */
  readonly falling: Triple<boolean>;
  readonly placement?: Placement;
}

export function numbers(
  document: VtkDocument,
  element: XmlElement,
  name: string,
  count: number,
  fallback = "",
): number[] {
  const values = (element.attributes[name] ?? fallback).trim().split(/\s+/).map(Number);
  if (values.length === count && values.every(Number.isFinite)) return values;
  throw document.error(`${name} is ${quote(element.attributes[name] ?? "")}. Give ${count} numbers`);
}

/** VTK writes a Direction with six digits. */
const SAME_DIRECTION = 1e-5;

function readImage(document: VtkDocument, set: XmlElement, extent: readonly number[], cells: Triple<number>): Box {
  const [xx, yx, zx, xy, yy, zy, xz, yz, zz] = numbers(document, set, "Direction", 9, "1 0 0 0 1 0 0 0 1");
  const side = Math.sign(xx * yy - xy * yx);
  const length = Math.hypot(xx, xy);
  const strays = [zx, zy, xz, yz, Math.abs(zz) - 1, length - 1, side * yx + xy, side * yy - xx];
  if (strays.some((stray) => Math.abs(stray) > SAME_DIRECTION)) {
    throw document.error("the image's Direction is no turn about z. Resample it along the axes");
  }
  const spacing = numbers(document, set, "Spacing", 3, "1 1 1");
  const origin = numbers(document, set, "Origin", 3, "0 0 0");
  // A half turn is two axes that fall.
  const back = xy === 0 && xx < 0 ? -1 : 1;
  const steps = [back * spacing[0], back * side * spacing[1], Math.sign(zz) * spacing[2]];
  const low = perAxis((axis) => Math.min(extent[2 * axis] * steps[axis], extent[2 * axis + 1] * steps[axis]));
  const [cos, sin] = [(back * xx) / length, xy / length];
  const turn: Placement = { origin: [origin[0], origin[1]], axes: [cos, sin, 0 - sin, cos] };
  const [east, north] = compose(turn, shifted(low[0], low[1])).origin;
  const flat = (axis: Axis): boolean => extent[2 * axis] === extent[2 * axis + 1];
  return {
    cells,
    widths: perAxis((axis) => (flat(axis) ? undefined : new Float64Array(cells[axis]).fill(Math.abs(steps[axis])))),
    origin: [east, north, origin[2] + low[2]],
    falling: perAxis((axis) => steps[axis] < 0),
    placement: sin === 0 ? undefined : compose({ ...turn, origin: [east, north] }, shifted(-east, -north)),
  };
}

/** Edges that are evenly spaced to the precision of the file give equal widths. */
function widthsOf(edges: Float64Array, single: boolean): Float64Array {
  const count = edges.length - 1;
  const roundOff = (single ? 2 ** -23 : 4 * Number.EPSILON) * Math.max(Math.abs(edges[0]), Math.abs(edges[count]));
  const mean = (edges[count] - edges[0]) / count;
  if (edges.every((edge, i) => Math.abs(edge - edges[0] - i * mean) <= Math.min(roundOff, mean / 4))) {
    return new Float64Array(count).fill(shortestNear(mean, Math.min(roundOff, mean / 4) / count));
  }
  return edges.subarray(1).map((edge, i) => shortestNear(edge - edges[i], single ? 0 : roundOff));
}

export function readBox(document: VtkDocument, set: XmlElement, piece: XmlElement, draft: Draft, place: string): Box {
  const extent = numbers(document, piece, "Extent", 6);
  if (numbers(document, set, "WholeExtent", 6).some((index, i) => index !== extent[i])) {
    throw document.error("this is one piece of a larger grid. Save the whole grid in one piece");
  }
  const spans = perAxis((axis) => extent[2 * axis + 1] - extent[2 * axis]);
  const cells = draft.setCells(
    spans.map((span) => span || 1),
    place,
  );
  if (set.name === "ImageData") return readImage(document, set, extent, cells);
  const arrays = children(children(piece, "Coordinates")[0], "DataArray");
  if (arrays.length !== 3) throw document.error("Coordinates must hold three arrays. Save the file again");
  const given = perAxis((axis) => document.values(arrays[axis], spans[axis] + 1));
  const falling = perAxis((axis) => given[axis][0] > given[axis][spans[axis]]);
  const edges = perAxis((axis) => (falling[axis] ? given[axis].toReversed() : given[axis]));
  return {
    cells,
    widths: perAxis((axis) =>
      spans[axis] ? widthsOf(edges[axis], arrays[axis].attributes.type === "Float32") : undefined,
    ),
    origin: perAxis((axis) => edges[axis][0]),
    falling,
  };
}
