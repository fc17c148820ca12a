// The syntax of Eclipse data: blanks or commas between items, `--` comments, `n*value`, and a slash at the end.
import { InputError } from "../../model/errors.ts";
import type { Stated } from "../draft.ts";
import { CARRIAGE_RETURN, COMMA, END, MINUS, type Scanner, SPACE } from "../scanner.ts";
import { LINE_FEED, quote } from "../text.ts";

export const SLASH = 47;
const STAR = 42;
const APOSTROPHE = 39;
const QUOTE = 34;

function atComment(scanner: Scanner): boolean {
  return scanner.peek() === MINUS && scanner.peek(1) === MINUS;
}

/** Passes blanks, line ends and comments, and returns the next byte. */
export function skipToItem(scanner: Scanner): number {
  for (;;) {
    const byte = scanner.skipBlanks();
    if (byte === LINE_FEED || (byte === MINUS && atComment(scanner))) scanner.nextLine();
    else if (byte === COMMA) scanner.position++;
    else return byte;
  }
}

function atItemEnd(scanner: Scanner): boolean {
  const byte = scanner.peek();
  return byte <= SPACE || byte === SLASH || byte === COMMA || byte === 0xa0 || byte === 0xc2 || atComment(scanner);
}

/** Reads one item as text, without its quotes. Always moves on. */
export function readWord(scanner: Scanner): string {
  const start = scanner.position;
  const first = scanner.peek();
  const quoted = first === APOSTROPHE || first === QUOTE;
  do scanner.position++;
  while (quoted ? ![first, LINE_FEED, END].includes(scanner.peek()) : !atItemEnd(scanner));
  let left = scanner.position - start - Number(quoted);
  if (quoted && scanner.peek() === first) scanner.position++;
  return scanner.textFrom(start + Number(quoted), () => left-- <= 0);
}

function unclosed(place: string, keyword: string): InputError {
  return new InputError(`${place}: ${keyword} has no closing slash. Add one, and check that the file is whole.`);
}

/** A comma parts items, so 0,5 would be read as 0 and 5. One that stands alone in a number's place is refused. */
function refuseDecimalComma(scanner: Scanner, keyword: string): void {
  if (scanner.peek(-1) === COMMA) return;
  const [number] = /^[-+]?\d+,\d+([ed][-+]?\d+)?(?=[\s/]|$)/i.exec(scanner.textFrom(scanner.position)) ?? [];
  if (number)
    throw scanner.error(`${keyword} has ${quote(number)}. Write a decimal point, or a blank after the comma.`);
}

/** Reads the items of a short record up to its slash. A defaulted item is empty. The items `reals` may be fractions. */
export function readRecord(scanner: Scanner, keyword: string, most: number, reals: readonly number[] = []): string[] {
  const { place } = scanner;
  const items: string[] = [];
  for (let byte = skipToItem(scanner); byte !== SLASH; byte = skipToItem(scanner)) {
    if (byte === END || items.length >= most) throw unclosed(place, keyword);
    if (reals.includes(items.length)) refuseDecimalComma(scanner, keyword);
    const word = readWord(scanner);
    const repeat = byte === APOSTROPHE || byte === QUOTE ? null : /^(\d*)\*(.*)$/.exec(word);
    const times = Number(repeat?.[1] || 1);
    // Defaults beyond the last item do no harm.
    if (repeat?.[2] && items.length + times > most) throw unclosed(place, keyword);
    for (let i = 0; i < times && items.length < most; i++) items.push(repeat ? repeat[2] : word);
  }
  return items;
}

/** The records of a keyword, up to the empty one that ends them. Stops on that one's slash. */
export function* readRecords(
  scanner: Scanner,
  keyword: string,
  most: number,
  reals?: readonly number[],
): Generator<Stated<string[]>> {
  const opening = scanner.place;
  for (let byte = skipToItem(scanner); byte !== SLASH; byte = skipToItem(scanner)) {
    if (byte === END) throw unclosed(opening, keyword);
    const { place } = scanner;
    yield { value: readRecord(scanner, keyword, most, reals), place };
    scanner.nextLine();
  }
}

/** An item as a number. Without a `fallback` it may not be defaulted. */
export function numberIn(item: string | undefined, keyword: string, place: string, fallback?: number): number {
  if (!item && fallback !== undefined) return fallback;
  const value = /^[-+.\d][-+.\dde]*$/i.test(item ?? "") ? Number(item?.replace(/d/i, "e")) : Number.NaN;
  if (Number.isFinite(value)) return value;
  throw new InputError(
    `${place}: ${keyword} has ${item ? quote(item) : "nothing"} where a number should be. ` +
      "Correct it, and check the slashes before it.",
  );
}

/** Likewise, for a multiplier or a transmissibility, which may not be negative. */
export function factorIn(item: string | undefined, keyword: string, place: string, fallback?: number): number {
  const value = numberIn(item, keyword, place, fallback);
  if (value >= 0) return value;
  throw new InputError(`${place}: ${keyword} is ${value}. Give a number of at least 0.`);
}

/** A file name, in which slashes count even without quotes. */
export function readName(scanner: Scanner): string {
  const first = skipToItem(scanner);
  if (first === APOSTROPHE || first === QUOTE) return readWord(scanner);
  const start = scanner.position;
  while (scanner.peek() > SPACE) scanner.position++;
  if (scanner.position > start && scanner.peek(-1) === SLASH) scanner.position--;
  let left = scanner.position - start;
  return scanner.textFrom(start, () => left-- <= 0);
}

/**
 * A file name and then the closing slash. Stops on that. With `lacksSlash`, a name that ends its line needs none:
 * that is then called, and the reading stops after the name.
 */
export function readPath(scanner: Scanner, keyword: string, lacksSlash?: () => void): string {
  const { place } = scanner;
  const path = readName(scanner);
  const { position, line } = scanner;
  const next = skipToItem(scanner);
  if (path && next === SLASH) return path;
  if (!path || !lacksSlash || (next !== END && scanner.line === line)) {
    throw new InputError(`${place}: ${keyword} needs one name and then a slash. Put a name with blanks in quotes.`);
  }
  Object.assign(scanner, { position, line });
  lacksSlash();
  return path;
}

/** The next number, or NaN for one spelled so: exporters write that in inactive cells. */
function readValue(scanner: Scanner, keyword: string): number {
  const start = scanner.position;
  const value = scanner.number();
  if (!Number.isNaN(value) && (atItemEnd(scanner) || scanner.peek() === STAR)) return value;
  scanner.position = start;
  const word = readWord(scanner);
  if (/^[-+]?nan$/i.test(word)) return Number.NaN;
  throw scanner.error(
    `${quote(word)} in ${keyword} is not a number. Correct it, or end ${keyword} with a slash before it.`,
  );
}

/**
 * Reads numbers and `n*number` between blanks and line ends into `values`, from `count` on, and returns the new count.
 * These are nearly all of a large file. Stops before any other item, and before one that does not fit.
 */
function readPlainValues(scanner: Scanner, values: Float64Array, count: number): number {
  const { bytes } = scanner;
  let next = count;
  let start = scanner.position;
  while (next < values.length && scanner.numberInto(values, next)) {
    let end = next + 1;
    if (scanner.peek() === STAR) {
      const repeats = values[next];
      if (!Number.isInteger(repeats) || repeats < 1 || repeats > values.length - next) break;
      end = next + (repeats | 0);
      scanner.position++;
      if (!scanner.numberInto(values, next)) break;
    }
    let at = scanner.position;
    for (
      ;
      at < bytes.length && (bytes[at] === SPACE || bytes[at] === LINE_FEED || bytes[at] === CARRIAGE_RETURN);
      at++
    ) {
      if (bytes[at] === LINE_FEED) scanner.line++;
    }
    if (at === scanner.position) break;
    for (next++; next < end; next++) values[next] = values[next - 1];
    scanner.position = start = at;
  }
  scanner.position = start;
  return next;
}

/**
 * Reads an array up to its slash into `values`, and returns how many values the file gives. Those beyond the array
 * are only counted, so no repeat count allocates. Defaulted values (`n*`) are NaN.
 */
export function readArray(scanner: Scanner, keyword: string, values: Float64Array): number {
  const { place } = scanner;
  let count = 0;
  for (let byte = skipToItem(scanner); byte !== SLASH; byte = skipToItem(scanner)) {
    if (byte === END) throw unclosed(place, keyword);
    const before = count;
    count = readPlainValues(scanner, values, count);
    if (count > before) continue;
    const first = readValue(scanner, keyword);
    if (scanner.peek() !== STAR) {
      if (count < values.length) values[count] = first;
      count++;
      continue;
    }
    if (!Number.isInteger(first) || first < 1 || first > values.length) {
      throw scanner.error(
        `the repeat count ${first} in ${keyword} is not a whole number from 1 to ${values.length}, the length of ` +
          "the array on this grid. Correct it, or the cell counts.",
      );
    }
    scanner.position++;
    values.fill(atItemEnd(scanner) ? Number.NaN : readValue(scanner, keyword), count, count + first);
    count += first;
  }
  return count;
}
