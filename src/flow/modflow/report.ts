import type { Table } from "../results/report.ts";
import type { ModflowResult } from "./simulate.ts";

/** A result without its large arrays. */
export type ModflowSummary = Omit<ModflowResult, "head" | "faces" | "sources" | "history">;

export function summarizeModflow(result: ModflowResult): ModflowSummary {
  const { head: _head, faces: _faces, sources: _sources, history: _history, ...summary } = result;
  return summary;
}

/** A row for each time step and package. */
export function packageTable({ history, units }: ModflowResult): Table {
  const rows = history.flatMap(({ period, step, time, budget: { terms, ...total } }) =>
    [...terms, { kind: "total", name: "", ...total }].map((term) => [
      period,
      step,
      time,
      term.kind,
      term.name,
      term.in,
      term.out,
      units.rate ?? "",
    ]),
  );
  return [["period", "step", "time", "kind", "name", "in", "out", "unit"], ...rows];
}
