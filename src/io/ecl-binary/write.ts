import { bulkRock } from "../../mesh/bulk.ts";
import { listConnections, type Transmissibilities } from "../../mesh/contacts.ts";
import { poreVolumes } from "../../mesh/volumes.ts";
import { areNeighbours } from "../../model/connection-edits.ts";
import { cellCount, perAxis, strides } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import type { Writer } from "../format.ts";
import { inDepth, reversedInDepth } from "../grdecl/place.ts";
import { millidarcies, systemOf, transmissibilityFactor, UNIT_SYSTEMS, volumeFactor } from "../grdecl/units.ts";
import { quote } from "../text.ts";
import { isPropertyName } from "./init.ts";
import { TRAN } from "./pairs.ts";
import { siblingName } from "./read.ts";
import { formatEgrid, formatInit, type RunFiles, warnOfRounding } from "./write-files.ts";

/** Puts the connections to the next cell along each axis into `arrays`, and returns the others. */
function addTransmissibilities(model: Model, factor: number, arrays: Map<string, Float64Array>): Transmissibilities {
  const { grid } = model;
  const { first, second, transmissibility } = listConnections(model);
  const along = perAxis(() => new Float64Array(cellCount(grid)));
  const stride = strides(grid.cells);
  const others: number[] = [];
  for (let pair = 0; pair < first.length; pair++) {
    // An axis of one cell has the stride of the next, so the last that matches is the right one.
    const axis = stride.lastIndexOf(second[pair] - first[pair]);
    if (axis >= 0 && areNeighbours(grid, first[pair], second[pair]))
      along[axis][first[pair]] = transmissibility[pair] * factor;
    else others.push(pair);
  }
  for (const [axis, name] of TRAN.entries()) arrays.set(name, along[axis]);
  others.sort((a, b) => first[a] - first[b] || second[a] - second[b]);
  return {
    first: Int32Array.from(others, (pair) => first[pair]),
    second: Int32Array.from(others, (pair) => second[pair]),
    transmissibility: Float64Array.from(others, (pair) => transmissibility[pair] * factor),
  };
}

/** Returns warnings of the names that had to change. */
function addProperties({ properties = {} }: Model, arrays: Map<string, Float64Array>, file: string): string[] {
  return Object.entries(properties).flatMap(([name, values]) => {
    const plain = name.toUpperCase().replace(/[^A-Z\d_+-]+/g, "_") || "_";
    let short = plain.slice(0, 8);
    for (let n = 2; arrays.has(short) || !isPropertyName(short); n++)
      short = `_${plain}`.slice(0, 8 - String(n).length) + n;
    arrays.set(short, values);
    return short === name.toUpperCase() ? [] : [`${file}: ${quote(name)} is written as ${short}.`];
  });
}

function unitWarnings({ unit, grid }: Model, run: RunFiles, file: string): string[] {
  const { length } = UNIT_SYSTEMS[run.system];
  const warnings: string[] = [];
  if (!unit) warnings.push(`${file}: the values have no unit, and are written as mD. Set it with --unit.`);
  else if (unit !== "mD") warnings.push(`${file}: permeability is converted from ${unit} to mD.`);
  if (!grid.lengthUnit)
    warnings.push(`${file}: lengths have no unit, and are written as ${length}. Set it with --length-unit.`);
  else if (grid.lengthUnit !== length)
    warnings.push(`${file}: lengths are converted from ${grid.lengthUnit} to ${length}.`);
  return warnings;
}

/** An EGRID file, with an INIT beside it. */
export const runWriter: Writer = {
  check: millidarcies,
  companions: (name) => [siblingName(name, "INIT")],
  reverses: reversedInDepth,
  write(given, name) {
    const warnings: string[] = [];
    const model = inDepth(given, name, warnings);
    const { grid, permeability: k, porosity, netToGross } = model;
    const initName = siblingName(name, "INIT");
    const system = systemOf(model);
    const toMillidarcies = millidarcies(model, name);
    const arrays = new Map<string, Float64Array>();
    const tensor = { PERMX: k.xx, PERMY: k.yy, PERMZ: k.zz, PERMXY: k.xy, PERMYZ: k.yz, PERMZX: k.xz };
    for (const [keyword, values] of Object.entries(tensor)) {
      if (values)
        arrays.set(
          keyword,
          values.map((value) => value * toMillidarcies),
        );
    }
    if (porosity) arrays.set("PORO", porosity);
    if (netToGross) arrays.set("NTG", netToGross);
    const links = addTransmissibilities(
      model,
      toMillidarcies * transmissibilityFactor(system, grid.lengthUnit),
      arrays,
    );
    warnings.push(...addProperties(model, arrays, initName));
    if (model.faults) warnings.push(`${name}: the names of the faults are left out. Their effect on the flow is kept.`);
    const { active } = bulkRock(model);
    const toFile = volumeFactor(system, grid.lengthUnit);
    const poreVolume = poreVolumes(model)?.map((volume, cell) => (active?.[cell] === 0 ? 0 : volume * toFile));
    const run = { grid, system, active, poreVolume, arrays, links };
    return {
      bytes: formatEgrid(run, name),
      companions: [{ name: initName, bytes: formatInit(run, initName) }],
      warnings: [...warnings, ...unitWarnings(model, run, name), ...warnOfRounding(grid, name)],
    };
  },
};
