import { InputError } from "../model/errors.ts";

export const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const END_OF_FILE_MARK = 26;
const SAMPLE_BYTES = 4096;

function wideEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return "utf-16le";
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return "utf-16be";
  return undefined;
}

/**
 * Text as the scanner wants it: ASCII in single bytes, no byte-order mark, and a line feed ending each line.
 * UTF-8 and legacy code pages agree on ASCII and are not copied; `decodeWords` tells them apart where it matters.
 */
export function decodeText(name: string, bytes: Uint8Array): Uint8Array {
  const wide = wideEncoding(bytes);
  let text = wide ? new TextEncoder().encode(new TextDecoder(wide).decode(bytes)) : bytes;
  while (text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) text = text.subarray(3);
  if (text.at(-1) === END_OF_FILE_MARK) text = text.subarray(0, -1);
  const sample = text.subarray(0, SAMPLE_BYTES);
  if (sample.includes(0)) {
    if (sample.every((byte) => byte === 0 || byte >= 9) && sample.subarray(0, sample.indexOf(0)).includes(LINE_FEED)) {
      const line = 1 + sample.subarray(0, sample.indexOf(0)).filter((byte) => byte === LINE_FEED).length;
      throw new InputError(`${name}, line ${line}: the text holds a NUL character, or is no text. Remove any NULs.`);
    }
    throw new InputError(
      `${name}: this is neither text in UTF-8, UTF-16 or a code page, nor a binary format that Permea reads. ` +
        "Export it as GRDECL, CSV or .npy.",
    );
  }
  const endsLine = (byte: number, i: number): boolean => byte === CARRIAGE_RETURN && text[i + 1] !== LINE_FEED;
  const loneReturns = sample.some(endsLine) || !text.includes(LINE_FEED);
  return loneReturns ? text.map((byte, i) => (endsLine(byte, i) ? LINE_FEED : byte)) : text;
}

const UTF8 = new TextDecoder();
/** The characters of the bytes 0x80 to 0x9f. Some versions of Node decode them as Latin-1's control characters. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** Up to this length, ASCII is quicker to spell out than to pass to a decoder. */
const SHORT_WORD = 32;

/** A name or a line of decoded text as a string: UTF-8 if it is valid as that, else Windows-1252. */
export function decodeWords(bytes: Uint8Array): string {
  if (bytes.length <= SHORT_WORD) {
    let ascii = "";
    for (let i = 0; i < bytes.length && bytes[i] < 0x80; i++) ascii += String.fromCharCode(bytes[i]);
    if (ascii.length === bytes.length) return ascii;
  }
  const utf8 = UTF8.decode(bytes);
  if (!utf8.includes("\ufffd")) return utf8;
  const latin = new TextDecoder("windows-1252").decode(bytes);
  return latin.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

const QUOTED_LENGTH = 40;

/** Words from a file, fit for a message: in quotes, cut short, with control characters escaped. */
export function quote(words: string): string {
  return JSON.stringify(words.length > QUOTED_LENGTH ? `${words.slice(0, QUOTED_LENGTH)}...` : words);
}
