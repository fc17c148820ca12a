// Hidden files that go when their work ends, at Ctrl-C, or after a kill with the next run that writes beside them.
import { createHash } from "node:crypto";
import { lstatSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { isRunning, thisProcess } from "./owner.ts";
import { attempt } from "./system-errors.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** The machine, number and start of the process, which release 0.1 did not give, and then a UUID. */
const NAME = /^\.permea-(?:([\da-f]{8})\.(\d+)\.(\d*)\.)?[\da-f-]{36}\.tmp$/;
/** Whether a process of another machine runs cannot be seen from here, but no write pauses for a day. */
const ABANDONED_MILLISECONDS = 24 * 3600 * 1000;

const unfinished = new Set<string[]>();
const swept = new Set<string>();

export const isTemporaryName = (name: string): boolean => /^\.permea-.*\.tmp$/.test(name);

function machine(): string {
  const { host, namespace } = thisProcess();
  return createHash("sha256").update(`${host} ${namespace}`).digest("hex").slice(0, 8);
}

function remove(path: string): void {
  attempt(() => rmSync(path, { recursive: true, force: true }));
}

/** Once for each folder, since a program may write a million files into one. */
function removeAbandoned(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  for (const name of attempt(() => readdirSync(folder)) ?? []) {
    const [matched, madeOn, pid, started] = NAME.exec(name) ?? [];
    if (!matched) continue;
    const path = join(folder, name);
    const age = attempt(() => Date.now() - lstatSync(path).ctimeMs) ?? 0;
    if (madeOn === machine() ? !isRunning({ pid: Number(pid), started }) : age > ABANDONED_MILLISECONDS) remove(path);
  }
}

function removeUnfinished(): void {
  for (const paths of unfinished) paths.forEach(remove);
}

function interrupt(signal: NodeJS.Signals): void {
  // A program with a listener of its own decides for itself whether to end.
  if (process.listenerCount(signal) > 1) return;
  removeUnfinished();
  watchForEnd("off");
  process.kill(process.pid, signal);
}

function watchForEnd(action: "on" | "off"): void {
  process[action]("exit", removeUnfinished);
  for (const signal of SIGNALS) process[action](signal, interrupt);
}

/** Gives an unused path in a folder. */
export type NameTemporary = (folder: string) => string;

/**
 * Runs `work`, and removes whatever has the names that it asked for, afterwards or at Ctrl-C. A signal is handled only
 * where `work` awaits, so it must create and rename files synchronously.
 */
export async function withTemporaries<T>(work: (temporaryIn: NameTemporary) => Promise<T>): Promise<T> {
  const paths: string[] = [];
  const temporaryIn: NameTemporary = (folder) => {
    removeAbandoned(folder);
    const { pid, started = "" } = thisProcess();
    const path = join(folder, `.permea-${machine()}.${pid}.${started}.${crypto.randomUUID()}.tmp`);
    paths.push(path);
    return path;
  };
  if (unfinished.size === 0) watchForEnd("on");
  unfinished.add(paths);
  try {
    return await work(temporaryIn);
  } finally {
    paths.forEach(remove);
    // A signal that has been caught is lost unless the event loop polls once more while its listener stands.
    await setImmediate();
    await setImmediate();
    unfinished.delete(paths);
    if (unfinished.size === 0) watchForEnd("off");
  }
}
