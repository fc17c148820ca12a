import fc from "fast-check";
import { decode } from "fast-png";
import { unzlibSync } from "fflate";
import { expect, test } from "vitest";
import { gridOf } from "../../src/io/modflow/grid.ts";
import { cornerPointOf, createCornerPointGrid } from "../../src/mesh/pillars.ts";
import { createGrid } from "../../src/model/grid.ts";
import { createModel } from "../../src/model/model.ts";
import { contourMarks } from "../../src/plot/contours.ts";
import { sampleOf } from "../../src/plot/field-map.ts";
import { mapFigure } from "../../src/plot/map.ts";
import { ellipseMarks, pathMarks, wellMarks } from "../../src/plot/marks.ts";
import { sliceFigure } from "../../src/plot/model-map.ts";
import { pack, unpack } from "../../src/plot/packing.ts";
import { outlineOf } from "../../src/plot/tensor-ellipses.ts";
import { mapViewer } from "../../src/plot/viewer.ts";

// The ends of viridis.
const [LOW, HIGH, INACTIVE, ZERO] = ["440154", "fde725", "d9d9d9", "f781bf"];

/** The colour at shares of the picture's width and height from its top left; "" where nothing is drawn. */
function colours(figure) {
  const { width, height, data } = decode(Buffer.from(/base64,([^"]+)/.exec(figure.svg.source)[1], "base64"));
  return (x, y) => {
    const at = 4 * (Math.floor(y * height) * width + Math.floor(x * width));
    return data[at + 3] ? Buffer.from(data.slice(at, at + 3)).toString("hex") : "";
  };
}
function corners(figure) {
  const at = colours(figure);
  return [0.05, 0.95].flatMap((y) => [0.05, 0.95].map((x) => at(x, y)));
}
const sizeOf = ({ svg }) => /<image width="(\d+)" height="(\d+)"/.exec(svg.source).slice(1).map(Number);
const linesOf = ({ svg }, name) =>
  (new RegExp(`class="${name}" d="([^"]*)"`).exec(svg.source)?.[1] ?? "")
    .split("M")
    .slice(1)
    .map((line) => line.match(/\S+ \S+/g).map((pair) => pair.split(" ").map(Number)));
const firstHigh = (grid) =>
  createModel({
    grid,
    permeability: Array.from({ length: grid.cells.reduce((a, b) => a * b) }, (_, n) => (n ? 1 : 9)),
  });
const marked = (grid, marks, values = firstHigh(grid).permeability.xx) =>
  mapFigure("m", {
    caption: "",
    panels: [{ cell: "Cell", grid, marks }],
    properties: [{ label: "v", values: [values] }],
  });

test("packing keeps the digits asked for, and zero and NaN, over the whole range of doubles", () => {
  const value = fc.oneof(
    fc.double({ min: 1e-300, max: 1e300, noNaN: true }),
    fc.constantFrom(0, Number.NaN, -999.6, 1000),
  );
  fc.assert(
    fc.property(fc.array(value), fc.integer({ min: 3, max: 12 }), (values, digits) => {
      const packed = pack(Float64Array.from(values), digits);
      const back = unpack(packed, unzlibSync(Buffer.from(packed.text, "base64")));
      for (const [n, given] of values.entries()) {
        if (given) expect(Math.abs(back[n] / given - 1)).toBeLessThan(0.51 * 10 ** (1 - digits));
        else expect(back[n]).toBe(given);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("the first cell is at the bottom left in plan, and at the top in section only where z is depth", () => {
  const [up, down] = [false, true].map((zDown) => firstHigh(createGrid({ cells: [4, 3, 2], zDown })));
  for (const model of [up, down]) expect(corners(sliceFigure(model, { index: 1 }))).toEqual([LOW, LOW, HIGH, LOW]);
  for (const axis of [0, 1]) {
    expect(corners(sliceFigure(up, { axis, index: 1 }))).toEqual([LOW, LOW, HIGH, LOW]);
    expect(corners(sliceFigure(down, { axis, index: 1 }))).toEqual([HIGH, LOW, LOW, LOW]);
  }
});

test("the first row of a MODFLOW model is north, whether or not its layers are level", () => {
  for (const top of [10, 12]) {
    const [delr, delc, idomain] = [3, 2, 6].map((count) => new Float64Array(count).fill(1));
    const surfaces = Float64Array.of(top, 10, 10, 10, 10, 10, 0, 0, 0, 0, 0, 0);
    const figure = sliceFigure(firstHigh(gridOf({ cells: [3, 2, 1], delr, delc, idomain, surfaces, origin: [0, 50] })));
    expect(corners(figure)).toEqual([HIGH, LOW, LOW, LOW]);
    const heightOf = (text) => Number(new RegExp(`y="([-\\d.]+)"[^>]*>${text}<`).exec(figure.svg.source)[1]);
    expect(heightOf(52)).toBeLessThan(heightOf(50));
  }
});

test("uneven cells take their own widths, and inactive and zero cells their own colours", () => {
  const grid = createGrid({ cells: [4, 1], cellSize: [[1, 6, 1, 2], 5] });
  const figure = sliceFigure(createModel({ grid, permeability: [1e-7, 1e4, 0, 5], active: [1, 1, 1, 0] }));
  const at = colours(figure);
  expect([0.09, 0.11, 0.69, 0.71, 0.81].map((x) => at(x, 0.5))).toEqual([LOW, HIGH, HIGH, ZERO, INACTIVE]);
  expect(sizeOf(figure)[0] / sizeOf(figure)[1]).toBe(2);
  expect(figure.svg.source).toMatch(/>zero<.*>inactive</);
});

test("a thin section is stretched by the factor that it states", () => {
  const figure = sliceFigure(firstHigh(createGrid({ cells: [10, 1, 2], cellSize: [100, 1, 5] })));
  const [width, height] = sizeOf(figure);
  expect(height / width).toBeCloseTo(0.01 * Number(/exaggeration ×(\d+)/.exec(figure.svg.source)[1]), 2);
});

test("a fault shows its throw in section and its trace in plan", () => {
  const { coord, zcorn } = cornerPointOf(createGrid({ cells: [2, 2, 1] }));
  const thrown = zcorn.map((z, n) => (n % 4 >= 2 ? z + 0.5 : z));
  const model = firstHigh(createCornerPointGrid({ cells: [2, 2, 1], coord, zcorn: thrown }));
  expect(corners(sliceFigure(model, { axis: 1, index: 1 }))).toEqual([HIGH, "", "", LOW]);
  const plan = sliceFigure(model);
  expect(linesOf(plan, "faults").flatMap((line) => line.map(([x]) => x / sizeOf(plan)[0]))).toEqual([
    0.5, 0.5, 0.5, 0.5,
  ]);
  expect(linesOf(sliceFigure(firstHigh(createCornerPointGrid({ cells: [2, 2, 1], coord, zcorn }))), "faults")).toEqual(
    [],
  );
});

test("contours of a linear field are straight on uneven cells, and do not follow the edge of inactive ones", () => {
  const grid = createGrid({ cells: [4, 5], cellSize: [[1, 5, 2, 2], 2] });
  const values = Float64Array.from({ length: 20 }, (_, n) => (n === 11 ? Number.NaN : [0.5, 3.5, 7, 9][n % 4]));
  const figure = marked(grid, [contourMarks(values, [3])], values);
  const [points, ...others] = linesOf(figure, "contours");
  expect(others).toEqual([]);
  expect(new Set(points.map(([, y]) => y)).size).toBe(5);
  for (const [x] of points) expect(x / sizeOf(figure)[0]).toBeCloseTo(0.3, 3);
});

test("a pathline counts from the grid's corner, and comes back in at a periodic side", () => {
  const grid = createGrid({ cells: [2, 2], origin: [100, 200] });
  const path = [1, 2, 3].map((x) => [x, 0.5, 0.5]);
  const figure = marked(grid, [pathMarks(grid, [path])]);
  const shares = linesOf(figure, "pathlines").map((line) => line.flat().map((pixel) => pixel / sizeOf(figure)[0]));
  expect(shares.map(String)).toEqual(["0.5,0.75,1,0.75", "0,0.75,0.5,0.75"]);
});

test("an ellipse leans the way of its tensor, with axes as the roots of the principal values", () => {
  const grid = createGrid({ cells: [1, 1] });
  const { permeability } = createModel({ grid, permeability: { xx: 2.5, xy: 1.5 } });
  // SVG turns clockwise, so -45 degrees points to the north-east.
  expect(marked(grid, [ellipseMarks(permeability)]).svg.source).toMatch(/rx="20" ry="10" [^>]*rotate\(-45\)/);
  const { x, y } = outlineOf(
    [
      [2.5, 1.5, 0],
      [1.5, 2.5, 0],
      [0, 0, 1],
    ],
    2,
  );
  for (const [n, u] of x.entries()) expect((2.5 * u * u - 3 * u * y[n] + 2.5 * y[n] ** 2) / 4).toBeCloseTo(1, 12);
});

test("a map that is too large is thinned, and says so", () => {
  const grid = createGrid({ cells: [90, 40, 10] });
  const values = Float64Array.from({ length: 36_000 }, (_, n) => 2 + Math.sin(n * n));
  const map = { caption: "", panels: [{ cell: "Cell", grid }], properties: [{ label: "v", values: [values] }] };
  expect(mapViewer(map).caption).toBe("");
  const { caption, html } = mapViewer(map, 20_000);
  expect(caption).toMatch(/Thinned.*each group of \d+ × \d+ × 1 cells/);
  expect(/<script.*<\/script>/.exec(html.source)[0].length).toBeLessThan(20_000);
  const { pick, numbers } = sampleOf(map.panels[0], 5000);
  const [i, j, k] = numbers.map((along) => along.at(-1) - 1);
  expect(pick(values).at(-1)).toBe(values[i + 90 * (j + 40 * k)]);
});

test("names stay text in a figure and in a viewer", () => {
  const name = "</script><b>";
  const grid = createGrid({ cells: [2, 2] });
  const panels = [{ cell: name, title: name, grid, marks: [wellMarks(grid, [{ name, cells: [0] }])] }];
  const map = { caption: name, panels, properties: [{ label: name, unit: name, values: [new Float64Array(4)] }] };
  for (const { source } of [mapFigure("m", map).svg, mapViewer(map).html]) {
    expect(source).not.toContain("<b>");
    expect(source).toContain("&#60;b&#62;");
  }
});

test("a slice or a property that the model lacks is refused with the choices", () => {
  const model = firstHigh(createGrid({ cells: [2, 2, 3] }));
  expect(() => sliceFigure(model, { index: 4 })).toThrow("Choose one from 1 to 3");
  expect(() => sliceFigure(model, { property: "porosity" })).toThrow("kx, ky, kz");
});
