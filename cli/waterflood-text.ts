import type { WaterfloodSummary } from "../src/flow/two-phase/report.ts";
import { formatNumber, formatTable } from "./output.ts";

export function waterfloodText({ units, field, wells, curves, oilInPlace, timeSteps }: WaterfloodSummary): string[] {
  const volumes = ["Oil", "Water", "Injected"].map((label) => `${label} (${units.liquid})`);
  return [
    `A waterflood of ${formatNumber(curves.time.at(-1))} ${units.time}, in ${timeSteps} steps, recovers ` +
      `${formatNumber((100 * field.oil) / oilInPlace || 0, 3)}% of ${formatNumber(oilInPlace)} ${units.liquid} of oil.`,
    formatTable([
      ["Well", ...volumes, `10% water at (${units.time})`],
      ...wells.map(({ name, oil, water, injected, breakthrough }) => [
        name,
        oil,
        water,
        injected,
        breakthrough && Number(breakthrough.toPrecision(4)),
      ]),
      ["Field", field.oil, field.water, field.injected],
    ]),
  ];
}
