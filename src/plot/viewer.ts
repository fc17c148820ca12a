// A field map whose reader chooses the slice and the property, and reads values under the pointer.
import { isRectilinear } from "../mesh/kinds.ts";
import { cellCount, otherAxes, product } from "../model/grid.ts";
import type { FittedScale } from "./colours.ts";
import type { FieldMap } from "./field-map.ts";
import { type Atlas, atlasOf, cutOf, drawMap, middleIndex, planeAcross, viewAxes } from "./map.ts";
import { element, jsonData, type Markup } from "./markup.ts";
import { deflated, type Packed, pack } from "./packing.ts";
import { type Plane, shapeOf } from "./plane.ts";
import type { Viewer } from "./report.ts";
import { DENSITY, VIEWER_SCRIPT, type ViewerData } from "./viewer-script.ts";

/** Leaves room for the rest of a page of 10 MB. */
const PAGE_BYTES = 8_500_000;
/** Smooth fields take about this much for each value. */
const LEAST_BYTES_PER_VALUE = 1.5;
/** Up to this many cells keep five digits, and more keep three. */
const FEW_CELLS = 100_000;
const PILLAR_DIGITS = 10;
const DEPTH_DIGITS = 7;
const VIEW_NAMES = ["Section, at one i", "Section, at one j", "Plan, at one k"];

/** More where the values differ only in their later digits, as heads do. */
function digitsOf(count: number, { min, max }: FittedScale): number {
  const shared = Math.ceil(Math.log10(Math.max(-min, max) / (max - min)) - 0.1);
  return Math.min(12, (count > FEW_CELLS ? 3 : 5) + Math.max(0, shared));
}

function dataOf(atlas: Atlas, planes: readonly Plane[]): ViewerData {
  const { map, samples, scales } = atlas;
  const marks = planes.map((plane) =>
    map.panels.map(({ marks = [] }, panel) =>
      samples[panel].numbers[plane.axis].map((_, index) => {
        const cut = marks.some((mark) => mark.slice) && cutOf(atlas, plane, panel, index);
        return cut
          ? element(
              "g",
              {},
              marks.map((mark) => mark.slice?.(cut)),
            ).source
          : "";
      }),
    ),
  );
  const panels = samples.map(({ grid, indices, numbers }, n) => {
    const { cells, edges, corners: own } = shapeOf(grid, map.cylinder);
    const corners = own && {
      coord: pack(own.coord, PILLAR_DIGITS),
      zcorn: pack(own.zcorn, DEPTH_DIGITS),
      frame: own.frame,
    };
    return { title: map.panels[n].cell, cells, edges, corners, indices, numbers };
  });
  const arrays: Packed[] = [];
  const places = new Map<Float64Array, number>();
  const properties = map.properties.map(({ label, unit, values }, n) => {
    const placed = samples.map(({ grid, pick }, panel) => {
      const own = values[panel];
      if (!places.has(own)) places.set(own, arrays.push(pack(pick(own), digitsOf(cellCount(grid), scales[n]))) - 1);
      return Number(places.get(own));
    });
    return { label, unit: unit ?? "", scale: scales[n], values: placed };
  });
  const text = deflated(new TextEncoder().encode(JSON.stringify(marks)));
  return { views: planes, panels, arrays, properties, blank: map.blank ?? "inactive", marks: text };
}

function controlsOf({ panels, properties }: FieldMap, planes: readonly Plane[]): Markup {
  const count = panels[0].grid.cells[planes[0].axis];
  const labelled = (label: string, shown: boolean, control: Markup): Markup =>
    element("label", { style: `display:${shown ? "flex" : "none"};gap:.4em;align-items:center` }, label, control);
  // A browser that restored these on a reload would show a slice under the wrong name.
  const control = (name: string): Record<string, string> => ({ name, autocomplete: "off" });
  const choice = (name: string, options: readonly string[]): Markup =>
    element(
      "select",
      control(name),
      options.map((option, value) => element("option", { value }, option)),
    );
  const slider = { type: "range", min: 1, max: count, value: middleIndex(count) + 1, style: "width:16em" };
  const marked = panels.some(({ marks }) => marks?.length);
  return element(
    "div",
    { style: "display:flex;flex-wrap:wrap;gap:.5em 1.5em" },
    labelled(
      "Property",
      properties.length > 1,
      choice(
        "property",
        properties.map(({ label }) => label),
      ),
    ),
    labelled(
      "View",
      planes.length > 1,
      choice(
        "axis",
        planes.map(({ axis }) => VIEW_NAMES[axis]),
      ),
    ),
    labelled("Slice", planes.length > 1, element("input", { ...control("index"), ...slider })),
    labelled("Overlays", marked, element("input", { ...control("marks"), type: "checkbox", checked: true })),
  );
}

function notesOf({ map, samples }: Atlas, planes: readonly Plane[]): string[] {
  const thinned = samples.flatMap(({ steps }, n) =>
    product(steps) === 1
      ? []
      : `Thinned to keep the page small: each group of ${steps.join(" × ")} ${map.panels[n].cell.toLowerCase()}s ` +
        "shows the value of its first. The colour scale still spans them all.",
  );
  const crowded = planes.some(({ axis, width, height }) =>
    otherAxes(axis).some((along, n) => samples[0].grid.cells[along] > DENSITY * [width, height][n]),
  );
  return crowded ? [...thinned, "There are more cells than dots, and each dot shows the cell at its centre."] : thinned;
}

/** Takes at most about `bytes` of a page. A map that needs more is thinned, and its caption says so. */
export function mapViewer(map: FieldMap, bytes: number = PAGE_BYTES): Viewer {
  const { grid } = map.panels[0];
  const arrays = new Set(map.properties.map(({ values }) => values[0])).size;
  let limit = bytes / (LEAST_BYTES_PER_VALUE * (arrays + (isRectilinear(grid) ? 0 : 2)));
  for (;;) {
    const atlas = atlasOf(map, limit);
    const planes = viewAxes(grid.cells).map((axis) => planeAcross(atlas, axis));
    const data = jsonData(dataOf(atlas, planes));
    const drawn = cellCount(atlas.samples[0].grid);
    if (data.source.length > bytes && drawn > 1) {
      limit = (0.9 * drawn * bytes) / data.source.length;
      continue;
    }
    const views = planes.map((plane, n) => {
      const svg = drawMap(atlas, plane, middleIndex(grid.cells[plane.axis]), n === 0 ? 1 : 0);
      return element("div", { class: "view", hidden: n > 0 }, svg);
    });
    const readout = element("output", { style: "display:block;margin:.4em 0" }, "Point at a cell for its value.");
    const html = element("div", { class: "viewer" }, controlsOf(map, planes), readout, views, data);
    return { kind: "viewer", caption: [map.caption, ...notesOf(atlas, planes)].join(" "), html, script: VIEWER_SCRIPT };
  }
}
