import type { KrigingResult, PointData } from "../../geostat/index.ts";
import type { Locations } from "../../geostat/samples.ts";
import { statistics } from "../../src/mesh/statistics.ts";
import { createGrid, type GridOptions } from "../../src/model/grid.ts";
import { histogram } from "../../src/plot/histogram.ts";
import { lineChart } from "../../src/plot/line-chart.ts";
import { pointMarks } from "../../src/plot/marks.ts";
import type { Findings, Section } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import { labelled } from "../flow-text.ts";
import { formatCount } from "../output.ts";
import { quantity } from "./rock.ts";

interface Kriged extends Pick<GridOptions, "lengthUnit"> {
  readonly data: PointData & { readonly variable: string };
  readonly at: Locations | GridOptions;
  readonly result: KrigingResult;
  readonly log: boolean;
  readonly unit?: string;
}

/** More places than this are counted in a histogram, not drawn one by one. */
const MOST_PLACES = 2000;

export function krigeFindings({ data, at, result, log, unit, lengthUnit }: Kriged): Findings {
  const back = log ? Math.exp : Number;
  const [values, deviations] = [result.estimate.map(back), result.variance.map((v) => Math.sqrt(Math.max(0, v)))];
  const known = Uint8Array.from(values, (value) => Number(!Number.isNaN(value)));
  const [range, error] = [statistics(values, known), statistics(deviations, known)];
  const label = `${log ? "Median" : "Estimate"} of ${data.variable}`;
  const spread = { label: `Standard error${log ? ` of ln ${data.variable}` : ""}`, unit: log ? undefined : unit };
  const axis = { label: labelled(label, unit), log };
  const blocks: Section["blocks"][number][] = [];
  if ("cells" in at) {
    const panels = [{ cell: "Cell", grid: createGrid({ ...at, lengthUnit }), marks: [pointMarks(data)] }];
    const properties = [
      { label, unit, log, values: [values] },
      { ...spread, palette: "error" as const, values: [deviations.map((v, n) => (known[n] ? v : Number.NaN))] },
    ];
    const caption = "The estimate, or its standard error. Dots are the data, of all layers.";
    blocks.push(mapViewer({ caption, panels, properties, blank: "no estimate" }));
  } else if (values.length <= MOST_PLACES) {
    const [low, high] = [-1, 1].map((sign) => result.estimate.map((mean, n) => back(mean + sign * deviations[n])));
    const series = [{ x: values.map((_, n) => n + 1), y: values, low, high, mark: "dots" as const }];
    const caption = "The estimate at each place, with one standard error to either side.";
    blocks.push(lineChart({ name: "estimates", caption, x: { label: "Place", integer: true }, y: axis, series }));
  }
  const caption = "The estimates, which vary less than the true values do.";
  blocks.push(histogram({ name: "histogram", caption, x: axis, counted: "Places", height: 180, values }));
  return {
    title: `Kriging of ${data.variable}`,
    answers: [
      {
        label,
        value: `${quantity(range.min)} to ${quantity(range.max, unit)}`,
        detail: `${result.method} kriging from ${formatCount(result.points)} points`,
      },
      {
        label: `${spread.label}, mean`,
        value: quantity(error.mean, spread.unit),
        detail: `at most ${quantity(error.max, spread.unit)}, if the covariance is right`,
      },
    ],
    sections: [{ title: "Estimates", blocks }],
  };
}
