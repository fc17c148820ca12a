// Production curves, of one run or of several side by side.
import { type Curves, wellNames } from "../../src/flow/two-phase/curves.ts";
import type { CurveUnits } from "../../src/flow/two-phase/simulate.ts";
import { lineChart } from "../../src/plot/line-chart.ts";
import type { Figure, Section } from "../../src/plot/report.ts";

/** Runs by their labels. They have the same wells. */
export type Runs = Readonly<Record<string, Curves>>;

function quantities({ liquid, time, pressure }: CurveUnits): Record<string, { name: string; label: string }> {
  return {
    OPT: { name: "cumulative-oil", label: `Cumulative oil (${liquid})` },
    OPR: { name: "oil-rate", label: `Oil rate (${liquid}/${time})` },
    WCT: { name: "water-cut", label: "Water cut" },
    WIR: { name: "injection-rate", label: `Injection rate (${liquid}/${time})` },
    BHP: { name: "pressure", label: `Bottom-hole pressure (${pressure})` },
  };
}

/** `prefix` starts the name of each figure, and `title` ends that of each section. */
export function curveSections(runs: Runs, units: CurveUnits, { prefix = "", title = "" } = {}): Section[] {
  const labelled = Object.entries(runs);
  const [[, first]] = labelled;
  const chart = (quantity: string, well?: { name: string; number: number }): Figure[] => {
    const key = well ? `W${quantity}:${well.name}` : `F${quantity}`;
    if (!labelled.some(([, { vectors }]) => vectors[key]?.some((value) => value > 0))) return [];
    const { name, label } = quantities(units)[quantity];
    const series = labelled.map(([run, { time, vectors }]) => ({
      label: labelled.length > 1 ? run : undefined,
      // A shut well has no pressure.
      x: time.filter((_, n) => quantity !== "BHP" || vectors[key][n] > 0),
      y: vectors[key].filter((value) => quantity !== "BHP" || value > 0),
    }));
    const heading = {
      name: `${prefix}${well ? `well-${well.number}-` : ""}${name}`,
      caption: `${label} of ${well ? `the well ${well.name}` : "the field"}.`,
    };
    return [lineChart({ ...heading, x: { label: `Time (${units.time})` }, y: { label }, series })];
  };
  const wells = wellNames(first).flatMap((name, n) =>
    ["OPR", "WCT", "WIR", "BHP"].flatMap((quantity) => chart(quantity, { name, number: n + 1 })),
  );
  return [
    { title: `The field${title}`, blocks: ["OPT", "OPR", "WCT", "WIR"].flatMap((quantity) => chart(quantity)) },
    { title: `Each well${title}`, blocks: wells },
  ].filter(({ blocks }) => blocks.length > 0);
}
