import { type DiagnosticsSummary, summarizeDiagnostics } from "../../../transport/diagnostics/report.ts";
import { type SoluteSummary, summarizeSolute } from "../../../transport/solute/mass.ts";
import type { Table } from "../../results/report.ts";
import type { Budget } from "../../results/solution.ts";
import type { ModflowResult, ModflowStep } from "../simulate.ts";

/** A result without its large arrays. */
export type ModflowSummary = Omit<
  ModflowResult,
  "head" | "faces" | "sources" | "history" | "diagnostics" | "transport"
> & {
  readonly diagnostics?: DiagnosticsSummary;
  readonly transport?: SoluteSummary;
};

export function summarizeModflow(result: ModflowResult): ModflowSummary {
  const {
    head: _head,
    faces: _faces,
    sources: _sources,
    history: _history,
    diagnostics,
    transport,
    ...summary
  } = result;
  return {
    ...summary,
    ...(diagnostics && { diagnostics: summarizeDiagnostics(diagnostics) }),
    ...(transport && { transport: summarizeSolute(transport) }),
  };
}

function termRows({ terms, ...total }: Budget, unit: string | null): (string | number)[][] {
  return [...terms, { kind: "total", name: "", ...total }].map((term) => [
    term.kind,
    term.name,
    term.in,
    term.out,
    unit ?? "",
  ]);
}

/** A row for each time step and package. */
export function packageTable({ history, units }: ModflowResult): Table {
  const rows = history.flatMap(({ period, step, time, budget }) =>
    termRows(budget, units.rate).map((row) => [period, step, time, ...row]),
  );
  return [["period", "step", "time", "kind", "name", "in", "out", "unit"], ...rows];
}

/** A row for each time step and each term of its zones, or of its packages with BOUNDNAMES. */
export function partTable({ history, units }: ModflowResult, parts: "zones" | "boundaries"): Table {
  const rows = history.flatMap((entry) =>
    Object.entries(entry[parts]).flatMap(([part, budget]) =>
      termRows(budget, units.rate).map((row) => [entry.period, entry.step, entry.time, part, ...row]),
    ),
  );
  return [
    ["period", "step", "time", parts === "zones" ? "zone" : "package", "kind", "name", "in", "out", "unit"],
    ...rows,
  ];
}

/** A row for each time step, and a column for each observation. That of a dry cell is empty. */
export function observationTable({ history }: ModflowResult): Table {
  const observed = ({ heads, observations }: ModflowStep): Record<string, number> => ({ ...heads, ...observations });
  const names = Object.keys(observed(history[0]));
  const rowOf = (step: ModflowStep) => [
    step.time,
    ...Object.values(observed(step)).map((value) => (Number.isNaN(value) ? "" : value)),
  ];
  return [["time", ...names], ...(names.length > 0 ? history.map(rowOf) : [])];
}

/** A row for each face of a vertex or unstructured grid, with its two nodes counted from 1. */
export function faceTable({ faces: { first, second, flux }, units }: ModflowResult): Table {
  return [
    ["node1", "node2", "rate", "unit"],
    ...Array.from(flux, (rate, n) => [first[n] + 1, second[n] + 1, rate, units.rate ?? ""]),
  ];
}
