import { describe, expect, test } from "vitest";
import { differenceFromPublished, publicSimulations } from "../../bench/modflow/public.ts";
import { dataPath, hasData } from "../data.ts";

/** Those that take longest are left to the benchmark modflow-public. */
const SLOW = /pond|nwtp2$|nwt-p0|P3Low|Neville|Flowing|maw-p0[12]|advtidal|gwt|test027/;

describe.skipIf(!hasData)("public simulations match MODFLOW 6", () => {
  const root = hasData ? dataPath("mf6-features") : "";
  test.each(hasData ? publicSimulations(root).filter(([name]) => !SLOW.test(name)) : [])("%s", async (name, inflow) => {
    const difference = await differenceFromPublished(root, name, inflow);
    expect(difference.head).toBeLessThan(1e-4);
    expect(difference.inflow).toBeLessThan(1e-3);
  });
});
