// Every cell balances from the files that flow writes, with nothing else at hand.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { solveFlow } from "../../src/index.ts";
import { writeFlowOutput } from "../../src/node/index.ts";
import { anyFieldModel, asCornerPoints, fieldModel } from "../corner-points.ts";
import { anyModel } from "../media.ts";
import { imbalanceInFiles } from "./balance.ts";

const folder = mkdtempSync(join(tmpdir(), "permea-"));
afterAll(() => rmSync(folder, { recursive: true }));

const sides = { xmin: { pressure: 3 }, xmax: { pressure: 1 }, zmin: { pressure: 2 }, zmax: { pressure: 0 } };
const transient = { storage: 1e-3, initial: 5, duration: 1, steps: 2 };

describe.each(["tpfa", "mixed"])("%s", (scheme) => {
  test("balances every cell of a field model in its files", () =>
    fc.assert(
      fc.asyncProperty(anyFieldModel({ most: 1, edits: 6 }), fc.boolean(), async (model, stores) => {
        const result = await solveFlow(model, { scheme, boundaries: sides, ...(stores && { transient }) });
        await writeFlowOutput(folder, result);
        expect(imbalanceInFiles(folder)).toBeLessThan(1e-7 * result.budget.out);
      }),
      { numRuns: 10 },
    ));

  test("gives a box written as corner points the box's pressures and fluxes", () =>
    fc.assert(
      fc.asyncProperty(anyModel({}, 4), async (box) => {
        const problem = { scheme, boundaries: sides };
        const [plain, corners] = [await solveFlow(box, problem), await solveFlow(asCornerPoints(box), problem)];
        const numbers = ({ pressure, fluxes }) => [
          ...pressure,
          ...fluxes.flatMap((rates) => [...rates].map((rate) => rate / plain.budget.in)),
        ];
        expect(numbers(corners)).toEqual(numbers(plain).map((value) => expect.closeTo(value, 5)));
        expect(corners.links.flux).toHaveLength(0);
      }),
      { numRuns: 8 },
    ));
});

test("the flow across faults is in a table and in a file of lines, and no cell beside one balances without it", async () => {
  const result = await solveFlow(fieldModel({ cells: [4, 4, 4], seed: 1 }), { boundaries: sides });
  await writeFlowOutput(folder, result);
  expect(readFileSync(join(folder, "connections.vtp"), "latin1")).toContain(
    `NumberOfLines="${result.links.flux.length}"`,
  );
  expect(readFileSync(join(folder, "connections.csv"), "utf8")).toMatch(/^i1,j1,k1,i2,j2,k2,rate,unit\n/);
  rmSync(join(folder, "connections.csv"));
  expect(imbalanceInFiles(folder)).toBeGreaterThan(1e-5 * result.budget.in);
});
