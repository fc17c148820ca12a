// DIS and NPF as a model of hydraulic conductivity.
import { InputError } from "../../model/errors.ts";
import { COMPONENTS } from "../../model/model.ts";
import { type LengthUnit, type PermeabilityUnit, UNITS, type Unit } from "../../model/units.ts";
import type { ModelFile } from "../draft.ts";
import { at, type Draft, type Pending } from "../draft.ts";
import { decodeText, decodeWords } from "../text.ts";
import { readDiscretization } from "./discretization.ts";
import { conductivityTensor } from "./ellipsoid.ts";
import { gridOf } from "./grid.ts";
import { Input } from "./input.ts";
import { readProperties, readTiming } from "./packages.ts";
import type { Properties, StructuredGrid } from "./records.ts";
import { NameFile } from "./simulation.ts";

/** NPF has no place for a unit, so ours begin with this comment and then the unit. */
export const UNIT_COMMENT = "# Hydraulic conductivity in ";
const SAMPLE_BYTES = 4096;

function opening(bytes: Uint8Array): string {
  return decodeWords(bytes.subarray(0, SAMPLE_BYTES));
}

export function isModflow(bytes: Uint8Array): boolean {
  return /^\s*begin[ \t]+(options|dimensions|griddata|timing|packages)\b|^#.*\bMODFLOW-?2/im.test(opening(bytes));
}

/** In the order of COMPONENTS. MODFLOW's y and z point north and up, and a model's the other way. */
function componentsOf(npf: Properties): readonly Float64Array[] {
  if (!npf.angles.some((angles) => angles?.some((angle) => angle !== 0))) return npf.k;
  const components = COMPONENTS.map(() => new Float64Array(npf.cellType.length));
  for (let cell = 0; cell < npf.cellType.length; cell++) {
    const [xx, xy, xz, , yy, yz, , , zz] = conductivityTensor(npf, cell);
    for (const [n, value] of [xx, yy, zz, -xy, -xz, yz].entries()) components[n][cell] = value;
  }
  return components;
}

class Aquifer implements Pending {
  dis?: StructuredGrid;
  timeUnit?: Unit<"time">;

  constructor(private readonly draft: Draft) {}

  finish(): void {}

  readGrid(input: Input): void {
    const { draft } = this;
    if (this.dis?.place === input.name) return;
    if (this.dis)
      throw new InputError(`${input.name}: ${this.dis.place} gives the grid already. Name one DIS file first.`);
    const dis = readDiscretization(input);
    if (dis.kind !== "DIS") {
      throw new InputError(
        `${input.name}: the cells of ${dis.kind} are not in rows and columns, so only permea flow takes this model.`,
      );
    }
    const { place, lengthUnit } = dis;
    this.dis = dis;
    draft.setCells(dis.cells, place);
    if (lengthUnit) draft.setLengthUnit(lengthUnit, place);
    draft.grid = { value: at(place, () => gridOf(dis, draft.lengthUnit?.value)), place };
    draft.setField("active", { values: dis.idomain.map((flag) => (flag > 0 ? 1 : 0)), place, label: "IDOMAIN" });
  }

  readConductivity(input: Input): void {
    const { draft } = this;
    if (!this.dis) {
      const name = input.name.replace(/^.*[\\/]/, "").replace(/(\.npf6?)?(\.gz)?$/i, ".dis");
      const file = draft.include?.(name, input.name);
      if (file) this.readGrid(new Input({ ...file, bytes: decodeText(file.name, file.bytes) }, input.source));
    }
    const { dis } = this;
    if (!dis) throw new InputError(`${input.name}: NPF needs a grid. Name the DIS file before it.`);
    const npf = readProperties(input, dis, (option) => {
      if (option.key() === "TVK6") draft.warn(`${option.place}: TVK6 is left out, so K is that at the start.`);
      else input.passOver(option);
    });
    const { cellType, averaging, place } = npf;
    const factor = this.settleUnit(input, dis.lengthUnit);
    for (const [n, k] of componentsOf(npf).entries()) {
      const values = factor === 1 ? k : k.map((value) => value * factor);
      draft.setField(COMPONENTS[n], { values, place, hasNoCodes: true });
    }
    if (cellType.some((type, cell) => type !== 0 && dis.idomain[cell] > 0)) {
      draft.warn(`${place}: convertible cells are taken to be saturated from bottom to top.`);
    }
    if (averaging) draft.warn(`${place}: ALTERNATIVE_CELL_AVERAGING ${averaging} is used only by permea flow.`);
  }

  /** Returns the factor that brings K to the unit. */
  private settleUnit({ name, bytes }: Input, length: LengthUnit | undefined): number {
    const { draft, timeUnit } = this;
    const known = (unit: string | undefined): unit is PermeabilityUnit => Object.hasOwn(UNITS.conductivity, unit ?? "");
    if (!length || !timeUnit) {
      const noted = opening(bytes).split(UNIT_COMMENT)[1]?.split(/\s/)[0];
      if (known(noted)) draft.setUnit(noted, name);
      else if (!draft.unit) draft.warn(`${name}: the unit of K is not stated. Give it with --unit, such as m/d.`);
      else if (!known(draft.unit.value)) {
        throw new InputError(
          `${name}: K is a hydraulic conductivity, not in ${draft.unit.value}. Use one such as m/d.`,
        );
      }
      return 1;
    }
    const own = `${length}/${timeUnit}`;
    const unit = known(own) ? own : length === "ft" ? "ft/d" : "m/d";
    draft.setUnit(unit, name);
    if (unit === own) return 1;
    draft.warn(`${name}: K is converted from ${own} to ${unit}.`);
    return UNITS.length[length] / UNITS.time[timeUnit] / UNITS.conductivity[unit as Unit<"conductivity">];
  }

  readNames(input: Input): void {
    let names = new NameFile(input);
    if (names.isSimulation) {
      this.timeUnit = readTiming(names.open("TIMING", "TDIS6")).timeUnit;
      const [first, second] = names.blocks.MODELS.filter((line) => line.key() === "GWF6");
      if (second) this.draft.warn(`${second.place}: only the first model is read. Name this one's file to read it.`);
      names = new NameFile(input.open(input.required(first, "GWF6 in the block MODELS")));
    }
    this.readGrid(names.openGrid());
    this.readConductivity(names.open("PACKAGES", "NPF6"));
    const barriers = names.blocks.PACKAGES.find((line) => line.key() === "HFB6");
    if (barriers) this.draft.warn(`${barriers.place}: the barriers of HFB6 are used only by permea flow.`);
  }
}

/** Takes a name file, a DIS file or an NPF file, and tells which by its first keyword that only one of them has. */
export function readModflow(file: ModelFile, draft: Draft): void {
  const source = { draft, root: file.name };
  const aquifer = draft.pendingOf(Aquifer);
  const [probe, input] = [new Input(file, source), new Input(file, source)];
  let read = aquifer.readNames;
  for (let line = probe.next(); line && !/^(TDIS6|DIS[VU]?6)$/.test(line.key()); line = probe.next()) {
    if (/^(NLAY|NROW|NCOL|NCPL|NODES)$/.test(line.key())) read = aquifer.readGrid;
    else if (/^(ICELLTYPE|K)$/.test(line.key())) read = aquifer.readConductivity;
    if (read !== aquifer.readNames) break;
  }
  read.call(aquifer, input);
}
