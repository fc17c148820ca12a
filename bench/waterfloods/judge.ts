// OPM Flow as the judge of coarse decks.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type OpmFlowOptions, type OpmFlowRun, opmFlowVersion, runOpmFlow } from "../../src/node/opm-flow.ts";
import { Skip, scratchPath } from "../harness.ts";

/** The fastest that we found for the fine waterfloods. */
export const FINE_FLAGS = ["--linear-solver=cpr", "--linear-solver-max-iter=200", "--cpr-reuse-setup=2"];

export function requireFlow(): string {
  const version = opmFlowVersion();
  if (!version) throw new Skip("OPM Flow is not installed");
  return version;
}

/** A fine run takes minutes, so its result is kept between runs of the benchmark. */
export async function keptRun(
  deck: string | Uint8Array,
  options: OpmFlowOptions = {},
): Promise<Omit<OpmFlowRun, "log">> {
  const path = scratchPath(
    `opm-${createHash("sha256").update(requireFlow()).update(deck).digest("hex").slice(0, 16)}.json`,
  );
  if (!existsSync(path)) {
    const { summary, shutWells } = await runOpmFlow(deck, { threads: 1, ...options });
    writeFileSync(path, JSON.stringify({ summary, shutWells }));
  }
  return JSON.parse(readFileSync(path, "utf8"));
}

export const percent = (share: number | null | undefined): string =>
  share === null || share === undefined ? "-" : `${(100 * share).toFixed(share < 0.001 ? 3 : 1)}%`;
