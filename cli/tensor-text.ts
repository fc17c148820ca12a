import { AXES, AXIS_NAMES } from "../src/model/grid.ts";
import type { EffectiveResult, Matrix } from "../upscale/effective.ts";
import { formatNumber, formatTable, withUnit } from "./output.ts";

function matrixText(title: string, matrix: Matrix): string {
  return `${title}\n${formatTable([["", ...AXIS_NAMES], ...matrix.map((row, axis) => [`  ${AXIS_NAMES[axis]}`, ...row])])}`;
}

function bracketText({ tensor, lower, upper, limits }: EffectiveResult): string {
  const columns = {
    harmonic: limits.harmonic,
    "lower bound": lower,
    estimate: tensor,
    "upper bound": upper,
    arithmetic: limits.arithmetic,
  };
  const shown = Object.entries(columns).filter(([, matrix]) => matrix);
  const rows = AXES.filter((axis) => tensor[axis][axis] !== null).map((axis) => [
    `  K${AXIS_NAMES[axis].repeat(2)}`,
    ...shown.map(([, matrix]) => matrix?.[axis][axis]),
  ]);
  return formatTable([["Diagonal", ...shown.map(([name]) => name)], ...rows]);
}

function principalText({ principal, asymmetry }: EffectiveResult): string[] {
  if (principal.length === 0) return [];
  const rows = principal.map(({ value, direction }) => [
    "",
    value,
    ...direction.map((part) => Number(part.toFixed(4))),
  ]);
  const note =
    asymmetry > 1e-6
      ? `\nMade symmetric: Kij and Kji differed by ${(100 * asymmetry).toPrecision(2)}% of the diagonal.`
      : "";
  return [formatTable([["Principal", "value", ...AXIS_NAMES.map((name) => `along ${name}`)], ...rows]) + note];
}

export function effectiveText(result: EffectiveResult): string[] {
  const { method, boundary, unit, tensor, refine, solves } = result;
  const how = [method, boundary && `${boundary} sides`, refine > 1 && `cells split by ${refine}`]
    .filter(Boolean)
    .join(", ");
  const rows = solves.map((solve) => [
    `  ${solve.scheme} along ${solve.axis}`,
    solve.iterations,
    formatNumber(solve.residual, 2),
    formatNumber(solve.mismatch, 2),
    Number((solve.setupSeconds + solve.solveSeconds).toFixed(2)),
  ]);
  return [
    matrixText(`${withUnit("Effective permeability", unit ?? undefined)}: ${how}`, tensor),
    bracketText(result),
    ...principalText(result),
    ...(rows.length > 0
      ? [formatTable([["Solves", "iterations", "residual", "in/out mismatch", "seconds"], ...rows])]
      : []),
  ];
}
