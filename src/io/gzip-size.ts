// The size of gzip data once unpacked, found without unpacking them (RFC 1951 and 1952). Adding up the lengths of
// repeats takes time in proportion to the packed size, while a library would write out up to a thousand times as much.

const END_OF_BLOCK = 256;
const LONGEST_CODE = 15;
/** The order in which a block gives the lengths of the codes for its code lengths. */
const ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const FLAGS = { headerSum: 2, extra: 4, name: 8, comment: 16 };

class Damaged extends Error {}

/** A canonical Huffman code: how many codes there are of each length, and the symbols in the order of their codes. */
interface Code {
  readonly counts: Uint16Array;
  readonly symbols: Uint16Array;
}

function codeOf(lengths: readonly number[]): Code {
  const counts = new Uint16Array(LONGEST_CODE + 1);
  for (const length of lengths) counts[length]++;
  const next = new Uint16Array(LONGEST_CODE + 1);
  for (let length = 1; length < LONGEST_CODE; length++) next[length + 1] = next[length] + counts[length];
  const symbols = new Uint16Array(lengths.length);
  for (const [symbol, length] of lengths.entries()) if (length > 0) symbols[next[length]++] = symbol;
  return { counts, symbols };
}

const times = (count: number, length: number): number[] => new Array(count).fill(length);

const FIXED_CODES: readonly Code[] = [
  codeOf([...times(144, 8), ...times(112, 9), ...times(24, 7), ...times(8, 8)]),
  codeOf(times(30, 5)),
];

class Counter {
  size = 0;
  private at = 0;
  private bit = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly most: number,
  ) {}

  private nextBit(): number {
    if (this.at >= this.bytes.length) throw new Damaged();
    const value = (this.bytes[this.at] >> this.bit) & 1;
    this.bit = (this.bit + 1) & 7;
    if (this.bit === 0) this.at++;
    return value;
  }

  private bits(count: number): number {
    let value = 0;
    for (let n = 0; n < count; n++) value |= this.nextBit() << n;
    return value;
  }

  /** Goes to the start of the next whole byte, and `count` bytes further. */
  private skip(count: number): void {
    this.at += count + Math.sign(this.bit);
    this.bit = 0;
  }

  private symbol({ counts, symbols }: Code): number {
    let rank = 0;
    let shorter = 0;
    for (let length = 1; length <= LONGEST_CODE; length++) {
      rank = 2 * rank + this.nextBit();
      if (rank < counts[length]) return symbols[shorter + rank];
      rank -= counts[length];
      shorter += counts[length];
    }
    throw new Damaged();
  }

  private ownCodes(): Code[] {
    const literals = 257 + this.bits(5);
    const distances = 1 + this.bits(5);
    const ofLengths = times(ORDER.length, 0);
    for (const symbol of ORDER.slice(0, 4 + this.bits(4))) ofLengths[symbol] = this.bits(3);
    const code = codeOf(ofLengths);
    const lengths: number[] = [];
    while (lengths.length < literals + distances) {
      const symbol = this.symbol(code);
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) lengths.push(...times(3 + this.bits(2), lengths.at(-1) ?? 0));
      else lengths.push(...times(symbol === 17 ? 3 + this.bits(3) : 11 + this.bits(7), 0));
    }
    return [codeOf(lengths.slice(0, literals)), codeOf(lengths.slice(literals))];
  }

  /** Section 3.2.5: after the first eight, each four symbols take one more bit, and the last stands for 258. */
  private repeatLength(symbol: number): number {
    const rank = symbol - END_OF_BLOCK - 1;
    if (rank < 8) return 3 + rank;
    if (rank === 28) return 258;
    const extra = (rank >> 2) - 1;
    return 3 + ((4 + (rank & 3)) << extra) + this.bits(extra);
  }

  private block(kind: number): void {
    if (kind === 3) throw new Damaged();
    if (kind === 0) {
      this.skip(0);
      const length = this.bits(16);
      this.skip(2 + length);
      this.size += length;
      return;
    }
    const [literals, distances] = kind === 1 ? FIXED_CODES : this.ownCodes();
    for (let symbol = this.symbol(literals); symbol !== END_OF_BLOCK; symbol = this.symbol(literals)) {
      if (symbol < END_OF_BLOCK) this.size++;
      else {
        this.size += this.repeatLength(symbol);
        this.bits((this.symbol(distances) >> 1) - 1);
        if (this.size > this.most) return;
      }
    }
  }

  /** Counts one member, and says whether another may follow. */
  member(): boolean {
    if (this.bits(16) !== 0x8b1f) return false;
    this.skip(1);
    const flags = this.bits(8);
    this.skip(6);
    if (flags & FLAGS.extra) this.skip(this.bits(16));
    for (const text of [FLAGS.name, FLAGS.comment]) while (flags & text && this.bits(8) !== 0);
    if (flags & FLAGS.headerSum) this.skip(2);
    for (let last = 0; !last; ) {
      last = this.bits(1);
      this.block(this.bits(2));
      if (this.size > this.most) return false;
    }
    this.skip(8);
    return true;
  }
}

/** The size of all members, up to any damage. It stops counting once that is more than `most`. */
export function unpackedSize(bytes: Uint8Array, most: number): number {
  const counter = new Counter(bytes, most);
  try {
    while (counter.member());
  } catch (error) {
    if (!(error instanceof Damaged)) throw error;
  }
  return counter.size;
}
