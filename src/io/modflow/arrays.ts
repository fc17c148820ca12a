// MODFLOW's READARRAY: CONSTANT, INTERNAL and OPEN/CLOSE.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { COMMA, END, SPACE } from "../scanner.ts";
import { LINE_FEED, quote } from "../text.ts";
import { type Input, isNumber, Line, numberOf } from "./input.ts";
import { type Discretization, describeNode } from "./records.ts";

const COMMENT_MARKS = [..."#!/"].map((mark) => mark.charCodeAt(0));
const BINARY_HEADER_BYTES = 52;
const INTEGER_ARRAYS = ["IDOMAIN", "ICELLTYPE", "ICONVERT", "IRCH", "IEVT", "IAC", "JA", "IHC", "IZONE"];
/** Arrays that are cut from rasters hold these outside the model. */
const NOT_FINITE = /^[-+]?(nan|inf|infinity)$/i;

const endsWord = (byte: number): boolean => byte <= SPACE || byte === COMMA || byte === 0xa0 || byte === 0xc2;

/** How an array is laid out: so many layers, of rows of so many values. */
export type ArrayShape = Pick<Discretization, "cells">;

/** Reads a word that is no plain number. Returns how many values it stands for, or 0 if it is none. */
function readRareWord(input: Input, values: Float64Array, filled: number): number {
  const word = input.textFrom(input.position, endsWord);
  const star = word.indexOf("*");
  const repeats = star < 0 ? 1 : numberOf(word.slice(0, star));
  const number = word.slice(star + 1);
  const value = numberOf(number);
  if (!(Number.isInteger(repeats) && repeats >= 1 && (Number.isFinite(value) || NOT_FINITE.test(number)))) return 0;
  values.fill(value, filled, Math.min(values.length, filled + repeats));
  input.position += word.length;
  return repeats;
}

/** Fortran's free format: blanks or commas between values, and n*value for repeats. Words may follow a row. */
function readText(input: Input, name: string, values: Float64Array, row: number): void {
  const surplus = (place: string): InputError =>
    new InputError(
      `${place}: ${name} has more than its ${values.length} values. Check the dimensions and LAYERED, and write ` +
        "decimals with a point.",
    );
  let afterComma = false;
  let lineOfLast = -1;
  for (let filled = 0; filled < values.length; ) {
    const byte = input.skipBlanks();
    const start = input.position;
    if (input.numberInto(values, filled) && endsWord(input.peek()) && Number.isFinite(values[filled])) {
      filled++;
      afterComma = false;
      lineOfLast = input.line;
      continue;
    }
    input.position = start;
    if (byte === LINE_FEED || COMMENT_MARKS.includes(byte)) {
      input.nextLine();
    } else if (byte === COMMA && !afterComma) {
      input.position++;
      afterComma = true;
    } else {
      const count = readRareWord(input, values, filled);
      if (filled + count > values.length) throw surplus(input.place);
      if (count > 0) lineOfLast = input.line;
      else if (filled % row === 0 && input.line === lineOfLast && byte !== END && byte !== COMMA) input.nextLine();
      else {
        const found = byte === END ? "the end of the file" : quote(input.textFrom(start, (next) => next <= SPACE));
        throw input.error(`${name} needs ${values.length} numbers, but after ${filled} comes ${found}.`);
      }
      filled += count;
      afterComma = false;
    }
  }
  const { position, line } = input;
  const following = input.next();
  if (following && isNumber(following.key().split("*")[0])) throw surplus(following.place);
  Object.assign(input, { position, line });
  input.nextLine();
}

/**
 * A header and then doubles or 32-bit integers. MODFLOW goes by the size of the file. One of several records is read by
 * its headers, whose last three integers begin with two counts.
 */
function readBinary({ name: file, bytes }: ModelFile, name: string, values: Float64Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = INTEGER_ARRAYS.includes(name) ? 4 : 8;
  const misfit = (): InputError =>
    new InputError(
      `${file}: this is not a binary array of the ${values.length} values of ${name}. Write it in double precision ` +
        "with a header, or as text.",
    );
  const whole = bytes.length === BINARY_HEADER_BYTES + size * values.length;
  let at = 0;
  for (let filled = 0; filled < values.length; ) {
    at += BINARY_HEADER_BYTES;
    if (at > bytes.length) throw misfit();
    const count = whole ? values.length : view.getInt32(at - 12, true) * view.getInt32(at - 8, true);
    if (count < 1 || filled + count > values.length || at + count * size > bytes.length) throw misfit();
    for (let n = 0; n < count; n++, at += size) {
      values[filled++] = size === 4 ? view.getInt32(at, true) : view.getFloat64(at, true);
    }
  }
  if (at < bytes.length) throw misfit();
}

/** MODFLOW reads the whole line, comment included, and the last FACTOR holds. It takes a factor of 0 for none. */
function factorOf(input: Input, control: Line, firstOption: number): number {
  if (isNumber(control.words[firstOption])) {
    throw control.error(
      `the number ${control.words[firstOption]} follows neither FACTOR nor IPRN. Put one of them before it.`,
    );
  }
  const whole = new Line(control.text.replace(/\s(#|!|\/\/)\S*/g, " "), control.place);
  const places = [...whole.words.keys()].filter((n) => n >= firstOption && whole.key(n) === "FACTOR");
  const given = places.filter((n) => control.key(n) === "FACTOR" || isNumber(whole.words[n + 1]));
  const last = given.at(-1);
  if (last === undefined) return 1;
  const inComment = control.key(last) !== "FACTOR";
  const factor = inComment ? whole.number(last + 1, "FACTOR") : control.lastNumber(last + 1, "FACTOR");
  if (inComment || given.length > 1) {
    const where = given.length > 1 ? "a second FACTOR" : "a FACTOR in its comment";
    input.source.draft.warn(`${control.place}: this line has ${where}. The last, ${factor}, is used, as in MODFLOW.`);
  }
  return factor || 1;
}

/** Fills `values` from the control line that comes next. `row` is the number of values in a row. */
export function readPart(input: Input, heading: Line, name: string, values: Float64Array, row: number): void {
  const control = input.next() ?? heading;
  const how = control.key();
  if (how === "CONSTANT") {
    values.fill(NOT_FINITE.test(control.key(1)) ? Number.NaN : control.lastNumber(1, `the constant of ${name}`));
    return;
  }
  if (how !== "INTERNAL" && how !== "OPEN/CLOSE") {
    throw control.error(
      `${name} needs CONSTANT, INTERNAL or OPEN/CLOSE here, once for each layer if it is LAYERED, not ${quote(how)}.`,
    );
  }
  const factor = factorOf(input, control, how === "INTERNAL" ? 1 : 2);
  if (how === "INTERNAL") readText(input, name, values, row);
  else if (control.words.some((_, n) => control.key(n) === "(BINARY)")) readBinary(input.find(control), name, values);
  else readText(input.open(control), name, values, row);
  if (factor !== 1) for (let n = 0; n < values.length; n++) values[n] *= factor;
}

/** Fills `values` with the array that `heading` names. Without a shape, it is one row. */
export function readArray(input: Input, heading: Line, values: Float64Array, shape?: ArrayShape): Float64Array {
  if (heading.key(1) === "NETCDF" || heading.key(1) === "TIMEARRAYSERIES") throw heading.unsupported(heading.key(1));
  const name = heading.key();
  const [row, rows] = shape?.cells ?? [values.length, 1];
  const length = heading.key(1) === "LAYERED" ? row * rows : values.length;
  for (let from = 0; from < values.length; from += length) {
    readPart(input, heading, name, values.subarray(from, from + length), row);
  }
  if (!INTEGER_ARRAYS.includes(name)) return values;
  for (let n = 0; n < values.length; n++) {
    if (!Number.isInteger(values[n])) throw heading.error(`${name} must hold whole numbers, not ${values[n]}.`);
  }
  return values;
}

/** The arrays of a GRIDDATA block that hold one value for each cell. */
export class CellArrays {
  private readonly arrays = new Map<string, { readonly values: Float64Array; readonly heading: Line }>();

  constructor(
    private readonly dis: Discretization,
    private readonly names: readonly string[],
  ) {}

  readonly read = (heading: Line, input: Input): void => {
    if (!this.names.includes(heading.key())) throw heading.unsupported();
    const values = input.source.draft.allocate(this.dis.idomain.length, heading.place);
    this.arrays.set(heading.key(), { values: readArray(input, heading, values, this.dis), heading });
  };

  /** Throws an InputError, ending in `remedy`, for an active cell whose value is not finite or not `allowed`. */
  get(name: string, allowed = (_: number): boolean => true, remedy = "Give a number."): Float64Array | undefined {
    const array = this.arrays.get(name);
    if (!array) return undefined;
    const { values, heading } = array;
    const { idomain } = this.dis;
    for (let cell = 0; cell < values.length; cell++) {
      if (!(idomain[cell] > 0) || (Number.isFinite(values[cell]) && allowed(values[cell]))) continue;
      throw heading.error(`${name} is ${values[cell]} in ${describeNode(this.dis, cell)}. ${remedy}`);
    }
    return values;
  }
}
