import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { cpuQuota } from "../../src/kernels/machine.ts";
import { MAIN, runJson } from "../cli/run.ts";
import { scratchFolder } from "../io/samples.ts";

const built = (path: string) => JSON.stringify(fileURLToPath(new URL(`../../dist/${path}`, import.meta.url)));

/** Starts the workers, gives them time to fail, and prints the warnings. */
const threadedProgram = (threads: number) => `
  import { withWorkspace } from ${built("src/kernels/workspace.js")};
  await withWorkspace({ threads: ${threads} }, async (space) => {
    const values = space.f64(1e6).fill(1);
    for (let n = 0; n < 20; n++) {
      if (space.run("dot", values.length, values, values) !== 1e6) process.exit(3);
      await new Promise((resume) => setTimeout(resume, 30));
    }
    console.log(JSON.stringify(space.task.warnings));
  });`;

test.each([
  ["no quota", { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  ["half a core", { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "50000 100000\n" }, 1],
  ["a quota further up", { "/proc/self/cgroup": "0::/a/b\n", "/sys/fs/cgroup/a/cpu.max": "400000 100000\n" }, 4],
  [
    "a quota of version 1",
    {
      "/proc/self/cgroup": "5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n",
      "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n",
      "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    },
    3,
  ],
])("a container with %s gets its cores", (_, files: Record<string, string>, cores) => {
  expect(cpuQuota((path) => files[path] ?? "")).toBe(cores);
});

test("workers run in a bundle that keeps names, and one that cannot start gives a warning", () => {
  const outfile = join(scratchFolder(), "bundle.mjs");
  const stdin = { contents: threadedProgram(2), resolveDir: "." };
  buildSync({ stdin, outfile, bundle: true, keepNames: true, minify: true, format: "esm", platform: "node" });
  const warnings = () => JSON.parse(spawnSync(process.execPath, [outfile], { encoding: "utf8" }).stdout);
  expect(warnings()).toEqual([]);
  writeFileSync(outfile, readFileSync(outfile, "utf8").replace(".workerData,", ".none,"));
  expect(warnings()).toEqual([expect.stringContaining("could not start")]);
});

test("a generator of fields that is dropped gives its memory to the next computation", () => {
  const program = `
    import { generateFields } from ${built("geostat/index.js")};
    let memories = 0;
    WebAssembly.Memory = class extends WebAssembly.Memory { constructor(limits) { super(limits); memories++; } };
    for (let n = 0; n < 4; n++) {
      await generateFields({ cells: [8, 8], lengthScale: 2, seed: 1, threads: 1 }, [1, 2]).next();
      for (const _ of [1, 2]) await new Promise((resume) => setTimeout(resume, 5, gc()));
    }
    console.log(memories);`;
  const { stdout } = spawnSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", program]);
  expect(Number(stdout)).toBe(1);
});

describe.skipIf(!existsSync("/proc/self/limits"))("on Linux", () => {
  const shell = (line: string, ...words: string[]) =>
    spawnSync("sh", ["-c", line, process.execPath, ...words], { encoding: "utf8" });
  const program = (threads: number) => ["--input-type=module", "-e", threadedProgram(threads)];

  test("a limit of 8 GB of addresses is named, with an option that cures it", () => {
    const line = 'ulimit -v 8000000; "$0" "$@"';
    const { status, stderr } = shell(line, ...program(1));
    // Some versions of Node choose by themselves.
    if (status !== 0) expect(stderr).toMatch(/ulimit -v.*7.63 GiB.*NODE_OPTIONS=--disable-wasm-trap-handler/);
    expect(shell(line, "--disable-wasm-trap-handler", ...program(1))).toMatchObject({ status: 0, stdout: "[]\n" });
  });

  test("threads that such a limit has no room for are left out", () => {
    const { status, stdout } = shell('ulimit -v 14000000; "$0" "$@"', ...program(64));
    expect([status, stdout]).toEqual([0, expect.stringContaining("Fewer than 64 threads run")]);
  });

  test("standard output on a full disk gives a message", () => {
    const { status, stderr } = shell('"$0" "$@" >/dev/full', MAIN, "init", "-o", join(scratchFolder(), "a.yaml"));
    expect([status, stderr]).toEqual([1, expect.stringContaining("standard output: the disk is full")]);
  });
});

test("lists that PowerShell has joined by spaces mean what they do with commas", () => {
  const folder = scratchFolder();
  const effective = (separator: string) => {
    const list = (...items: unknown[]) => items.join(separator);
    runJson(
      [..."generate --cells 4x4x4 --length-scale 2 --seed 1 -o k.npz --origin".split(" "), list(5, -7, 1)],
      folder,
    );
    const words = [
      "effective",
      "k.npz",
      "--method",
      "harmonic",
      "--axes",
      list("x", "z"),
      "--window",
      list("1:2", "2:4"),
    ];
    return [runJson(words, folder).tensor, readFileSync(join(folder, "k.npz"))];
  };
  expect(effective(" ")).toEqual(effective(","));
});
