import { InputError } from "../model/errors.ts";
import { type RunOptions, Task } from "../model/task.ts";
import {
  type KernelArguments,
  type KernelRecord,
  kernelBinary,
  memoryFlagsOffset,
  type RecordFields,
  recordLayouts,
} from "./binary.generated.ts";
import { type Block, Heap, isShared, tooLarge } from "./heap.ts";
import { availableThreads, Team } from "./threads.ts";

/** Elements in a chunk of a simple loop: enough to hide the cost of handing it out. */
const GRAIN = 16_384;
const MAX_THREADS = 64;

type KernelArray = Float64Array | Int32Array | Uint8Array;
type FieldValue = number | KernelArray | readonly KernelArray[] | null;
/** Makes an extra field an error even where it comes from a spread or a variable. */
type NoOthers<Given, Wanted> = { readonly [Key in Exclude<keyof Given, keyof Wanted>]: never };
interface ArrayType<T> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

interface Engine {
  readonly heap: Heap;
  readonly team: Team;
}

/**
 * Kernel memory and threads for one computation. Arrays live until their workspace is freed, which frees its children
 * too; so copy a result with `slice()` before it leaves the library.
 */
export class Workspace {
  private readonly blocks: Block[] = [];
  private readonly children = new Set<Workspace>();
  private remembered?: { readonly keys: readonly unknown[]; readonly value: unknown }[];

  constructor(
    private readonly engine: Engine,
    readonly task: Task,
    private readonly parent?: Workspace,
  ) {}

  get threads(): number {
    return this.engine.team.threads;
  }

  /** Zeros, with `halo` more zeros before and after for stencils that reach past the ends. */
  f64(length: number, halo = 0): Float64Array {
    return this.allocate<Float64Array>(Float64Array, length, halo, true);
  }

  i32(length: number): Int32Array {
    return this.allocate<Int32Array>(Int32Array, length, 0, true);
  }

  u8(length: number): Uint8Array {
    return this.allocate<Uint8Array>(Uint8Array, length, 0, true);
  }

  /** An array with arbitrary contents. The pages of it that are never written take no memory. */
  reserve<T extends KernelArray>(type: ArrayType<T>, length: number): T {
    return this.allocate(type, length, 0, false);
  }

  copy(values: ArrayLike<number>): Float64Array {
    const array = this.reserve<Float64Array>(Float64Array, values.length);
    array.set(values);
    return array;
  }

  copyI32(values: ArrayLike<number>): Int32Array {
    const array = this.reserve<Int32Array>(Int32Array, values.length);
    array.set(values);
    return array;
  }

  /** Bytes of kernel memory that are not in use. */
  get available(): number {
    return this.engine.heap.available;
  }

  /** Refuses at once work that is estimated to need `bytes` more than there is room for. */
  require(bytes: number, what: string, remedy?: string): void {
    if (bytes > this.available) throw tooLarge(what, bytes, this.engine.heap.limit, remedy);
  }

  /** A workspace that can be freed before this one. */
  child(): Workspace {
    const child = new Workspace(this.engine, this.task, this);
    this.children.add(child);
    return child;
  }

  /** Runs `work` in a child workspace and frees that afterwards. */
  async scope<T>(work: (scratch: Workspace) => T | Promise<T>): Promise<T> {
    const scratch = this.child();
    try {
      return await work(scratch);
    } finally {
      scratch.free();
    }
  }

  /**
   * What `make` gave for the same keys in this workspace or in one that it lies within. If there is none, it is made
   * now, and kept until this workspace is freed. So to share it among scopes, ask for it once outside them.
   */
  remember<T>(keys: readonly unknown[], make: () => T): T {
    for (let holder: Workspace | undefined = this; holder; holder = holder.parent) {
      const known = holder.remembered?.find(
        (entry) => entry.keys.length === keys.length && entry.keys.every((key, n) => key === keys[n]),
      );
      if (known) return known.value as T;
    }
    const value = make();
    this.remembered ??= [];
    this.remembered.push({ keys, value });
    return value;
  }

  free(): void {
    this.remembered = undefined;
    for (const child of this.children) child.free();
    for (let block = this.blocks.pop(); block; block = this.blocks.pop()) this.engine.heap.free(block);
    this.parent?.children.delete(this);
  }

  /** Runs a kernel over the elements 0 to `count` on all threads. Returns the sum of what its chunks return. */
  run<K extends keyof KernelArguments>(kernel: K, count: number, ...args: KernelArguments[K]): number {
    return this.runInChunks(kernel, count, GRAIN, ...args);
  }

  /** Likewise, `grain` items at a time: 1 where each item is much work, `count` for a kernel that must run alone. */
  runInChunks<K extends keyof KernelArguments>(
    kernel: K,
    count: number,
    grain: number,
    ...args: KernelArguments[K]
  ): number {
    const numbers = (args as (number | KernelArray)[]).map((arg) =>
      typeof arg === "number" ? arg : this.address(arg),
    );
    return this.engine.team.run(kernel, count, Math.max(1, Math.ceil(grain)), numbers);
  }

  /** An instance of the kernels' class `name`. Give `null` for an array or record that the kernel will not read. */
  record<Name extends keyof RecordFields, Given extends RecordFields[Name]>(
    name: Name,
    values: Given & NoOthers<Given, RecordFields[Name]>,
  ): KernelRecord<Name> {
    const { bytes, fields } = recordLayouts[name];
    const record = this.reserve<Int32Array>(Int32Array, bytes / 4);
    for (const [key, offset, kind] of fields) {
      const value = this.fieldValue((values as Record<string, FieldValue>)[key]);
      if (kind === "f64") new Float64Array(record.buffer, record.byteOffset + offset, 1)[0] = value;
      else record[offset / 4] = value;
    }
    return record as KernelRecord<Name>;
  }

  private fieldValue(value: FieldValue): number {
    if (value === null) return 0;
    if (typeof value === "number") return value;
    if (ArrayBuffer.isView(value)) return this.address(value);
    return this.address(this.copyI32(value.map((array) => this.address(array))));
  }

  private address(array: KernelArray): number {
    if (array.buffer instanceof ArrayBuffer && array.buffer !== this.engine.heap.buffer) {
      throw new TypeError("A kernel was given an array outside its memory.");
    }
    return array.byteOffset | 0;
  }

  private allocate<T>(type: ArrayType<T>, length: number, halo: number, clear: boolean): T {
    const { heap, team } = this.engine;
    const { buffer } = heap;
    const margin = 16 * Math.ceil((halo * type.BYTES_PER_ELEMENT) / 16);
    const block = heap.allocate(length * type.BYTES_PER_ELEMENT + 2 * margin);
    this.blocks.push(block);
    if (heap.buffer !== buffer) team.announcePages(heap.pages);
    // Fresh pages are cleared too: one that is first read and then written costs the system two faults.
    const used = block.end - block.start;
    for (let done = 0; clear && done < used; done += 2 ** 30) {
      team.run("clearBytes", Math.min(used - done, 2 ** 30), 16 * GRAIN, [(block.start + done) | 0]);
    }
    return new type(heap.buffer, block.start + margin, length);
  }
}

const compiled = new Map<boolean, Promise<WebAssembly.Module>>();
const UNSHARED_WITH_MAXIMUM = 1;

/** A module takes either shared or plain memory; the two differ in one byte. */
function kernelBytes(shared: boolean): Uint8Array<ArrayBuffer> {
  const text = atob(kernelBinary);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  if (!shared) bytes[memoryFlagsOffset] = UNSHARED_WITH_MAXIMUM;
  return bytes;
}

export function compileKernels(shared = true): Promise<WebAssembly.Module> {
  const module = compiled.get(shared) ?? WebAssembly.compile(kernelBytes(shared));
  compiled.set(shared, module);
  return module;
}

// One engine is kept between computations, so that a loop of them reuses its memory and workers and does not grow.
let idle: Engine | undefined;

async function takeEngine(threads: number): Promise<Engine> {
  const kept = idle;
  idle = undefined;
  if (kept?.team.threads === threads) return kept;
  kept?.team.stop();
  // Not a memory that workers have had: one that is stopping could still claim a chunk there and die with it.
  const heap = kept && !kept.team.hasStarted ? kept.heap : new Heap();
  return { heap, team: new Team(threads, await compileKernels(isShared(heap.memory)), heap.memory) };
}

/** Runs `work` with kernel memory of its own, and frees all of it afterwards. Calls may overlap. */
export async function withWorkspace<T>(options: RunOptions, work: (space: Workspace) => T | Promise<T>): Promise<T> {
  const { threads = availableThreads() } = options;
  if (!Number.isInteger(threads) || threads < 1) {
    throw new InputError(`The number of threads must be a whole number of at least 1, not ${threads}.`);
  }
  const task = new Task(options);
  const engine = await takeEngine(Math.min(threads, MAX_THREADS));
  engine.team.warn = (message) => task.warn(message);
  const space = new Workspace(engine, task);
  try {
    return await work(space);
  } finally {
    release(space, engine);
  }
}

function release(space: Workspace, engine: Engine): void {
  space.free();
  engine.team.warn = () => {};
  if (engine.team.broken || idle) engine.team.stop();
  else idle = engine;
}

function soloEngine(): Engine {
  const heap = new Heap();
  return { heap, team: new Team(1, new WebAssembly.Module(kernelBytes(isShared(heap.memory))), heap.memory) };
}

/** Likewise for readers and writers, which cannot wait. It starts no threads of its own, and cannot be stopped. */
export function withWorkspaceNow<T>(work: (space: Workspace) => T): T {
  const engine = idle ?? soloEngine();
  idle = undefined;
  const space = new Workspace(engine, new Task());
  try {
    return work(space);
  } finally {
    release(space, engine);
  }
}
