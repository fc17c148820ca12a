import { basename } from "node:path";
import { PACKAGES } from "../../src/flow/modflow/packages/table.ts";
import type { ModflowResult } from "../../src/flow/modflow/simulate.ts";
import { summarizeFlow } from "../../src/flow/results/report.ts";
import type { FlowResult } from "../../src/flow/results/solution.ts";
import { gridOf } from "../../src/io/modflow/grid.ts";
import { rasterOf } from "../../src/io/modflow/raster.ts";
import { holdingIn, type Simulation } from "../../src/io/modflow/records.ts";
import { statistics } from "../../src/mesh/statistics.ts";
import { strides } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { contourLevels, contourMarks } from "../../src/plot/contours.ts";
import type { FieldMap, MapProperty } from "../../src/plot/field-map.ts";
import { type Mark, pathMarks, wellMarks } from "../../src/plot/marks.ts";
import { faultsOf, rockProperties } from "../../src/plot/model-map.ts";
import type { Answer, Findings, Section } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import { labelled } from "../flow-text.ts";
import { convergenceSections } from "./convergence.ts";
import { budgetSection, historySections } from "./flow-charts.ts";
import { faultNote, quantity } from "./rock.ts";
import { transportAnswers, transportProperties, transportSections } from "./transport.ts";

/** So many wells, and so many ends of pathlines, lead the page. */
const MOST_ANSWERS = 3;
const MOST_PATHLINES = 300;

function balanceAnswer({ budget, maxCellImbalance, units }: FlowResult | ModflowResult): Answer {
  const [gap, worst] = [budget.in - budget.out, maxCellImbalance].map((rate) => quantity(rate, undefined, 2));
  return {
    label: "Total inflow",
    value: quantity(budget.in, units.rate),
    detail: `in − out is ${gap}, and no cell is off by more than ${worst}. The error of the grid is not estimated.`,
  };
}

/** The range of the pressure or head, and its map with contours under the other marks. */
function levelFindings(
  level: MapProperty,
  map: Omit<FieldMap, "panels"> & Pick<Model, "grid"> & { readonly marks: readonly Mark[] },
): { answer: Answer; section: Section } {
  const { label, unit, values } = level;
  const { min, max } = statistics(
    values[0],
    Uint8Array.from(values[0], (value) => Number(!Number.isNaN(value))),
  );
  const levels = contourLevels(Number(min), Number(max));
  // To the same decimal place, so that round-off does not show in an end near zero.
  const step = 10 ** (Math.floor(Math.log10(Math.max(-Number(min), Number(max)) || 1)) - 4);
  const [low, high] = [min, max].map((end) => end && Math.round(end / step) * step);
  const every = levels.length > 1 ? `, with contours every ${quantity(levels[1] - levels[0], unit)}` : "";
  const viewer = mapViewer({
    ...map,
    caption: `${label}${every}.${map.caption}`,
    panels: [{ cell: "Cell", grid: map.grid, marks: [contourMarks(values[0], levels, map.marks), ...map.marks] }],
    properties: [{ ...level, palette: "level" }, ...map.properties],
  });
  return {
    answer: { label, value: `${quantity(low, undefined, 5)} to ${quantity(high, unit, 5)}`, detail: "over the cells" },
    section: { title: label, blocks: [viewer] },
  };
}

const titleOf = (path: string, time: number | null, unit: string | null): string =>
  time === null ? `Steady flow in ${basename(path)}` : `Flow in ${basename(path)} at time ${quantity(time, unit, 6)}`;

export function flowFindings(path: string, model: Model, result: FlowResult): Findings {
  const { grid, units, pressure, velocity, saturation, pathlines } = result;
  const { time, pathlines: arrivals } = summarizeFlow(result);
  const cylinder = result.cylinder !== undefined;
  const stride = strides(grid.cells);
  const wells = result.wells.map(({ name, connections }) => ({
    name,
    cells: connections.map(({ cell }) => cell.reduce((sum, index, axis) => sum + (index - 1) * stride[axis], 0)),
  }));
  const step = Math.ceil(pathlines.length / MOST_PATHLINES);
  const paths = pathlines.filter((_, n) => n % step === 0).map(({ points }) => points);
  const outlines = (result.captureZones ?? []).map(({ outline }) =>
    [...outline, outline[0]].map(([x, y]) => [x, y, pathlines[0].points[0][2]]),
  );
  const speed = pressure.map((level, n) =>
    Number.isNaN(level) ? level : Math.hypot(velocity[0][n], velocity[1][n], velocity[2][n]),
  );
  const label = result.variable === "head" ? "Head" : "Pressure";
  const notes = [
    paths.length > 0 && ` Pathlines are white${step > 1 ? `; one in ${step} is drawn` : ""}.`,
    outlines.length > 0 && " Closed lines bound the ground that they cover in the given times.",
    wells.length > 0 && " Dots are wells.",
    paths.length + wells.length > 0 && !grid.cells.includes(1) && " Wells and pathlines of all slices are shown.",
    faultNote(model),
  ];
  const { answer, section } = levelFindings(
    { label, unit: units.pressure, values: [pressure] },
    {
      caption: notes.filter(Boolean).join(""),
      grid,
      cylinder,
      blank: "no flow",
      marks: [...faultsOf(model), pathMarks(grid, [...paths, ...outlines]), wellMarks(grid, wells, cylinder)],
      properties: [
        { label: "Darcy speed", unit: units.velocity, log: true, values: [speed] },
        ...(saturation ? [{ label: "Saturated share", values: [saturation] }] : []),
        ...transportProperties(result),
        ...rockProperties([model]).slice(0, 1),
      ],
    },
  );
  const largest = result.wells.toSorted((a, b) => Math.abs(b.rate) - Math.abs(a.rate)).slice(0, MOST_ANSWERS);
  const commonest = arrivals.toSorted((a, b) => b.count - a.count).slice(0, MOST_ANSWERS);
  return {
    title: titleOf(path, time, units.time),
    answers: [
      balanceAnswer(result),
      answer,
      ...transportAnswers(result),
      ...largest.map(({ name, rate, pressure: own }) => ({
        label: `Well ${name}`,
        value: quantity(Math.abs(rate), units.rate),
        detail: `${rate > 0 ? "injected" : "produced"}, at ${quantity(own, units.pressure, 5)}`,
      })),
      ...commonest.map(({ end, at, count, travelTime: { min, median, max } }) => ({
        label: `Median travel time to ${at ?? end}`,
        value: quantity(median, units.time),
        detail: `from ${quantity(min)} to ${quantity(max)}, over ${count} of ${pathlines.length} pathlines`,
      })),
    ],
    sections: [
      section,
      ...transportSections(result),
      budgetSection(result.budget, result.zones, units),
      ...historySections(result.history, units, labelled(label, units.pressure)),
      ...convergenceSections(result.solves, (_, n) => `solve ${n + 1}`),
    ],
  };
}

/** Undefined for DISU, which has no layers to map. */
function headFindings(
  { dis, npf, packages, wellPackages }: Simulation,
  result: ModflowResult,
): ReturnType<typeof levelFindings> | undefined {
  const { units, history } = result;
  const raster = rasterOf(dis);
  if (!raster) return undefined;
  const grid = gridOf(raster.dis, dis.lengthUnit);
  const { period } = history[history.length - 1];
  const pumped = [
    ...packages.flatMap(({ type, lists }) =>
      PACKAGES[type].wells ? Array.from(holdingIn(lists, period)?.cells ?? []) : [],
    ),
    ...wellPackages.flatMap(({ wells }) => wells.map(({ screens }) => screens[0].cell)),
  ];
  const wells = pumped.map((cell) => ({ name: "", cells: [raster.placeOf(cell)] }));
  const conductivity = npf.k[0].map((k, cell) => (dis.idomain[cell] > 0 ? k : Number.NaN));
  const unit = units.length && units.time && `${units.length}/${units.time}`;
  const notes = [
    wells.length > 0 && " Dots are the wells of all layers.",
    dis.kind === "DIS"
      ? " Cells are (column, row, layer)."
      : " The polygons are drawn on a raster, whose cells are not the model's.",
    dis.rotation !== 0 && ` The axes follow the grid, which ANGROT turns by ${dis.rotation} degrees.`,
  ];
  return levelFindings(
    { label: "Head", unit: units.length, values: [raster.sample(result.head)] },
    {
      caption: notes.filter(Boolean).join(""),
      grid,
      blank: result.dryCells > 0 ? "inactive or dry" : "inactive",
      marks: [wellMarks(grid, wells)],
      properties: [
        { label: "Hydraulic conductivity", unit, log: true, values: [raster.sample(conductivity)] },
        ...transportProperties(result).map((own) => ({
          ...own,
          values: own.values.map((values) => raster.sample(values)),
        })),
      ],
    },
  );
}

export function modflowFindings(path: string, simulation: Simulation, result: ModflowResult): Findings {
  const { units, history } = result;
  const heads = headFindings(simulation, result);
  const steps = history.map(({ time, budget, heads: observed }) => {
    const wet = Object.entries(observed).filter(([, head]) => !Number.isNaN(head));
    return { time, budget, observations: Object.fromEntries(wet) };
  });
  return {
    title: titleOf(path, result.time, units.time),
    answers: [balanceAnswer(result), ...(heads ? [heads.answer] : []), ...transportAnswers(result)],
    sections: [
      ...(heads ? [heads.section] : []),
      ...transportSections(result),
      budgetSection(result.budget, result.zones, units),
      ...historySections(steps, units, labelled("Head", units.length)),
      ...convergenceSections(result.solves, (_, n) => `period ${history[n].period}, step ${history[n].step}`),
    ],
  };
}
