// The main job on public decks, against a dry run of OPM Flow (release 2022.10).
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { bulkRock } from "../../src/mesh/bulk.ts";
import { faceTransmissibilities, meshRockOf } from "../../src/mesh/mesh-rock.ts";
import { readModel } from "../../src/node/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { dataPath, hasData } from "../data.ts";
import { diagonal } from "../media.ts";

/** From mD m to cP rm3/day/bar. */
const DARCY = 0.00852702;

const pair = (a, b) => `${Math.min(a, b)},${Math.max(a, b)}`;

/** The transmissibility between each two cells, which count from 1. */
const connectionsOf = (model) =>
  withWorkspace({}, async (space) => {
    const rock = meshRockOf(space, bulkRock(model));
    const weights = faceTransmissibilities(space, rock);
    const found = new Map();
    for (let face = 0; face < rock.mesh.inner; face++) {
      const key = pair(rock.mesh.first[face] + 1, rock.mesh.second[face] + 1);
      if (weights[face] > 0) found.set(key, (found.get(key) ?? 0) + DARCY * weights[face]);
    }
    return found;
  });

describe.skipIf(!hasData).each([
  ["opm-model2", "0A4_GRCTRL_LRAT_LRAT_GGR_BASE_MODEL2_MSW_ALL.DATA", [6, 11, 5], []],
  ["opm-model4", "MOD4_TEST_IGRP-DATA.DATA", [10, 5, 6], ["z"]],
  ["faulted-column", "MODEL4.DATA", [1, 1, 30], []],
])("%s", (name, deck, coarse, closed) => {
  let model: object;
  beforeAll(async () => {
    ({ model } = await readModel(dataPath(`eclipse-decks/${name}/${deck}`)));
  });

  test.each(["bounds", "flow"])(
    "has an effective permeability by %s, which is 0 only with a warning",
    async (method) => {
      const { tensor, limits, warnings } = await effectivePermeability(model, { method });
      for (const [axis, k] of diagonal(tensor).entries()) {
        expect(Math.sign(k)).toBe(closed.includes("xyz"[axis]) ? 0 : 1);
        expect(k).toBeLessThanOrEqual(1.01 * limits.arithmetic[axis][axis]);
      }
      expect(warnings.flatMap((text) => /^Along (.*) no path leads/.exec(text)?.[1] ?? [])).toEqual(closed);
    },
  );

  test("upscales by flow to values from 0 to the largest of its cells", async () => {
    const { model: blocks, check } = await upscale(model, { coarse, method: "flow" });
    for (const component of ["xx", "yy", "zz"]) {
      const values = blocks.permeability[component];
      expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...values)).toBeGreaterThan(0);
      expect(Math.max(...values)).toBeLessThanOrEqual(1.01 * Math.max(...model.permeability[component]));
    }
    for (const rates of check)
      expect([rates.fine, rates.coarse].every((rate) => rate >= 0 && rate < Infinity)).toBe(true);
  });

  test("has OPM Flow's transmissibilities within 1%", async () => {
    const ours = await connectionsOf(model);
    const table = gunzipSync(readFileSync(dataPath(`eclipse-decks/${name}/opm-connections.csv.gz`))).toString();
    const rows = table
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",").map(Number));
    const shared = rows.filter(([a, b, theirs]) => theirs > 0 && ours.has(pair(a, b)));
    const errors = shared.map(([a, b, theirs]) => Math.abs(ours.get(pair(a, b)) / theirs - 1));
    expect(shared.length).toBe(rows.length);
    expect(Math.max(...errors)).toBeLessThan(0.01);
  });
});
