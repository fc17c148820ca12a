import { InputError } from "../model/errors.ts";
import { formatBytes, LIMITS } from "../model/limits.ts";
import { CONTROL_END } from "./control.ts";
import { addressSpace } from "./machine.ts";

const PAGE = 65_536;
const MAX_PAGES = LIMITS.kernelBytes / PAGE;
const ALIGNMENT = 64;

/** WebAssembly addresses are 32 bits wide. */
export const MEMORY_LIMIT = MAX_PAGES * PAGE - PAGE;

export interface Block {
  readonly start: number;
  readonly end: number;
}

/** Thrown when the work does not fit in kernel memory. */
export class TooLargeError extends InputError {}

const SMALLER_MODEL =
  "Work on a window of it, or upscale it block by block (without the check) and use the coarse model.";

export function tooLarge(what: string, bytes: number, limit: number, remedy: string = SMALLER_MODEL): TooLargeError {
  const gib = (amount: number): string => `${(amount / 2 ** 30).toFixed(1)} GiB`;
  return new TooLargeError(
    `The model is too large for memory: ${what} needs about ${gib(bytes)}, and the limit is ${gib(limit)}. ${remedy}`,
  );
}

/** 1 GiB, 512 MiB and 256 MiB. */
const FIXED_PAGES = [16_384, 8192, 4096];

/**
 * Shared memory never moves, so views stay valid as it grows. Browsers give it even to pages that are not
 * cross-origin isolated, but some refuse this much. Growing plain memory would detach its views, so that has one size.
 */
function createMemory(): WebAssembly.Memory {
  const fixed = FIXED_PAGES.map((pages) => ({ initial: pages, maximum: pages }));
  let refusal: unknown;
  for (const limits of [{ initial: 2, maximum: MAX_PAGES, shared: true }, ...fixed]) {
    try {
      return new WebAssembly.Memory(limits);
    } catch (error) {
      refusal ??= error;
    }
  }
  const { limit } = addressSpace();
  if (limit === Infinity) throw refusal;
  throw new InputError(
    `The kernels get no memory, since \`ulimit -v\` allows ${formatBytes(limit)} of addresses, and Node reserves 10 GiB ` +
      "for them however small the model is. Set NODE_OPTIONS=--disable-wasm-trap-handler, or raise that limit.",
    { cause: refusal },
  );
}

export function isShared(memory: WebAssembly.Memory): boolean {
  return !(memory.buffer instanceof ArrayBuffer);
}

/** A first-fit allocator over one memory. */
export class Heap {
  readonly memory = createMemory();
  buffer: ArrayBufferLike = this.memory.buffer;
  /** The address at which it ends. */
  readonly limit = isShared(this.memory) ? MEMORY_LIMIT : this.buffer.byteLength;
  private readonly gaps: { start: number; end: number }[] = [{ start: CONTROL_END, end: this.limit }];

  get pages(): number {
    return this.buffer.byteLength / PAGE;
  }

  get available(): number {
    return this.gaps.reduce((sum, gap) => sum + gap.end - gap.start, 0);
  }

  allocate(bytes: number): Block {
    const size = ALIGNMENT * Math.max(1, Math.ceil(bytes / ALIGNMENT));
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap || !this.reach(gap.start + size)) {
      throw new TooLargeError(
        "The model is too large for memory: this computation needs more than the 4 GiB that the kernels can " +
          "address, or than the system will give. Work on a window of it, or upscale it block by block first.",
      );
    }
    const block = { start: gap.start, end: gap.start + size };
    gap.start = block.end;
    return block;
  }

  free({ start, end }: Block): void {
    const { gaps } = this;
    let next = gaps.findIndex((gap) => gap.start >= end);
    if (gaps[next].start === end) gaps[next].start = start;
    else gaps.splice(next, 0, { start, end });
    for (; next > 0 && gaps[next - 1].end === gaps[next].start; next--) {
      gaps[next - 1].end = gaps[next].end;
      gaps.splice(next, 1);
    }
  }

  private reach(address: number): boolean {
    if (address <= this.buffer.byteLength) return true;
    // Growing interrupts every thread, so grow in large steps; untouched pages cost nothing.
    const pages = Math.min(MAX_PAGES, Math.ceil((1.25 * address) / PAGE) + 256);
    try {
      this.memory.grow(pages - this.pages);
    } catch {
      return false;
    }
    this.buffer = this.memory.buffer;
    return true;
  }
}
