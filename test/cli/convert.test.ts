import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder } from "../io/samples.ts";
import { run, runJson } from "./run.ts";

test("convert takes CSV to GRDECL, with off-diagonal terms only when asked", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "k.csv"), "kx,ky,kz,kxy\n4,1,2,1\n4,1,3,0\n");
  writeFileSync(join(folder, "phi.txt"), "0.1 0.2");
  const args = "convert k.csv --porosity phi.txt --cells 1x2 --cell-size 5x6 --unit md -o a.grdecl".split(" ");
  const written = () => readFileSync(join(folder, "a.grdecl"), "utf8");
  expect(runJson(args, folder).warnings).toEqual([expect.stringMatching(/off-diagonal.* is 0.5/)]);
  expect(written()).toContain("PERMZ\n 2 3 /\n\nPORO\n 0.1 0.2 /");
  expect(runJson([...args, "--full-tensor"], folder)).toMatchObject({
    output: "a.grdecl",
    cells: [1, 2, 1],
    warnings: [],
  });
  expect(written()).toContain("PERMXY\n 1 0 /");
});

test("bad input leaves an existing output untouched", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "k.txt"), "1 -2");
  writeFileSync(join(folder, "a.npy"), "old");
  const { status, stderr } = run(["convert", "k.txt", "--cells", "2", "-o", "a.npy"], folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining("k.txt: permeability is -2 in cell (2, 1, 1)")]);
  expect([readFileSync(join(folder, "a.npy"), "utf8"), readdirSync(folder).length]).toEqual(["old", 2]);
});

test("the output is checked before any input is read", () => {
  expect(run(["convert", "none.txt", "-o", "a.xyz"], scratchFolder()).stderr).toContain("Cannot write a.xyz");
});

test("convert takes points to GSLIB, which info shows with no grid", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "p.csv"), "x,y,zinc\n1,2,NA\n3,4,5\n");
  expect(runJson(["convert", "p.csv", "-o", "p.dat"], folder).points).toBe(2);
  const variables = [{ name: "x" }, { name: "y" }, { name: "zinc", count: 1, missing: 1, mean: 5 }];
  expect(runJson(["info", "p.dat"], folder)).toMatchObject({ cells: null, permeability: null, variables });
});

test("facies and flips mean the same on the command line and in a case", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "f.sgems"), "2 1 1\n1\nfacies\n0\n1\n");
  runJson("convert f.sgems --facies 0=1,1=3 --flip x -o k.txt".split(" "), folder);
  expect(readFileSync(join(folder, "k.txt"), "utf8")).toBe("3 1\n");
  const model = "model: { files: f.sgems, variable: 1, facies: { 0: 1, 1: 3 }, flip: x }";
  const rest = "boundaries: { xmin: { pressure: 8 }, xmax: { pressure: 0 } }\nobservations: { a: [0.5, 0.5] }";
  writeFileSync(join(folder, "case.yaml"), `version: 1\n${model}\n${rest}`);
  expect(runJson(["flow", "case.yaml", "--out", "out"], folder).observations.a).toBeCloseTo(7, 6);
});

/** Runs commands in a copy of a folder of inputs, and gives the words of a file that they wrote. */
function within(name: string) {
  const folder = scratchFolder();
  cpSync(fileURLToPath(new URL(`../faults/tables/${name}`, import.meta.url)), folder, { recursive: true });
  return (line: string, ...outputs: string[]) => {
    runJson(line.split(" "), folder);
    return outputs.flatMap((output) => readFileSync(join(folder, output), "utf8").trim().split(/\s+/)).join(" ");
  };
}

test("heads below the datum are kriged, converted and drawn", () => {
  const permea = within("negative-heads-refused");
  permea("krige heads.csv --raw --variable head --parameters model.yaml --cells 2x2 --cell-size 200x200 -o map.vti");
  const rows = permea("convert map.vti --property head -o map.asc", "map.asc").split(" ").slice(-4);
  expect(rows.map(Number)).toEqual([0.6, -1.5, 1.2, -0.8].map((head) => expect.closeTo(head, 9)));
  expect(permea("plot map.asc -o map.svg --report map.html", "map.svg")).toContain("<svg");
}, 60_000);

test("a field that honours elevations reaches MODFLOW the right way up", () => {
  const text = within("aquifer-upside-down")(
    "generate --cells 2x1x3 --cell-size 10x10x1 --origin 0,0,100 --length-scale 20x20x1 --log-variance 2 --seed 1 " +
      "--unit m/d --length-unit m --condition wells.csv -o site.npf",
    "site.dis",
    "site.npf",
  );
  expect(text).toContain("TOP CONSTANT 103 BOTM LAYERED CONSTANT 102 CONSTANT 101 CONSTANT 100 ");
  const firsts = Array.from(text.matchAll(/FACTOR 1 (\S+)/g), ([, k]) => Number(k));
  expect([firsts[0], firsts[2]]).toEqual([expect.closeTo(20), expect.closeTo(1)]);
}, 60_000);

test("transmissibilities and well indices follow a coarse model whose layers are reversed", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "k.gslib"), "rising\n1 2 1 3 5 5 0.5 10 10 1\nk (mD)\n1\n1\n10\n10\n100\n100\n");
  const well = "{ name: P, at: [5, 5], layers: [1, 1], radius: 0.1, pressure: 0 }";
  writeFileSync(
    join(folder, "case.yaml"),
    `model: { files: k.gslib }\nboundaries: { xmax: { pressure: 1 } }\nwells: [${well}]\n`,
  );
  const line = "upscale k.gslib --length-unit m --coarse 2x1x3 --method global --case case.yaml -o a.grdecl";
  runJson([...line.split(" "), "--transmissibilities", "a.inc", "--well-indices", "wells.csv"], folder);
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  const numbers = (name: string, keyword: string) =>
    read(name)
      .split(keyword)[1]
      .split("/")[0]
      .trim()
      .split(/\s+/)
      .flatMap((item) => {
        const [value, count = 1] = item.split("*").map(Number).reverse();
        return new Array(count).fill(value);
      });
  // Darcy's constant in METRIC units, times k A / L. Between layers k is the harmonic mean.
  const near = (values: number[]) => values.map((value) => expect.closeTo(0.00852702 * value, 3));
  expect(numbers("a.inc", "TRANX")).toEqual(near([100, 0, 10, 0, 1, 0]));
  expect(numbers("a.inc", "TRANZ")).toEqual(near([1818.18, 1818.18, 181.818, 181.818, 0, 0]));
  expect(read("wells.csv")).toMatch(/\nP,1,1,3,/);
}, 60_000);
