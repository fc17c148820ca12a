// The templates of cases and studies, as people and editors save them, and damaged.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { readStudy } from "../../cli/ensemble/study.ts";
import { InputError } from "../../src/index.ts";
import { readCase } from "../../src/node/index.ts";
import { scratchFolder } from "./samples.ts";

const template = (kind: string) =>
  readFileSync(new URL(`../../datasets/templates/${kind}.yaml`, import.meta.url), "utf8");

/** Reads any content as a file of one kind, and gives what it holds. */
function readerOf(kind: string) {
  const path = join(scratchFolder(), "a.yaml");
  return async (content: string | Uint8Array) => {
    writeFileSync(path, content);
    if (kind === "study") {
      const { definition, realizations, seed, warnings } = await readStudy(path);
      return { content: { definition, realizations, seed }, numbers: [realizations], warnings };
    }
    const { problem, model, warnings } = await readCase(path);
    return { content: problem, numbers: [...model.permeability.xx], warnings };
  };
}

const SAME: Record<string, (text: string) => string | Uint8Array> = {
  "Windows line ends and a byte-order mark": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "old Macintosh line ends": (text) => text.replaceAll("\n", "\r"),
  "Latin-1": (text) => Buffer.from(`# Grès\n${text}`, "latin1"),
  "blanks at line ends": (text) => text.replaceAll("\n", " \t\n"),
  "document markers": (text) => `---\n${text}...\n`,
  "JSON with tabs": (text) => JSON.stringify(parse(text), null, "\t"),
  "sorted keys and wide indents": (text) => stringify(parse(text), { sortMapEntries: true, indent: 6 }),
};

const REFUSED: Record<string, readonly [(text: string) => string, RegExp]> = {
  "tabs as indents": [(text) => text.replaceAll("\n  ", "\n\t"), /Tabs are not allowed/],
  "no-break spaces": [(text) => text.replaceAll("\n  ", "\n\u00a0\u00a0"), /no-break space/],
  "a code fence": [(text) => `\`\`\`yaml\n${text}\`\`\``, /a.yaml:1: the line has a code fence/],
  "a comment of JavaScript": [(text) => `// Mine\n${JSON.stringify(parse(text))}`, /a.yaml:1: .*starts with a slash/],
  "curly quotes": [(text) => JSON.stringify(parse(text)).replace(/"(\w+)"/g, "“$1”"), /typographic quotation mark/],
  "thousands in a list": [(text) => text.replace(/cellSize: \[\d+/, "cellSize: [1,000"), /comma before 000/],
  "a key twice": [(text) => `${text}version: 1\n`, /"version" is given twice/],
};

describe.each(["case", "aquifer", "study"])("the template of a %s", { timeout: 60_000 }, (kind) => {
  const text = template(kind);

  test("reads alike however it is saved, or the message names the cause", async () => {
    const read = readerOf(kind);
    const { content, numbers } = await read(text);
    for (const [name, save] of Object.entries(SAME)) {
      const found = await read(save(text));
      expect([found.content, `${found.numbers}`], name).toEqual([content, `${numbers}`]);
    }
    for (const [name, [save, message]] of Object.entries(REFUSED))
      await expect(read(save(text)), name).rejects.toThrow(message);
  });

  test("gives finite numbers or a message with its name when cut, shuffled or mutated", async () => {
    const read = readerOf(kind);
    const bare = stringify(parse(text));
    const lines = bare.split("\n");
    const mark = fc.constantFrom(...'\n\t :-,[]{}"#&*!|>?.e', "", ".nan", ".inf", "null", "&a ", "*a", "!!binary ");
    const edits = fc.array(fc.tuple(fc.nat(bare.length), fc.nat(3), mark), { minLength: 1, maxLength: 2 });
    const damaged = fc.oneof(
      fc.nat(bare.length).map((at) => bare.slice(0, at)),
      fc
        .tuple(fc.nat(lines.length - 1), fc.nat(lines.length - 1))
        .map(([a, b]) => lines.with(a, lines[b]).with(b, lines[a]).join("\n")),
      edits.map((all) => all.reduce((now, [at, length, put]) => now.slice(0, at) + put + now.slice(at + length), bare)),
    );
    const property = fc.asyncProperty(damaged, async (content) => {
      const outcome = await read(content).catch((error) => error);
      if (!(outcome instanceof Error)) return outcome.numbers.every(Number.isFinite);
      return outcome instanceof InputError && outcome.message.includes("a.yaml");
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

test("a name that a # cuts short gets a warning", async () => {
  const { warnings } = await readerOf("case")(
    "model: { cells: [1], cellSize: 1, permeability: 1 }\nwells:\n- name: Elm #1\n  at: [0.5, 0.5]\n  rate: 1",
  );
  expect(warnings).toEqual([expect.stringMatching(/a.yaml:3: the name ends at "Elm".*"Elm #1"/)]);
});
