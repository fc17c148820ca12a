import { evenBlocks } from "../../src/mesh/blocks.ts";
import { AXES, AXIS_NAMES, type Axis } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { isConductivity } from "../../src/model/units.ts";
import { viewAxes } from "../../src/plot/map.ts";
import type { Answer, Findings } from "../../src/plot/report.ts";
import { intervalChart } from "../../src/plot/row-chart.ts";
import { tensorEllipses } from "../../src/plot/tensor-ellipses.ts";
import type { EffectiveResult } from "../../upscale/effective.ts";
import type { GapResult } from "../../upscale/gap.ts";
import { labelled } from "../flow-text.ts";
import { formatNumber } from "../output.ts";
import { solveFreeBracket } from "./bracket.ts";
import { convergenceSections } from "./convergence.ts";
import { gapSections } from "./gap.ts";
import { quantity, rockSections } from "./rock.ts";

/** The blocks of the map of brackets are at least this many cells long, and at most this many along an axis. */
const [LEAST_BLOCK, MOST_BLOCKS] = [4, 40];

const nameOf = (axis: Axis): string => `K${AXIS_NAMES[axis].repeat(2)}`;

/** To four digits and away from the estimate, so that what is shown is still a bound. */
function outward(bound: number, round: (value: number) => number): number {
  const step = 10 ** (Math.floor(Math.log10(bound)) - 3);
  return bound > 0 ? round(Number((bound / step).toPrecision(12))) * step : 0;
}

function answerOf({ tensor, lower, upper, unit, method }: EffectiveResult, axis: Axis): Answer {
  const [low, high] = [lower?.[axis][axis] ?? null, upper?.[axis][axis] ?? null];
  const from = low !== null && quantity(outward(low, Math.floor));
  const to = high !== null && quantity(outward(high, Math.ceil));
  const width = 100 * Math.max(0, (Number(high) - Number(low)) / (Number(high) + Number(low)) || 0);
  const oneSided = from ? `proven at least ${from}` : to && `proven at most ${to}`;
  const detail =
    from && to
      ? `proven between ${from} and ${to} (relative width ${formatNumber(Number(width.toFixed(6)), 2)}%)`
      : oneSided;
  return {
    label: nameOf(axis),
    value: quantity(tensor[axis][axis], unit),
    detail: detail || `no error bar: the method ${method} proves no bounds here`,
  };
}

export async function effectiveFindings(
  model: Model,
  result: EffectiveResult,
  options: RunOptions,
  gaps?: GapResult,
): Promise<Findings> {
  const { grid } = model;
  const { tensor, lower, upper, limits, method, boundary, unit } = result;
  const axes = AXES.filter((axis) => tensor[axis][axis] !== null);
  const what = isConductivity(model.unit) ? "hydraulic conductivity" : "permeability";
  const brackets = intervalChart({
    name: "bracket",
    caption: "Each estimate with any proven bounds, above the range from the harmonic to the arithmetic mean.",
    axis: { label: labelled(`Effective ${what}`, unit), log: true },
    rows: axes.flatMap((n) => [
      { label: nameOf(n), low: lower?.[n][n], value: tensor[n][n], high: upper?.[n][n], note: quantity(tensor[n][n]) },
      { label: "means", low: limits.harmonic[n][n], high: limits.arithmetic[n][n] },
    ]),
  });
  const ellipses = viewAxes(grid.cells).flatMap((axis) => tensorEllipses(result, grid, axis) ?? []);
  const counts = grid.cells.map((count) => Math.min(MOST_BLOCKS, Math.floor(count / LEAST_BLOCK)) || 1);
  const wide = counts.some((count) => count > 1)
    ? [await solveFreeBracket(model, evenBlocks(grid, counts), { ...options, boundary: boundary ?? undefined })]
    : [];
  return {
    title: `Effective ${what}`,
    answers: axes.map((axis) => answerOf(result, axis)),
    sections: [
      {
        title: "The tensor",
        text: `By the method ${method}${boundary ? `, with ${boundary} sides` : ""}. An ellipse's axes are the square roots of the principal values.`,
        blocks: [brackets, ...ellipses],
      },
      ...(gaps ? gapSections(model, gaps) : []),
      ...rockSections(model),
      ...wide,
      ...convergenceSections(result.solves, ({ scheme, axis }) => `${scheme} along ${axis}`),
    ],
  };
}
