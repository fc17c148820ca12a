// The one way in which files are written. Each is first written under a hidden name beside its place. Then all are
// renamed in one synchronous step, which neither a signal nor a second run can enter.
import { AsyncLocalStorage } from "node:async_hooks";
import { closeSync, fchmodSync, fsync, lstatSync, openSync, renameSync, rmSync, writeFile } from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { type Destination, destinationOf, sharedFile } from "./destination.ts";
import { announceCopy, duplicate, isInput, unusedName } from "./inputs.ts";
import { whileAlone } from "./lock.ts";
import { attempt, explain } from "./system-errors.ts";
import { type NameTemporary, withTemporaries } from "./temporary.ts";

/** Node writes less than 2 GiB in one call. */
const PIECE_BYTES = 1 << 28;

/** A file to put in place or, without `temporary`, to remove. */
interface Change extends Destination {
  readonly temporary?: string;
}

interface Batch {
  /** By their targets. */
  readonly files: Map<string, Change>;
  readonly leftovers: (() => readonly string[])[];
  readonly temporaryIn: NameTemporary;
  /** Every write that has joined, since one that its caller did not await must not be renamed half done. */
  readonly joined: Promise<unknown>[];
}

const batches = new AsyncLocalStorage<Batch>();
/** Those that still take files. */
const open = new Set<Batch>();

async function stage(batch: Batch, path: string, content: Uint8Array | string | Iterable<Uint8Array>): Promise<void> {
  const destination = destinationOf(path);
  const earlier = batch.files.get(destination.target);
  if (earlier) throw sharedFile(earlier, destination);
  const temporary = batch.temporaryIn(dirname(destination.target));
  batch.files.set(destination.target, { ...destination, temporary });
  const whole = typeof content === "string" ? Buffer.from(content) : content;
  try {
    const file = openSync(temporary, "wx");
    try {
      // Disks without permissions, such as those of Windows when mounted elsewhere, refuse this.
      if (destination.mode !== undefined) attempt(() => fchmodSync(file, destination.mode as number));
      for (const bytes of whole instanceof Uint8Array ? [whole] : whole) {
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
          await promisify(writeFile)(file, bytes.subarray(at, at + PIECE_BYTES));
        }
      }
      await promisify(fsync)(file);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    batch.files.delete(destination.target);
    throw explain(error, "write", path);
  }
}

/** Makes all the changes or, if the system refuses one, as Windows does for a file that is open, none. */
function apply(changes: readonly Change[], temporaryIn: NameTemporary): void {
  const undo: (() => void)[] = [];
  const copies: [path: string, copy: string][] = [];
  const forEachChange = (step: (change: Change, index: number) => void): void => {
    for (const [index, change] of changes.entries()) {
      try {
        step(change, index);
      } catch (error) {
        for (const restore of undo.toReversed()) attempt(restore);
        throw explain(error, "write", change.path);
      }
    }
  };
  // Old files get a second name first. That also keeps the renaming short, since it then frees no space on the disk.
  const spares: string[] = [];
  forEachChange(({ path, target }, index) => {
    if (!lstatSync(target, { throwIfNoEntry: false })) return;
    if (isInput(target)) {
      const copy = unusedName((numbering) => `${target}.bak${numbering}`);
      duplicate(target, copy);
      undo.push(() => rmSync(copy));
      copies.push([path, copy]);
    }
    if (changes.length === 1) return;
    spares[index] = temporaryIn(dirname(target));
    duplicate(target, spares[index]);
  });
  forEachChange(({ target, temporary }, index) => {
    if (temporary) renameSync(temporary, target);
    else rmSync(target, { force: true });
    undo.push(() => (spares[index] ? renameSync(spares[index], target) : rmSync(target, { force: true })));
  });
  for (const [path, copy] of copies) announceCopy(path, copy);
}

async function commit({ files, leftovers, temporaryIn }: Batch): Promise<void> {
  const written = [...files.values()];
  const folders = new Set(written.map(({ target }) => dirname(target)));
  const alone = written.length === 1 && leftovers.length === 0;
  await whileAlone(alone ? [] : [...folders], () => {
    const present = leftovers.flatMap((list) => list()).filter((path) => lstatSync(path, { throwIfNoEntry: false }));
    const removed = present.filter((path) => !files.has(destinationOf(path).target));
    apply([...removed.map((path) => ({ path, target: path })), ...written], temporaryIn);
  });
}

function inBatch<T>(work: (batch: Batch) => Promise<T>): Promise<T> {
  const outer = batches.getStore();
  if (outer && open.has(outer)) {
    const joining = work(outer);
    outer.joined.push(joining.catch(() => {}));
    return joining;
  }
  return withTemporaries(async (temporaryIn) => {
    const batch: Batch = { files: new Map(), leftovers: [], temporaryIn, joined: [] };
    open.add(batch);
    let result: T;
    try {
      result = await work(batch);
    } finally {
      for (const joining of batch.joined) await joining;
      open.delete(batch);
      // Following contexts slows every promise of the process.
      if (open.size === 0) batches.disable();
    }
    await commit(batch);
    return result;
  });
}

/**
 * Runs `work`. The files that it writes through Permea, and awaits, appear together when it ends, and not at all if it
 * throws or is interrupted. Until then their paths hold the old files. A call inside another joins that one.
 */
export function writeTogether<T>(work: () => Promise<T>): Promise<T> {
  return inBatch((batch) => batches.run(batch, work));
}

/**
 * Writes a file whole or not at all: after an error or Ctrl-C, an existing file is untouched and no temporary one is
 * left. Throws an InputError that names the path and the cause.
 */
export function writeFileAtomically(path: string, content: Uint8Array | string | Iterable<Uint8Array>): Promise<void> {
  return inBatch((batch) => stage(batch, path, content));
}

/**
 * Within `writeTogether`, removes those of the listed files that it does not write anew. `list` is called at the
 * moment of renaming, when no other run can change the folder, and may throw to keep the old files.
 */
export function removeLeftovers(list: () => readonly string[]): Promise<void> {
  return inBatch(async (batch) => void batch.leftovers.push(list));
}
