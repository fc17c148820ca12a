import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runStudy } from "../../dist/cli/ensemble/run.js";
import { DIE, PATIENCE, STUDY, workplace } from "./studies.ts";

const SLURM = ["--executor", "slurm"];
const slurm = (command: string, ...args: string[]) => execFileSync(command, args, { encoding: "utf8" });
const ending = (job: string) =>
  vi.waitUntil(() => !slurm("squeue", "-h", "-o", "%F").match(`^${job}$|\\b${job}\\b`), PATIENCE);

// Never on a cluster that merely happens to be there.
describe.skipIf(!process.env.PERMEA_TEST_SLURM)("on the cluster of .ci/with-slurm, and skipped without it", () => {
  test("more realizations than an array may have tasks give the local rows, in a folder of any name", async () => {
    const { path, start, rows } = workplace();
    const out = `it's "$HOME" 100%j \`id\``;
    const run = start(out, [...SLURM, "--partition", "test", "--time", "5", "--memory", "500M"]);
    await runStudy(path("study.yaml"), path("local"), { threads: 1 });
    expect(await run.ended).toMatchObject({ status: 0 });
    expect(rows(out)).toBe(rows("local"));
    expect(readdirSync(path(out, "slurm")).filter((name) => name.endsWith(".log"))).toHaveLength(4);
  });

  test("a detached job is merged by the next run, which tries its failure again", async () => {
    const { path, start } = workplace({ ...STUDY, realizations: 3 });
    const out = "back\\slash %a";
    const { stdout } = await start(out, [...SLURM, "--detach", "--tasks", "1", "--json"], { at: 2, code: DIE }).ended;
    const { job, pending } = JSON.parse(stdout);
    expect(pending).toBe(3);
    await ending(job);
    const notices: string[] = [];
    const merged = await runStudy(path("study.yaml"), path(out), { onNotice: (text) => notices.push(text) });
    expect(merged).toMatchObject({ reused: 2, completed: 3 });
    expect(notices.join()).toContain("Realization 2 had failed: Its worker was killed");
  });

  test("Ctrl-C leaves the job, which holds the folder until it is cancelled", async () => {
    const { path, start } = workplace({ ...STUDY, realizations: 2 });
    const waiting = [...SLURM, "--partition", "closed", "--time", "7", "--memory", "300M", "--account", "rock"];
    const submitted = (run) => vi.waitUntil(() => run.output.stderr.match(/job (\d+)/)?.[1], PATIENCE);
    const first = start("out", waiting);
    const job = await submitted(first);
    expect(slurm("squeue", "-h", "-j", job, "-o", "%P %l %m %a").trim()).toBe("closed 7:00 300M rock");
    first.child.kill("SIGINT");
    expect(await first.ended).toMatchObject({ status: 130, stderr: expect.stringContaining(`scancel ${job}`) });
    await expect(runStudy(path("study.yaml"), path("out"))).rejects.toThrow(`in use by Slurm job ${job}`);
    slurm("scancel", job);
    await ending(job);

    const second = start("out", waiting);
    slurm("scancel", await submitted(second));
    expect(await second.ended).toMatchObject({ status: 1, stdout: expect.stringContaining("it was cancelled") });
    const refused = runStudy(path("study.yaml"), path("out"), { slurm: { partition: "none" } });
    await expect(refused).rejects.toThrow(/not submitted.*invalid partition/);
  });
});

test.skipIf(process.platform === "win32")(
  "a job on another cluster is looked for there, by later runs too",
  async () => {
    const { path } = workplace({ ...STUDY, realizations: 2 });
    const standIns = {
      sbatch: 'echo "4711;big2"',
      scontrol: "true",
      squeue: 'case "$*" in *--clusters=big2*) echo "CLUSTER: big2"; cat "$(dirname "$0")/queue";; esac',
    };
    mkdirSync(path("bin"));
    for (const [name, line] of Object.entries(standIns)) {
      writeFileSync(path("bin", name), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
    }
    writeFileSync(path("bin", "queue"), "4711\n");
    vi.stubEnv("PATH", `${path("bin")}:${process.env.PATH}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    const run = (options: object) => runStudy(path("study.yaml"), path("out"), { threads: 1, ...options });
    expect(await run({ slurm: { detach: true } })).toMatchObject({ job: "4711", pending: 2 });
    await expect(run({})).rejects.toThrow(/in use by Slurm job 4711.*scancel --clusters=big2 4711$/);
    writeFileSync(path("bin", "queue"), "");
    expect(await run({})).toMatchObject({ completed: 2 });
  },
);
