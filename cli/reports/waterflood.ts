import type { WaterfloodSummary } from "../../src/flow/two-phase/report.ts";
import type { WaterfloodResult } from "../../src/flow/two-phase/simulate.ts";
import type { SimulationDeck } from "../../src/io/deck/deck.ts";
import { faultsOf, rockProperties } from "../../src/plot/model-map.ts";
import type { Findings } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import { formatNumber } from "../output.ts";
import { curveSections } from "./curves.ts";
import { gridAnswer, quantity } from "./rock.ts";

export function waterfloodFindings(
  { name, model }: SimulationDeck,
  result: WaterfloodResult,
  { field }: WaterfloodSummary,
): Findings {
  const { units, curves, oilInPlace } = result;
  const map = mapViewer({
    caption: "The saturation and the pressure at the end, and the rock.",
    panels: [{ cell: "Cell", grid: model.grid, marks: faultsOf(model) }],
    properties: [
      { label: "Water saturation", values: [result.saturation] },
      { label: "Pressure", unit: units.pressure, values: [result.pressure] },
      ...rockProperties([model]),
    ],
  });
  const recovery = `${formatNumber((100 * field.oil) / oilInPlace || 0, 3)}% of the oil in place`;
  const [whole, ...wells] = curveSections({ Permea: curves }, units);
  return {
    title: `The waterflood of ${name}`,
    answers: [
      { label: "Oil produced", value: quantity(field.oil, units.liquid), detail: recovery },
      { label: "Water produced", value: quantity(field.water, units.liquid) },
      { label: "Water injected", value: quantity(field.injected, units.liquid) },
      gridAnswer(model),
    ],
    sections: [whole, { title: "At the end", blocks: [map] }, ...wells].filter(Boolean),
  };
}
