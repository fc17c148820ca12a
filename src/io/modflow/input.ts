// The blocks, lines and words of MODFLOW 6 input.
import { InputError } from "../../model/errors.ts";
import type { Draft, ModelFile } from "../draft.ts";
import { END, Scanner } from "../scanner.ts";
import { decodeText, quote } from "../text.ts";

export interface Source {
  readonly draft: Pick<Draft, "include" | "allocate" | "warn">;
  /** The file that was named first. MODFLOW finds all others from its folder. */
  readonly root: string;
  /** If given, options that are not supported are gathered here, so that one message can name them all. */
  readonly refusals?: string[];
}

const WORD = /'([^']*)'|"([^"]*)"|((?:#|!|\/\/).*)|([^\s,]+)/g;
/** Fortran leaves the letter out of an exponent of three digits. */
const NUMBER = /^([-+]?(?:\d+\.?\d*|\.\d+))(?:[ed]([-+]?\d+)|([-+]\d+))?$/i;
/** Options that only steer MODFLOW's own output or checks. */
const REPORTING =
  /^(PRINT_|SAVE_|EXPORT_|DEV_PRINT|NOGRB$|GRB6$|NCF6$|CRS$|LIST$|START_DATE_TIME$|NOCHECK$|NETCDF_(MESH2D|STRUCTURED)$)/;

export function isNumber(word: string | undefined): boolean {
  return word !== undefined && NUMBER.test(word);
}

/** NaN for a word that is no number. */
export function numberOf(word: string): number {
  const parts = NUMBER.exec(word);
  if (!parts) return Number.NaN;
  const exponent = parts[2] ?? parts[3];
  return Number(exponent ? `${parts[1]}e${exponent}` : word);
}

export type LineReader = (line: Line, from: Input) => void;

export class Line {
  readonly words: string[] = [];

  constructor(
    readonly text: string,
    readonly place: string,
  ) {
    if (!/['"#!/]/.test(text)) {
      this.words = text.match(/[^\s,]+/g) ?? [];
      return;
    }
    for (const [, single, double, comment, bare] of text.matchAll(WORD)) {
      if (comment === undefined) this.words.push(single ?? double ?? bare);
    }
  }

  /** A word in capitals, or "" past the last. */
  key(index = 0): string {
    return this.words[index]?.toUpperCase() ?? "";
  }

  error(message: string): InputError {
    return new InputError(`${this.place}: ${message}`);
  }

  unsupported(name: string = quote(this.key()), remedy = "Remove it, or run the model with MODFLOW 6."): InputError {
    return this.error(`${name} is not supported, and may change the answer. ${remedy}`);
  }

  word(index: number, what: string): string {
    if (index < this.words.length) return this.words[index];
    throw this.error(`${what} is missing from this line. Add it.`);
  }

  number(index: number, what: string): number {
    const word = this.word(index, what);
    const value = numberOf(word);
    if (Number.isFinite(value)) return value;
    throw this.error(`${what} must be a finite number, not ${quote(word)}.`);
  }

  /** A number that no other follows, as one would after a decimal comma. */
  lastNumber(index: number, what: string): number {
    if (!isNumber(this.words[index + 1])) return this.number(index, what);
    throw this.error(`a number too many follows ${what}. Remove it, and write decimals with a point.`);
  }

  count(index: number, what: string, most = Infinity): number {
    const value = this.number(index, what);
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw this.error(`${what} must be a whole number from 1${most < Infinity ? ` to ${most}` : " up"}, not ${value}.`);
  }

  choice<T>(index: number, what: string, choices: Readonly<Record<string, T>>): T {
    if (Object.hasOwn(choices, this.key(index))) return choices[this.key(index)];
    throw this.error(`${what} must be one of ${Object.keys(choices).join(", ")}, not ${quote(this.key(index))}.`);
  }
}

/** One file of decoded text. */
export class Input extends Scanner {
  private hasStrayNumbers = false;

  constructor(
    file: ModelFile,
    readonly source: Source,
  ) {
    super(file);
  }

  /** The next line that is not blank or a comment. */
  next(): Line | undefined {
    while (this.peek() !== END) {
      const line = new Line(this.textFrom(this.position), this.place);
      this.nextLine();
      if (line.words.length > 0) return line;
    }
    return undefined;
  }

  /** The file that a word of a line names. */
  find(line: Line, index = 1): ModelFile {
    const name = line.word(index, "the file name");
    const { draft, root } = this.source;
    const file = draft.include?.(name, root) ?? draft.include?.(name, this.name);
    if (file) return file;
    throw line.error(`the file ${JSON.stringify(name)} is not found. Its path starts from the folder of ${root}.`);
  }

  open(line: Line, index = 1): Input {
    const { name, bytes } = this.find(line, index);
    return new Input({ name, bytes: decodeText(name, new Uint8Array(bytes)) }, this.source);
  }

  /** The file of an option such as TS6 FILEIN name. */
  openOption(option: Line): Input {
    if (option.key(1) !== "FILEIN")
      throw option.error(`FILEIN must follow ${option.key()}. Put it before the file name.`);
    return this.open(option, 2);
  }

  private readExternal(line: Line, read: LineReader, readBinary?: (file: ModelFile, line: Line) => void): void {
    const extra = line.words.slice(2).map((word) => word.toUpperCase());
    if (extra.includes("SFAC")) {
      throw line.error("MODFLOW 6 takes no SFAC on a list. Scale the values in the file, or use AUXMULTNAME.");
    }
    if (extra[0] !== "(BINARY)") {
      const external = this.open(line);
      for (let inner = external.next(); inner; inner = external.next()) read(inner, external);
    } else if (readBinary) readBinary(this.find(line), line);
    else throw line.error("this block cannot be (BINARY). Write it as text.");
  }

  /** MODFLOW passes over what is in no block. A number there may still mean an END in the wrong place. */
  private noteOutside(line: Line, blocks: object): void {
    if (line.key() === "END" && Object.hasOwn(blocks, line.key(1))) {
      throw line.error("this line is in no block. Check the BEGIN and END lines before it.");
    }
    if (this.hasStrayNumbers || !isNumber(line.key())) return;
    this.hasStrayNumbers = true;
    this.source.draft.warn(
      `${line.place}: this line is in no block, so it is passed over with any like it, as in MODFLOW.`,
    );
  }

  /** Gives each line of each block to its reader. `start` is told of each block first, and `readBinary` takes lists. */
  readBlocks(
    readers: Readonly<Record<string, LineReader>>,
    start?: (begin: Line) => void,
    readBinary?: (file: ModelFile, line: Line) => void,
  ): void {
    let found = false;
    for (let begin = this.next(); begin; begin = this.next()) {
      if (begin.key() !== "BEGIN") {
        if (found || begin.key() === "END") this.noteOutside(begin, readers);
        continue;
      }
      found = true;
      const name = begin.key(1);
      if (!Object.hasOwn(readers, name)) throw begin.unsupported(`the block ${quote(name)}`);
      start?.(begin);
      for (let line = this.next(); ; line = this.next()) {
        const key = line?.key();
        if (key === "END" && line?.key(1) === name) break;
        if (!line || key === "BEGIN" || key === "END") {
          throw begin.error(`this block has no END ${name}. Check that the file was saved whole.`);
        }
        if (key === "OPEN/CLOSE") this.readExternal(line, readers[name], readBinary);
        else readers[name](line, this);
      }
    }
    if (found) return;
    if (this.bytes.length === 0)
      throw new InputError(`${this.name}: the file is empty. Check that it was saved whole.`);
    throw new InputError(
      `${this.name}: no BEGIN block is found, so this is not MODFLOW 6 input. MODFLOW-2005 and older files are not ` +
        "read: convert the model with mf5to6.",
    );
  }

  /** Notes something that is not supported or, where nothing gathers such notes, throws an InputError. */
  refuse(line: Line, name: string = quote(line.key())): void {
    if (!this.source.refusals) throw line.unsupported(name);
    this.source.refusals.push(`${line.place}: ${name}`);
  }

  /** Passes over an option that cannot change the answer, and refuses any other. */
  passOver(option: Line): void {
    if (!REPORTING.test(option.key()) && option.key(1) !== "FILEOUT") this.refuse(option);
  }

  required<T>(value: T | undefined, what: string): T {
    if (value !== undefined) return value;
    throw new InputError(`${this.name}: ${what} is missing. Add it.`);
  }
}
