// Files as other programs save them, each of which was once refused or misread.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { generateField } from "../../geostat/index.ts";
import { createGrid, createModel, formatModel, parseData, parseModel, selectWindow } from "../../src/index.ts";
import { inspectFiles } from "../../src/io/inventory.ts";
import { selectProperty } from "../../src/io/model-columns.ts";
import { cornerPointOf } from "../../src/mesh/pillars.ts";
import { readModel } from "../../src/node/index.ts";
import { sliceFigure } from "../../src/plot/model-map.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { file, parseText, sequence } from "./samples.ts";

const pathOf = (name: string) => fileURLToPath(new URL(`../faults/${name}`, import.meta.url));
const read = (name: string, options = {}) => readModel(pathOf(`tables/${name}`), options);
const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes).replace(/\s+/g, " ");
/** With any companion file. */
const textOf = (model, name: string) => {
  const { bytes, companions = [] } = formatModel(model, name);
  return [bytes, ...companions.map((other) => other.bytes)].map(decode).join("");
};
const saved = (model, name: string) => ({ name, bytes: formatModel(model, name).bytes });
const activeCount = ({ active, permeability }) => active?.reduce((a, b) => a + b) ?? permeability.xx.length;

describe("places", () => {
  test("a raster and a MODFLOW model of one map become each other", async () => {
    const folder = "reports/modflow-map-mirrored";
    const raster = await readModel(pathOf(`${folder}/k.asc`), { unit: "m/d", lengthUnit: "m" });
    expect(textOf(raster.model, "a.npf")).toMatch(/K LAYERED INTERNAL FACTOR 1 1 2 3 4 0 6 .* YORIGIN 5310000 /);
    expect(textOf(raster.model, "a.npf")).toContain("IDOMAIN LAYERED INTERNAL FACTOR 1 1 1 1 1 0 1 ");
    const { model } = await readModel(pathOf(`${folder}/site.npf`), { unit: "m/d" });
    expect(textOf(model, "b.asc")).toMatch(/YLLCORNER 5310000 .* 1 2 3 4 -9999 6 $/);
  });

  test("a field that honours wells has the north well in MODFLOW's first row", async () => {
    const condition = { x: [412_015, 412_015], y: [5_310_045, 5_310_015], values: [500, 2] };
    const grid = { cells: [1, 2], cellSize: [30, 30], origin: [412_000, 5_310_000] };
    const { model } = await generateField({ ...grid, lengthScale: 40, seed: 1, condition });
    const [, north, south] = / K LAYERED INTERNAL FACTOR 1 (\S+) (\S+) .* YORIGIN 5310000 /.exec(
      textOf(model, "c.npf"),
    );
    expect([Number(north), Number(south)]).toEqual([expect.closeTo(500), expect.closeTo(2)]);
  });

  test("sand on clay stays on top in GRDECL and MODFLOW, at its elevation", async () => {
    const { model } = await read("upside-down-in-grdecl/column.gslib", { lengthUnit: "m" });
    expect(textOf(model, "a.grdecl")).toMatch(/ZCORN 4\*-120 8\*-110 4\*-100 \/.* PERMX 1000 1 \//);
    expect(textOf(model, "a.npf")).toMatch(
      /K LAYERED CONSTANT 1000 CONSTANT 1 .*TOP CONSTANT 120 BOTM LAYERED CONSTANT 110 CONSTANT 100 /,
    );
    const deep = await read("upside-down-in-grdecl/column.gslib", { zAxis: "down" });
    expect(textOf(deep.model, "a.grdecl")).toMatch(/ZCORN 4\*100 8\*110 4\*120 \/.* PERMX 1 1000 \//);
  });

  test.each([undefined, "up", "down"])("channels have their flat tops up in GRDECL, with zAxis %s", async (zAxis) => {
    const { parse } = await import("yaml");
    const options = parse(readFileSync(pathOf("tables/channels-upside-down/channel.yaml"), "utf8"));
    const { model } = await generateField({ ...options, seed: 3, zAxis });
    const { grid, permeability: k } = parseModel([saved(model, "a.grdecl")]).model;
    const [nx, ny, nz] = grid.cells;
    const sand = Math.max(...k.xx);
    const widths = sequence(nz, 0).map(
      (layer) => sequence(ny, 0).filter((j) => k.xx[nx * (j + ny * layer)] === sand).length,
    );
    // Above the widest row lies the bed of another channel.
    const channel = widths.slice(widths.indexOf(Math.max(...widths))).filter(Boolean);
    expect(channel).toEqual(channel.toSorted((a, b) => b - a));
    expect(channel).toHaveLength(6);
  });

  test("a bare array keeps its order in MODFLOW and GRDECL, in a window too, unless the options give its directions", () => {
    const list = (options) => parseText("k.txt", sequence(12).join("\n"), { cells: [1, 3, 4], ...options }).model;
    const part = selectWindow(list({}), [
      [1, 1],
      [2, 3],
      [3, 4],
    ]);
    expect(textOf(part, "a.grdecl")).toContain("PERMX 8 9 11 12 /");
    expect(textOf(part, "a.npf")).toContain("K LAYERED INTERNAL FACTOR 1 8 9 INTERNAL FACTOR 1 11 12 ");
    expect(formatModel(part, "a.npf").warnings.join()).toMatch(/--z-axis up.*--y-axis north/);
    expect(textOf(list({ yAxis: "north", zAxis: "up" }), "a.npf")).toContain("K LAYERED INTERNAL FACTOR 1 12 11 10 ");
    expect(
      textOf(
        list({
          yAxis: "south",
          window: [
            [1, 1],
            [1, 3],
            [1, 1],
          ],
        }),
        "a.asc",
      ),
    ).toMatch(/YLLCORNER 0 .* 1 2 3 $/);
  });

  test("a raster beside a MODFLOW grid, and GSLIB beside a deck's, are laid on it the right way round", () => {
    const dis = { name: "site.dis", bytes: readFileSync(pathOf("reports/modflow-map-mirrored/site.dis")) };
    const raster = { name: "k.asc", bytes: readFileSync(pathOf("reports/modflow-map-mirrored/k.asc")) };
    const { model, warnings } = parseModel([dis, raster]);
    expect([...model.permeability.xx]).toEqual([1, 2, 3, 4, 0, 6]);
    expect(warnings.join()).toContain("reversed to fit the grid");
    const deck = file("a.grdecl", "SPECGRID\n1 1 2 /\nDX\n2*1 /\nDY\n2*1 /\nDZ\n2*1 /\nTOPS\n50 /\n");
    const both = (options) => [
      ...parseModel([deck, file("k.gslib", "1 1 2\n1\nk\n1\n1000\n")], options).model.permeability.xx,
    ];
    expect([both({}), both({ zAxis: "down" })]).toEqual([
      [1000, 1],
      [1, 1000],
    ]);
    expect(() => parseModel([deck, file("k.txt", "1\n2\n")], { zAxis: "up" })).toThrow(/says which way z runs/);
  });

  test("a table's coordinates say where north and up are", () => {
    const { model } = parseText("a.csv", "x,y,elevation,k\n0,5,9,1\n0,0,9,2\n0,5,3,3\n0,0,3,4\n", { cells: [1, 2, 2] });
    expect(textOf(model, "a.npf")).toContain("K LAYERED INTERNAL FACTOR 1 1 2 INTERNAL FACTOR 1 3 4 ");
  });

  test.each(["a.vti", "a.vtr"])("%s gives back a MODFLOW model's order, and the signs of its tensor", (name) => {
    const grid = { ...createGrid({ cells: [2, 2, 2], origin: [5, -70, 5], zDown: true }), ySouth: true };
    const model = createModel({ grid, permeability: { xx: sequence(8, 10), xy: 1, xz: 2, yz: 3 } });
    expect(parseModel([saved(model, name)]).model).toEqual(model);
    const { xy, xz, yz } = parseModel([saved(model, name)], { zAxis: "up" }).model.permeability;
    expect([xy[0], xz[0], yz[0]]).toEqual([-1, -2, 3]);
  });

  test("a VTK file that says that z is depth, as earlier releases wrote it, keeps its first layer on top", () => {
    const array = (name: string, values: string) =>
      `<DataArray type="UInt8" Name="${name}" format="ascii">${values}</DataArray>`;
    const { model } = parseText(
      "a.vti",
      '<VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 1 0 2" Origin="0 0 2000">' +
        `<FieldData>${array("z is depth", "1")}</FieldData><Piece Extent="0 1 0 1 0 2">` +
        `<CellData>${array("permeability", "7 9")}</CellData></Piece></ImageData></VTKFile>`,
    );
    expect(textOf(model, "a.grdecl")).toMatch(/ZCORN 4\*2000 .* PERMX 7 9 /);
  });

  test("equal cells far from the origin stay equal", async () => {
    const { model } = await read("even-vtr-far-from-origin/map.vtr");
    expect(textOf(model, "a.asc")).toContain("XLLCORNER 412000 YLLCORNER 5310000 CELLSIZE 30.48 ");
    expect(textOf(model, "a.vti")).toContain('Spacing="30.48 30.48 1"');
    expect(textOf(model, "a.gslib")).toContain(" 412015.24 5310015.24 0.5 30.48 30.48 1 ");
  });

  test("the pillars of a map of 19 million cells are more numbers than a plain array holds", () => {
    // Memory that is only written once: 0.9 GB of pillars and 1.2 GB of depths.
    const { coord } = cornerPointOf(createGrid({ cells: [4400, 4400], cellSize: [30, 30] }));
    expect([...coord.subarray(-6)]).toEqual([132_000, 132_000, 0, 132_000, 132_000, 1]);
  });
});

describe("rasters", () => {
  test.each(["single", "negative", "null", "counts", "corner-first"])("%s.asc has five cells of rock", async (name) => {
    const { model, warnings } = await read(`raster-nodata/${name}.asc`);
    expect([[...model.permeability.xx], activeCount(model), warnings]).toEqual([[1.5, 2.5, 3.5, 40, 0, 60], 5, []]);
  });

  test("GRASS's starts from the north too", async () => {
    const { model } = await read("raster-nodata/grass.asc", { cells: [3, 2] });
    expect(textOf(model, "a.asc")).toMatch(/XLLCORNER 100 YLLCORNER 200 CELLSIZE 10 .* 40 50 60 1.5 2.5 3.5 $/);
  });

  test("degrees are recognized by the header, and a .prj file settles it", () => {
    const warned = (size: number, system?: string) =>
      parseText("a.asc", `ncols 1\nnrows 1\nxllcorner 5.2\nyllcorner 52\ncellsize ${size}\n7\n`, {
        include: (name) => (system && name === "a.prj" ? file(name, system) : undefined),
      }).warnings.some((warning) => warning.includes("degrees"));
    expect([warned(0.001), warned(1), warned(1, 'GEOGCS["WGS 84"'), warned(0.001, 'PROJCS["UTM"')]).toEqual([
      true,
      false,
      true,
      false,
    ]);
  });
});

describe("NumPy, VTK and GSLIB", () => {
  test("a tensor whose components may be last gets a warning", async () => {
    expect((await read("npy-components-last/last.npy", { cellSize: [1] })).warnings).toEqual([
      expect.stringContaining("moveaxis"),
    ]);
  });

  test("an archive keeps what geometry it has, and warns of the rest", async () => {
    expect((await read("npz-geometry-dropped/square.npz")).warnings.join()).toMatch(/no cell size is given in dy/);
    const { model } = await read("npz-geometry-dropped/origin.npz", { cellSize: [25] });
    expect(textOf(model, "a.asc")).toContain("XLLCORNER 100 YLLCORNER 200 CELLSIZE 25");
    const heads = await read("npz-geometry-dropped/heads.npz");
    expect([heads.model.grid.cells, heads.warnings[0]]).toEqual([
      [4, 3, 1],
      expect.stringMatching(/"head".*passed over/),
    ]);
  });

  test.each(["single", "double"])("-999.9 is missing in %s precision", async (name) => {
    const { model } = await read(`single-precision-missing-codes/${name}.npz`);
    expect(activeCount(model)).toBe(5);
    expect((await effectivePermeability(model, { threads: 1 })).tensor[0][0]).toBeCloseTo(1.06323, 4);
  });

  test("files that VTK wrote", async () => {
    const of = async (name: string) => (await read(`vtk-as-vtk-writes-it/${name}`)).model;
    expect(activeCount(await of("hidden.vti"))).toBe(20);
    for (const name of ["bit.vti", "inf.vti"]) expect([...(await of(name)).permeability.xx]).toEqual(sequence(24));
    expect([...(await of("bit.vti")).properties.mask]).toEqual(new Array(24).fill(1));
    for (const name of ["neg.vti", "down.vtr"]) {
      expect([...(await of(name)).permeability.xx]).toEqual([...sequence(12, 13), ...sequence(12)]);
    }
    expect(textOf(await of("f32.vtr"), "a.vti")).toContain('Spacing="0.1 0.1 0.1"');
  });

  test("a date in a title is no grid, and Petrel's index columns are one", async () => {
    const name = "tables/gslib-headers/date.gslib";
    const { cells, variables } = inspectFiles([{ name, bytes: readFileSync(pathOf(name)) }]).inventory;
    expect([cells, variables[2].count]).toEqual([null, 8]);
    const { model, warnings } = await read("gslib-headers/petrel.gslib");
    expect([model.grid.cells, model.grid.zDown, model.permeability.xx[0], model.porosity[0]]).toEqual([
      [3, 2, 2],
      true,
      100,
      0.2,
    ]);
    expect(warnings.join()).toContain("top layer");
  });
});

describe("any array", () => {
  const grid = createGrid({ cells: [3, 2], cellSize: [10, 10], origin: [100, 200] });
  const head = Float64Array.of(-1.5, 0, 2, Number.NaN, -9999.5, 7);
  const heads = { grid, properties: { head } };

  test.each(["asc", "npy", "npz", "gslib", "vti", "vtr", "csv", "grdecl"])("signed values pass through %s", (kind) => {
    const { data } = parseData([saved(heads, `levels.${kind}`)], { cells: [3, 2] });
    expect([data.permeability, Object.values(data.properties)]).toEqual([undefined, [head]]);
  });

  test.each(["npz", "gslib", "vti", "vtr", "csv", "grdecl"])("further arrays travel beside the rock in %s", (kind) => {
    const properties = { SATNUM: Float64Array.of(1, 1, 2, 2, 3, 1), LEVEL: head };
    const model = createModel({ grid, permeability: sequence(6), properties });
    expect(parseModel([saved(model, `a.${kind}`)], { cells: [3, 2] }).model.properties).toEqual(properties);
  });

  test("a format of one array says which it leaves out, or asks for a choice", () => {
    const model = createModel({ grid, permeability: 1, properties: { head } });
    expect(formatModel(model, "a.asc").warnings.join()).toContain('cannot hold "head"');
    expect(() => formatModel({ grid, properties: { head, other: head } }, "a.npy")).toThrow(
      /"head", "other".*--property/,
    );
    expect(() => formatModel(heads, "a.npf")).toThrow(/needs a permeability/);
  });

  test("names tell heads from rock, and what needs rock says so", () => {
    const positive = { grid, properties: { head: Float64Array.from(sequence(6)) } };
    for (const name of ["head.npy", "head.asc", "a.vti", "a.gslib", "a.csv"]) {
      const files = [saved(positive, name)];
      expect(Object.keys(parseData(files, { cells: [3, 2] }).data.properties), name).toEqual(["head"]);
      expect(() => parseModel(files, { cells: [3, 2] }), name).toThrow(/no permeability is named .*"head"/);
      expect(parseModel(files, { cells: [3, 2], variable: "head" }).model.permeability.xx[5], name).toBe(6);
    }
    const named = parseData([saved(positive, "a.asc")], { name: "water table" }).data;
    expect([named.permeability, Object.keys(named.properties)]).toEqual([undefined, ["water table"]]);
  });

  test("negative values of what is called a permeability are still an error", () => {
    expect(() => parseData([saved(heads, "k.npy")])).toThrow(/is -1.5 in cell \(1, 1, 1\)/);
    expect(() => parseData([saved(heads, "a.npy")], { unit: "mD" })).toThrow(/is -1.5 in cell \(1, 1, 1\)/);
  });

  test("one array is chosen by its name, with or without its unit", () => {
    const permeability = { xx: 1, zz: sequence(6) };
    const model = createModel({ grid, permeability, porosity: 0.25, properties: { "Head (m)": head } });
    const chosen = ["kz", "PORO", "head"].map((name) => textOf(selectProperty(model, name), "a.asc").split(" ").at(-2));
    expect(chosen).toEqual(["3", "0.25", "2"]);
    expect(() => selectProperty(model, "salt")).toThrow(/kx, ky, kz, porosity, Head \(m\)/);
  });

  test("heads are drawn under their name", () => {
    expect(sliceFigure(heads).svg.source).toContain(">head<");
  });
});
