// Budgets, and what changes with time.
import type { Budget, BudgetTerm, TimeStep } from "../../src/flow/results/solution.ts";
import { lineChart } from "../../src/plot/line-chart.ts";
import type { Figure, Section } from "../../src/plot/report.ts";
import { barChart } from "../../src/plot/row-chart.ts";
import { labelled, termName } from "../flow-text.ts";

type Units = Readonly<Record<"rate" | "time", string | null>>;
type Step = Pick<TimeStep, "time" | "budget"> & Partial<TimeStep>;

/** A run that spans this ratio of times, as a well test does, gets a logarithmic axis. */
const LOG_TIME = 300;

export function budgetSection(budget: Budget, zones: Readonly<Record<string, Budget>>, units: Units): Section {
  const chart = (name: string, caption: string, { terms }: Budget): Figure =>
    barChart({
      name,
      caption,
      axis: { label: labelled("Rate", units.rate) },
      series: ["in", "out"],
      rows: terms.map((term) => ({
        label: termName(term),
        values: [term.in, term.out],
      })),
    });
  const ofZones = Object.entries(zones).map(([name, own], n) => chart(`budget-${n + 1}`, `The zone ${name}.`, own));
  return { title: "Budget", blocks: [chart("budget", "What enters and leaves the rock.", budget), ...ofZones] };
}

/** `level` labels the pressures or heads. No section for a single time. */
export function historySections(history: readonly Step[], units: Units, level: string): Section[] {
  if (history.length < 2) return [];
  const x = {
    label: labelled("Time", units.time),
    log: history[0].time > 0 && history[history.length - 1].time > LOG_TIME * history[0].time,
  };
  const chart = (name: string, caption: string, label: string, of: (step: Step) => [string, number][]): Figure[] => {
    const series = new Map<string, { label: string; x: number[]; y: number[] }>();
    for (const step of history) {
      for (const [key, value] of of(step)) {
        const line = series.get(key) ?? { label: key, x: [], y: [] };
        line.x.push(step.time);
        line.y.push(value);
        series.set(key, line);
      }
    }
    return series.size > 0 ? [lineChart({ name, caption, x, y: { label }, series: [...series.values()] })] : [];
  };
  const net = (term: BudgetTerm): [string, number] => [termName(term), term.in - term.out];
  const levels = ({ wells = [], observations = {} }: Step): [string, number][] => [
    ...wells.map(({ name, pressure }): [string, number] => [`well ${name}`, pressure]),
    ...Object.entries(observations),
  ];
  const rate = labelled("Net rate into the rock", units.rate);
  const blocks = [
    ...chart("levels", "At the wells and the observation points.", level, levels),
    ...chart("rates", "The terms of the budget.", rate, ({ budget }) => budget.terms.map(net)),
  ];
  return [{ title: "Through time", blocks }];
}
