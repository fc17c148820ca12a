// Units, directions and names, on their way from a table of points to parameters, maps and tables.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unitWarnings } from "../../geostat/field-wells.ts";
import { generateField, krige, selectPoints } from "../../geostat/index.ts";
import { mapOfEstimates } from "../../geostat/kriged-map.ts";
import { tableOfEstimates } from "../../geostat/kriged-table.ts";
import { selectPlaces } from "../../geostat/point-columns.ts";
import { parametersOfFit } from "../../geostat/point-units.ts";
import { createGrid, parseModel, parsePoints } from "../../src/index.ts";
import { formatPoints } from "../../src/io/points.ts";
import { readPoints } from "../../src/node/index.ts";
import { runJson } from "../cli/run.ts";
import { file, scratchFolder } from "../io/samples.ts";

const tableOf = (text: string) => parsePoints(file("a.csv", text));
const pointsOf = (header: string, rows = "1,2,3\n2,3,4") => selectPoints(tableOf(`${header}\n${rows}`));
const FIT = {
  model: { lengthScale: [2, 1], sill: 4 },
  field: { lengthScale: [2, 1], logVariance: 4, geometricMean: 1 },
};
const RESULT = { estimate: Float64Array.of(2), variance: Float64Array.of(1) };

test.each([
  // A cubic foot is 1728 / 231 gallons.
  ["K (gpd/ft²)", "ft/d", 231 / 1728],
  ["K (10⁻⁵ m s⁻¹)", "m/s", 1e-5],
  ["K (cm/day)", "m/d", 0.01],
  ["k (µm²)", "mD", 1013.25],
  ["k (D)", "D", 1],
])("a fit to %s, and a map of it, are in %s", (title, unit, factor) => {
  const points = pointsOf(`x,y,${title}`);
  const { model, warnings } = parametersOfFit(FIT, points);
  expect(model).toMatchObject({ unit, geometricMean: expect.closeTo(factor, 9), logVariance: 4 });
  expect(warnings).toHaveLength(factor === 1 ? 0 : 1);
  expect(parametersOfFit({ model: FIT.model }, points).model.sill / factor ** 2).toBeCloseTo(4, 9);
  const { map } = mapOfEstimates(createGrid({ cells: [1] }), RESULT, points, {});
  expect([map.unit, map.permeability.xx[0] / factor]).toEqual([unit, expect.closeTo(2, 9)]);
});

test.each([
  ["lon,lat", "m", 111_200],
  ["x (mi),y (mi)", "ft", 5280],
])("a fit to %s has lengths in %s", (titles, lengthUnit, factor) => {
  const lengthScale = [2 * factor, factor].map((length) => expect.closeTo(length, 6));
  expect(parametersOfFit(FIT, pointsOf(`${titles},k`)).model).toMatchObject({ lengthUnit, lengthScale });
});

test("a field warns of a unit that it cannot state, and of a mean that has none", () => {
  const table = tableOf("x,y,K (gpd/ft2)\n1,2,3");
  expect(unitWarnings(selectPoints(table))).toEqual([expect.stringMatching(/gpd\/ft2.*--unit/)]);
  const converted = selectPoints(table, { unit: "m/d" });
  expect(unitWarnings(converted)).toEqual([]);
  expect(unitWarnings(converted, "p.yaml")).toEqual([expect.stringMatching(/p.yaml gives no unit/)]);
});

test("lengths in metres krige points in degrees as they do the same points in metres", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "p.yaml"), "version: 1\nlengthScale: 1112\nsill: 1\nlengthUnit: m");
  writeFileSync(join(folder, "w.csv"), "lon,lat,h\n10,50,1\n10,50.5,0");
  writeFileSync(join(folder, "s.csv"), "lon,lat\n10,50.01");
  runJson("krige w.csv --raw --mean 0 --parameters p.yaml --at s.csv -o o.csv".split(" "), folder);
  // The site is one length scale from the first point, and 49 from the second.
  expect((await readPoints(join(folder, "o.csv"))).columns[2][0]).toBeCloseTo(Math.exp(-1), 6);
});

test.each([
  ["Long (°W),Lat (°N)", "1,52", [-1, 52]],
  ["Longitude W,Latitude S", "1,52", [-1, -52]],
  ["lon (deg west),lat_s", "1,52", [-1, -52]],
  ["Long (°W),Lat (°S)", "-1,-52", [-1, -52]],
  ["lon_wgs84,Latitude (degrees)", "1,52", [1, 52]],
])("%s of %s is %j", (titles, row, expected) => {
  const { x, y, geographic } = pointsOf(`${titles},k`, `${row},3`);
  expect([x[0], y[0], geographic]).toEqual([...expected, true]);
});

test.each([
  ["Water level (ft amsl)", true, false],
  ["K (mg/L)", true, false],
  ["zinc", false, false],
  ["value", true, true],
  ["K (slug test)", false, true],
  ["Ksat", false, true],
  ["result (m/d)", false, true],
])("a map of %s, for a simulator (%s), is a permeability: %s", (title, forSimulator, permeable) => {
  const { map } = mapOfEstimates(createGrid({ cells: [1] }), RESULT, pointsOf(`x,y,${title}`), { forSimulator });
  expect([Boolean(map.permeability), Object.keys(map.properties ?? {})]).toEqual([permeable, permeable ? [] : [title]]);
});

test("a kriged table keeps names and units, and can be read as a grid", () => {
  const points = pointsOf("x (m),y (m),K (m/d)");
  const table = tableOf("site,x (ft),y (ft)\n007,10,20");
  const result = { estimate: Float64Array.of(0), variance: Float64Array.of(1) };
  const write = (at) => formatPoints(tableOfEstimates(at, result, points, true), "o.csv");
  expect(new TextDecoder().decode(write({ table, places: selectPlaces(table, points) }))).toBe(
    "x (ft),y (ft),median (m/d),ln_estimate,ln_variance,site\n10,20,1,0,1,007\n",
  );
  const cells = [1, 1];
  const { model } = parseModel([{ name: "o.csv", bytes: write({ cells }) }], { cells, variable: "median" });
  expect([model.unit, model.permeability.xx[0]]).toEqual(["m/d", 1]);
});

test("Kh is the permeability, unless it may be times a thickness", () => {
  expect(pointsOf("x,Kh (m/d),Kv (m/d)").variable).toBe("Kh (m/d)");
  expect(pointsOf("x,kv,kh").variable).toBe("kh");
  expect(() => pointsOf("x,kh (mD.ft),h")).toThrow(/no column is named k/);
});

test("one cell size serves for all axes", async () => {
  const { parameters } = await generateField({ cells: [4, 3], cellSize: [100], lengthScale: 100, seed: 1 });
  expect(parameters.cellSize).toEqual([100, 100, 100]);
  const data = { x: [50, 50], y: [50, 150], values: [1, 7] };
  const { estimate } = await krige(data, { model: { lengthScale: 50 }, at: { cells: [1, 2], cellSize: [100] } });
  expect([...estimate]).toEqual([1, 7].map((value) => expect.closeTo(value, 9)));
});
