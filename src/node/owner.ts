// Which process made a lock or a temporary file, and whether it still runs.
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { attempt } from "./system-errors.ts";

export interface Owner {
  readonly host: string;
  /** Containers may share a host name, but not their process numbers. */
  readonly namespace?: string;
  readonly pid: number;
  /** Tells the process from a later one with its number. */
  readonly started?: string;
}

/** Fields 3 and 22 of Linux's /proc/PID/stat. */
function processStatus(pid: number): { state?: string; started?: string } {
  const fields = attempt(() =>
    readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" "),
  );
  return { state: fields?.[0], started: fields?.[19] };
}

let self: Owner | undefined;

export function thisProcess(): Owner {
  self ??= {
    host: hostname(),
    namespace: attempt(() => readlinkSync("/proc/self/ns/pid")),
    pid: process.pid,
    started: processStatus(process.pid).started,
  };
  return self;
}

/** For a process of this machine. */
export function isRunning({ pid, started }: Pick<Owner, "pid" | "started">): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
  }
  const now = processStatus(pid);
  return now.state !== "Z" && (now.started === undefined || now.started === started);
}
