// A flow case on a generated field.
import { z } from "zod";
import { solveFlow } from "../../src/flow/darcy/solve-flow.ts";
import { buildModel } from "../../src/flow/problem/case/model.ts";
import { caseSchema, type ModelSection } from "../../src/flow/problem/case/schema.ts";
import { summarizeFlow } from "../../src/flow/results/report.ts";
import type { FlowResult } from "../../src/flow/results/solution.ts";
import { AXES, perAxis } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { ProblemError } from "../../src/model/problem-error.ts";
import type { RunOptions } from "../../src/model/task.ts";
import { type Quantity, StudyError } from "./definition.ts";

/** A case that may leave its model out. */
export const flowSchema = z.preprocess((given) => ({ model: {}, ...(given as object) }), caseSchema);

/** The field with the case's porosity and active cells. Places in a case mean nothing on another grid. */
async function modelOf(field: Model, section: ModelSection): Promise<{ model: Model; warnings: string[] }> {
  const { grid } = field;
  const { cells, cellSize, unit, lengthUnit, porosity, active, files, permeability } = section;
  const sizes = cellSize?.length === 1 && typeof cellSize[0] === "number" ? perAxis(() => cellSize[0]) : cellSize;
  const differs = {
    cells: cells && !section.window && AXES.some((axis) => (cells[axis] ?? 1) !== grid.cells[axis]),
    cellSize: sizes && AXES.some((axis) => [sizes[axis] ?? 1].flat().some((size) => size !== grid.spacing[axis][0])),
    unit: unit && unit !== field.unit,
    lengthUnit: lengthUnit && lengthUnit !== grid.lengthUnit,
  };
  for (const [key, wrong] of Object.entries(differs)) {
    if (wrong) throw new ProblemError(["model", key], `The study's generate.${key} differs. Give the same in both.`);
  }
  if (typeof porosity === "string") {
    throw new ProblemError(
      ["model", "porosity"],
      "An ensemble reads no file of porosities. Give a number or a formula.",
    );
  }
  const warnings = files || permeability !== undefined ? ["The generated field replaces the rock of the case."] : [];
  return buildModel({ files: [], porosity, active }, async () => ({ model: field, warnings }));
}

function diagnosticQuantities({ diagnostics, units }: FlowResult): Quantity[] {
  if (!diagnostics) return [];
  const { lorenz, sweep, arrival, inlets, outlets } = diagnostics;
  const volume = units.length && `${units.length}3`;
  // A pair that exchanges nothing in this realization has a rate of 0, not an unknown one.
  const rates = new Map(diagnostics.pairs.map(({ inlet, outlet, rate }) => [`${inlet}:${outlet}`, rate]));
  const pairs = inlets.flatMap((inlet) => outlets.map((outlet) => `${inlet.name}:${outlet.name}`));
  return [
    ["lorenz", lorenz],
    ["sweep", sweep],
    ["first_arrival", arrival.first, units.time],
    ["median_arrival", arrival.p50, units.time],
    ...inlets.map((inlet): Quantity => [`swept:${inlet.name}`, inlet.volume, volume]),
    ...outlets.map((outlet): Quantity => [`drained:${outlet.name}`, outlet.volume, volume]),
    ...pairs.map((pair): Quantity => [`allocation:${pair}`, rates.get(pair) ?? 0, units.rate]),
  ];
}

function quantitiesOf(result: FlowResult): Quantity[] {
  const { budget, wells, observations, zones, units, variable, pathlines, captureZones = [] } = summarizeFlow(result);
  const label = (kind: string, name: string): string => (name && name !== kind ? `${kind}:${name}` : kind);
  return [
    ["budget_in", budget.in, units.rate],
    ["budget_out", budget.out, units.rate],
    ...budget.terms.map((term): Quantity => [`rate:${label(term.kind, term.name)}`, term.in - term.out, units.rate]),
    ...wells.map((well): Quantity => [`${variable}:well:${well.name}`, well.pressure, units.pressure]),
    ...Object.entries(observations).map(([name, value]): Quantity => [`${variable}:at:${name}`, value, units.pressure]),
    ...Object.entries(zones).map(([name, own]): Quantity => [`budget_in:zone:${name}`, own.in, units.rate]),
    ...pathlines.flatMap(({ end, at = "", count, travelTime }): Quantity[] => [
      [`paths:${label(end, at)}`, count],
      [`first_arrival:${label(end, at)}`, travelTime.min, units.time],
      [`median_arrival:${label(end, at)}`, travelTime.median, units.time],
    ]),
    ...diagnosticQuantities(result),
    ...(result.transport?.breakthrough ?? []).flatMap(({ kind, name, values, peak }): Quantity[] => [
      [`concentration:${label(kind, name)}`, values[values.length - 1] || 0],
      [`peak_concentration:${label(kind, name)}`, peak],
    ]),
    ...captureZones.map(({ time, area }): Quantity => [`zone_area:${time}`, area, units.length && `${units.length}2`]),
  ];
}

/** Rates are net, and positive into the rock; those of a transient case are of its last step. Throws a StudyError. */
export async function flowOn(
  field: Model,
  flow: unknown,
  options: RunOptions,
): Promise<{ quantities: Quantity[]; warnings: string[] }> {
  const { model: section, ...problem } = await flowSchema.parseAsync(flow);
  try {
    if (problem.cylinder) throw new ProblemError(["cylinder"], "A field is generated on a box. Leave this out.");
    const { model, warnings } = await modelOf(field, section);
    const result = await solveFlow(model, problem, options);
    return { quantities: quantitiesOf(result), warnings: [...warnings, ...result.warnings] };
  } catch (error) {
    throw error instanceof ProblemError ? new StudyError(["flow", ...error.path], error.reason) : error;
  }
}
