// How the time and memory of a command grow with its input.
import { existsSync, writeFileSync } from "node:fs";
import { type Benchmark, medians, megabytes, permea, scratchPath, seconds } from "../harness.ts";

const MOST_GROWTH = 13;

export interface Work {
  readonly name: string;
  /** What the size counts. */
  readonly unit: string;
  /** So small that the command's time and memory are those of starting. */
  readonly least: number;
  /** The smaller of the two sizes that are compared. */
  readonly size: number;
  /** Makes the input, and gives the words of the command. */
  readonly command: (size: number) => string[] | Promise<string[]>;
}

/** The path of an input, which is kept for later runs. */
export function stored(name: string, make: () => string | Uint8Array): string {
  const path = scratchPath(name);
  if (!existsSync(path)) writeFileSync(path, make());
  return path;
}

/**
 * Compares ten times each size with that size, in CPU time and peak memory of a fresh process on one thread. Those of
 * starting are taken off both, since they would hide the growth. PERMEA_ONLY, a regular expression, picks works.
 */
export function growthOf(works: readonly Work[]): Benchmark {
  return async function* () {
    for (const { name, unit, least, size, command } of works) {
      if (!new RegExp(process.env.PERMEA_ONLY ?? "").test(name)) continue;
      const lines = [await command(least), await command(size), await command(10 * size)];
      const [startTime, startBytes, time, bytes, largeTime, largeBytes] = medians(() =>
        lines.flatMap((line) => {
          const run = permea(...line, "--threads", "1");
          return [run.cpuSeconds, run.peakBytes];
        }),
      );
      const growth = [(largeTime - startTime) / (time - startTime), (largeBytes - startBytes) / (bytes - startBytes)];
      const [ofTime, ofMemory] = growth.map((ratio) => ratio.toFixed(1));
      yield {
        work: `${name}: ${(10 * size).toLocaleString("en")} ${unit} against a tenth`,
        measured: `time ${ofTime}× (${seconds(largeTime)}), memory ${ofMemory}× (${megabytes(largeBytes)})`,
        target: `${MOST_GROWTH}×`,
        met: growth.every((ratio) => ratio > 0 && ratio <= MOST_GROWTH),
      };
    }
  };
}
