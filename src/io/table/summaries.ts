// A spreadsheet's rows of totals and statistics, known by their labels or by their numbers.

/** `doubtful` labels may as well name wells, as N and P10 do. */
export interface Summary {
  readonly kind: "total" | "statistic" | "doubtful";
  readonly label: string;
  readonly column: number;
}

const TOTAL = /^((\S.* |sub-?)?totals?|total \S.*\D|sum|summe|gesamt|somme|suma|totale|totaal|итого|合计|合計)$/;
const MEAN = "((geo(metric|m\\.?)? ?|arithmetic |harmonic |overall |site |weighted )?(mean|average|avg)|median|sum)";
const STATISTIC = new RegExp(
  `^(${MEAN}( (k|perm\\w*|values?|of \\D*))?|min(imum)?|max(imum)?|count|variance|sd|` +
    "st(d|dev|d?\\.? ?dev|andard deviation)|all (wells|samples|data)|mittelwert|moyenne|promedio|m[eé]dia|平均值?)$",
);
const DOUBTFUL = /^(n|p ?\d0|q[13]|\d+ ?%|range|mode|cv|var|skew(ness)?|kurtosis|(number|no) of .*)$/;
const LONGEST_LABEL = 40;

export function summaryOf(word: string, column: number): Summary | undefined {
  if (word.length > LONGEST_LABEL) return undefined;
  const label = word.toLowerCase().replace(/ ?(\(.*\)|[:.=])$/, "");
  if (TOTAL.test(label)) return { kind: "total", label, column };
  if (STATISTIC.test(label)) return { kind: "statistic", label, column };
  return DOUBTFUL.test(label) ? { kind: "doubtful", label, column } : undefined;
}

/** As shares of a sum, and of a column's range. They allow for rounding. */
const SUM_SLACK = 1e-4;
const MEAN_SLACK = 2e-3;

function lastAgainstOthers(values: Float64Array): { sums: boolean; means: boolean } {
  const others = values.subarray(0, -1).filter((value) => !Number.isNaN(value));
  const last = values[values.length - 1];
  const sum = others.reduce((a, b) => a + b, 0);
  const range = others.reduce((a, b) => Math.max(a, b), -Infinity) - others.reduce((a, b) => Math.min(a, b), Infinity);
  return {
    sums: Math.abs(sum / last - 1) < SUM_SLACK,
    means: Math.abs(sum / others.length - last) < MEAN_SLACK * range,
  };
}

/** What the last row holds of the others in every column that it fills, and in two at least. */
export function lastRowSummary(columns: readonly Float64Array[]): "sums" | "means" | undefined {
  const filled = columns.filter((values) => values.length > 3 && values.at(-1));
  if (filled.length < 2) return undefined;
  return (["sums", "means"] as const).find((kind) => filled.every((values) => lastAgainstOthers(values)[kind]));
}
