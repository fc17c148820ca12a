import { InputError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Draft, ModelFile } from "../draft.ts";
import type { Scanner } from "../scanner.ts";
import { decodeText } from "../text.ts";
import { readPath, readRecords } from "./records.ts";

const MAX_NAMED = 12;

/** The files that one deck includes. */
export class Includes {
  private readonly open: string[];
  private readonly aliases = new Map<string, string>();
  private readonly missing: { name: string; place: string; keyword: string }[] = [];
  private count = 0;

  constructor(
    private readonly root: string,
    private readonly draft: Draft,
  ) {
    this.open = [root];
  }

  /** Whether a file that the model needs is missing. */
  get incomplete(): boolean {
    return this.missing.length > 0;
  }

  readAliases(scanner: Scanner): void {
    for (const { value } of readRecords(scanner, "PATHS", 2)) this.aliases.set(value[0].toUpperCase(), value[1] ?? "");
  }

  /** The first of these files that exists, with aliases filled in. If none does, that is noted or warned of. */
  find(
    written: readonly string[],
    scanner: Scanner,
    place: string,
    needed: boolean,
    keyword: string,
  ): ModelFile | undefined {
    const { draft } = this;
    const names = written.map((name) =>
      name.replace(/\$([\w-]+)/g, (whole, alias: string) => this.aliases.get(alias.toUpperCase()) ?? whole),
    );
    for (const name of names) {
      const file = draft.include?.(name, this.root) ?? draft.include?.(name, scanner.name);
      if (file) return file;
    }
    const [name] = names;
    if (needed) this.missing.push({ name, place, keyword });
    else
      draft.warn(`${place}: cannot find ${JSON.stringify(name)}. The rock is settled before it, so it is passed over.`);
    return undefined;
  }

  /** Reads the record of INCLUDE, and gives the file to `read`. */
  follow(scanner: Scanner, needed: boolean, read: (file: ModelFile) => void): void {
    const { place } = scanner;
    const { draft, open } = this;
    const name = readPath(scanner, "INCLUDE", () =>
      draft.warn(`${place}: INCLUDE has no closing slash. It is read as if it had one, but a simulator may not.`),
    );
    if (open.length > LIMITS.includeDepth || ++this.count > LIMITS.includes) {
      throw new InputError(
        `${place}: INCLUDE passes the limit of ${LIMITS.includeDepth} files deep or ${LIMITS.includes} in all. Join some of them.`,
      );
    }
    const file = this.find([name], scanner, place, needed, "INCLUDE");
    if (!file) return;
    if (open.includes(file.name)) {
      throw new InputError(`${place}: INCLUDE goes round in a cycle: ${[...open, file.name].join(" > ")}. Remove it.`);
    }
    // A plain view: a second array type would slow the scanner.
    const bytes = new Uint8Array(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
    open.push(file.name);
    read({ name: file.name, bytes: decodeText(file.name, bytes) });
    open.pop();
  }

  /** Throws an InputError that names the files which the model needs and which are missing. */
  check(): void {
    const { missing } = this;
    if (missing.length === 0) return;
    const names = missing.slice(0, MAX_NAMED).map(({ name }) => JSON.stringify(name));
    if (missing.length > MAX_NAMED) names.push(`and ${missing.length - MAX_NAMED} more`);
    const remedy = this.draft.include ? `Paths start from the folder of ${this.root}.` : "Supply the option `include`.";
    throw new InputError(
      `${missing[0].place}: ${missing[0].keyword} cannot find ${names.join(", ")}, which may hold part of the model. ${remedy}`,
    );
  }
}
