import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import type { ModelFile } from "./draft.ts";
import { longDecimal, POWERS_OF_TEN } from "./long-decimal.ts";
import { decodeWords, LINE_FEED } from "./text.ts";

export const TAB = 9;
export const SPACE = 32;
export const COMMA = 44;
export const MINUS = 45;
export const POINT = 46;
const PLUS = 43;
export const CARRIAGE_RETURN = 13;
const LOWER_CASE = 32;
const LETTER_D = 100;
const LETTER_E = 101;
/** What `peek` gives past the last byte. */
export const END = -1;

// 1e22 is the largest power of ten that a double holds exactly.
const EXACT_POWER = 22;

/** A cursor over decoded text that reads numbers straight from the bytes. */
export class Scanner {
  readonly name: string;
  readonly bytes: Uint8Array;
  position = 0;
  line = 1;
  /** Whether a comma inside a number is its decimal mark. */
  decimalCommas = false;
  /** The decimal mark of the last number read, or 0 if it had none. */
  mark = 0;
  private readonly single = new Float64Array(1);

  constructor({ name, bytes }: ModelFile) {
    this.name = name;
    this.bytes = bytes;
  }

  get place(): string {
    return `${this.name}, line ${this.line}`;
  }

  error(message: string): InputError {
    return new InputError(`${this.place}: ${message}`);
  }

  peek(ahead = 0): number {
    const position = this.position + ahead;
    return position < this.bytes.length ? this.bytes[position] : END;
  }

  /** Passes blanks other than `keep` within the line, and returns the next byte. */
  skipBlanks(keep = 0): number {
    for (;;) {
      const byte = this.peek();
      if (byte > SPACE && byte < 0xa0) return byte;
      if (byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN && byte !== LINE_FEED && byte !== keep)) {
        this.position++;
      } else if (byte === 0xa0 || (byte === 0xc2 && this.peek(1) === 0xa0)) {
        // A no-break space, in a code page or in UTF-8.
        this.position++;
      } else {
        return byte;
      }
    }
  }

  nextLine(): void {
    const end = this.peek() === LINE_FEED ? this.position : this.bytes.indexOf(LINE_FEED, this.position);
    this.position = end < 0 ? this.bytes.length : end + 1;
    if (end >= 0) this.line++;
  }

  /** The text from `start` up to the first byte that `ends` it, or the end of the line. Does not move. */
  textFrom(start: number, ends: (byte: number) => boolean = () => false): string {
    const limit = Math.min(this.bytes.length, start + LIMITS.wordBytes);
    let end = start;
    while (end < limit && this.bytes[end] !== LINE_FEED && !ends(this.bytes[end])) end++;
    return decodeWords(this.bytes.subarray(start, end)).trim();
  }

  /**
   * Reads a decimal number, Fortran's 1D1 included, to the nearest double. Returns NaN, without moving, if none
   * starts here. The caller checks what follows it.
   */
  number(): number {
    return this.numberInto(this.single, 0) ? this.single[0] : Number.NaN;
  }

  /** Likewise, into `values[index]`, which is faster for long arrays. Returns whether there was a number. */
  numberInto(values: Float64Array, index: number): boolean {
    const { bytes, position: start } = this;
    // A local, since a module's constant is loaded anew for each digit. Past the last byte, `digit` is NaN.
    const zero = 48;
    const sign = bytes[start];
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let i = first;
    let mantissa = 0;
    let lowBits = 0;
    let digit = bytes[i] - zero;
    for (; digit >= 0 && digit <= 9; digit = bytes[++i] - zero) {
      mantissa = mantissa * 10 + digit;
      lowBits = (Math.imul(lowBits, 10) + digit) | 0;
    }
    const point = i;
    const mark = bytes[i] === POINT || (bytes[i] === COMMA && this.decimalCommas) ? bytes[i++] : 0;
    for (digit = bytes[i] - zero; digit >= 0 && digit <= 9; digit = bytes[++i] - zero) {
      mantissa = mantissa * 10 + digit;
      lowBits = (Math.imul(lowBits, 10) + digit) | 0;
    }
    if (i - first === (mark ? 1 : 0)) return false;
    let power = mark ? point + 1 - i : 0;
    const letter = bytes[i] | LOWER_CASE;
    if (letter === LETTER_E || letter === LETTER_D) {
      const negative = bytes[++i] === MINUS;
      if (negative || bytes[i] === PLUS) i++;
      const digits = i;
      let exponent = 0;
      for (digit = bytes[i] - zero; digit >= 0 && digit <= 9; digit = bytes[++i] - zero)
        exponent = exponent * 10 + digit;
      if (i === digits) return false;
      power += negative ? -exponent : exponent;
    }
    if (i - start > LIMITS.wordBytes) return false;
    this.position = i;
    this.mark = mark;
    if (mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(power) <= EXACT_POWER) {
      // Both operands are exact, so the one operation rounds correctly (Clinger 1990).
      values[index] = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    } else {
      values[index] = longDecimal(mantissa, lowBits, power);
      if (Number.isNaN(values[index])) values[index] = this.numberByLanguage(first, i);
    }
    if (sign === MINUS) values[index] = -values[index];
    return true;
  }

  private numberByLanguage(start: number, end: number): number {
    const codes: number[] = new Array(end - start);
    for (let i = start; i < end; i++) {
      const byte = this.bytes[i];
      codes[i - start] = byte === COMMA ? POINT : (byte | LOWER_CASE) === LETTER_D ? LETTER_E : byte;
    }
    return Number(String.fromCharCode.apply(null, codes));
  }
}
