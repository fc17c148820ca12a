// Files that are cut, shuffled and mutated, and what every parser must make of them.
import { createContext, runInContext } from "node:vm";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { ComputationError, InputError, type ModelFile } from "../../src/index.ts";

/** PERMEA_DAMAGE=50 gives fifty times the runs, for a longer search. */
export const EFFORT = Number(process.env.PERMEA_DAMAGE ?? 1);
const PATIENCE_MILLISECONDS = 20_000;

const NUMBERS = "0 -1 1 2 3 7 0.5 -0 1e-320 1e308 -1e308 1e999 99999 4294967297 NaN inf -9999".split(" ");
const WORDS = [
  ...NUMBERS,
  ...`/ * 1* 0* 9999*1 ' " -- # , ; < > [ ] { } : & null END __proto__ constructor é`.split(" "),
  "",
  "\n",
  "\t",
  "\0",
];
const FIELDS = [
  "\0\0\0\0",
  "\xff\xff\xff\xff",
  "\x7f\xff\xff\xff",
  "\xff\xff\xff\x7f",
  "\0\0\0\x01",
  "\0\0\xf0\x7f",
  "\x7f\x80\0\0",
];
const WORD = /[^\s,;"'<>=:()[\]{}]+/g;
const NUMBER = /-?\d[\d.]*(?:e[-+]?\d+)?/gi;

/** Changes bytes, given as Latin-1 text, at places that two whole numbers of any size choose. */
type Edit = (text: string, a: number, b: number) => string;

const pick = <T>(items: readonly T[], n: number) => items[n % items.length];

function splice(text: string, at: number, length: number, content: string) {
  return text.slice(0, at) + content + text.slice(at + length);
}

const replacing =
  (pattern: RegExp, choices?: readonly string[]): Edit =>
  (text, a, b) => {
    const matches = [...text.matchAll(pattern)];
    const match = pick(matches, a);
    return match ? splice(text, match.index, match[0].length, choices ? pick(choices, b) : pick(matches, b)[0]) : text;
  };

const onLines =
  (change: (lines: string[], a: number, b: number) => string[]): Edit =>
  (text, a, b) => {
    const lines = text.split("\n");
    return change(lines, a % lines.length, b % lines.length).join("\n");
  };

const EDITS = {
  cut: (text, a) => text.slice(0, a % text.length),
  behead: (text, a) => text.slice(a % text.length),
  dropBytes: (text, a, b) => splice(text, a % text.length, 1 + (b % 16), ""),
  changeByte: (text, a, b) => splice(text, a % text.length, 1, String.fromCharCode(b % 256)),
  changeField: (text, a, b) => splice(text, (a % text.length) & ~3, 4, pick(FIELDS, b)),
  changeNumber: replacing(NUMBER, NUMBERS),
  changeWord: replacing(WORD, WORDS),
  copyWord: replacing(WORD),
  dropLine: onLines((lines, a) => lines.toSpliced(a, 1)),
  copyLine: onLines((lines, a, b) => lines.toSpliced(a, 0, lines[b])),
  swapLines: onLines((lines, a, b) => lines.with(a, lines[b]).with(b, lines[a])),
  shuffleLines: onLines((lines, a, b) => {
    const rank = (n: number) => Math.sin((n + 1) * (b + 1.5));
    return lines
      .map((line, n) => ({ line, rank: n < a ? n - 1e9 : rank(n) }))
      .sort((p, q) => p.rank - q.rank)
      .map(({ line }) => line);
  }),
} satisfies Record<string, Edit>;

// Unbiased, since fast-check would otherwise favour the first bytes.
const choice = fc.noBias(fc.nat());
// Numbers are changed most often, as such files get furthest.
const kind = fc.constantFrom(
  ...(Object.keys(EDITS) as (keyof typeof EDITS)[]),
  "changeNumber",
  "changeNumber",
  "changeNumber",
);
const one = fc.record({ kind: fc.noBias(kind), file: choice, a: choice, b: choice });
export const damages = fc.oneof(
  { arbitrary: fc.array(one, { minLength: 1, maxLength: 1 }), weight: 2 },
  { arbitrary: fc.array(one, { minLength: 2, maxLength: 3 }), weight: 1 },
);
type Damage = typeof damages extends fc.Arbitrary<(infer T)[]> ? T : never;

/** A checksum would stop all damage to an archive at the door, so most is done to what it holds. */
function damageBytes(bytes: Uint8Array, damage: Damage): Uint8Array {
  const text = Buffer.from(bytes).toString("latin1");
  if (damage.b % 5 > 0) {
    try {
      if (text.startsWith("\x1f\x8b")) return gzipSync(damageBytes(gunzipSync(bytes), damage));
      if (text.startsWith("PK\x03\x04")) {
        const members = unzipSync(bytes, { filter: ({ originalSize }) => originalSize < 1e6 });
        const name = pick(Object.keys(members), damage.file >> 8);
        return zipSync({ ...members, [name]: damageBytes(members[name], damage) }, { level: 0, mtime: "2000-01-01" });
      }
    } catch {
      // An earlier edit has broken the archive itself.
    }
  }
  return text ? new Uint8Array(Buffer.from(EDITS[damage.kind](text, damage.a, damage.b), "latin1")) : bytes;
}

export function damaged(files: readonly ModelFile[], list: readonly Damage[]): ModelFile[] {
  const result = [...files];
  for (const damage of list) {
    const n = damage.file % files.length;
    result[n] = { name: files[n].name, bytes: damageBytes(result[n].bytes, damage) };
  }
  return result;
}

/** Throws if any number within the value is NaN or infinite. */
export function expectFinite(value: unknown, path = "result"): void {
  if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`${path} is ${value}`);
  if (typeof value !== "object" || value === null) return;
  if (value instanceof Float64Array) {
    const bad = value.findIndex((each) => !Number.isFinite(each));
    if (bad >= 0) throw new Error(`${path} holds ${value[bad]}`);
  } else if (!ArrayBuffer.isView(value)) {
    for (const [key, item] of Object.entries(value)) expectFinite(item, `${path}.${key}`);
  }
}

export type Parse = (files: ModelFile[]) => unknown;

const watchdog = createContext({});

/** Whether the parser took the files. Throws if it hangs, or fails in any way but with a message for the user. */
export async function survive(parse: Parse, files: ModelFile[]): Promise<boolean> {
  try {
    // A test's own timeout cannot stop a loop that never yields.
    watchdog.run = () => parse(files);
    await runInContext("run()", watchdog, { timeout: PATIENCE_MILLISECONDS });
    return true;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
    if (/\[object |Maximum call stack|Cannot read propert|is not a function|is not iterable/.test(error.message))
      throw error;
    return false;
  }
}

/** `parse` must take the files as they are, and check its own result, as with `expectFinite`. */
export async function expectToSurviveDamage(files: ModelFile[], parse: Parse, runs: number): Promise<void> {
  await parse(files);
  const property = fc.asyncProperty(damages, async (list) => void (await survive(parse, damaged(files, list))));
  await fc.assert(property, { seed: 14, numRuns: runs * EFFORT });
}
