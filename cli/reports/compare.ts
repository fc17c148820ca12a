import type { Answer, Findings, Table } from "../../src/plot/report.ts";
import { barChart, dotChart } from "../../src/plot/row-chart.ts";
import { DRAWN_FLOWS, type FlowCheck } from "../../upscale/check/check.ts";
import type { CompareResult } from "../../upscale/compare.ts";
import { formatNumber, rateRatio } from "../output.ts";

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function answersOf({ methods: [best], sizes, maxError }: CompareResult): Answer[] {
  const coarsest = sizes.find(({ passing }) => passing);
  const limit = `a 90th percentile of ${percent(maxError)} between drawn wells`;
  return [
    {
      label: "Best on flows that no method is fitted to",
      value: best.method,
      detail: `Mean error ${percent(best.error)}`,
    },
    {
      label: "Coarsest size that passes",
      value: coarsest?.cells.join(" × ") ?? "none",
      detail: coarsest ? `${limit}, by ${coarsest.passing}` : limit,
    },
  ];
}

function sizesTable({ sizes }: CompareResult): Table {
  return {
    kind: "table",
    caption: "The best method for each size.",
    columns: ["Blocks", "Method", "Mean error", "90th percentile"],
    rows: sizes.map(({ cells, methods: [best] }) => [
      cells.join(" × "),
      best.method,
      percent(best.error),
      percent(best.checkError),
    ]),
  };
}

export function compareFindings(result: CompareResult): Findings {
  const { methods, sizes } = result;
  const flows = [...new Set(methods.flatMap(({ check }) => check.map(({ flow }) => flow)))].filter(
    (flow) => !DRAWN_FLOWS.includes(flow),
  );
  const inOrder = (check: readonly FlowCheck[]): (FlowCheck | undefined)[] =>
    flows.map((name) => check.find(({ flow }) => flow === name));
  const ranking = barChart({
    name: "ranking",
    caption:
      "Best first, by the mean of |coarse − fine| / max(coarse, fine) over the flows that no method is fitted to.",
    width: 760,
    axis: { label: "Error of the flow rates (%)" },
    series: ["Mean", "90th percentile between drawn wells"],
    rows: methods.map(({ method, error, checkError }) => ({
      label: method,
      values: [100 * error, 100 * checkError],
      note: `${percent(error)}, ${percent(checkError)}`,
    })),
  });
  const ratios = dotChart({
    name: "flow-ratios",
    caption: "On the dashed line the coarse model keeps the fine rate. A rate of zero is only in the table.",
    width: 760,
    axis: { label: "Coarse over fine flow rate", log: true },
    reference: 1,
    series: flows,
    rows: methods.map(({ method, check }) => ({
      label: method,
      values: inOrder(check).map((flow) => (flow ? flow.coarse / flow.fine : null)),
    })),
  });
  const table: Table = {
    kind: "table",
    caption: "Coarse over fine flow rates. A star marks a flow that the method is fitted to, which proves nothing.",
    columns: ["Method", ...flows, "Time (s)"],
    rows: methods.map(({ method, check, seconds }) => [
      method,
      ...inOrder(check).map(
        (flow) => `${formatNumber(flow && rateRatio(flow.coarse, flow.fine))}${flow?.fitted ? "*" : ""}`,
      ),
      formatNumber(seconds, 2),
    ]),
  };
  return {
    title: "Upscaling methods compared",
    answers: answersOf(result),
    sections: [
      {
        title: "Ranking",
        text: "The same flows are run through the fine model and each coarse one.",
        blocks: sizes.length > 1 ? [sizesTable(result), ranking] : [ranking],
      },
      { title: "Flow by flow", blocks: [ratios, table] },
    ],
  };
}
