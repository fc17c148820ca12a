import { InputError } from "../../model/errors.ts";
import type { Draft, ModelFile } from "../draft.ts";
import { END, Scanner } from "../scanner.ts";
import { decodeWords, quote } from "../text.ts";
import type { KeywordAccount } from "./account.ts";
import { readProperty } from "./arrays.ts";
import type { Deck } from "./deck.ts";
import { EDITS } from "./edits.ts";
import { PendingDeck } from "./finish.ts";
import { handlerOf, isReserved } from "./handlers.ts";
import { readBinary } from "./imports.ts";
import { Includes } from "./includes.ts";
import {
  ARRAY_SECTIONS,
  HARMLESS,
  isModelArray,
  isRegionArray,
  LATER_SECTIONS,
  LOCAL_GRIDS,
  NOT_HONOURED,
  READ_ON,
  REFUSED,
  ROCK_SECTIONS,
  SWITCHES,
  sectionOfArray,
} from "./keywords.ts";
import { readRecord, readWord, SLASH, skipToItem } from "./records.ts";
import { SETTINGS } from "./settings.ts";
import { RUNSPEC_WORDS, slipFor } from "./spelling.ts";
import { isUnitSystem } from "./units.ts";

/** The rest of a line after a slash is a comment to every simulator, even if it looks like data. */
function passSlash(scanner: Scanner, draft: Draft): void {
  const rest = scanner.textFrom(scanner.position + 1);
  const [word] = rest.toUpperCase().split(/\s/, 1);
  if ((handlerOf(word) || REFUSED.has(word) || /^(INCLUDE|IMPORT|GDFILE)$/.test(word)) && /(^\S+|\/)$/.test(rest)) {
    draft.warn(`${scanner.place}: ${word} follows a slash, so it is a comment. Put it on its own line to use it.`);
  }
  scanner.nextLine();
}

const endsLine = (scanner: Scanner): boolean => scanner.textFrom(scanner.position).replace(/--.*/, "") === "";
const isLetter = (byte: number): boolean => (byte | 32) >= 97 && (byte | 32) <= 122;

const KEYWORD = /^[A-Z][\w.+-]*$/;
const MAX_NAMED = 20;

/** One pass over a file and all that it includes. */
class Reading {
  private readonly includes: Includes;
  private ended = false;
  /** The SKIP, and the local grid, that is open. */
  private skip?: string;
  private local?: string;

  constructor(
    private readonly root: ModelFile,
    private readonly deck: Deck,
  ) {
    this.includes = new Includes(root.name, deck.draft);
  }

  run(): void {
    this.read(this.root);
    this.includes.check();
    if (this.local) throw new InputError(`${this.local}: the local grid has no ENDFIN. Add one where it ends.`);
    if (this.skip) this.deck.draft.warn(`${this.skip}: SKIP has no ENDSKIP, so nothing after it is read.`);
  }

  private read(file: ModelFile): void {
    const scanner = new Scanner(file);
    const { deck } = this;
    // An unknown keyword may have no data, one record or many: pass over lines until one starts with a known keyword.
    let passing = false;
    for (let byte = skipToItem(scanner); byte !== END && !this.ended; byte = skipToItem(scanner)) {
      const start = scanner.position;
      const keyword = isLetter(byte) ? readWord(scanner).toUpperCase() : "";
      if (this.skip) {
        if (keyword === "ENDSKIP") this.skip = undefined;
        scanner.nextLine();
      } else if (byte === SLASH) {
        passSlash(scanner, deck.draft);
      } else if (keyword === "ENDINC" && scanner.textFrom(scanner.position) === READ_ON) {
        passing = false;
      } else if (keyword === "END" || keyword === "ENDINC") {
        if (deck.section !== "SCHEDULE" && skipToItem(scanner) !== END) {
          deck.draft.warn(`${scanner.place}: what follows ${keyword} is not read.`);
        }
        this.ended = keyword === "END";
        return;
      } else if (keyword && this.act(scanner, keyword, !passing || endsLine(scanner))) {
        passing = false;
      } else {
        if (this.inRock && !passing && !KEYWORD.test(keyword)) {
          throw scanner.error(
            `${quote(scanner.textFrom(start))} stands where a keyword should. Start a comment with --.`,
          );
        }
        if (KEYWORD.test(keyword)) this.pass(scanner, keyword, !passing || endsLine(scanner));
        scanner.nextLine();
        passing = true;
      }
    }
  }

  /** Whether keywords now describe the main grid. Once a file is missing, only the other missing ones are sought. */
  private get onMainGrid(): boolean {
    return !this.local && !this.includes.incomplete;
  }

  private get inRock(): boolean {
    return ROCK_SECTIONS.has(this.deck.section) && this.onMainGrid;
  }

  /** Reads a keyword, if it is one that is acted on. Unless `certain`, the word may be another keyword's data. */
  private act(scanner: Scanner, keyword: string, certain: boolean): boolean {
    const { deck } = this;
    if (this.steer(scanner, keyword)) return true;
    if (SWITCHES.has(keyword)) {
      deck.account.irrelevant.add(keyword);
      return true;
    }
    const withArrays = certain && this.onMainGrid && (this.inRock || ARRAY_SECTIONS.has(deck.section));
    const taken = (this.inRock && this.takeRock(scanner, keyword)) || (withArrays && this.takeArrays(scanner, keyword));
    if (taken) deck.account.honoured.add(keyword);
    return taken;
  }

  /** Acts on a keyword that holds in any section. */
  private steer(scanner: Scanner, keyword: string): boolean {
    const { deck } = this;
    if (keyword === "INCLUDE") {
      this.includes.follow(scanner, ROCK_SECTIONS.has(deck.section), (file) => this.read(file));
    } else if (keyword === "IMPORT" || keyword === "GDFILE") {
      if (!this.local) readBinary(scanner, keyword, deck, this.includes);
    } else if (keyword === "PATHS") {
      this.includes.readAliases(scanner);
    } else if (keyword === "SKIP" || keyword === "SKIP100") {
      this.skip = scanner.place;
    } else if (keyword === "ENDFIN") {
      this.local = undefined;
    } else if (ROCK_SECTIONS.has(keyword) || LATER_SECTIONS.has(keyword)) {
      if (keyword === "RUNSPEC") {
        deck.whole = true;
        deck.system ??= { value: "METRIC", place: `${scanner.place} (METRIC by default)` };
      }
      deck.section = keyword;
      deck.box = this.local = undefined;
      // Section names are often underlined on their own line, with dashes or equals signs.
      if (!/^[a-z]/i.test(scanner.textFrom(scanner.position))) scanner.nextLine();
    } else if (keyword === "TITLE") {
      if (endsLine(scanner)) scanner.nextLine();
      scanner.nextLine();
    } else if (/^RPT(GRIDL?|INIT|PROPS|REGS|RST|SCHED|SOL)$/.test(keyword)) {
      // Requests for reports list the names of arrays.
      readRecord(scanner, keyword, 1000);
      deck.account.irrelevant.add(keyword);
    } else {
      return false;
    }
    return true;
  }

  /** Acts on a keyword about the main grid. */
  private takeRock(scanner: Scanner, keyword: string): boolean {
    const { deck } = this;
    const [refusal, handler] = [REFUSED.get(keyword), handlerOf(keyword)];
    if (refusal) throw scanner.error(`${keyword} is not supported, and would change the answer: it ${refusal}.`);
    if (handler) handler(scanner, keyword, deck);
    else if (isUnitSystem(keyword)) deck.system = { value: keyword, place: scanner.place };
    else if (keyword === "ENDBOX") deck.box = undefined;
    else if (/^(NONNC|OLDTRAN|NEWTRAN)$/.test(keyword)) deck.switches.set(keyword, scanner.place);
    else return false;
    return true;
  }

  /** Acts on a further cell array, or on a keyword that changes such arrays. */
  private takeArrays(scanner: Scanner, keyword: string): boolean {
    const { deck } = this;
    const handler = keyword === "BOX" ? SETTINGS.get(keyword) : EDITS.get(keyword);
    if (handler) handler(scanner, keyword, deck);
    else if (keyword === "ENDBOX") deck.box = undefined;
    else return this.mayBeArray(keyword) && readProperty(scanner, keyword, deck);
    return true;
  }

  /** Among the fluids a table may have as many numbers as there are cells, so only known names count there. */
  private mayBeArray(keyword: string): boolean {
    if (sectionOfArray(keyword)) return true;
    return !isReserved(keyword) && KEYWORD.test(keyword) && /^(GRID|EDIT|REGIONS)$/.test(this.deck.section);
  }

  /** Notes a word that opens a line and is not acted on. Unless `certain`, it may be another keyword's data. */
  private pass(scanner: Scanner, keyword: string, certain: boolean): void {
    const { deck, inRock } = this;
    const later = LATER_SECTIONS.has(deck.section);
    const meant = deck.section === "RUNSPEC" && certain && inRock ? slipFor(keyword, RUNSPEC_WORDS) : undefined;
    if (meant) throw scanner.error(`${keyword} is no keyword. Did you mean ${meant}?`);
    if (NOT_HONOURED.has(keyword)) {
      if (certain || (inRock && deck.section !== "RUNSPEC")) deck.passOver(keyword, scanner.place);
      if ((inRock || (certain && ARRAY_SECTIONS.has(deck.section))) && LOCAL_GRIDS.has(keyword))
        this.local = scanner.place;
    } else if (later && (isModelArray(keyword) || /^(MULT(FLT|REG[TP])|NNC|EDITNNCR?)$/.test(keyword))) {
      deck.passOver(`${keyword} in ${deck.section}`, scanner.place, "the rock is taken as it stands after EDIT");
    } else if (inRock && certain && deck.section !== "RUNSPEC" && !HARMLESS.has(keyword)) {
      deck.account.unknown.add(keyword);
    } else if (this.onMainGrid && deck.section !== "SUMMARY" && endsLine(scanner)) {
      deck.account.irrelevant.add(keyword);
    }
  }
}

export function readGrdecl(file: ModelFile, draft: Draft): void {
  const deck = draft.pendingOf(PendingDeck);
  const known = deck.account.unknown.size;
  draft.zDown = true;
  deck.section = "GRID";
  deck.box = undefined;
  new Reading(file, deck).run();
  const unknown = [...deck.account.unknown].slice(known);
  const names = unknown.slice(0, MAX_NAMED).map((name) => name.slice(0, 40));
  if (unknown.length > MAX_NAMED) names.push(`and ${unknown.length - MAX_NAMED} more`);
  if (names.length > 0) draft.warn(`${file.name}: these keywords are not part of the model: ${names.join(", ")}.`);
}

/** What became of the keywords, if any of the draft's files is an Eclipse one. */
export function keywordAccount(draft: Draft): KeywordAccount | undefined {
  return draft.pending.has(PendingDeck) ? draft.pendingOf(PendingDeck).account.lists() : undefined;
}

const SAMPLE_BYTES = 1 << 16;

/** Whether a line near the start opens with a keyword of ours, and a slash closes something. */
export function isGrdecl(bytes: Uint8Array): boolean {
  const sample = decodeWords(bytes.subarray(0, SAMPLE_BYTES)).toUpperCase();
  const opens = [...sample.matchAll(/^[ \t]*([A-Z]+-?)(?=\s|--|$)/gm)].map((match) => match[1]);
  const known = (word: string): boolean =>
    Boolean(handlerOf(word)) || /^(RUNSPEC|INCLUDE|IMPORT|GDFILE)$/.test(word) || isRegionArray(word);
  if (!opens.some(known) && !(opens.length > 0 && sample.trimStart().startsWith("--"))) return false;
  // A slash between letters belongs to a unit, as in m/s.
  for (let i = bytes.indexOf(SLASH); i >= 0; i = bytes.indexOf(SLASH, i + 1)) {
    if (!isLetter(bytes[i - 1]) || !isLetter(bytes[i + 1])) return true;
  }
  return false;
}
