// A deck as another simulator runs it for a check: in one file, with our summary, and perhaps with other controls.
import { WELL_VECTORS } from "../../src/flow/two-phase/curves.ts";
import { deckWells } from "../../src/flow/two-phase/deck-wells.ts";
import type { FloodControl } from "../../src/flow/two-phase/flood.ts";
import { RATE_NAMES } from "../../src/io/deck/controls.ts";
import type { ParsedDeck } from "../../src/io/deck/deck.ts";
import type { Well } from "../../src/io/deck/schedule.ts";
import { copyOf, formatList, formatRecord, type Item, joinPieces, type Piece } from "../../src/io/deck/write.ts";
import type { ModelFile } from "../../src/io/draft.ts";
import type { VariedStep } from "../waterflood/schedules.ts";

/** These ask for files that the check does not read, or in a form that it cannot. */
const OUTPUT = /^(RPTRST|RPTSOL|RPTSCHED|INIT|UNIFOUT|FMTOUT|MULTOUT|MULTOUTS|NOSIM)$/;

function controlText({ name, efficiency }: Well, control: FloodControl | undefined): string {
  if (!control) return formatList("WELOPEN", [[name, "SHUT"]]);
  const [oil, water, liquid, reservoir] = RATE_NAMES.map(
    (rate): Item => control.rates[rate] && control.rates[rate] / efficiency,
  );
  const mode = RATE_NAMES.find((rate) => control.rates[rate] !== undefined) ?? "BHP";
  if (control.injects)
    return formatList("WCONINJE", [
      [name, "WATER", "OPEN", mode === "WRAT" ? "RATE" : mode, water, reservoir, control.pressure],
    ]);
  return formatList("WCONPROD", [[name, "OPEN", mode, oil, water, undefined, liquid, reservoir, control.pressure]]);
}

function periodText(deck: ParsedDeck, names: readonly string[], period: number, varied: readonly VariedStep[]): string {
  const steps = varied.filter((step) => step.period === period);
  const texts = steps.map(({ controls, length }, n) => {
    const wells = controls === steps[n - 1]?.controls ? [] : deck.schedule.periods[period].wells;
    const changes = wells
      .filter(({ control }) => control)
      .map((well) => controlText(well, controls[names.indexOf(well.name)]));
    return `${changes.join("")}TSTEP\n${formatRecord([length])}`;
  });
  return texts.join("");
}

/** `vectors` is further text for the SUMMARY section. The files are those that the deck imports. */
export function trialDeck(
  deck: ParsedDeck,
  varied?: readonly VariedStep[],
  vectors = "",
): { bytes: Uint8Array; files: ModelFile[] } {
  const names = deckWells(deck.schedule).wells.map(({ name }) => name);
  const pieces: Piece[] = [];
  const files: ModelFile[] = [];
  let period = 0;
  for (const entry of deck.entries) {
    const { keyword, section, binary } = entry;
    if (section === "SUMMARY" || OUTPUT.test(keyword)) continue;
    if (keyword === "GRID") pieces.push("UNIFOUT\n");
    if (keyword === "SCHEDULE") pieces.push("SUMMARY\n", ...WELL_VECTORS.map((vector) => `${vector}\n/\n`), vectors);
    if (binary) {
      const name = `PART${files.length}.${keyword === "GDFILE" ? "EGRID" : "BIN"}`;
      files.push({ name, bytes: binary.bytes });
      pieces.push(`${keyword}\n${formatRecord([name])}`);
    } else if (varied && (keyword === "TSTEP" || keyword === "DATES") && !deck.schedule.conditional.has(entry)) {
      pieces.push(periodText(deck, names, period++, varied));
    } else {
      pieces.push(...copyOf(entry));
    }
  }
  return { bytes: joinPieces(pieces), files };
}
