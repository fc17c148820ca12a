// What `flow` prints of the things that are carried on it.
import type { DiagnosticsSummary } from "../src/transport/diagnostics/report.ts";
import type { SoluteSummary } from "../src/transport/solute/mass.ts";
import { formatNumber, formatTable } from "./output.ts";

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
      [`First arrival, by cell means${time}`, arrival.first],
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

export function soluteText(solute: SoluteSummary | undefined, units: Units): string[] {
  if (!solute) return [];
  const { time, steps, range, mass, breakthrough } = solute;
  const named = ({ kind, name }: { kind: string; name: string }): string =>
    `  ${name.startsWith(kind) ? name : `${kind} ${name}`}`;
  const [lowest, highest] = range.map((value) => formatNumber(value));
  const curves = breakthrough.map((curve) => [named(curve), curve.last, curve.peak, curve.peakTime]);
  return [
    `Solute at time ${formatNumber(time)}${units.time ? ` ${units.time}` : ""}, after ${steps} steps: from ${lowest} to ${highest}`,
    formatTable([
      [`Mass (concentration x ${units.length ?? "length"}3)`, "in", "out"],
      ...mass.terms.map((term) => [named(term), term.in, term.out]),
      ["  in the rock, first and last", mass.initial, mass.final],
    ]),
    ...(curves.length > 0
      ? [formatTable([["Concentration", "last", "peak", `at time${inUnit(units.time)}`], ...curves])]
      : []),
  ];
}
