import { spawnSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createGrid, createModel } from "../../src/index.ts";
import { checkModelOutput, readModel, writeFileAtomically, writeModel } from "../../src/node/index.ts";
import { scratchFolder, sequence } from "../io/samples.ts";

const model = createModel({ grid: createGrid({ cells: [4, 3, 2] }), permeability: sequence(24), unit: "mD" });
const onWindows = process.platform === "win32";

test("a model goes to a gzipped file and back, and a cut one is refused", async () => {
  const path = join(scratchFolder(), "a.grdecl.gz");
  await writeModel(path, model);
  expect([...readFileSync(path).subarray(0, 2)]).toEqual([0x1f, 0x8b]);
  expect(await readModel(path)).toEqual({
    model: { ...model, grid: { ...model.grid, zDown: true, ySouth: false } },
    warnings: [],
  });
  writeFileSync(path, readFileSync(path).subarray(0, -9));
  await expect(readModel(path)).rejects.toThrow(/a.grdecl.gz: the gzip data are damaged/);
});

test("paths that cannot be used are named with the cause", async () => {
  const folder = scratchFolder();
  await expect(readModel(join(folder, "none.npy"))).rejects.toThrow(/none.npy: there is no such file/);
  await expect(readModel(folder)).rejects.toThrow(/it is a folder/);
  await expect(checkModelOutput(join(folder, "none", "a.npy"))).rejects.toThrow(/does not exist/);
  await expect(checkModelOutput(join(folder, "a.xyz"))).rejects.toThrow(/\.npy, .*\.grdecl/);
  await expect(checkModelOutput(join(folder, "a.grdecl"), { ...model, unit: "m/d" })).rejects.toThrow(/in mD/);
  await expect(writeFileAtomically(folder, "text")).rejects.toThrow(/not a file/);
});

test.skipIf(onWindows)("a write follows a symbolic link, keeps permissions and leaves nothing behind", async () => {
  const folder = scratchFolder();
  const [real, link] = [join(folder, "real"), join(folder, "link")];
  writeFileSync(real, "old", { mode: 0o600 });
  symlinkSync(real, link);
  const listeners = process.listenerCount("SIGINT");
  await writeFileAtomically(link, "new");
  expect([readFileSync(real, "utf8"), statSync(real).mode & 0o777]).toEqual(["new", 0o600]);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect([readdirSync(folder).length, process.listenerCount("SIGINT")]).toEqual([2, listeners]);
});

test.skipIf(onWindows)("Ctrl-C during a write leaves the old file and no other", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "out"), "old");
  const script = `
    import { writeFileAtomically } from "${new URL("../../dist/src/node/index.js", import.meta.url)}";
    process.on("newListener", (event) => event === "SIGHUP" && process.kill(process.pid, "SIGINT"));
    await writeFileAtomically("out", new Uint8Array(20e6));`;
  const { signal } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { cwd: folder });
  expect([signal, readdirSync(folder), readFileSync(join(folder, "out"), "utf8")]).toEqual(["SIGINT", ["out"], "old"]);
});
