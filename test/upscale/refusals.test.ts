// No input is known that still stalls a solve or turns a result negative, so these tests make that happen.
import { afterEach, describe, expect, test, vi } from "vitest";
import { System } from "../../src/discretize/system.ts";
import { ComputationError } from "../../src/index.ts";
import { effectivePermeability, upscale } from "../../upscale/index.ts";
import { METHODS } from "../../upscale/methods/table.ts";
import { fieldModel } from "../corner-points.ts";
import { randomModel } from "../media.ts";

const box = randomModel({ cells: [4, 4, 4], seed: 1 });
const field = fieldModel({ cells: [4, 4, 4], seed: 1 });
const coarse = [2, 2, 2];
afterEach(() => vi.restoreAllMocks());

const stalling = vi.hoisted(() => ({ circuits: false }));
vi.mock("../../src/solve/conjugate-gradient.ts", async (original) => {
  const { conjugateGradient } = await original();
  const stalled = { stalled: true, residual: 0.036, history: [1, 0.036] };
  return {
    conjugateGradient: async (...args) => ({
      ...(await conjugateGradient(...args)),
      ...(stalling.circuits && stalled),
    }),
  };
});

function stallSolves() {
  const { solve } = System.prototype;
  vi.spyOn(System.prototype, "solve").mockImplementation(async function (...args) {
    return { ...(await solve.apply(this, args)), stalled: true, residual: 0.036 };
  });
}

describe("a stalled solve", () => {
  test.each([
    ["effective by flow on a box", () => effectivePermeability(box, { method: "flow" })],
    ["effective with no bounds", () => effectivePermeability(fieldModel({ cells: [4, 4, 4], seed: 1, edits: 9 }))],
    ["a refinement", () => effectivePermeability(field, { method: "flow", refine: 2 })],
    ["a block", () => upscale(field, { coarse, method: "flow", scheme: "mixed", check: false })],
    ["a block with a skin", () => upscale(box, { coarse, method: "flow", skin: 1, check: false })],
  ])("is an error in %s", async (_, run) => {
    stallSolves();
    const error = await run().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ComputationError);
    expect(error.message).toMatch(/stopped improving at a relative residual of 3.6e-2/);
  });

  test.each([
    ["the check of a coarse model", { method: "arithmetic" }],
    ["the global fit", { check: false }],
  ])("is an error in %s", async (_, options) => {
    stalling.circuits = true;
    const error = await upscale(box, { coarse, ...options }).catch((thrown) => thrown);
    stalling.circuits = false;
    expect(error).toBeInstanceOf(ComputationError);
    expect(error.message).toMatch(/it stopped improving.*3.6e-2/);
  });

  test("still gives proven bounds", async () => {
    const { lower, upper } = await effectivePermeability(box);
    stallSolves();
    expect(await effectivePermeability(box)).toMatchObject({ lower, upper });
  });
});

test.each([-23, Number.NaN, Infinity])("a permeability of %s is an error, whatever the method", async (value) => {
  const tensor = [1, 0, 0, 0, 1, 0, 0, 0, value];
  vi.spyOn(METHODS.bounds, "estimate").mockResolvedValue({ tensor });
  const message = `gave a permeability of ${value} along z`;
  await expect(effectivePermeability(box)).rejects.toThrow(message);
  await expect(upscale(box, { coarse, method: "bounds" })).rejects.toThrow(`In block 1 the method bounds ${message}`);
});
