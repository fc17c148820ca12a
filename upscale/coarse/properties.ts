// A model's further cell arrays on the blocks, each by a rule and a weight.
import { cellVolumes, poreVolumes } from "../../src/mesh/volumes.ts";
import { InputError } from "../../src/model/errors.ts";
import { describeCell } from "../../src/model/grid.ts";
import type { Model } from "../../src/model/model.ts";
import { suggest } from "../../src/model/option-keys.ts";
import type { PropertyRules, Rule, Weight } from "../options.ts";
import { AVERAGES } from "./averages.ts";

/** How one array was taken to the blocks. */
export interface PropertyRule {
  readonly name: string;
  readonly rule: Rule;
  readonly weight: Weight;
}

const REGION_NAME = /NUM$|^FIP|FACIES|ZONE|REGION|LITHO|ROCK_?TYPE|^IBOUND$|^IDOMAIN$/i;
/** Saturations with their end points, and the rest of an initial state. */
const FLUID_NAME = /^I?S[WOG]|^SAT|^PRESSURE$|^R[SV]$|^P(BUB|DEW)$|^TBLK/i;
/** An array of another name holds classes if it has only whole numbers, and no more than this many different ones. */
const MOST_CLASSES = 20;

function holdsClasses(values: Float64Array): boolean {
  const classes = new Set<number>();
  return values.every(
    (value) => Number.isNaN(value) || (Number.isInteger(value) && classes.add(value).size <= MOST_CLASSES),
  );
}

function defaultRule(name: string, values: Float64Array): Omit<PropertyRule, "name"> {
  if (REGION_NAME.test(name) && values.every((value) => Number.isInteger(value) || Number.isNaN(value))) {
    return { rule: "majority", weight: "pore" };
  }
  if (FLUID_NAME.test(name)) return { rule: "mean", weight: "pore" };
  return holdsClasses(values) ? { rule: "majority", weight: "pore" } : { rule: "mean", weight: "net" };
}

/** The rule of each array. Throws an InputError for a rule that names no array, or does not suit its values. */
export function propertyRules({ grid, properties = {}, active }: Model, asked: PropertyRules = {}): PropertyRule[] {
  const names = Object.keys(properties);
  const chosen = new Map<string, string>();
  for (const [given, text] of Object.entries(asked)) {
    const name = names.includes(given) ? given : names.find((known) => known.toLowerCase() === given.toLowerCase());
    const remedy = names.length > 0 ? suggest(given, names) : "It has none beside its rock, so leave the rule out.";
    if (name === undefined)
      throw new InputError(`The model has no array ${JSON.stringify(given)} to give a rule. ${remedy}`);
    chosen.set(name, text);
  }
  return names.map((name) => {
    const values = properties[name];
    const usual = defaultRule(name, values);
    const [rule = usual.rule, weight = usual.weight] = (chosen.get(name)?.split(":") ?? []) as [Rule?, Weight?];
    const needsSign = rule === "geometric" || rule === "harmonic";
    const cell = needsSign ? values.findIndex((value, n) => value < 0 && active?.[n] !== 0) : -1;
    if (cell < 0) return { name, rule, weight };
    throw new InputError(
      `${name} is ${values[cell]} in ${describeCell(grid.cells, cell)}, and a ${rule} mean takes no negative value. Use the rule mean.`,
    );
  });
}

/** Inactive cells have no weight. A model with no porosity counts its net rock for its pores. */
export function cellWeights(model: Model, weight: Weight): Float64Array {
  const { active, netToGross } = model;
  const pores = weight === "pore" ? poreVolumes(model) : undefined;
  return (pores ?? cellVolumes(model.grid)).map((volume, cell) => {
    if (active?.[cell] === 0) return 0;
    if (weight === "cells") return 1;
    return pores || weight === "bulk" ? volume : volume * (netToGross?.[cell] ?? 1);
  });
}

export function coarseProperties(
  model: Model,
  rules: readonly PropertyRule[],
  blockOf: Int32Array,
  blocks: number,
): Record<string, Float64Array> {
  const byWeight = new Map<Weight, Float64Array>();
  const arrays = rules.map(({ name, rule, weight }) => {
    const weights = byWeight.get(weight) ?? cellWeights(model, weight);
    byWeight.set(weight, weights);
    return [name, AVERAGES[rule]({ blockOf, blocks, weights }, model.properties?.[name] ?? weights)];
  });
  return Object.fromEntries(arrays);
}
