import type { SimulationDeck } from "../../src/io/deck/deck.ts";
import { faultsOf, rockProperties } from "../../src/plot/model-map.ts";
import type { Answer, Findings, Section, Table } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import { percent } from "../../upscale/check/verdict.ts";
import { blocksOf } from "../../upscale/coarse/block-options.ts";
import type { UpscaleDeckResult } from "../../upscale/deck/upscale-deck.ts";
import { ERROR_NAMES } from "../../upscale/deck/verdict.ts";
import type { CurveCheck } from "../../upscale/waterflood/check.ts";
import { checkName, errorRows, FIT_NAMES, inventoryRows } from "../upscale-deck-text.ts";
import type { Verification } from "../verify-deck.ts";
import { curveSections } from "./curves.ts";
import { faultNote } from "./rock.ts";
import { geologySection, wellAnswers, wellSection } from "./well-check.ts";

type Check = CurveCheck | Verification;

function table([headings, ...rows]: Table["rows"], caption: string): Table {
  return { kind: "table", caption, columns: headings.map(String), rows };
}

function errorAnswers(check: Check): Answer[] {
  return (["cumulativeOil", "cumulativeGas", "wellOilRates", "injectorPressure"] as const).flatMap((key) => {
    const error = check.errors[key] ?? null;
    return error === null
      ? []
      : [{ label: `Error in ${ERROR_NAMES[key]}`, value: percent(error), detail: `on the ${checkName(check)}` }];
  });
}

function mapSection({ model: fine }: SimulationDeck, { model: coarse, edges }: UpscaleDeckResult): Section {
  const maps = mapViewer({
    caption: `Both models on one colour scale. The deck's connections are fitted on top of these permeabilities.${faultNote(fine)}`,
    panels: [
      { cell: "Fine cell", title: "Fine", grid: fine.grid, marks: faultsOf(fine) },
      {
        cell: "Coarse block",
        title: "Coarse",
        grid: coarse.grid,
        blocks: blocksOf(fine.grid, { edges }),
        marks: faultsOf(coarse),
      },
    ],
    properties: rockProperties([fine, coarse]),
  });
  return { title: "Fine and coarse", blocks: [maps] };
}

export function upscaleDeckFindings(
  deck: SimulationDeck,
  result: UpscaleDeckResult,
  verifications: readonly Verification[],
): Findings {
  const { floods, wellCheck, geology, units } = result;
  const checks: Check[] = [...floods, ...verifications];
  const curves = checks.toReversed().map((check) =>
    curveSections({ fine: check.fine, coarse: check.coarse }, units, {
      prefix: "simulator" in check ? `verified-${check.schedule}-` : `${check.schedule}-`,
      title: `, on the ${checkName(check)}`,
    }),
  );
  const tables = [
    ...(checks.length > 0 ? [table(errorRows(checks), "Coarse against fine production curves.")] : []),
    table(inventoryRows(result), "At the start, in the deck's units."),
  ];
  return {
    title: `A coarse deck of ${deck.name}`,
    answers: [
      {
        label: "Coarse model",
        value: result.cells.join(" × "),
        detail: `from ${deck.model.grid.cells.join(" × ")}, ${FIT_NAMES[result.fit]}`,
      },
      ...checks.slice(-1).flatMap(errorAnswers),
      ...(wellCheck ? wellAnswers(wellCheck) : []),
    ],
    sections: [
      { title: "The check", blocks: tables },
      ...curves.flatMap((sections) => sections.slice(0, 1)),
      mapSection(deck, result),
      ...(wellCheck ? [wellSection(result, wellCheck)] : []),
      ...(geology ? [geologySection(geology)] : []),
      ...curves.flatMap((sections) => sections.slice(1)),
    ],
  };
}
