import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseNpy } from "../../src/io/npy/array.ts";
import { MAIN, run } from "./run.ts";

const folder = mkdtempSync(join(tmpdir(), "permea-bounds-"));
const board = join(folder, "board.grdecl");
writeFileSync(board, "DIMENS\n2 2 1 /\nDXV\n2*1 /\nDYV\n2*1 /\nDZV\n1 /\nPERMX\n1 100 100 1 /\n");

test("--gap writes each axis's shares, and the report maps them", () => {
  const [gap, report] = [join(folder, "gap.npy"), join(folder, "report.html")];
  expect(run(["effective", board, "--axes", "x,y", "--gap", gap, "--report", report]).status).toBe(0);
  const { shape, values } = parseNpy({ name: gap, bytes: readFileSync(gap) }, (length) => new Float64Array(length));
  expect(shape).toEqual([2, 1, 2, 2]);
  expect(values.reduce((sum, share) => sum + share)).toBeCloseTo(2, 10);
  expect(readFileSync(report, "utf8")).toContain("Where the uncertainty lies");
});

test.skipIf(process.platform === "win32")("Ctrl-C during --accuracy prints the best bracket so far", async () => {
  // The child says when it has begun to listen for the signal.
  const listening = `data:text/javascript,process.on("newListener", (name) => name === "SIGINT" && console.error("ready"))`;
  const child = spawn(process.execPath, [
    "--import",
    listening,
    MAIN,
    "effective",
    board,
    "--accuracy",
    "1e-12",
    "--json",
  ]);
  let output = "";
  child.stdout.on("data", (text) => {
    output += text;
  });
  await new Promise((resolve) => child.stderr.on("data", (text) => `${text}`.includes("ready") && resolve()));
  await new Promise((resolve) => setTimeout(resolve, 200));
  child.kill("SIGINT");
  const [status] = await once(child, "close");
  const { lower, upper, warnings } = JSON.parse(output);
  expect([status, lower[0][0] < 10, upper[0][0] > 10]).toEqual([0, true, true]);
  expect(warnings.join()).toMatch(/stopped on request/);
});
