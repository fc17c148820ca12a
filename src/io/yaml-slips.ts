// What YAML would make of a file other than what its author meant.
import { type Document, isScalar, type Scalar, visit } from "yaml";
import { InputError } from "../model/errors.ts";
import { quote } from "./text.ts";

/** Keys whose value is a name, however much it looks like a number. */
const NAME_KEYS = ["name", "from", "sheet", "condition", "parameters"];

/** "file:line" for an offset in the text. */
type Locate = (offset: number) => string;

/** YAML would make 0512345678 and 3.10 numbers, which print otherwise. A column's number stays a number. */
function keepName(key: string, value: Scalar, locate: Locate, warnings: string[]): void {
  const { source, comment, range } = value;
  if (source === undefined || !(NAME_KEYS.includes(key) || (key === "variable" && !/^[1-9]\d*$/.test(source)))) return;
  if (typeof value.value === "number" || typeof value.value === "boolean") value.value = source;
  if (value.type === "PLAIN" && /^\d/.test(comment ?? "")) {
    warnings.push(
      `${locate(range?.[0] ?? 0)}: the name ends at ${quote(source)}, as # starts a comment. ` +
        `If it is ${quote(`${source} #${comment}`)}, put it in quotation marks.`,
    );
  }
}

/** In [1,000, 2,500] each comma starts a new number. */
function refuseThousands({ range, source = "" }: Scalar, text: string, locate: Locate): void {
  const start = range?.[0] ?? 0;
  if (!/^0\d\d(\.\d*)?$/.test(source) || !/^\d,$/.test(text.slice(start - 2, start))) return;
  throw new InputError(
    `${locate(start)}: the comma before ${source} starts a new number. Write thousands with no mark, and decimals with a point.`,
  );
}

/** Keeps names as they were typed, in place, and returns warnings. Throws an InputError that names the line. */
export function settleTree(tree: Document, text: string, locate: Locate): string[] {
  const warnings: string[] = [];
  visit(tree, {
    Pair(_, { key, value }) {
      if (isScalar(key) && isScalar(value)) keepName(String(key.value), value, locate, warnings);
    },
    Scalar: (_, node) => refuseThousands(node, text, locate),
  });
  return warnings;
}

/** Marks of text that was copied from elsewhere, and what to say of each. */
const COPIED: readonly (readonly [RegExp, string])[] = [
  // Where YAML wants a space: in an indent, and after a colon, a dash or a comma.
  [
    /^(?! *#)(?: *(?:- *)?|.*?[:,[{] *)[\u00a0\u2007\u202f]/m,
    "a no-break space, as text from a web page may. Type a plain space in its place",
  ],
  [/^```/m, "a code fence of Markdown. Remove it"],
  [/^[ \t]*\/[/*]/m, "a comment that starts with a slash. Start it with #"],
  [/^[^#\n]*[“”‘’–−]/m, "a typographic quotation mark or dash, as a word processor makes. Type a plain one"],
  [/^[^#\n]*[：，]/m, "a full-width colon or comma. Type a plain one"],
];

/** The likely cause of a file's fault, as "line: words", if its text shows one. */
export function likelyCause(text: string): string | undefined {
  for (const [pattern, words] of COPIED) {
    const found = pattern.exec(text);
    if (found) return `${text.slice(0, found.index).split("\n").length}: the line has ${words}.`;
  }
  return undefined;
}
