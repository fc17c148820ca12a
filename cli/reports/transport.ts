// The figures of what is carried on a flow.
import type { MapProperty } from "../../src/plot/field-map.ts";
import { lineChart } from "../../src/plot/line-chart.ts";
import type { Answer, Section } from "../../src/plot/report.ts";
import { barChart } from "../../src/plot/row-chart.ts";
import type { Diagnostics, FlowEnd } from "../../src/transport/diagnostics/diagnose.ts";
import type { SoluteResult } from "../../src/transport/solute/mass.ts";
import { labelled } from "../flow-text.ts";
import { quantity } from "./rock.ts";

interface Transported {
  readonly diagnostics?: Diagnostics;
  readonly transport?: SoluteResult;
  readonly units: Readonly<Record<"time" | "rate", string | null>>;
}

/** So many of the largest inlets, outlets and pairs are drawn. */
const MOST_TRACERS = 4;
const MOST_PAIRS = 20;
const MOST_CURVES = 8;

function diagnosticMaps({ diagnostics, units }: Transported): MapProperty[] {
  if (!diagnostics) return [];
  const timeMap = (label: string, times: Float64Array): MapProperty => ({
    label,
    unit: units.time,
    log: true,
    values: [times.map((time) => (time > 0 && time < Infinity ? time : Number.NaN))],
  });
  const tracerMaps = (way: string, ends: readonly FlowEnd[]): MapProperty[] =>
    (ends.length > 1 ? ends.toSorted((a, b) => b.rate - a.rate).slice(0, MOST_TRACERS) : []).flatMap(
      ({ name, tracer }) => {
        const shares = tracer?.map((share, cell) =>
          Number.isNaN(diagnostics.timeOfFlight[cell]) ? Number.NaN : share,
        );
        return shares ? [{ label: `Share ${way} ${name}`, values: [shares] }] : [];
      },
    );
  return [
    timeMap("Time of flight", diagnostics.timeOfFlight),
    timeMap("Time to outlet", diagnostics.timeToOutlet),
    ...tracerMaps("from", diagnostics.inlets),
    ...tracerMaps("to", diagnostics.outlets),
  ];
}

/** Further choices for the map of the flow. */
export function transportProperties(result: Transported): MapProperty[] {
  const { transport } = result;
  return [
    ...(transport ? [{ label: "Concentration", values: [transport.concentration] }] : []),
    ...diagnosticMaps(result),
  ];
}

export function transportAnswers({ diagnostics, units }: Transported): Answer[] {
  if (!diagnostics) return [];
  const detail = `0 is an even sweep. Fluid first arrives after ${quantity(diagnostics.arrival.first, units.time)}.`;
  return [{ label: "Lorenz coefficient", value: diagnostics.lorenz.toFixed(3), detail }];
}

function diagnosticsSection({ curve, pairs }: Diagnostics, rateUnit: string | null): Section {
  const early = curve.filter(({ injected }, n) => n === 0 || (curve[n - 1].injected < 3 && injected < Infinity));
  const blocks = [
    lineChart({
      name: "flow-capacity",
      caption:
        "The share of the flow that passes through the fastest share of the pores. An even sweep is the diagonal.",
      x: { label: "Storage capacity Φ" },
      y: { label: "Flow capacity F" },
      series: [
        { x: curve.map(({ storage }) => storage), y: curve.map(({ flow }) => flow) },
        { x: [0, 1], y: [0, 1], dash: "4 4" },
      ],
    }),
    lineChart({
      name: "sweep",
      caption: "The share of the pores that the entering fluid has swept, from the same curve.",
      x: { label: "Pore volumes injected" },
      y: { label: "Swept share" },
      series: [{ x: early.map(({ injected }) => injected), y: early.map(({ sweep }) => sweep) }],
    }),
    barChart({
      name: "allocation",
      caption: `The rates between inlets and outlets${pairs.length > MOST_PAIRS ? `: the ${MOST_PAIRS} largest` : ""}.`,
      axis: { label: labelled("Rate", rateUnit) },
      series: ["rate"],
      rows: pairs
        .toSorted((a, b) => b.rate - a.rate)
        .slice(0, MOST_PAIRS)
        .map(({ inlet, outlet, rate }) => ({ label: `${inlet} to ${outlet}`, values: [rate] })),
    }),
  ];
  return { title: "Flow diagnostics", blocks };
}

function soluteSection({ times, breakthrough, mass }: SoluteResult, timeUnit: string | null): Section {
  const shown = breakthrough.toSorted((a, b) => b.peak - a.peak).slice(0, MOST_CURVES);
  const curves = lineChart({
    name: "breakthrough",
    caption: `At the observation points and in what leaves the rock${shown.length < breakthrough.length ? `: the ${MOST_CURVES} highest` : ""}.`,
    x: { label: labelled("Time", timeUnit) },
    y: { label: "Concentration" },
    series: shown.map(({ name, values }) => ({ label: name, x: times, y: values })),
  });
  const budget = barChart({
    name: "mass-budget",
    caption: "The mass that entered and left. That in the rock counts as in at the start, and as out at the end.",
    axis: { label: "Mass" },
    series: ["in", "out"],
    rows: [
      ...mass.terms.map((term) => ({ label: term.name, values: [term.in, term.out] })),
      { label: "in the rock", values: [mass.initial, mass.final] },
    ],
  });
  return { title: "Solute", blocks: shown.length > 0 ? [curves, budget] : [budget] };
}

export function transportSections({ diagnostics, transport, units }: Transported): Section[] {
  return [
    ...(transport ? [soluteSection(transport, units.time)] : []),
    ...(diagnostics ? [diagnosticsSection(diagnostics, units.rate)] : []),
  ];
}
