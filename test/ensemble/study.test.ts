import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runStudy } from "../../dist/cli/ensemble/run.js";
import { readStudy } from "../../dist/cli/ensemble/study.js";
import { rehearse } from "../../dist/cli/ensemble/task.js";
import { generateField } from "../../geostat/index.ts";
import { selectWindow } from "../../src/mesh/window.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { STUDY, workplace } from "./studies.ts";

const HEAD = "realizations: 3\ngenerate:\n  cells: [8, 8]\n  lengthScale: 2\n";

test.each([
  [HEAD.replace("3", "2.5"), /yaml:1: realizations: Give a whole number/],
  [`${HEAD}  logVarianse: 2`, /yaml:5: generate.logVarianse: .*logVariance/],
  [`${HEAD}  logVariance: -1`, /yaml:5: generate.logVariance/],
  [`${HEAD}  seed: 2`, /yaml:5: generate.seed: .*top of the study/],
  [`${HEAD}  condition: none.csv`, /yaml:5: generate.condition: Cannot read/],
  [`${HEAD}efective: {}`, /yaml:5: efective: .*Did you mean effective/],
  [`${HEAD}effective: { axes: [] }`, /yaml:5: effective.*at least one axis/],
  [`${HEAD}effective: { solver: agm }`, /yaml:5: effective.solver: Unknown solver/],
  [`${HEAD}effective: { method: flwo }`, /yaml:5: effective.method: .*Did you mean flow/],
  [`${HEAD}upscale: { coarse: [9, 2] }`, /yaml:5: upscale.*finer than/],
  [`${HEAD}upscale: { coarse: [2, 2], format: xyz }`, /yaml:5: upscale.format/],
  [`${HEAD}sweep: { sizes: [2, 9] }`, /yaml:5: sweep.sizes.2: .*only 8x8x1/],
  [`${HEAD}flow:\n  boundaries: { left: {} }`, /yaml:6: flow.boundaries.left: Unknown key/],
  [`${HEAD}flow:\n  wells: [{ cells: [[9, 1]], pressure: 1, radius: 0.1 }]`, /yaml:6: flow.wells.1/],
  [`${HEAD}flow: case.yaml`, /case.yaml:2: model.cells: .*differs/],
  [`${HEAD}  parameters: none.yaml`, /yaml:5: generate.parameters: Cannot read/],
  [`${HEAD}upscale: { coarse: [2, 2], case: case.yaml }`, /case.yaml:2: model.cells: .*differs/],
  [`${HEAD}upscale:\n  case: { sourse: 1 }`, /yaml:6: upscale.case.sourse: .*Did you mean source/],
  [`${HEAD}upscale:\n  case: { source: x }`, /yaml:6: upscale.case.source: .*constants only/],
  [`${HEAD}version: 2`, /yaml:5: version: .*Update Permea/],
])("a bad study is refused at its line before anything is written (%#)", async (study, message) => {
  const { path } = workplace(study, { "case.yaml": "source: 0\nmodel: { cells: [4, 4], permeability: 1 }" });
  await expect(runStudy(path("study.yaml"), path("out"))).rejects.toThrow(message);
  expect(existsSync(path("out"))).toBe(false);
});

test("each row belongs to the field of its number, and its flow obeys Darcy's law with its kxx", async () => {
  const generate = { cells: [12, 8, 4], cellSize: [2, 1, 1], lengthScale: 3, logVariance: 2 };
  const { path } = workplace({
    realizations: 3,
    seed: 5,
    generate,
    effective: { method: "flow" },
    upscale: { coarse: [1, 1, 1], method: "flow" },
    flow: { boundaries: { xmin: { pressure: "1 + 2" }, xmax: { pressure: 0 } } },
    sweep: { sizes: [12, 4] },
  });
  const result = await runStudy(path("study.yaml"), path("out"), { threads: 1 });
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  let blockMean = 0;
  for (const row of result.rows) {
    const { model } = await generateField({ ...generate, seed: 5, realization: row.realization });
    const kxx = async (of) => (await effectivePermeability(of, { method: "flow" })).tensor[0][0];
    expect(row.kxx).toBeCloseTo(await kxx(model), 8);
    expect(row["rate:boundary:xmin"]).toBeCloseTo((row.kxx * 32 * 3) / 24, 6);
    expect(row["rate:boundary:xmax"]).toBeCloseTo(-row.budget_in, 6);
    const coarse = await readModel(path("out/coarse", `00000${row.realization}.npy`));
    expect(coarse.model.permeability.xx[0]).toBeCloseTo(row.kxx, 6);
    blockMean +=
      (await kxx(
        selectWindow(model, [
          [5, 8],
          [3, 6],
        ]),
      )) / 3;
  }
  const [small, whole] = result.sweep.blocks;
  expect(small).toMatchObject({ cells: [4, 4, 4], size: [8, 4, 4] });
  expect(small.statistics.kxx.mean).toBeCloseTo(blockMean, 8);
  expect(whole.statistics.kxx).toEqual(result.statistics.kxx);
});

test("in uniform rock the smallest block is representative, and a case keeps its inactive cells", async () => {
  const { path } = workplace({
    ...STUDY,
    realizations: 2,
    generate: { cells: [8, 4], lengthScale: 1, logVariance: 0, geometricMean: 5 },
    flow: { model: { active: "y < 2" }, boundaries: { xmin: { pressure: 1 }, xmax: { pressure: 0 } } },
    sweep: { sizes: [2, 4] },
  });
  const { sweep, statistics } = await runStudy(path("study.yaml"), path("out"), { threads: 1 });
  expect(sweep.representative).toEqual([2, 2, 1]);
  expect(statistics.budget_in.mean).toBeCloseTo((5 * 2) / 8, 8);
});

test("the example studies are sound", async () => {
  const folder = fileURLToPath(new URL("../../datasets/studies/", import.meta.url));
  for (const name of readdirSync(folder)) {
    const { definition, seed } = await readStudy(folder + name);
    await expect(rehearse({ ...definition, seed }, {})).resolves.toBeUndefined();
  }
});

test("an option for Slurm is refused in a local run", async () => {
  const { status, stderr } = await workplace().start("out", ["--partition", "long"]).ended;
  expect([status, stderr]).toEqual([2, expect.stringContaining("--partition needs --executor slurm")]);
});

test("a study takes a solver, which finds the default one's permeability", async () => {
  const study = { realizations: 2, seed: 1, generate: { cells: [8, 8], lengthScale: 2 } };
  const { path, write } = workplace({ ...study, effective: { method: "flow" } });
  write("amg.yaml", { ...study, effective: { method: "flow", solver: "amg" } });
  const usual = await runStudy(path("study.yaml"), path("usual"), { threads: 1 });
  const amg = await runStudy(path("amg.yaml"), path("amg"), { threads: 1 });
  expect(amg.completed).toBe(2);
  for (const n of [0, 1]) expect(amg.rows[n].kxx).toBeCloseTo(usual.rows[n].kxx, 8);
});

test("a study takes a file of parameters and a case to fit, as the commands do", async () => {
  const parameters = { lengthScale: 3, logVariance: 4 };
  const wells = [
    { cells: [[2, 2]], pressure: 1, radius: 0.1 },
    { cells: [[11, 7]], pressure: 0, radius: 0.1 },
  ];
  const generate = { cells: [12, 8], parameters: "fit.json", logVariance: 2 };
  const { path } = workplace(
    { realizations: 1, seed: 1, generate, upscale: { coarse: [3, 2], case: "wells.json" } },
    { "fit.json": JSON.stringify(parameters), "wells.json": JSON.stringify({ wells }) },
  );
  await runStudy(path("study.yaml"), path("out"), { threads: 1 });
  const { model } = await generateField({ cells: [12, 8], lengthScale: 3, logVariance: 2, seed: 1 });
  const fitted = await upscale(model, { coarse: [3, 2], case: { wells } });
  const stored = await readModel(path("out/coarse/000001.npy"));
  expect([...stored.model.permeability.xx]).toEqual([...fitted.model.permeability.xx].map((k) => expect.closeTo(k, 8)));
  const plain = await upscale(model, { coarse: [3, 2] });
  expect([...fitted.model.permeability.xx]).not.toEqual(
    [...plain.model.permeability.xx].map((k) => expect.closeTo(k, 4)),
  );
});
