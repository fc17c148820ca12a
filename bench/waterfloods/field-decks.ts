// Public field decks, upscaled whole and run in OPM Flow.
import { type Curves, summaryCurves } from "../../src/flow/two-phase/curves.ts";
import { type ParsedDeck, parsed } from "../../src/io/deck/deck.ts";
import { splitDeck } from "../../src/io/deck/entries.ts";
import type { Summary } from "../../src/io/deck/summary.ts";
import { readDeck } from "../../src/node/index.ts";
import { runOpmFlow } from "../../src/node/opm-flow.ts";
import { trialDeck } from "../../upscale/deck/trial-deck.ts";
import { readWritten } from "../../upscale/deck/upscale-deck.ts";
import { upscaleDeck } from "../../upscale/index.ts";
import { curveErrors, unlikeWells } from "../../upscale/waterflood/score.ts";
import { dataPath, type Row } from "../harness.ts";
import { keptRun, percent, requireFlow } from "./judge.ts";

/** OPM Flow 2022.10 cannot run the fourth, faulted-column. Drogon's fine history is compared over its first `periods`. */
const DECKS = [
  { name: "opm-model2", file: "0A4_GRCTRL_LRAT_LRAT_GGR_BASE_MODEL2_MSW_ALL.DATA", coarse: [6, 11, 5] },
  { name: "opm-model4", file: "MOD4_TEST_IGRP-DATA.DATA", coarse: [10, 5, 6] },
  { name: "drogon", file: "model/DROGON-0.DATA", coarse: [12, 18, 8], periods: 8 },
];

const IN_PLACE = { RRPV: "pore volume", ROIP: "oil", RWIP: "water", RGIP: "gas" };
const VECTORS = `${Object.keys(IN_PLACE).join("\n/\n")}\n/\nFGPT\nFPR\n`;

/** The deck up to the end of so many of its periods, and then with `last`. */
function cutShort(deck: ParsedDeck, periods: number, last = ""): ParsedDeck {
  const times = deck.entries.flatMap(({ keyword }, n) => (keyword === "TSTEP" || keyword === "DATES" ? [n] : []));
  const end = last ? times[periods] : times[periods - 1] + 1;
  const added = splitDeck({ name: "", bytes: new TextEncoder().encode(`SCHEDULE\n${last}`) }, undefined).slice(1);
  return { ...deck, entries: [...deck.entries.slice(0, end), ...added] };
}

async function summaryOf(deck: ParsedDeck): Promise<Summary> {
  const { bytes, files } = trialDeck(deck, undefined, VECTORS);
  return (await keptRun(bytes, { files })).summary;
}

/** The largest error in any region. One with under a millionth of the field's amount is measured against that. */
function worstError(fine: Summary, coarse: Summary, vector: string): number {
  const keys = Object.keys(fine).filter((key) => key.startsWith(`${vector}:`));
  const least = 1e-6 * keys.reduce((sum, key) => sum + fine[key][0], 0);
  return Math.max(
    ...keys.map((key) => Math.abs((coarse[key]?.[0] ?? 0) - fine[key][0]) / Math.max(least, fine[key][0]) || 0),
  );
}

function productionText(fine: Summary, coarse: Summary): string {
  const [wanted, found]: Curves[] = [fine, coarse].map(summaryCurves);
  const { cumulativeOil, wellOilRates, waterCut } = curveErrors(wanted, found);
  const last = (key: string): number => Math.abs(Number(coarse[key].at(-1)) / Number(fine[key].at(-1)) - 1);
  const pressures = Object.keys(wanted.vectors)
    .filter((key) => key.startsWith("WBHP:"))
    .flatMap((key) => wanted.vectors[key].flatMap((p, n) => (p > 0 ? [Math.abs(found.vectors[key][n] - p)] : [])));
  const pressure = pressures.reduce((sum, gap) => sum + gap, 0) / pressures.length;
  return `oil ${percent(cumulativeOil)}, wells ${percent(wellOilRates)}, water cut ${percent(waterCut)}, gas ${percent(last("FGPT"))}, BHP ${pressure.toFixed(1)} bar`;
}

export async function* fieldDecks(only?: string): AsyncIterable<Row> {
  requireFlow();
  for (const { name, file, coarse, periods } of DECKS.filter((own) => !only || own.name === only)) {
    const fine = parsed((await readDeck(dataPath(`eclipse-decks/${name}/${file}`))).deck);
    const { bytes } = await upscaleDeck(fine, { coarse, check: false });
    const plain = await upscaleDeck(fine, { coarse, check: false, method: "arithmetic" });
    const decks = [fine, readWritten(bytes), readWritten(plain.bytes)];
    const work = `${name} in ${coarse.join("x")}`;

    const whole = await runOpmFlow(bytes, { threads: 1 });
    const histories: Summary[] = [];
    for (const deck of decks) histories.push(await summaryOf(periods ? cutShort(deck, periods) : deck));
    const lost = [...whole.shutWells, ...unlikeWells(summaryCurves(histories[0]), summaryCurves(histories[1]))];
    const measured = `${whole.summary.TIME.at(-1)} days; wells shut: ${lost.join(", ") || "none"}`;
    yield { work: `${work}: the run as written`, measured, target: "to the end, no well shut", met: lost.length === 0 };

    const starts: Summary[] = [];
    for (const deck of decks.slice(0, 2)) starts.push(await summaryOf(cutShort(deck, 0, "TSTEP\n 0.001 /\n")));
    const errors = Object.keys(IN_PLACE).map((vector) => worstError(starts[0], starts[1], vector));
    yield {
      work: `${work}: the worst region at the start`,
      measured: Object.values(IN_PLACE)
        .map((label, n) => `${label} ${percent(errors[n])}`)
        .join(", "),
      target: "0.1%; fluids 1%",
      met: errors.every((error, n) => error <= (n === 0 ? 0.001 : 0.01)),
    };
    const days = `${histories[0].TIME.at(-1)} days`;
    yield { work: `${work}: production over ${days}`, measured: productionText(histories[0], histories[1]) };
    yield { work: `${work}: the same by arithmetic means`, measured: productionText(histories[0], histories[2]) };
    if (periods) continue;

    const same = await upscaleDeck(fine, { coarse: fine.model.grid.cells, check: false });
    const gaps = curveErrors(summaryCurves(histories[0]), summaryCurves(await summaryOf(readWritten(same.bytes))));
    const worst = Math.max(...Object.values(gaps).map(Number));
    yield {
      work: `${name} in blocks that are its cells: the largest error`,
      measured: percent(worst),
      target: "0.1%",
      met: worst <= 0.001,
    };
  }
}
