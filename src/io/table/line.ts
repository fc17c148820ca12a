// A line near the top of a table, before it is known what sets its fields apart.
import { LIMITS } from "../../model/limits.ts";
import type { Scanner } from "../scanner.ts";
import { decodeWords } from "../text.ts";
import { nameColumns } from "./columns.ts";
import { commentOf, split } from "./fields.ts";
import { isNumber } from "./numbers.ts";
import { positionOf } from "./positions.ts";
import { isLabel } from "./titles.ts";

/** Fields in quotation marks may hold line breaks. */
const OPEN_QUOTE = /(^|[,;\t])"[^"]*(""[^"]*)*$/;
const MAX_LINE_BREAKS = 20;
/** What may follow the last number of a row in a simulator's deck. */
const DECK_ENDING = /(?<=\d) +(-- [a-z].*|\/)$/i;

/** It keeps its fields under each delimiter that has been tried. */
export class Line {
  readonly number: number;
  readonly start: number;
  /** Without the mark of a comment. */
  readonly text: string;
  readonly comment: boolean;
  private readonly cuts = new Map<number, { fields: string[]; numbers: number; known?: number }>();

  /** Passes the line. */
  constructor(scanner: Scanner) {
    this.number = scanner.line;
    this.start = scanner.position;
    const read = (): string => {
      scanner.nextLine();
      const end = Math.min(scanner.position, this.start + LIMITS.headerBytes);
      return decodeWords(scanner.bytes.subarray(this.start, end)).trimEnd();
    };
    let whole = read();
    const comment = commentOf(whole.trimStart());
    for (let breaks = 0; comment === undefined && breaks < MAX_LINE_BREAKS && OPEN_QUOTE.test(whole); breaks++) {
      whole = read();
    }
    this.text = comment ?? (/[,;"]/.test(whole) ? whole : whole.replace(DECK_ENDING, ""));
    this.comment = comment !== undefined;
  }

  private cut(delimiter: number): { fields: string[]; numbers: number; known?: number } {
    let cut = this.cuts.get(delimiter);
    if (!cut) {
      const fields = split(this.text, delimiter);
      cut = { fields, numbers: fields.filter((field) => isNumber(field.replace(/\s#.*/s, ""))).length };
      this.cuts.set(delimiter, cut);
    }
    return cut;
  }

  fields(delimiter: number): readonly string[] {
    return this.cut(delimiter).fields;
  }

  numbers(delimiter: number): number {
    return this.cut(delimiter).numbers;
  }

  /** How many of the fields are names of columns that Permea knows. */
  known(delimiter: number): number {
    const cut = this.cut(delimiter);
    cut.known ??= nameColumns(cut.fields).filter(
      ({ title, role }) => role !== undefined || positionOf(title) || isLabel(title),
    ).length;
    return cut.known;
  }
}
