import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { selectCells, selectionsOnSide } from "../src/flow/darcy/selection.ts";
import { Site } from "../src/flow/darcy/site.ts";
import { parseCase } from "../src/flow/problem/case/case.ts";
import { createGrid, createModel, formatModel, parseModel, solveFlow } from "../src/index.ts";
import { parseSheet } from "../src/io/table/workbook.ts";
import { effectivePermeability } from "../upscale/index.ts";
import { fieldModel } from "./corner-points.ts";
import { workbook } from "./io/workbooks.ts";
import { randomModel } from "./media.ts";

const parse = (text: string) => parseCase({ name: "case.yaml", bytes: new TextEncoder().encode(text) }, vi.fn());
const SMALL =
  "model: { cells: [4, 4], cellSize: 1, permeability: 1 }\nboundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } }\n";

test.each([
  ["a circular alias", "zones: &p { a: [*p] }", /case.yaml:3: the alias "\*p" is circular/],
  ["deep brackets", `source: ${"[".repeat(1e5)}`, /case.yaml:3: .*limit of 100 levels/],
  ["deep lists", `source:\n${"- ".repeat(1e5)}1`, /case.yaml:4: .*limit of 100 levels/],
  ["a deep formula", `source: "${"(".repeat(900)}1${")".repeat(900)}"`, /source: .*limit of 100 levels/],
  ["endless smoothing", "multilevel: { smooth: 1e9 }", /multilevel.smooth: .*limit of 1000/],
  [
    "aliases that multiply",
    Array.from({ length: 40 }, (_, n) => `a${n}: &a${n} [${n ? `*a${n - 1}, *a${n - 1}` : 1}]`).join("\n"),
    /limit of 5000000 values/,
  ],
])("a case with %s is refused by name", async (_, line, message) => {
  await expect(parse(SMALL + line)).rejects.toThrow(message);
});

test("one anchor serves any number of wells, and a zone may be named __proto__", async () => {
  const wells = Array.from({ length: 300 }, (_, n) => `  - { <<: *w, name: w${n} }\n`).join("");
  const named = "zones: { __proto__: { i: [1, 2] } }\nobservations: { __proto__: [0.5, 0.5] }\n";
  const { model, problem } = await parse(`${SMALL}${named}wells:\n  - &w { at: [1, 1], rate: 0 }\n${wells}`);
  const { zones, observations, wells: results } = await solveFlow(model, problem);
  expect([results.length, Object.keys(zones)]).toEqual([301, ["__proto__"]]);
  expect(Object.entries(observations)).toEqual([["__proto__", expect.closeTo(7 / 8, 8)]]);
});

test("a solve that cannot fit is refused from its counts", async () => {
  // The formula would be refused in the first cell.
  const huge = 'model: { cells: [1000, 1000, 100], permeability: "sqrt(-x)" }';
  await expect(parse(huge)).rejects.toThrow(/case.yaml:1: .*a flow solve on 1000x1000x100 cells needs about 21.4 GiB/);
  const refined = effectivePermeability(randomModel({ cells: [4, 4, 2], seed: 1 }), { refine: 100 });
  await expect(refined).rejects.toThrow(/refining 4x4x2 cells by 100 needs about/);
});

test("a selection holds the cells that a scan of all finds, on boxes and on warped cells", () => {
  const box = randomModel({ cells: [7, 6, 5], seed: 3, holes: 0.2 });
  const warped = fieldModel({ cells: [7, 6, 5], seed: 3 });
  const sites = [box, warped].map((model) => new Site(model, {}, () => {}));
  const range = (each: fc.Arbitrary<number>) => fc.tuple(each, each).map((ends) => ends.sort((a, b) => a - b));
  const [length, index] = [
    range(fc.integer({ min: -2, max: 20 }).map((n) => n / 2)),
    range(fc.integer({ min: 1, max: 8 })),
  ];
  const selections = fc.record({ x: length, y: length, z: length, i: index, k: index }, { requiredKeys: [] });
  const property = fc.property(fc.constantFrom(...sites), selections, (site, shares) => {
    const along = (axis, range?: number[]) => range?.map((share) => (share * site.length(axis)) / 8);
    const selection = { ...shares, x: along(0, shares.x), y: along(1, shares.y), z: along(2, shares.z) };
    for (const side of [0, 3, 5]) {
      const candidates = selectionsOnSide(site, side, [selection]);
      site.forEachFace(side, ({ cell, centre, area }) => {
        if (area > 0 && site.selects(selection, cell, centre, [])) expect(candidates(cell)).toEqual([0]);
      });
    }
    const scanned = site.conducting.filter((cell) => site.selects(selection, cell, site.centre(cell), []));
    if (scanned.length > 0) expect(selectCells(site, selection, [])).toEqual(scanned);
    else expect(() => selectCells(site, selection, [])).toThrow("selects no");
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a selection with ranges visits only the cells within them", () => {
  const site = new Site(createModel({ grid: createGrid({ cells: [20, 20, 20] }), permeability: 1 }), {}, () => {});
  const selects = vi.spyOn(site, "selects");
  expect([...selectCells(site, { x: [3, 5], j: [2, 2], z: [0, 1] }, [])]).toEqual([23, 24]);
  expect(selects).toHaveBeenCalledTimes(2);
});

test.each([200, 1e5])("XML that is %i levels deep is refused by name", (levels) => {
  const bytes = new TextEncoder().encode(`<VTKFile >${"<a>".repeat(levels)}${"</a>".repeat(levels)}</VTKFile>`);
  expect(() => parseModel([{ name: "k.vti", bytes }])).toThrow("k.vti: the XML passes the limit of 100 levels");
});

test("a raster gives a whole number past 32 bits an exponent, which makes GDAL read floats", () => {
  const model = createModel({ grid: createGrid({ cells: [2, 1] }), permeability: [1, 3e9] });
  expect(new TextDecoder().decode(formatModel(model, "k.asc").bytes)).toMatch(/^1 3e\+9$/m);
});

test("a permeability of -0 is one of 0", async () => {
  const model = createModel({ grid: createGrid({ cells: [3, 1] }), permeability: [0, -0, 1] });
  expect((await effectivePermeability(model, { method: "harmonic" })).tensor[0][0]).toBe(0);
});

test.each(['<row r="4294967297"><c r="A1"><v>1</v></c></row>', '<row r="1"><c r="constructor1"><v>1</v></c></row>'])(
  "a workbook with %s is refused before the gap is filled",
  (A) => expect(parseSheet({ name: "a.xlsx", bytes: workbook({ A }) })).rejects.toThrow("has the address"),
);
