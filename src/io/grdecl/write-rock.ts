// A model's grid, rock, faults and connections as the keywords of GRID and EDIT.
import { kindOf } from "../../mesh/kinds.ts";
import { cornerPointOf } from "../../mesh/pillars.ts";
import { cellVolumes, poreVolumes } from "../../mesh/volumes.ts";
import { cellCount, describeCell } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { hasSteps } from "./depths.ts";
import { TRANSMISSIBILITIES } from "./keywords.ts";
import type { Output } from "./output.ts";
import { countCells } from "./pore-volumes.ts";
import { eclipseTransmissibility } from "./transmissibility.ts";
import { millidarcies, systemOf, volumeFactor } from "./units.ts";
import { planConnections } from "./write-connections.ts";
import { lengthScale, writeGrid } from "./write-grid.ts";
import { type PinchPlan, planPinch, withClosedSeams } from "./write-pinch.ts";
import { writeFaults, writePairs } from "./write-records.ts";

export interface RockOutputs {
  readonly grid: Output;
  /** Without it, everything is said with keywords of GRID. Neither gets its section's name. */
  readonly edit?: Output;
}

/**
 * The porosity and the MINPVV of the cells that are written only to be removed. OPM Flow 2022.10 passes such a cell
 * only if the cells around it are above its limit too, so both are far below any real value.
 */
const REMOVED = { porosity: 1e-30, least: 1e-15 };

/** The high faces that must be closed and given as NNC. Where a file keeps its plain form instead, that is a warning. */
function disputedFaces(
  { grid }: Model,
  { unreached, apart }: PinchPlan,
  exact: boolean,
  warnings: string[],
): Set<number> {
  const { rectilinear, joinsByDepth } = kindOf(grid);
  const stepped = !rectilinear && !joinsByDepth && hasSteps(cornerPointOf(grid).zcorn, grid.cells);
  const faces = new Set((exact ? [...unreached, ...apart] : unreached).map((cell) => 3 * cell + 2));
  if (exact) {
    for (let cell = 0; stepped && cell < cellCount(grid); cell++) faces.add(3 * cell).add(3 * cell + 1);
    return faces;
  }
  if (stepped) {
    warnings.push(
      "the cells lie in steps. Eclipse joins them by index, as Permea does, but OPM Flow joins them where they touch.",
    );
  }
  if (apart.length > 0) {
    warnings.push(
      `there is a gap under ${countCells(apart.length)}, first under ${describeCell(grid.cells, apart[0])}. ` +
        "Permea joins cells across such a gap, and OPM Flow 2022.10 does not.",
    );
  }
  return faces;
}

/** MULTPV cannot give a pore volume to a cell whose PORO or NTG is 0. So such cells get rock that flows the same. */
function withRoomForPores(model: Model, warnings: string[]): Model {
  const { grid, poreVolume, permeability: k } = model;
  const plain = poreVolume && poreVolumes({ ...model, poreVolume: undefined });
  const lacking = poreVolume?.map((volume, cell) => Number(volume > 0 && !plain?.[cell]));
  if (!poreVolume || !lacking?.includes(1)) return model;
  warnings.push(`PORO and NTG are changed in ${countCells(lacking.reduce((a, b) => a + b))}, to hold the pore volume.`);
  const bulk = cellVolumes(grid);
  const netToGross = model.netToGross?.map((net, cell) => net || lacking[cell]);
  const closed = (values: Float64Array): Float64Array =>
    values.map((value, cell) => (lacking[cell] && model.netToGross?.[cell] === 0 ? 0 : value));
  const components = Object.entries(k).map(([name, values]) => [name, name === "zz" ? values : closed(values)]);
  const porosity = poreVolume.map((volume, cell) =>
    lacking[cell] ? Math.min(1, volume / (bulk[cell] * (netToGross?.[cell] ?? 1))) : (model.porosity?.[cell] ?? 0),
  );
  return { ...model, porosity, netToGross, permeability: Object.fromEntries(components) };
}

function writePoreVolumes({ grid, edit }: RockOutputs, model: Model, removed: Uint8Array | undefined): void {
  const { poreVolume } = model;
  if (!poreVolume) return;
  if (edit) {
    const factor = volumeFactor(systemOf(model), model.grid.lengthUnit);
    edit.array("PORV", poreVolume.length, (cell) => (removed?.[cell] ? REMOVED.porosity : poreVolume[cell] * factor));
    return;
  }
  const plain = poreVolumes({ ...model, poreVolume: undefined });
  const factors = poreVolume.map((volume, cell) => (plain?.[cell] ? volume / plain[cell] : 1));
  if (factors.some((factor) => factor !== 1)) grid.array("MULTPV", factors.length, (cell) => factors[cell]);
}

function writeConnections({ grid, edit }: RockOutputs, model: Model, disputed: Set<number>, name: string): void {
  const { cells } = model.grid;
  const { multipliers, added, neighbours, factors } = planConnections(model, { withEdit: Boolean(edit), disputed });
  const { factor } = eclipseTransmissibility(model, name);
  for (const [axis, values] of (multipliers ?? []).entries()) {
    if (values.some((value) => value !== 1)) grid.array(`MULT${"XYZ"[axis]}`, values.length, (cell) => values[cell]);
  }
  if (added.length > 0 && !edit) grid.line(`\nFILEUNIT\n '${systemOf(model)}' /`);
  writePairs(grid, "NNC", cells, added, factor);
  if (!edit) return;
  for (const [axis, values] of neighbours.entries()) {
    if (values) edit.array(TRANSMISSIBILITIES[axis], values.length, (cell) => values[cell] * factor);
  }
  writePairs(edit, "EDITNNC", cells, factors);
}

/**
 * Writes all of a model but its further cell arrays, so that a simulator has the same pore volumes and connections.
 * Those are in the model's `unitSystem`. Returns the warnings, which start with `name`.
 */
export function writeRock(outputs: RockOutputs, given: Model, name: string, fullTensor = false): string[] {
  const notes: string[] = [];
  const model = withClosedSeams(outputs.edit ? given : withRoomForPores(given, notes));
  const { grid, permeability: k, porosity, netToGross, active } = model;
  const output = outputs.grid;
  const count = cellCount(grid);
  const warnings: string[] = [];
  writeGrid(output, model, name, warnings);

  const pinch = planPinch(model);
  const { threshold, removed } = pinch;
  if (threshold !== undefined) output.line(`\nPINCH\n ${threshold * lengthScale(grid)} /`);
  if (pinch.leaks) {
    notes.push("PINCH has one threshold, so it also lets flow pass some inactive cells that are barriers here.");
  }
  output.array("ACTNUM", count, (cell) => (active?.[cell] ?? 1) | (removed?.[cell] ?? 0));
  if (removed) output.array("MINPVV", count, (cell) => removed[cell] * REMOVED.least);

  const factor = millidarcies(model, name);
  const diagonal = { PERMX: k.xx, PERMY: k.yy, PERMZ: k.zz };
  const arrays = fullTensor ? { ...diagonal, PERMXY: k.xy, PERMYZ: k.yz, PERMZX: k.xz } : diagonal;
  for (const [keyword, values] of Object.entries<Float64Array | undefined>(arrays)) {
    output.array(keyword, count, (cell) => (values ? values[cell] * factor : 0));
  }
  if (porosity) output.array("PORO", count, (cell) => (removed?.[cell] ? REMOVED.porosity : porosity[cell]));
  if (netToGross) output.array("NTG", count, (cell) => (removed?.[cell] ? netToGross[cell] || 1 : netToGross[cell]));
  writePoreVolumes(outputs, model, removed);
  notes.push(...writeFaults(output, grid.cells, model.faults));
  writeConnections(outputs, model, disputedFaces(model, pinch, Boolean(outputs.edit), notes), name);
  return [...warnings, ...notes.map((note) => `${name}: ${note}`)];
}
