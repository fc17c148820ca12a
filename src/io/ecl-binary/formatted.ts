// The same arrays as text, which FMTOUT asks for: a heading such as 'PORO    ' 300 'REAL', and then the values.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { decodeText, quote } from "../text.ts";
import { bytesPerValue, type EclArray, holdsNumbers, wrongType } from "./arrays.ts";

const HEADING = /^\s*'([ -&(-~]{1,8})'\s+(\d+)\s+'(\w{4})'\s*$/;
const NEWLINE = 10;
/** No writer puts more than a few dozen characters on a line. */
const LONGEST_LINE = 1 << 16;
const decoder = new TextDecoder("latin1");

export function isEclFormatted(bytes: Uint8Array): boolean {
  return HEADING.test(decoder.decode(bytes.subarray(0, 80)).split(/[\r\n]/)[0]);
}

/** Fortran writes a double's exponent with D, and one of three digits with no letter at all. */
function parseValue(word: string): number {
  if (word === "T" || word === "F") return Number(word === "T");
  const match = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?$/i.exec(word);
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : Number.NaN;
}

class Lines {
  number = 0;
  private at = 0;

  constructor(private readonly file: ModelFile) {}

  get place(): string {
    return `${this.file.name}, line ${this.number}`;
  }

  get bytesLeft(): number {
    return this.file.bytes.length - this.at;
  }

  /** The next line that is not blank. */
  next(): string | undefined {
    const { bytes } = this.file;
    while (this.at < bytes.length) {
      const found = bytes.indexOf(NEWLINE, this.at);
      const end = found < 0 ? bytes.length : found;
      this.number++;
      if (end - this.at > LONGEST_LINE) throw new InputError(`${this.place}: the line is too long. Check the file.`);
      const line = decoder.decode(bytes.subarray(this.at, end)).trim();
      this.at = end + 1;
      if (line !== "") return line;
    }
    return undefined;
  }
}

function readValues(lines: Lines, name: string, count: number, type: string): Float64Array | string[] {
  const cutShort = (): InputError =>
    new InputError(`${lines.place}: the file ends before the ${count} values of ${name}. Copy it again.`);
  if (count > lines.bytesLeft + 1) throw cutShort();
  const values = holdsNumbers(type) ? new Float64Array(count) : new Array<string>(0);
  for (let n = 0; n < count; ) {
    const line = lines.next();
    if (line === undefined) throw cutShort();
    for (const word of line.match(Array.isArray(values) ? /'[^']*'|\S+/g : /\S+/g) ?? []) {
      const value = Array.isArray(values) ? /^'(.*)'$/.exec(word)?.[1].trimEnd() : parseValue(word);
      if (n === count || value === undefined || Number.isNaN(value)) {
        throw new InputError(
          `${lines.place}: ${quote(word)} is not one of the ${count} values of ${name}. Check the file.`,
        );
      }
      values[n++] = value;
    }
  }
  return values;
}

/** Throws an InputError, with the line, for a file that is foreign, damaged or cut short. */
export function readFormattedArrays(file: ModelFile): EclArray[] {
  const lines = new Lines({ name: file.name, bytes: decodeText(file.name, file.bytes) });
  const arrays: EclArray[] = [];
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    const { place } = lines;
    const [, padded, digits, type] = HEADING.exec(line) ?? [];
    if (type === undefined || bytesPerValue(type) === undefined) {
      throw new InputError(
        `${place}: an array's name, count and type should stand here, not ${quote(line)}. Check the file.`,
      );
    }
    const name = padded.trimEnd();
    const count = Number(digits);
    const values = readValues(lines, name, count, type);
    const array: EclArray = {
      name,
      type,
      count,
      place,
      numbers(out = new Float64Array(count)) {
        if (Array.isArray(values)) throw wrongType(array, "numbers");
        out.set(values);
        return out;
      },
      strings() {
        if (!Array.isArray(values)) throw wrongType(array, "text");
        return values;
      },
    };
    arrays.push(array);
  }
  return arrays;
}
