import { ComputationError } from "../model/errors.ts";
import { type Control, controlBlock, drain, FLAG, type Kernel, MAX_CHUNKS } from "./control.ts";
import { isShared } from "./heap.ts";
import { addressSpace, cpuQuota } from "./machine.ts";

// Asked for at run time, not imported, so that the same module loads in a browser.
const workerThreads = globalThis.process?.getBuiltinModule?.("node:worker_threads");

let quota: number | undefined;

/** How many threads this platform can run kernels on. */
export function availableThreads(): number {
  if (!workerThreads) return 1;
  quota ??= cpuQuota();
  return Math.min(quota, process.getBuiltinModule("node:os").availableParallelism());
}

interface WorkerData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly control: Control;
  readonly flag: typeof FLAG;
  readonly names: readonly string[];
  readonly spins: number;
}

/**
 * A worker's whole life. It is sent as source text, so it must not refer to anything outside itself. Nor may it name a
 * function, since a bundler that keeps names adds a call to a helper of its own.
 */
function serve({ module, memory, control, flag, names, spins }: WorkerData, work: typeof drain): void {
  const { flags } = control;
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const kernels = names.map((name) => exports[name] as Kernel);
  let pages = 0;
  try {
    for (;;) {
      const epoch = Atomics.load(flags, flag.epoch);
      work(control, flag, kernels, () => {
        if (pages < flags[flag.pages]) pages = memory.grow(0);
      });
      let spin = spins;
      while (spin > 0 && Atomics.load(flags, flag.epoch) === epoch) spin--;
      if (spin > 0) continue;
      Atomics.add(flags, flag.sleepers, 1);
      Atomics.wait(flags, flag.epoch, epoch);
      Atomics.sub(flags, flag.sleepers, 1);
    }
  } catch {
    Atomics.store(flags, flag.failed, 1);
    Atomics.notify(flags, flag.unfinished);
  }
}

// Kernels follow each other within microseconds, and waking a thread takes tens: so spin briefly before sleeping.
const SPINS = 60_000;
// Starting a worker costs more than a small job.
const CHUNKS_BEFORE_WORKERS = 32;
// Under `ulimit -v`, Node aborts if a worker finds no addresses. Each reserves about half of this, and the main thread
// needs room to grow.
const WORKER_ADDRESSES = 2 ** 29;
const SPARE_ADDRESSES = 2 ** 30;
const WORKER_LIMITS = { codeRangeSizeMb: 16 };
const WAIT_MILLISECONDS = 250;
// No chunk takes anywhere near this long; a worker that was killed outright can raise no flag.
const PATIENCE_MILLISECONDS = 60_000;

/**
 * Runs a kernel over a range in chunks, on the calling thread and on workers. Threads claim chunks as they come free,
 * so a worker that is still starting holds nothing up, and sums do not depend on who ran which chunk.
 */
export class Team {
  /** Set once a job has failed: its chunks may still be running, so the memory cannot be used again. */
  broken = false;
  /** Told why fewer threads run than were asked for. */
  warn: (message: string) => void = () => {};
  private shortfall?: string;
  private started = false;
  private chunksRun = 0;
  private readonly control: Control;
  private readonly kernels: Kernel[];
  private readonly index: Map<string, number>;
  private readonly workers: { terminate(): unknown }[] = [];

  constructor(
    readonly threads: number,
    private readonly module: WebAssembly.Module,
    private readonly memory: WebAssembly.Memory,
    private readonly patience: number = PATIENCE_MILLISECONDS,
  ) {
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    this.control = controlBlock(memory);
    this.kernels = Object.values(exports) as Kernel[];
    this.index = new Map(Object.keys(exports).map((name, i) => [name, i]));
  }

  /** Whether any worker has been given the memory. */
  get hasStarted(): boolean {
    return this.started;
  }

  /** Starts the workers, if they are not running yet. */
  start(): void {
    if (this.shortfall) this.warn(this.shortfall);
    if (!workerThreads || this.threads === 1 || this.started || !isShared(this.memory)) return;
    this.started = true;
    const { module, memory, control } = this;
    const spins = this.threads > availableThreads() ? 1 : SPINS;
    const workerData: WorkerData = { module, memory, control, flag: FLAG, names: [...this.index.keys()], spins };
    const source = `(${serve})(process.getBuiltinModule("node:worker_threads").workerData, ${drain})`;
    const room = Math.max(0, Math.floor((addressSpace().free - SPARE_ADDRESSES) / WORKER_ADDRESSES));
    if (room < this.threads - 1) this.fallShort(`\`ulimit -v\` leaves room for ${room + 1}`);
    // A worker that fails to start claims no chunk, so the others do its share.
    const fail = (error: unknown): void => this.fallShort(`one could not start (${(error as Error).message})`);
    try {
      while (this.workers.length < Math.min(room, this.threads - 1)) {
        const options = { eval: true, workerData, execArgv: [], resourceLimits: WORKER_LIMITS };
        const worker = new workerThreads.Worker(source, options);
        worker.on("error", fail).unref();
        this.workers.push(worker);
      }
    } catch (error) {
      fail(error);
    }
  }

  private fallShort(cause: string): void {
    this.shortfall = `Fewer than ${this.threads} threads run, since ${cause}. The results are not affected.`;
    this.warn(this.shortfall);
  }

  stop(): void {
    for (const worker of this.workers.splice(0)) worker.terminate();
  }

  announcePages(pages: number): void {
    Atomics.store(this.control.flags, FLAG.pages, pages);
  }

  /** Returns the sum of what the chunks return. */
  run(name: string, count: number, wantedGrain: number, args: readonly number[]): number {
    const kernel = this.index.get(name) as number;
    if (count <= wantedGrain) return count > 0 ? (this.kernels[kernel](0, count, ...args) ?? 0) : 0;

    const { flags, job, results } = this.control;
    const grain = wantedGrain * Math.ceil(count / wantedGrain / MAX_CHUNKS);
    const chunks = Math.ceil(count / grain);
    this.chunksRun += chunks;
    if (this.chunksRun >= CHUNKS_BEFORE_WORKERS) this.start();
    job[0] = kernel;
    job[1] = count;
    job[2] = grain;
    job[3] = args.length;
    job.set(args, 4);
    this.broken = true;
    Atomics.store(flags, FLAG.takenFromEnd, 0);
    Atomics.store(flags, FLAG.unfinished, chunks);
    Atomics.store(flags, FLAG.unclaimed, chunks);
    Atomics.add(flags, FLAG.epoch, 1);
    if (Atomics.load(flags, FLAG.sleepers) > 0) Atomics.notify(flags, FLAG.epoch);
    drain(this.control, FLAG, this.kernels);
    this.awaitWorkers();
    this.broken = false;

    let sum = 0;
    for (let chunk = 0; chunk < chunks; chunk++) sum += results[chunk];
    return sum;
  }

  private awaitWorkers(): void {
    const { flags } = this.control;
    let waited = 0;
    for (let spin = 0; ; spin++) {
      const unfinished = Atomics.load(flags, FLAG.unfinished);
      if (unfinished === 0) return;
      if (spin < SPINS) continue;
      if (Atomics.load(flags, FLAG.failed) || waited >= this.patience) {
        throw new ComputationError("A worker thread died during the computation. Try again, or use one thread.");
      }
      if (Atomics.wait(flags, FLAG.unfinished, unfinished, WAIT_MILLISECONDS) === "timed-out") {
        waited += WAIT_MILLISECONDS;
      }
    }
  }
}
