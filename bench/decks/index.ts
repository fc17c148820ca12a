import { mkdirSync } from "node:fs";
import {
  type Benchmark,
  dataPath,
  median,
  medians,
  megabytes,
  permea,
  type Row,
  scratchPath,
  seconds,
} from "../harness.ts";
import { compareReading, compareWriting, readDeck, refit } from "./compare.ts";
import { generateDeck } from "./generate.ts";
import { KNOWN_DIFFERENCES } from "./known-differences.ts";
import { type Difference, dryRun, networkOf, valueIn } from "./network.ts";

const DECKS = 300;
const TOLERANCE = 1e-3;

function folderFor(name: string): string {
  const folder = scratchPath(name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Of the differences in each deck, which come with their seeds. */
function* summary(work: string, decks: ReadonlyMap<number, readonly Difference[]>): Generator<Row> {
  const errors = [...decks.values()].flat().map(({ error }) => error);
  const failing = [...decks].filter(([, [worst]]) => !(worst.error <= TOLERANCE));
  const worst = errors.reduce((a, b) => Math.max(a, b));
  yield {
    work,
    measured:
      `${decks.size - failing.length} of ${decks.size} decks agree. Of ${errors.length} values, the median differs ` +
      `by ${median(errors).toPrecision(2)} and the worst by ${worst.toPrecision(2)}`,
    target: "0.1%",
    met: failing.length === 0,
  };
  for (const [seed, [first]] of failing) yield { work: `Seed ${seed}`, measured: first.what };
}

/** Generated decks: every pore volume and connection against OPM Flow's dry run. */
export const decks: Benchmark = async function* () {
  const folder = folderFor("decks");
  const found = new Map<number, Difference[]>();
  for (let seed = 1; seed <= DECKS; seed++) found.set(seed, compareReading(folder, seed).found);
  yield* summary("Reading", found);
  for (const { rule, source, deck, cells, right } of KNOWN_DIFFERENCES) {
    const [ours, theirs] = [networkOf(readDeck(deck)), dryRun(folder, deck)].map((network) =>
      valueIn(network, ...cells),
    );
    yield {
      work: `${rule} (${source})`,
      measured: `${Number(ours.toPrecision(5))}; OPM Flow has ${Number(theirs.toPrecision(5))}`,
      target: `${Number(right.toPrecision(5))}`,
      met: Math.abs(ours - right) <= TOLERANCE * right,
    };
  }
};

/** What Permea writes of those decks, half of them with new transmissibilities, against the model it came from. */
export const writtenDecks: Benchmark = async function* () {
  const folder = folderFor("decks");
  const forms = ["grdecl", "sections"] as const;
  const found = forms.map(() => new Map<number, Difference[]>());
  for (let seed = 1; seed <= DECKS; seed++) {
    const { deck, files } = generateDeck(seed);
    const model = seed % 2 ? refit(readDeck(deck, files), seed) : readDeck(deck, files);
    for (const [n, form] of forms.entries()) found[n].set(seed, compareWriting(folder, model, form));
  }
  yield* summary("Written as GRDECL", found[0]);
  yield* summary("Written as GRID and EDIT", found[1]);
};

/** The field's usual public model, as it is published. */
export const drogon: Benchmark = async function* () {
  const deck = dataPath("eclipse-decks/drogon/model/DROGON-0.DATA");
  const measure = (...args: string[]): number[] =>
    medians(() => {
      const run = permea(...args);
      return [run.seconds, run.peakBytes];
    });
  const [reading, readingPeak] = measure("info", deck);
  yield { work: "`info` on Drogon", measured: `${seconds(reading)}, ${megabytes(readingPeak)}` };
  const [time, peak] = measure("upscale", deck, "--coarse", "12x18x8", "-o", scratchPath("drogon.grdecl"));
  yield {
    work: "`upscale` of Drogon to 12×18×8",
    measured: `${seconds(time)}, ${megabytes(peak)}`,
    target: "30 s, 1 GiB",
    met: time < 30 && peak < 2 ** 30,
  };
};
