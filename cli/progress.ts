import type { Progress, RunOptions } from "../src/model/task.ts";
import type { CommonArguments } from "./command.ts";

const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = "\r\x1b[K";

let showing = false;

/** Erases the progress line, so that other output starts on a clean one. */
export function clearProgress(): void {
  if (showing) process.stderr.write(ERASE_LINE);
  showing = false;
}

/** Threads from the command line, and a progress line on standard error when that is a terminal. */
export function runOptions({ threads }: Pick<CommonArguments, "threads">): RunOptions {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return { threads };
  const start = performance.now();
  let drawn = start;
  const onProgress = ({ stage, fraction }: Progress): void => {
    const now = performance.now();
    if (now - drawn < REDRAW_MILLISECONDS) return;
    drawn = now;
    showing = true;
    const line = `${String(Math.floor(100 * fraction)).padStart(3)}%  ${Math.floor((now - start) / 1000)} s  ${stage}`;
    process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  };
  return { threads, onProgress };
}

/** Runs `work` with a signal that the first Ctrl-C aborts. A second one ends the program, as it does elsewhere. */
export async function finishingOnInterrupt<T>(work: (finish: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => {
    clearProgress();
    // Both may have come during one long step, so the second cannot be left to the default.
    if (controller.signal.aborted) process.exit(130);
    process.stderr.write("Finishing with the best result so far. Press Ctrl-C again to quit without it.\n");
    controller.abort();
  };
  process.on("SIGINT", interrupt);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", interrupt);
  }
}
