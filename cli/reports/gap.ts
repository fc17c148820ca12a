// Each cell's share of the gap between the bounds.
import { blanked } from "../../src/io/model-columns.ts";
import type { Model } from "../../src/model/model.ts";
import { faultsOf } from "../../src/plot/model-map.ts";
import type { Section } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import type { GapResult } from "../../upscale/gap.ts";

const MAP_BYTES = 600_000;
/** Shares below this part of an even one take the colour of that. */
const LEAST_SHOWN = 1e-3;

/** The least share of the cells that hold nine tenths of the gap, in per cent. */
function concentration(shares: Float64Array): string {
  const sorted = shares.toSorted();
  let count = 0;
  for (let sum = 0; sum < 0.9 && count < sorted.length; ) sum += sorted[sorted.length - ++count];
  return `${Number(((100 * count) / sorted.length).toPrecision(2))}%`;
}

/** Nothing where the bounds meet along every axis. */
export function gapSections(model: Model, { flows }: GapResult): Section[] {
  const open = flows.filter(({ gap }) => Number(gap) > 0);
  if (open.length === 0) return [];
  const properties = open.map(({ axis, shares }) => ({
    label: `Share of the gap along ${axis}`,
    unit: "× even",
    log: true,
    values: [
      blanked(
        model,
        shares.map((share) => Math.max(LEAST_SHOWN, share * shares.length)),
      ),
    ],
  }));
  const panels = [{ cell: "Cell", grid: model.grid, marks: faultsOf(model) }];
  const caption = "Each cell's share of the gap between the bounds, as a multiple of an even share.";
  const holders = open.map(({ axis, shares }) => `${concentration(shares)} of the cells along ${axis}`);
  const text = `This is the gap of the first bracket, before any accuracy or refinement. Nine tenths of it lie in ${holders.join(", ")}.`;
  return [
    { title: "Where the uncertainty lies", text, blocks: [mapViewer({ caption, panels, properties }, MAP_BYTES)] },
  ];
}
