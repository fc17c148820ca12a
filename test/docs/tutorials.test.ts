import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability } from "../../upscale/index.ts";
import { follow } from "./follow.ts";

const timeout = 120_000;

const expectAscending = (values: number[]) => expect(values).toEqual([...values].sort((a, b) => a - b));

async function twoPointKxx(folder: string, file: string) {
  const { model } = await readModel(join(folder, file));
  return (await effectivePermeability(model, { method: "flow", axes: ["x"] })).tensor[0][0];
}

test("the README's bounds lie between the means, and its coarse models conduct as the fine one", {
  timeout,
}, async () => {
  const { folder, row } = await follow("README.md");
  expect(row("upscale FINE.DATA", "pore volume")).toEqual([480_000, 480_000, 0]);
  expect(row("effective", "Kxx")).toHaveLength(5);
  expectAscending(row("effective", "Kxx"));
  const fine = await twoPointKxx(folder, "field.grdecl");
  for (const file of ["blocks.grdecl", "blocks.vti"])
    expect((await twoPointKxx(folder, file)) / fine).toBeCloseTo(1, 2);
  expect(decode(readFileSync(join(folder, "upscaling.png"))).width).toBe(1000);
});

test("the reservoir tutorial keeps the pore volume, and its fitted deck has the fine wells' oil", {
  timeout,
}, async () => {
  const { row } = await follow("docs/tutorial-reservoir.md");
  expect(row("info", "Pore volume")).toEqual([480_000]);
  expect(row("-o COARSE.DATA", "pore volume")).toEqual([480_000, 480_000, 0]);
  expect(row("-o COARSE.DATA", "cumulative oil")[1]).toBeLessThan(2);
  expect(row("-o COARSE.DATA", "well oil rates")[1]).toBeLessThan(5);
  expect(row("flow FINE", "Field")[2] / 432_000).toBeCloseTo(1, 4);
  const worst = (deck: string) =>
    Math.max(
      ...["P1", "P2", "P3", "P4", "P5"].map((well) =>
        Math.abs(row(`flow ${deck}`, well)[0] / row("flow FINE", well)[0] - 1),
      ),
    );
  expect(worst("COARSE")).toBeLessThan(0.03);
  expect(worst("PLAIN")).toBeGreaterThan(0.1);
});

test("the groundwater tutorial has Darcy's inflow, and its well's water in every realization", {
  timeout,
}, async () => {
  const { folder, row } = await follow("docs/tutorial-groundwater.md");
  expect(row("flow aquifer.yaml", "boundary xmin")[0]).toBeCloseTo((10 * 20 * 500 * 5) / 1000 + 100 * (1 - 0.605), 3);
  expect(row("flow spill.yaml", "365")[0] / 7300).toBeCloseTo(1, 1);
  expect(row("flow spill.yaml", "source spill")[0]).toBeCloseTo(10_000, 0);
  const [[upstream], [downstream]] = ["xmin", "xmax"].map((side) => row("ensemble", `rate:boundary:${side}`));
  expect(upstream + downstream).toBeCloseTo(100, 2);
  expect((await twoPointKxx(folder, "coarse.npf")) / (await twoPointKxx(folder, "field.npf"))).toBeCloseTo(1, 2);
});

test("the research tutorial brackets exact values, and gives the published tensor", { timeout }, async () => {
  const { row } = await follow("docs/tutorial-research.md");
  const [, lower, , upper] = row("--accuracy", "Kxx");
  expectAscending([lower, Math.sqrt(31 / 13), upper]);
  expect((upper - lower) / (upper + lower)).toBeLessThan(0.001);
  expect(row("--method multigrid", "Kxx")[1]).toBeCloseTo(1.5979, 4);

  const [[tpfa], [mixed], [galerkin]] = ["tpfa", "mixed", "galerkin"].map((name) => row("node", `128 ${name}`));
  expectAscending([tpfa, mixed, 10, galerkin]);
  expect(Math.sqrt(mixed * galerkin)).toBeCloseTo(10, 5);

  const [geometric, blackBox] = ["geometric", "black-box"].map((name) => row("permea solvers", name));
  expect(geometric.at(-1)).toBe(blackBox.at(-1));
  expect(geometric[2]).toBeGreaterThan(2 * blackBox[2]);
});

test("the library page's layers conduct as their arithmetic mean", { timeout }, async () => {
  const [lower, upper] = (await follow("docs/api.md")).row("node", "Kxx");
  for (const bound of [lower, upper]) expect(bound).toBeCloseTo(50.5, 6);
});
