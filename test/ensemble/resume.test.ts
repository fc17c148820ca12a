import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { runStudy } from "../../dist/cli/ensemble/run.js";
import { lockFolder } from "../../src/node/lock.ts";
import { DIE, PATIENCE, STUDY, workplace } from "./studies.ts";

test("a killed and resumed run, and one on other threads, give the rows of an undisturbed run", async () => {
  const { path, start, rows, write } = workplace();
  await runStudy(path("study.yaml"), path("plain"), { threads: 1 });
  expect(rows("plain").match(/^\w+/gm)).toEqual(["realization", "1", "2", "3", "4", "5", "6"]);
  await runStudy(path("study.yaml"), path("three"), { threads: 3 });
  expect(rows("three")).toBe(rows("plain"));

  const stuck = start("killed", ["--threads", "1"], { at: 4, code: "" });
  await vi.waitUntil(() => existsSync(path("killed/realizations/000003.json")), PATIENCE);
  await expect(runStudy(path("study.yaml"), path("killed"))).rejects.toThrow(`run (process ${stuck.child.pid})`);
  stuck.child.kill("SIGKILL");
  await stuck.ended;
  write("killed/realizations/000002.json", '{"fingerprint":');
  write("killed/realizations/.permea-half.tmp", "{");
  const { status, stdout, stderr } = await start("killed", ["--json", "--threads", "2"]).ended;
  expect(status).toBe(0);
  expect(stderr).toContain("000002.json is damaged");
  expect(JSON.parse(stdout)).toMatchObject({ completed: 6, failed: 0, reused: 2 });
  expect(rows("killed")).toBe(rows("plain"));
  expect(readdirSync(path("killed"), { recursive: true })).toEqual(readdirSync(path("plain"), { recursive: true }));
});

test("a worker that dies fails its realization alone, and the next run tries that again", async () => {
  const { path, start, rows } = workplace({ ...STUDY, realizations: 3 });
  const { status, stdout } = await start("out", ["--threads", "1"], { at: 2, code: DIE }).ended;
  expect(status).toBe(1);
  expect(stdout).toContain("2: Its worker was killed by SIGKILL");
  expect(rows("out").match(/^\d+/gm)).toEqual(["1", "3"]);
  expect(existsSync(path("out/failures.csv"))).toBe(true);
  expect(await runStudy(path("study.yaml"), path("out"))).toMatchObject({ completed: 3, reused: 2, failed: 0 });
  expect(existsSync(path("out/failures.csv"))).toBe(false);
});

test("Ctrl-C frees the folder, and fails no realization", async () => {
  const { path, start } = workplace();
  const run = start("out", ["--threads", "1"], { at: 2, code: "" });
  await vi.waitUntil(() => existsSync(path("out/realizations/000001.json")), PATIENCE);
  run.child.kill("SIGINT");
  expect(await run.ended).toMatchObject({ status: 130, stderr: expect.stringContaining("same command runs the rest") });
  expect(readdirSync(path("out"))).toEqual(["realizations", "study.json"]);
  expect(readdirSync(path("out/realizations"))).toEqual(["000001.json"]);
});

test("a study without a seed keeps the one it drew, and more realizations extend its folder", async () => {
  const { path, write, rows } = workplace({ ...STUDY, seed: undefined, realizations: 1 });
  const notices: string[] = [];
  const { seed } = await runStudy(path("study.yaml"), path("out"), { onNotice: (text) => notices.push(text) });
  expect(notices.join()).toContain(`Its seed is ${seed}`);
  write("study.yaml", { ...STUDY, seed: undefined, realizations: 2 });
  expect(await runStudy(path("study.yaml"), path("out"))).toMatchObject({ seed, reused: 1, completed: 2 });
  write("study.yaml", { ...STUDY, seed, realizations: 2 });
  await runStudy(path("study.yaml"), path("whole"), { threads: 1 });
  expect(rows("out")).toBe(rows("whole"));
});

test("a folder with another study, other wells, another case or foreign content is refused", async () => {
  const study = { ...STUDY, realizations: 1, generate: { ...STUDY.generate, condition: "w.csv" }, flow: "case.yaml" };
  const files = { "w.csv": "x,y,k\n2.5,3.5,10\n", "case.yaml": "boundaries: { xmin: { pressure: 1, y: [0, .inf] } }" };
  const { path, write, rows } = workplace(study, files);
  const again = (out = "out") => runStudy(path("study.yaml"), path(out));
  await again();
  const before = rows("out");
  write("case.yaml", `# Only a comment is new.\n${files["case.yaml"]}`);
  expect(await again()).toMatchObject({ reused: 1 });
  write("case.yaml", files["case.yaml"].replace("1", "2"));
  await expect(again()).rejects.toThrow("different study: flow.boundaries.xmin.pressure was 1 and is now 2");
  write("case.yaml", files["case.yaml"]);
  write("w.csv", "x,y,k\n2.5,3.5,11\n");
  await expect(again()).rejects.toThrow("different study: generate.condition");
  write("w.csv", files["w.csv"]);
  write("study.yaml", { ...study, seed: 4 });
  await expect(again()).rejects.toThrow("seed was 3 and is now 4");
  expect(rows("out")).toBe(before);

  mkdirSync(path("notes"));
  write("notes/results.csv", "mine");
  await expect(again("notes")).rejects.toThrow("is not an ensemble");
  write("notes/study.json", study);
  await expect(again("notes")).rejects.toThrow("not Permea's");
  expect(rows("notes")).toBe("mine");
  await expect(again("w.csv")).rejects.toThrow("a file stands where a folder is needed");
});

test("the lock of another machine holds while it is touched, and that of a reused process number does not", async () => {
  const { path, write } = workplace();
  const name = `lock-${crypto.randomUUID()}`;
  write(name, { host: "another", pid: 1 });
  await expect(lockFolder(path())).rejects.toThrow("process 1 on another");
  utimesSync(path(name), 0, 0);
  await lockFolder(path());
  const [own] = readdirSync(path());
  await expect(lockFolder(path())).rejects.toThrow("in use");
  if (process.platform !== "linux") return;
  write(own, { ...JSON.parse(readFileSync(path(own), "utf8")), started: "1" });
  (await lockFolder(path()))();
  expect(readdirSync(path())).toEqual(["study.yaml"]);
});

test("a stored folder of version 1 opens and extends, and one of a later version is refused", async () => {
  const { path, write, rows } = workplace();
  cpSync(fileURLToPath(new URL("stored", import.meta.url)), path(), { recursive: true });
  const [stored, study] = [rows("folder"), readFileSync(path("study.yaml"), "utf8")];
  write("study.yaml", study.replace("realizations: 2", "realizations: 3"));
  expect(await runStudy(path("study.yaml"), path("folder"))).toMatchObject({ reused: 2, completed: 3 });
  expect(rows("folder").slice(0, stored.length)).toBe(stored);
  write("folder/study.json", { format: "permea-ensemble", version: 2 });
  await expect(runStudy(path("study.yaml"), path("folder"))).rejects.toThrow("Update Permea");
});
