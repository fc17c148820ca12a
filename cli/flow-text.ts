import type { ModflowSummary } from "../src/flow/modflow/results/report.ts";
import type { FlowSummary } from "../src/flow/results/report.ts";
import type { Budget, BudgetTerm } from "../src/flow/results/solution.ts";
import { formatNumber, formatTable, type TableCell } from "./output.ts";
import { diagnosticsText, soluteText } from "./transport-text.ts";

export function labelled(label: string, unit?: string | null): string {
  return unit ? `${label} (${unit})` : label;
}

/** No paragraph if there is no row. */
function section(header: readonly string[], rows: readonly (readonly [string, ...TableCell[]])[]): string[] {
  return rows.length > 0 ? [formatTable([header, ...rows.map(([name, ...rest]) => [`  ${name}`, ...rest])])] : [];
}

export function termName({ kind, name }: BudgetTerm): string {
  return name.startsWith(kind) ? name : `${kind} ${name}`;
}

function budgetText(title: string, budget: Budget, unit: string | null): string[] {
  const terms = budget.terms.map((term) => [termName(term), term.in, term.out] as const);
  return section([labelled(title, unit), "in", "out"], [...terms, ["total", budget.in, budget.out]]);
}

function imbalanceText({ imbalance: { direct, solved, final }, maxCellImbalance, units }: FlowSummary): string[] {
  const stages = [
    ["from the pressure gradient", direct],
    [direct === undefined ? "as solved" : "after post-processing", solved === final ? undefined : solved],
    [direct !== undefined && solved === final ? "after post-processing" : "in the fluxes written", maxCellImbalance],
  ] as const;
  return section(
    [labelled("Largest imbalance of a cell", units.rate)],
    stages.flatMap(([stage, rate]) => (rate === undefined ? [] : [[stage, formatNumber(rate, 2)] as const])),
  );
}

function solveText(solves: FlowSummary["solves"], [label, value]: readonly [string, number]): string {
  const iterations = solves.reduce((sum, solve) => sum + solve.iterations, 0);
  const residual = solves.reduce((largest, solve) => Math.max(largest, solve.residual), 0);
  const seconds = solves.reduce((sum, solve) => sum + solve.setupSeconds + solve.solveSeconds, 0);
  return formatTable([
    ["Solves", "iterations", "largest residual", "seconds", label],
    [solves.length, iterations, ...[residual.toPrecision(2), seconds.toFixed(2), value.toFixed(2)].map(Number)],
  ]);
}

export function flowText(summary: FlowSummary): string[] {
  const { scheme, cells, time, units, variable } = summary;
  const level = labelled(variable, units.pressure);
  const when =
    time === null ? "Steady flow" : `Flow at time ${formatNumber(time)}${units.time ? ` ${units.time}` : ""}`;
  return [
    `${when} on ${cells.join(" x ")} cells${summary.cylinder ? " of a cylinder" : ""}, by ${scheme}`,
    ...budgetText("Budget", summary.budget, units.rate),
    ...section(
      ["Wells", labelled("rate into the rock", units.rate), level],
      summary.wells.map(({ name, rate, pressure }) => [name, rate, pressure]),
    ),
    ...Object.entries(summary.zones).flatMap(([name, budget]) => budgetText(`Zone ${name}`, budget, units.rate)),
    ...section(["Observations", level], Object.entries(summary.observations)),
    ...section(
      ["Pathlines ending at", "count", labelled("shortest time", units.time), "median", "longest"],
      summary.pathlines.map(({ end, at, count, travelTime: { min, median, max } }) => [
        at === undefined ? end : at.startsWith(end) ? at : `${end} ${at}`,
        count,
        min,
        median,
        max,
      ]),
    ),
    ...section(
      [labelled("Zone within the time", units.time), labelled("area", units.length && `${units.length}2`)],
      (summary.captureZones ?? []).map(({ time: within, area }) => [formatNumber(within), area]),
    ),
    ...diagnosticsText(summary.diagnostics, units),
    ...soluteText(summary.transport, units),
    ...imbalanceText(summary),
    solveText(summary.solves, ["seconds for fluxes", summary.fluxSeconds]),
  ];
}

export function modflowText(summary: ModflowSummary): string[] {
  const { time, units, budget, maxCellImbalance, solves } = summary;
  const [columns, rows, layers] = summary.cells;
  const size = {
    DIS: `${layers} x ${rows} x ${columns} cells (layers, rows, columns)`,
    DISV: `${layers} x ${columns} cells (layers, polygons)`,
    DISU: `${columns} cells`,
  }[summary.discretization];
  const when = `${formatNumber(time)}${units.time ? ` ${units.time}` : ""}`;
  return [
    `Flow at time ${when} on ${size}`,
    ...budgetText("Budget", budget, units.rate),
    ...Object.entries(summary.zones).flatMap(([zone, own]) => budgetText(`Zone ${zone}`, own, units.rate)),
    ...diagnosticsText(summary.diagnostics, units),
    ...soluteText(summary.transport, units),
    `${labelled("Largest imbalance of a cell", units.rate)}  ${formatNumber(maxCellImbalance, 2)}`,
    solveText(solves, ["outer iterations", solves.reduce((sum, solve) => sum + solve.outerIterations, 0)]),
  ];
}
