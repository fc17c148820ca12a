// What `flow` prints of the things that are carried on it.
import type { DiagnosticsSummary } from "../src/transport/diagnostics/report.ts";
import { formatTable } from "./output.ts";

type Units = Readonly<Record<"length" | "time" | "rate", string | null>>;

/** Beyond this many, the text shows only the largest pairs. */
const MOST_PAIRS = 20;

const inUnit = (unit: string | null): string => (unit ? ` (${unit})` : "");
const percent = (share: number): number => Number((100 * share).toFixed(1));

export function diagnosticsText(diagnostics: DiagnosticsSummary | undefined, units: Units): string[] {
  if (!diagnostics) return [];
  const { lorenz, turnoverTime, arrival, sweep, pairs } = diagnostics;
  const [time, rate, volume] = [units.time, units.rate, units.length && `${units.length}3`].map(inUnit);
  const largest = pairs.toSorted((a, b) => b.rate - a.rate).slice(0, MOST_PAIRS);
  const more =
    pairs.length > largest.length ? `\n  allocation.csv has ${pairs.length - largest.length} more pairs.` : "";
  return [
    formatTable([
      ["Lorenz coefficient", Number(lorenz.toFixed(5))],
      [`Pore volume over rate${time}`, turnoverTime],
      ["Swept by then (%)", percent(sweep)],
      [`First arrival${time}`, arrival.first],
      [`Median arrival${time}`, arrival.p50],
    ]),
    formatTable([
      ["From", "to", `rate${rate}`, "% of inlet", "% of outlet", `pore volume${volume}`],
      ...largest.map((pair) => [
        `  ${pair.inlet}`,
        pair.outlet,
        pair.rate,
        percent(pair.ofInlet),
        percent(pair.ofOutlet),
        pair.volume,
      ]),
    ]) + more,
  ];
}
