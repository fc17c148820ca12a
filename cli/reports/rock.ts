// What every report of a model shows.

import { statistics } from "../../src/mesh/statistics.ts";
import { cellCount } from "../../src/model/grid.ts";
import type { GridData } from "../../src/model/model.ts";
import { histogram } from "../../src/plot/histogram.ts";
import type { Mark } from "../../src/plot/marks.ts";
import { allProperties, faultsOf, type RockProperty } from "../../src/plot/model-map.ts";
import type { Answer, Section } from "../../src/plot/report.ts";
import { mapViewer } from "../../src/plot/viewer.ts";
import { labelled } from "../flow-text.ts";
import { formatCount, formatNumber } from "../output.ts";

/** "12.35 mD". */
export function quantity(value: number | null | undefined, unit?: string | null, digits = 4): string {
  return unit ? `${formatNumber(value, digits)} ${unit}` : formatNumber(value, digits);
}

export function faultNote(model: Pick<GridData, "grid" | "active">): string {
  return faultsOf(model).length > 0 ? " Cells have their true shape, and any faults are red." : "";
}

export function gridAnswer({ grid, active }: GridData): Answer {
  const count = active?.reduce((sum, flag) => sum + flag, 0);
  const detail = `${formatCount(cellCount(grid))} in all, ${count === undefined ? "all" : formatCount(count)} active`;
  return { label: "Cells", value: grid.cells.join(" × "), detail };
}

export function rockAnswers(model: GridData, properties: readonly RockProperty[] = allProperties(model)): Answer[] {
  const means = properties.map(({ label, unit, log, values }): Answer => {
    const { min, max, mean, geometricMean } = statistics(
      values[0].filter((value) => !Number.isNaN(value)),
      undefined,
    );
    const geometric = log && Number(min) > 0;
    return {
      label: `${label}, ${geometric ? "geometric mean" : "mean"}`,
      value: quantity(geometric ? geometricMean : mean, unit),
      detail: `from ${quantity(min)} to ${quantity(max, unit)}`,
    };
  });
  return [gridAnswer(model), ...means];
}

export interface RockOptions {
  readonly properties?: readonly RockProperty[];
  readonly wells?: Mark;
}

/** The map of a model, and the histogram of its first property. */
export function rockSections(
  model: GridData,
  { properties = allProperties(model), wells }: RockOptions = {},
): Section[] {
  if (properties.length === 0) return [];
  const [{ label, unit, log, values }] = properties;
  const panels = [{ cell: "Cell", grid: model.grid, marks: [...faultsOf(model), ...(wells ? [wells] : [])] }];
  const caption = `The model, cell by cell.${faultNote(model)}${wells ? " Dots are the wells, of all layers." : ""}`;
  const spread = histogram({
    name: "histogram",
    caption: `${label} in the active cells, unweighted.`,
    x: { label: labelled(label, unit), log },
    counted: "Cells",
    height: 180,
    values: values[0].filter((value) => !Number.isNaN(value)),
  });
  return [
    {
      title: model.permeability ? "The rock" : "The data",
      blocks: [mapViewer({ caption, panels, properties }), spread],
    },
  ];
}
