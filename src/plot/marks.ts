// What is drawn over a map: faults, tensor ellipses, pathlines, wells and points.
import { kindOf } from "../mesh/kinds.ts";
import { cellCorners, cornerPointOf, zcornIndex } from "../mesh/pillars.ts";
import { type Axis, extent, type Grid, otherAxes, position, strides, type Triple } from "../model/grid.ts";
import type { Permeability } from "../model/model.ts";
import { cellTensor, type Tensor } from "../model/tensor.ts";
import { type Content, element, type Markup } from "./markup.ts";
import { type Plane, shapeOf } from "./plane.ts";
import type { Slice } from "./slice.ts";

/** A slice as it is drawn. */
export interface Cut extends Slice {
  readonly plane: Plane;
  /** The grid that `cells` count in, which may have been thinned. */
  readonly grid: Grid;
  /** The model's own number of one of its cells. */
  source(cell: number): number;
}

export interface Mark {
  /** Drawn anew for each slice. */
  slice?(cut: Cut): Content;
  /** The same on every slice: seen through the whole model. */
  projected?(plane: Plane): Content;
  /** Likewise, but under what is drawn for each slice. */
  beneath?(plane: Plane): Content;
  /** Where no other label may stand. */
  occupied?(plane: Plane): Pixel[];
}

export type Pixel = readonly [number, number];
type Path = readonly (readonly number[])[];

export function polyline(points: readonly Pixel[]): string {
  return `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ")}`;
}

export function centreOf({ quads }: Slice, n: number): Pixel {
  const mean = (at: number): number => (quads[at] + quads[at + 2] + quads[at + 4] + quads[at + 6]) / 4;
  return [mean(8 * n), mean(8 * n + 1)];
}

/** Text that can be read on any colour. */
export function haloText([x, y]: Pixel, text: string, anchor = "middle"): Markup {
  const halo = { stroke: "#fff", "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" };
  return element("text", { x, y: y + 4, "text-anchor": anchor, "font-size": 11, fill: "#111", ...halo }, text);
}

/** A throw below this share of a cell's thickness is round-off in the depths. */
const LEAST_THROW = 0.01;

function isFaulted(grid: Grid, cell: number, axis: Axis): boolean {
  const { cells } = grid;
  const at = position(cells, cell);
  if (!kindOf(grid).joinsByDepth || at[axis] === cells[axis] - 1) return false;
  const { zcorn } = cornerPointOf(grid);
  const next = position(cells, cell + strides(cells)[axis]);
  const depth = (of: Triple<number>, corner: number): number => zcorn[zcornIndex(cells, ...of, corner)];
  const slack = LEAST_THROW * Math.max(depth(at, 4) - depth(at, 0), depth(next, 4) - depth(next, 0));
  return [0, 2 >> axis, 4, 4 + (2 >> axis)].some(
    (corner) => Math.abs(depth(at, corner + (1 << axis)) - depth(next, corner)) > slack,
  );
}

/** Lines where active neighbours of a corner-point grid do not meet corner to corner. */
export function faultMarks(active?: Uint8Array): Mark {
  const slice = ({ grid, plane, cells, quads, source }: Cut): Content => {
    const isActive = (cell: number): boolean => active?.[source(cell)] !== 0;
    const corner = (n: number, which: number): Pixel => [quads[8 * n + 2 * which], quads[8 * n + 2 * which + 1]];
    let d = "";
    for (const [side, axis] of otherAxes(plane.axis).entries()) {
      for (let n = 0; axis < 2 && n < cells.length; n++) {
        if (isFaulted(grid, cells[n], axis) && isActive(cells[n]) && isActive(cells[n] + strides(grid.cells)[axis]))
          d += polyline([corner(n, 1 + side), corner(n, 3)]);
      }
    }
    const stroke = { fill: "none", stroke: "#e8250c", "stroke-width": 1.8, "stroke-linecap": "round" };
    return d !== "" && element("path", { class: "faults", d, ...stroke });
  };
  return { slice };
}

/** The part of a tensor in the plane across `axis`: its two principal values, and the angle of the larger in radians. */
export function principalInPlane(tensor: Tensor, axis: Axis): { major: number; minor: number; angle: number } {
  const [p, q] = otherAxes(axis);
  const [a, b, c] = [tensor[4 * p], tensor[3 * p + q], tensor[4 * q]];
  const major = (a + c) / 2 + Math.hypot((a - c) / 2, b);
  return { major, minor: Math.max(0, (a * c - b * b) / major || 0), angle: Math.atan2(2 * b, a - c) / 2 };
}

/** In pixels: a smaller ellipse shows nothing. */
const LEAST_RADIUS = 2.5;

/** In each cell with room, an ellipse with axes as the roots of the principal values. It is never exaggerated. */
export function ellipseMarks(permeability: Permeability): Mark {
  const slice = (cut: Cut): Content => {
    const { plane, grid, cells, quads, source } = cut;
    const [xx, xy, yx, yy] = plane.axis === 2 ? kindOf(grid).frame : [1, 0, 0, 1];
    const ellipses = Array.from(cells, (cell, n) => {
      const side = (to: number): number =>
        Math.hypot(quads[8 * n + to] - quads[8 * n], quads[8 * n + to + 1] - quads[8 * n + 1]);
      const rx = Math.min(20, 0.45 * side(2), 0.45 * side(4));
      const { major, minor, angle } = principalInPlane(cellTensor(permeability, source(cell)), plane.axis);
      if (rx < LEAST_RADIUS || !(major > 0)) return false;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const turn = Math.atan2(Math.sign(plane.toPixels[3]) * (cos * xy + sin * yy), cos * xx + sin * yx);
      const [x, y] = centreOf(cut, n).map((part) => part.toFixed(1));
      const transform = `translate(${x} ${y}) rotate(${Math.round((turn * 180) / Math.PI)})`;
      return element("ellipse", { rx, ry: Math.max(0.1, rx * Math.sqrt(minor / major)), transform });
    });
    return element("g", { fill: "#fff", "fill-opacity": 0.3, stroke: "#111", "stroke-width": 0.6 }, ellipses);
  };
  return { slice };
}

function pixelOf({ axis, toPixels: [u0, du, v0, dv] }: Plane, point: readonly number[]): Pixel {
  const [across, up] = otherAxes(axis);
  return [u0 + du * point[across], v0 + dv * point[up]];
}

/** Cuts a path where it leaves by a periodic side, and brings each piece back into the box. */
function foldedPaths(grid: Grid, points: Path): number[][][] {
  const lengths = extent(grid);
  const pieces: number[][][] = [];
  let before = "";
  for (let n = 1; n < points.length; n++) {
    // The slack keeps a path along a side in its box.
    const shares = lengths.map((length, axis) => (points[n - 1][axis] + points[n][axis]) / 2 / length);
    const periods = shares.map((share) => (share > -1e-9 && share < 1 + 1e-9 ? 0 : Math.floor(share)));
    const fold = (point: readonly number[]): number[] =>
      lengths.map((length, axis) => grid.origin[axis] + point[axis] - periods[axis] * length);
    if (before !== String(periods)) pieces.push([fold(points[n - 1])]);
    pieces[pieces.length - 1].push(fold(points[n]));
    before = String(periods);
  }
  return pieces;
}

/** Lines through points x, y, z, which count from the low corner of a box grid. */
export function pathMarks(grid: Grid, given: readonly Path[]): Mark {
  const paths = given.flatMap((points) => foldedPaths(grid, points));
  const beneath = (plane: Plane): Content => {
    const lines = paths.map((points) => {
      const kept: Pixel[] = [];
      for (const [n, point] of points.entries()) {
        const [pixel, last] = [pixelOf(plane, point), kept.at(-1)];
        if (!last || n === points.length - 1 || Math.hypot(pixel[0] - last[0], pixel[1] - last[1]) > 1)
          kept.push(pixel);
      }
      return polyline(kept);
    });
    return element("path", {
      class: "pathlines",
      d: lines.join(""),
      fill: "none",
      stroke: "#fff",
      "stroke-width": 0.8,
    });
  };
  return { beneath };
}

interface Site {
  readonly name?: string;
  /** Where it lies in the plane across an axis, as u and v: one point, or several for a line. */
  place(axis: Axis): readonly Pixel[];
}

/** Dots for wells or points, named where that covers no other name. Those outside the picture are left out. */
function siteMarks(sites: readonly Site[]): Mark {
  const projected = ({ axis, width, height, toPixels: [u0, du, v0, dv] }: Plane): Content => {
    const taken: number[][] = [];
    return sites.map(({ name, place }) => {
      const pixels = place(axis).map(([u, v]): Pixel => [u0 + du * u, v0 + dv * v]);
      const inside = pixels.filter(([x, y]) => x >= -1 && x <= width + 1 && y >= -1 && y <= height + 1);
      if (inside.length === 0) return false;
      const [x, y] = inside.reduce((a, b) => (b[1] < a[1] ? b : a));
      const text = name && name.length > 20 ? `${name.slice(0, 19)}…` : (name ?? "");
      const [length, level] = [7 * text.length, Math.min(height - 9, Math.max(9, y))];
      const left = x > width / 2 ? x - 8 - length : x + 8;
      const free = !taken.some(([from, to, at]) => from < left + length && left < to && Math.abs(at - level) < 13);
      if (text && free) taken.push([left, left + length, level]);
      return [
        inside.length > 1 && element("path", { d: polyline(inside), fill: "none", stroke: "#111", "stroke-width": 2 }),
        element("circle", { cx: x, cy: y, r: name === undefined ? 2.2 : 4, fill: "#fff", stroke: "#111" }),
        text !== "" && free && haloText([left < x ? x - 8 : left, level], text, left < x ? "end" : "start"),
      ];
    });
  };
  const occupied = ({ axis, width, toPixels: [u0, du, v0, dv] }: Plane): Pixel[] =>
    sites.flatMap(({ name, place }) =>
      place(axis).flatMap(([u, v]): Pixel[] => {
        const [x, y] = [u0 + du * u, v0 + dv * v];
        return [0, name ? 4 * name.length : 0].map((shift) => [x > width / 2 ? x - shift : x + shift, y]);
      }),
    );
  return { projected, occupied };
}

/** Each well as a line through the centres of its cells, with a dot at the top. */
export function wellMarks(
  grid: Grid,
  wells: readonly { readonly name: string; readonly cells: readonly number[] }[],
  cylinder = false,
): Mark {
  const { edges, corners } = shapeOf(grid, cylinder);
  const centre = (cell: number, axis: Axis): Pixel => {
    const [across, up] = otherAxes(axis);
    if (!corners) {
      const middle = position(grid.cells, cell).map((n, along) => (edges[along][n] + edges[along][n + 1]) / 2);
      return [middle[across], middle[up]];
    }
    const points = cellCorners(grid.cells, corners, cell);
    const [x, y, z] = [0, 1, 2].map((part) =>
      points.reduce((sum, value, n) => sum + (n % 3 === part ? value / 8 : 0), 0),
    );
    return axis === 2 ? [x, y] : [corners.frame[2 * across] * x + corners.frame[2 * across + 1] * y, z];
  };
  return siteMarks(
    wells.map(({ name, cells }) => ({ name, place: (axis) => cells.map((cell) => centre(cell, axis)) })),
  );
}

/** Dots at points on a box grid. Points with no z show only in plan. */
export function pointMarks({
  x,
  y,
  z,
}: {
  readonly x: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
}): Mark {
  const place = (n: number, axis: Axis): Pixel => {
    const [u, v] = otherAxes(axis).map((along) => [x, y, z][along]?.[n] ?? Number.NaN);
    return [u, v];
  };
  return siteMarks(Array.from(x, (_, n) => ({ place: (axis) => [place(n, axis)] })));
}
