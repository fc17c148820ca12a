import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { createGrid, createModel, solveFlow } from "../../src/index.ts";
import { checkOutputPaths } from "../../src/node/files.ts";
import * as node from "../../src/node/index.ts";
import { run } from "../cli/run.ts";
import { scratchFolder } from "../io/samples.ts";

vi.mock("node:fs", { spy: true });

const LIBRARY = new URL("../../dist/src/node/index.js", import.meta.url);
const GRID = "SPECGRID\n4 2 1 1 F /\nDX\n8*10 /\nDY\n8*10 /\nDZ\n8*2 /\nTOPS\n8*0 /\n";
const ROCK = "PERMX\n1 2 3 4 50 60 70 80 /\nPERMY\n1 2 3 4 50 60 70 80 /\nPERMZ\n1 2 3 4 50 60 70 80 /\n";

function folderWith(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
  return folder;
}

const contents = (folder: string) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), "latin1")]));

const program = (body: string) => ["--input-type=module", "-e", `import * as node from "${LIBRARY}"; ${body}`];

describe("files that belong together", () => {
  const writeBoth = (folder: string, after = () => {}) =>
    node.writeTogether(async () => {
      for (const name of ["a", "b", "c"]) await node.writeFileAtomically(join(folder, name), "new");
      after();
    });

  test("appear only at the end, and not after an error", async () => {
    const folder = folderWith({ a: "old" });
    await expect(writeBoth(folder, () => JSON.parse("{"))).rejects.toThrow(SyntaxError);
    expect(contents(folder)).toEqual({ a: "old" });
    await writeBoth(folder, () => expect(contents(folder).a).toBe("old"));
    expect(contents(folder)).toEqual({ a: "new", b: "new", c: "new" });
  });

  test("are put back if the system refuses the last, as Windows does for an open file", async () => {
    const folder = folderWith({ a: "old", c: "old" });
    const { renameSync } = await vi.importActual<typeof fs>("node:fs");
    const busy = () => {
      throw Object.assign(new Error("busy"), { code: "EBUSY" });
    };
    vi.mocked(fs.renameSync).mockImplementationOnce(renameSync).mockImplementationOnce(renameSync);
    vi.mocked(fs.renameSync).mockImplementationOnce(busy);
    await expect(writeBoth(folder)).rejects.toThrow(/c: another program has it open/);
    expect(contents(folder)).toEqual({ a: "old", c: "old" });
  });

  test("are those of one run when two runs write one folder at once", async () => {
    const model = createModel({ grid: createGrid({ cells: [4, 4] }), permeability: 1 });
    const boundaries = { xmin: { pressure: 1 } };
    const wells = [{ name: "P", at: [1.5, 1.5], rate: -1, radius: 0.01 }];
    const results = [await solveFlow(model, { boundaries, wells }), await solveFlow(model, { boundaries })];
    for (const order of [results, results.toReversed()]) {
      const out = scratchFolder();
      await Promise.all(order.map((result) => node.writeFlowOutput(out, result)));
      expect(fs.readdirSync(out).sort()).toEqual(JSON.parse(contents(out)["summary.json"]).files.sort());
      await node.checkFlowOutput(out);
    }
  });
});

describe.skipIf(process.platform === "win32")("on a system with signals and links", () => {
  test("Ctrl-C between the two files of a MODFLOW model leaves both new", () => {
    const folder = folderWith({ "f.dis": "old", "f.npf": "old", "k.grdecl": GRID + ROCK });
    const body = `
      import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      const { renameSync } = fs;
      fs.renameSync = (from, to) => { renameSync(from, to); process.kill(process.pid, "SIGINT"); };
      syncBuiltinESMExports();
      const { model } = await node.readModel("k.grdecl");
      await node.writeModel("f.npf", { ...model, unit: "m/d" });`;
    expect(spawnSync(process.execPath, program(body), { cwd: folder }).signal).toBe("SIGINT");
    const block = expect.stringContaining("BEGIN GRIDDATA");
    expect(contents(folder)).toEqual({ "f.dis": block, "f.npf": block, "k.grdecl": GRID + ROCK });
  });

  test("the next run removes what a killed one left, and nothing of one that still runs", async () => {
    const cwd = scratchFolder();
    const body = `await node.writeTogether(async () => {
      await node.writeFileAtomically("a", "new");
      console.log("written");
      await new Promise((resume) => setTimeout(resume, 60000));
    });`;
    const writeBeside = () => spawnSync(process.execPath, program('await node.writeFileAtomically("b", "");'), { cwd });
    const child = spawn(process.execPath, program(body), { cwd });
    await once(child.stdout, "data");
    writeBeside();
    child.kill("SIGKILL");
    await once(child, "close");
    expect(fs.readdirSync(cwd).sort()).toEqual([expect.stringMatching(/^\.permea-/), "b"]);
    writeBeside();
    expect(fs.readdirSync(cwd)).toEqual(["b"]);
  });

  test("the target of a dangling link is written, and two outputs may not lead to one file", async () => {
    const folder = scratchFolder();
    const [real, link, loop] = ["real", "link", "loop"].map((name) => join(folder, name));
    fs.symlinkSync("real", link);
    fs.symlinkSync("loop", loop);
    await expect(checkOutputPaths([real, undefined, link])).rejects.toThrow("a file of its own");
    await expect(node.checkOutputPath(loop)).rejects.toThrow("form a circle");
    await node.writeFileAtomically(link, "new");
    expect([fs.readFileSync(real, "utf8"), fs.readlinkSync(link)]).toEqual(["new", "real"]);
  });

  test("an included file is kept, though the output names it through a link", () => {
    const folder = folderWith({ "k.grdecl": `${GRID}INCLUDE\n'rock.inc' /\n`, "rock.inc": ROCK, "rock.inc.bak": "" });
    fs.symlinkSync("rock.inc", join(folder, "out.grdecl"));
    const { status, stdout } = run("convert k.grdecl -o out.grdecl --json".split(" "), folder);
    expect([status, JSON.parse(stdout).warnings]).toEqual([0, [expect.stringMatching(/kept as .*rock.inc.bak.2/)]]);
    expect(contents(folder)).toMatchObject({ "rock.inc.bak": "", "rock.inc.bak.2": ROCK });
  });
});

describe("an output that is an input", () => {
  const wells = "name,x,y,k\nA,100,100,10\nB,900,200,50\nC,500,800,20\n";
  const files = { "wells.csv": wells, "m.yaml": "logVariance: 1\nlengthScale: 300\n", "k.grdecl": GRID + ROCK };

  test.each([
    "krige wells.csv --parameters m.yaml --cells 2x2 --cell-size 500x500 -o wells.csv",
    "generate --cells 10x10 --cell-size 100x100 --length-scale 200 --condition wells.csv -o wells.csv",
    "upscale k.grdecl --coarse 2x1 -o k.grdecl",
    "convert ./wells.csv -o wells.csv",
  ])("is kept by %s", (line) => {
    const [folder, words] = [folderWith(files), line.split(" ")];
    const name = words.at(-1) as keyof typeof files;
    expect(run(words, folder)).toMatchObject({ status: 0, stderr: expect.stringContaining(`${name}.bak`) });
    expect(contents(folder)).toEqual({ ...files, [name]: expect.any(String), [`${name}.bak`]: files[name] });
  });

  test("is kept when it is a case's model in the folder of results", async () => {
    const folder = folderWith({
      "case.yaml": "model: { files: [k.npy] }\nboundaries: { xmin: { pressure: 1 } }",
    });
    const model = createModel({ grid: createGrid({ cells: [2, 2] }), permeability: 7 });
    await node.writeModel(join(folder, "pressure.npy"), model);
    fs.linkSync(join(folder, "pressure.npy"), join(folder, "k.npy"));
    const before = contents(folder)["pressure.npy"];
    expect(run("flow case.yaml --out .".split(" "), folder).status).toBe(0);
    expect(contents(folder)["pressure.npy.bak"]).toBe(before);
  });
});

describe("a format that cannot hold the result", () => {
  test("is refused before the work, if the grid decides", () => {
    const folder = folderWith({ "k.grdecl": GRID + ROCK });
    // The work would refuse this exponent.
    const { stderr } = run("upscale k.grdecl --coarse 3x1 --method flow --exponent 2 -o c.vti".split(" "), folder);
    expect([stderr, fs.readdirSync(folder)]).toEqual([expect.stringContaining("the cell sizes vary"), ["k.grdecl"]]);
  });

  test("is refused before a field is made, even one that would not fit", () => {
    const { stderr } = run("generate --cells 600x600x600 --length-scale 8 -o g.asc".split(" "), scratchFolder());
    expect(stderr).toContain("Cannot write g.asc");
  });

  test("loses nothing, if the values decide", async () => {
    const folder = folderWith({ "k.grdecl": GRID + ROCK });
    const { status, stderr } = run("upscale k.grdecl --coarse 1x1 --method flow -o c.txt".split(" "), folder);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/anisotropic.*kept in c.txt.kept.vtr/)]);
    expect((await node.readModel(join(folder, "c.txt.kept.vtr"))).model.grid.cells).toEqual([1, 1, 1]);
  });

  test("is as early as a name that is too long", async () => {
    const long = join(scratchFolder(), "a".repeat(300));
    await expect(node.checkModelOutput(`${long}.npy`)).rejects.toThrow("the name is too long");
    await expect(node.checkFlowOutput(join(long, "out"))).rejects.toThrow("the name is too long");
  });
});
