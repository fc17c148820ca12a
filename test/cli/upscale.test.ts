import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { expectClose } from "../media.ts";
import { run, runJson } from "./run.ts";

const folder = mkdtempSync(join(tmpdir(), "permea-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, "even.grdecl"),
  "DIMENS\n8 8 1 /\nGRIDUNIT\nMETRES /\nDXV\n8*10 /\nDYV\n8*10 /\nDZV\n5 /\nPERMX\n64*100 /\n",
);
writeFileSync(
  join(folder, "rough.txt"),
  Array.from({ length: 64 }, (_, n) => Math.exp(3 * Math.sin(n * n))).join("\n"),
);
const ROUGH = ["rough.txt", "--cells", "8x8", "--cell-size", "1x1", "--coarse", "2x2"];

test("transmissibilities are written in Eclipse's units, and well indices as CSV", () => {
  writeFileSync(
    join(folder, "case.yaml"),
    "model: {files: [even.grdecl]}\nboundaries: {xmin: {pressure: 2}}\nwells: [{name: =A, at: [55, 35], pressure: 1, radius: 0.1}]\n",
  );
  const base = ["upscale", "even.grdecl", "--coarse", "4x4", "-o", "coarse.grdecl"];
  runJson([...base, "--transmissibilities", "tran.inc"], folder);
  // The metric Darcy constant is 0.008527.
  expectClose(
    Number(readFileSync(join(folder, "tran.inc"), "utf8").match(/TRANX\s+(?:\d+\*)?([\d.]+)/)[1]),
    0.008527 * 100 * 5,
    1e-3,
  );
  runJson([...base, "--case", "case.yaml", "--well-indices", "wells.csv"], folder);
  expect(readFileSync(join(folder, "wells.csv"), "utf8")).toMatch(/^well,i,j,k,index,.*\n'=A,3,2,1,\d/);
});

test("each block's bounds are written beside its estimate", () => {
  runJson(
    ["upscale", ...ROUGH, "--method", "bounds", "-o", "k.npy", "--lower", "low.npy", "--upper", "high.npy"],
    folder,
  );
  const [low, k, high] = ["low.npy", "k.npy", "high.npy"].map(
    (file) => runJson(["info", file], folder).permeability.xx.mean,
  );
  expect(low < k && k < high).toBe(true);
});

test("a full tensor written as diagonals warns with the size of what was dropped", () => {
  const { stderr } = run(
    ["upscale", ...ROUGH, "--method", "bounds", "--boundary", "periodic", "-o", "k.grdecl"],
    folder,
  );
  expect(stderr).toMatch(/off-diagonal terms are left out. The largest .* is 0\.\d+, in cell/);
});

test("compare lists each method with its seconds and its check", () => {
  const { methods } = runJson(["compare", ...ROUGH, "--methods", "geometric,global"], folder);
  const rows = methods.map(({ method, seconds, check }) => [
    method,
    seconds > 0,
    check.slice(0, 3).map(({ flow }) => flow),
  ]);
  expect(rows.sort()).toEqual([
    ["geometric", true, ["x", "y", "z"]],
    ["global", true, ["x", "y", "z"]],
  ]);
});

test("an option that the method cannot use exits 2", () => {
  const { status, stderr } = run(
    ["upscale", ...ROUGH, "--method", "geometric", "--transmissibilities", "t.npy", "-o", "k.npy"],
    folder,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/takes no transmissibilities/)]);
});

test("the text and the JSON count the blocks that fell back to flow", () => {
  const barrier = "MULTX\n0.1 63*1 /\n";
  writeFileSync(join(folder, "barrier.grdecl"), readFileSync(join(folder, "even.grdecl"), "utf8") + barrier);
  const command = ["upscale", "barrier.grdecl", "--coarse", "2x2", "--method", "multigrid", "-o", "fallen.grdecl"];
  expect(runJson(command, folder).fallbacks).toBe(1);
  expect(run(command, folder).stdout).toMatch(/Blocks that fell back to flow with tpfa: 1\n/);
});
