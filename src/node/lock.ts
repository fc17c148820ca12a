// Each run puts down a lock of its own and then looks for others, so that two can never both go on, and a stale lock is
// removed without a race.
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../model/errors.ts";
import { isRunning, type Owner, thisProcess } from "./owner.ts";
import { attempt, explain } from "./system-errors.ts";

const HEARTBEAT_SECONDS = 10;
const SILENCE_SECONDS = 120;
const ATTEMPTS = 3;
/** The names of locks that are held for a whole run, and of those that are held while files are renamed. */
const PREFIXES = { run: "lock-", renaming: ".permea-lock-" };

type Kind = keyof typeof PREFIXES;

function isLockOf(kind: Kind, name: string): boolean {
  return name.startsWith(PREFIXES[kind]) && /^[\da-f-]{36}$/.test(name.slice(PREFIXES[kind].length));
}

export const isLockName = (name: string): boolean => isLockOf("run", name) || isLockOf("renaming", name);

/** Who holds the lock, in words, unless it is stale. A run on another machine shows life by touching its lock. */
function holderOf(path: string): string | undefined {
  const self = thisProcess();
  const owner = attempt((): Owner => JSON.parse(readFileSync(path, "utf8")));
  if (owner?.host === self.host && owner.namespace === self.namespace) {
    return isRunning(owner) ? `process ${owner.pid}). Wait for it, or stop it.` : undefined;
  }
  const silence = (Date.now() - (attempt(() => statSync(path).mtimeMs) ?? 0)) / 1000;
  if (silence > SILENCE_SECONDS) return undefined;
  const who = owner ? `process ${owner.pid} on ${owner.host}` : "just starting";
  return `${who}). If that has ended, its lock lapses in ${Math.ceil(SILENCE_SECONDS - silence)} s.`;
}

/** The path of a new lock on the folder, or the error that says who holds one. */
function tryLock(folder: string, kind: Kind): string | InputError {
  const own = join(folder, PREFIXES[kind] + crypto.randomUUID());
  let others: string[];
  try {
    writeFileSync(own, JSON.stringify(thisProcess()), { flag: "wx" });
    const locks = readdirSync(folder).filter((name) => isLockOf(kind, name));
    others = locks.map((name) => join(folder, name)).filter((path) => path !== own);
  } catch (error) {
    attempt(() => rmSync(own));
    throw explain(error, "write to", folder);
  }
  const holder = others.map(holderOf).find(Boolean);
  for (const path of holder ? [own] : others) attempt(() => rmSync(path));
  return holder ? new InputError(`${folder} is in use by another run (${holder}`) : own;
}

/** Two runs that start together see each other; after this pause one of them comes back first. */
const pause = (): Promise<void> => sleep(100 * Math.random());

/** Takes the folder for this process, and returns the function that frees it. Throws an InputError if it is in use. */
export async function lockFolder(folder: string): Promise<() => void> {
  for (let tries = 1; ; tries++) {
    const own = tryLock(folder, "run");
    if (typeof own === "string") {
      const touch = (): void => attempt(() => utimesSync(own, new Date(), new Date()));
      const heartbeat = setInterval(touch, 1000 * HEARTBEAT_SECONDS).unref();
      return () => {
        clearInterval(heartbeat);
        rmSync(own, { force: true });
      };
    }
    if (tries === ATTEMPTS) throw own;
    await pause();
  }
}

/**
 * Waits until no other run renames files in these folders, and calls `rename` while none can. It must be synchronous,
 * so that no signal is handled while a lock is held.
 */
export async function whileAlone(folders: readonly string[], rename: () => void): Promise<void> {
  const deadline = performance.now() + 1000 * (SILENCE_SECONDS + HEARTBEAT_SECONDS);
  for (;;) {
    const held: string[] = [];
    try {
      for (const folder of folders) {
        const own = tryLock(folder, "renaming");
        if (typeof own === "string") held.push(own);
        else if (performance.now() > deadline) throw own;
        else break;
      }
      if (held.length === folders.length) return rename();
    } finally {
      for (const path of held) rmSync(path, { force: true });
    }
    await pause();
  }
}
