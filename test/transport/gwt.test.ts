import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { differenceFromPublished } from "../../bench/transport/gwt.ts";
import { runModflow } from "../../src/node/index.ts";
import { dataPath, hasData } from "../data.ts";

describe.skipIf(!hasData)("GWT", () => {
  const folderOf = (name) => dataPath(`mf6-features/${name}`);
  function copyOf(name) {
    const folder = mkdtempSync(join(tmpdir(), "permea-gwt-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    cpSync(folderOf(name), folder, { recursive: true });
    return folder;
  }

  test.each(["gwt-column", "gwt-radial", "gwt-3d-tvd"])("%s has MODFLOW's concentrations", async (name) => {
    expect(await differenceFromPublished(folderOf(name))).toBeLessThan(1e-6);
  });

  test("a plume from the middle row is symmetric, unless the old mistake is asked for", async () => {
    const skewOf = async (mirroredDispersion) => {
      const { transport } = await runModflow(join(folderOf("gwt-3d-tvd"), "mfsim.nam"), { mirroredDispersion });
      const { concentration } = transport;
      return Math.max(
        ...concentration.map((value, n) =>
          Math.abs(value - concentration[n + 21 * (14 - 2 * (Math.floor(n / 21) % 15))]),
        ),
      );
    };
    expect(await skewOf(false)).toBeLessThan(1e-6);
    expect(await skewOf(true)).toBeGreaterThan(1e-3);
  });

  test("the mass budget is that of MODFLOW's listing", async () => {
    const { mass } = (await runModflow(join(folderOf("gwt-column"), "mfsim.nam"))).transport;
    const termOf = (kind) => mass.terms.find((term) => term.kind === kind);
    expect(termOf("fixed").in).toBeCloseTo(154.8901073, 5);
    expect(termOf("decay").out).toBeCloseTo(23.59742707 + 94.38970829, 5);
  });

  test("a solute that cannot be run is left out, with the reason", async () => {
    const folder = copyOf("gwt-column");
    const path = join(folder, "gwt-p01-mf6.mst");
    const text = readFileSync(path, "utf8").replace("linear", "langmuir");
    rmSync(path);
    writeFileSync(path, text);
    const { transport, warnings } = await runModflow(join(folder, "mfsim.nam"));
    expect(transport).toBeUndefined();
    expect(warnings.join()).toMatch(/GWT6 is not run.*mst, line \d+: SORPTION LANGMUIR is not supported/);
  });
});
