// A deck as its keywords in order, each with its own text, so that it can be copied untouched.

import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { Draft, type ModelFile, type Stated } from "../draft.ts";
import { Includes } from "../grdecl/includes.ts";
import { readName, readRecord, readWord, SLASH, skipToItem } from "../grdecl/records.ts";
import type { ParseOptions } from "../models.ts";
import { END, MINUS, Scanner } from "../scanner.ts";
import { decodeText, LINE_FEED } from "../text.ts";
import { opensData, SECTIONS, type Shape, shapeOf } from "./shapes.ts";

export interface Entry {
  /** In capitals. */
  readonly keyword: string;
  readonly section: string;
  readonly file: ModelFile;
  readonly line: number;
  readonly place: string;
  /** Offsets in the file: of the comments before the keyword, of the keyword, of its data, and of the end of that. */
  readonly from: number;
  readonly at: number;
  readonly data: number;
  readonly end: number;
  /** The file that IMPORT or GDFILE names. */
  readonly binary?: ModelFile;
}

const KEYWORD = /^[A-Z][\w+-]*$/;
const APOSTROPHE = 39;
const QUOTE = 34;
const isLetter = (byte: number): boolean => (byte | 32) >= 97 && (byte | 32) <= 122;
const endsLine = (scanner: Scanner): boolean => scanner.textFrom(scanner.position).replace(/--.*/, "") === "";

/** Moves to the next line, and returns whether this one closed a record. */
function passLine(scanner: Scanner): boolean {
  const { bytes } = scanner;
  let quote = 0;
  let closed = false;
  for (let i = scanner.position; i < bytes.length && bytes[i] !== LINE_FEED && !closed; i++) {
    const byte = bytes[i];
    if (byte > SLASH) continue;
    if (quote) quote = byte === quote ? 0 : quote;
    else if (byte === APOSTROPHE || byte === QUOTE) quote = byte;
    else if (byte === MINUS && bytes[i + 1] === MINUS) break;
    else closed = byte === SLASH;
  }
  scanner.nextLine();
  return closed;
}

/** The word that stands here, in capitals, and whether it has its line to itself. Does not move. */
function peekWord(scanner: Scanner): { word: string; alone: boolean } {
  if (!isLetter(scanner.peek())) return { word: "", alone: false };
  const { position } = scanner;
  const word = readWord(scanner).toUpperCase();
  const alone = endsLine(scanner);
  scanner.position = position;
  return { word: KEYWORD.test(word) ? word : "", alone };
}

/** Passes a keyword's data, and returns the offset of the line after its last. */
function passData(scanner: Scanner, keyword: string, shape: Shape): number {
  const { place } = scanner;
  const named = !endsLine(scanner) && isLetter(scanner.skipBlanks());
  if (shape === "none" || endsLine(scanner)) scanner.nextLine();
  let end = scanner.position;
  let complete = shape === "none" || shape === "open";
  let inRecord = shape === "open" && named;
  for (let byte = skipToItem(scanner); byte !== END; byte = skipToItem(scanner)) {
    const { word, alone } = peekWord(scanner);
    if (alone && SECTIONS.has(word) && complete) break;
    if (word && complete && !inRecord && (alone || shape === "none" || startsKeyword(scanner, word, shape))) break;
    const empty = byte === SLASH && !inRecord;
    inRecord = !passLine(scanner);
    complete ||= shape === "record" ? !inRecord : empty;
    end = scanner.position;
  }
  if (!complete)
    throw new InputError(`${place}: ${keyword} has no closing slash. Add one, and check that the file is whole.`);
  return end;
}

/** Keywords whose data is all numbers, and which some decks start on the keyword's own line. */
const NUMERIC =
  /^(PVT[WOG]|PVCDO|PVD[OG]|DENSITY|ROCK|S[WG]OF|S[WG]FN|SOF[23]|EQUIL|R[SV]VD|PRESSURE|S[WG]A[TS]|\w+NUM|\w+DIMS|PERM[XYZ]|PORO|NTG|TOPS|D[XYZ]V?)$/;

function startsKeyword(scanner: Scanner, word: string, shape: Shape): boolean {
  if (shape === "list" || opensData(word) || NUMERIC.test(word)) return true;
  return SECTIONS.has(word) && !scanner.textFrom(scanner.position).includes("/");
}

class Splitting {
  readonly entries: Entry[] = [];
  private readonly includes: Includes;
  private section = "RUNSPEC";
  private skipping = false;
  private ended = false;

  constructor(root: ModelFile, include: ParseOptions["include"]) {
    const draft = new Draft();
    draft.include = include;
    this.includes = new Includes(root.name, draft);
    this.read({ name: root.name, bytes: decodeText(root.name, root.bytes) });
    this.includes.check();
  }

  private read(file: ModelFile): void {
    const scanner = new Scanner(file);
    let from = 0;
    while (!this.ended && skipToItem(scanner) !== END) {
      const { position: at, line, place } = scanner;
      const keyword = peekWord(scanner).word;
      if (keyword) readWord(scanner);
      const data = scanner.position;
      if (this.skipping || !keyword || this.steer(scanner, keyword)) {
        this.skipping &&= keyword !== "ENDSKIP";
        scanner.nextLine();
        from = scanner.position;
        continue;
      }
      if (keyword === "ENDINC") return;
      if (SECTIONS.has(keyword)) this.section = keyword;
      const binary = keyword === "IMPORT" || keyword === "GDFILE" ? this.findBinary(scanner, keyword) : undefined;
      const end = this.pass(scanner, keyword);
      this.entries.push({ keyword, section: this.section, file, line, place, from, at, data, end, binary });
      from = end;
    }
  }

  /** Acts on a keyword that says what to read, and is no part of the deck itself. */
  private steer(scanner: Scanner, keyword: string): boolean {
    if (keyword === "INCLUDE") this.includes.follow(scanner, true, (file) => this.read(file));
    else if (keyword === "PATHS") this.includes.readAliases(scanner);
    else if (keyword === "SKIP" || keyword === "SKIP100") this.skipping = true;
    else return false;
    return true;
  }

  private findBinary(scanner: Scanner, keyword: string): ModelFile | undefined {
    const { place } = scanner;
    const name = readName(scanner);
    if (!name) throw new InputError(`${place}: ${keyword} needs the name of a file, and then a slash.`);
    return this.includes.find(keyword === "GDFILE" ? [name, `${name}.EGRID`] : [name], scanner, place, true, keyword);
  }

  private pass(scanner: Scanner, keyword: string): number {
    if (keyword === "END") this.ended = true;
    else if (keyword === "IMPORT" || keyword === "GDFILE") readRecord(scanner, keyword, 1);
    else if (keyword !== "TITLE") return passData(scanner, keyword, shapeOf(keyword, this.section));
    else if (endsLine(scanner)) scanner.nextLine();
    scanner.nextLine();
    return scanner.position;
  }
}

/** The keywords of a deck, with those of its included files in their places. Throws an InputError for a missing file. */
export function splitDeck(root: ModelFile, include: ParseOptions["include"]): Entry[] {
  return new Splitting(root, include).entries;
}

/** A cursor on a keyword's data, which ends where that does. */
export function scannerOf({ file, data, end, line }: Entry): Scanner {
  const scanner = new Scanner({ name: file.name, bytes: file.bytes.subarray(0, end) });
  scanner.position = data;
  scanner.line = line;
  return scanner;
}

/** Every record of a keyword, empty ones too. A defaulted item is empty. */
export function recordsOf(entry: Entry): Stated<string[]>[] {
  const scanner = scannerOf(entry);
  const records: Stated<string[]>[] = [];
  while (skipToItem(scanner) !== END) {
    const { place } = scanner;
    records.push({ value: readRecord(scanner, entry.keyword, LIMITS.recordItems).map((item) => item.trim()), place });
    scanner.nextLine();
  }
  return records;
}

/** The records of a keyword that ends with an empty one. */
export function listOf(entry: Entry): Stated<string[]>[] {
  return recordsOf(entry).filter(({ value }) => value.length > 0);
}

/** The last entry of a keyword, which is the one that holds. */
export function lastOf(entries: readonly Entry[], keyword: string): Entry | undefined {
  return entries.filter((entry) => entry.keyword === keyword && entry.section !== "SUMMARY").at(-1);
}
