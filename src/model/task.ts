export interface Progress {
  /** What is being done, in words for a person. */
  readonly stage: string;
  /** How much of that stage is done, from 0 to 1. */
  readonly fraction: number;
}

/** Options of every long computation. */
export interface RunOptions {
  /** The default is all cores in Node, and one thread in a browser. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

const BREATH_MILLISECONDS = 100;

/** The line from a running computation to its caller: progress, cancellation and warnings. */
export class Task {
  private lastBreath = performance.now();
  private readonly checks = new Set<() => void>();
  private readonly messages = new Set<string>();

  constructor(private readonly options: RunOptions = {}) {
    options.signal?.throwIfAborted();
  }

  /** Reports progress and, now and then, lets the event loop run so that an abort can arrive. */
  async advance(stage: string, fraction: number): Promise<void> {
    this.options.onProgress?.({ stage, fraction: Math.min(1, Math.max(0, fraction)) });
    await this.breathe();
  }

  async breathe(): Promise<void> {
    if (performance.now() - this.lastBreath > BREATH_MILLISECONDS) {
      await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      this.lastBreath = performance.now();
    }
    this.options.signal?.throwIfAborted();
    for (const check of this.checks) check();
  }

  /** Runs `work`, and calls `check` whenever that could be aborted. So a check can end it by throwing. */
  async checking<T>(check: () => void, work: () => Promise<T>): Promise<T> {
    this.checks.add(check);
    try {
      return await work();
    } finally {
      this.checks.delete(check);
    }
  }

  warn(...messages: string[]): void {
    for (const message of messages) this.messages.add(message);
  }

  get warnings(): string[] {
    return [...this.messages];
  }
}
