// DIS and NPF as a model of hydraulic conductivity.
import { InputError } from "../../model/errors.ts";
import { DIAGONAL } from "../../model/model.ts";
import { type LengthUnit, type PermeabilityUnit, UNITS, type Unit } from "../../model/units.ts";
import type { ModelFile } from "../draft.ts";
import { at, type Draft, type Pending } from "../draft.ts";
import { decodeText, decodeWords } from "../text.ts";
import { gridOf } from "./grid.ts";
import { Input } from "./input.ts";
import { readDiscretization, readProperties, readTiming } from "./packages.ts";
import type { Discretization } from "./records.ts";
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

class Aquifer implements Pending {
  dis?: Discretization;
  timeUnit?: Unit<"time">;

  constructor(private readonly draft: Draft) {}

  finish(): void {}

  readGrid(input: Input): void {
    const { draft } = this;
    if (this.dis?.place === input.name) return;
    if (this.dis)
      throw new InputError(`${input.name}: ${this.dis.place} gives the grid already. Name one DIS file first.`);
    const dis = readDiscretization(input);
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
    const { k, cellType, averaging, place } = readProperties(input, dis, (option) => {
      if (option.key() === "TVK6") draft.warn(`${option.place}: TVK6 is left out, so K is that at the start.`);
      else if (!["XT3D", "REWET"].includes(option.key())) input.passOver(option);
    });
    const factor = this.settleUnit(input, dis.lengthUnit);
    for (const [axis, name] of DIAGONAL.entries()) {
      draft.setField(name, { values: factor === 1 ? k[axis] : k[axis].map((value) => value * factor), place });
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
      names = new NameFile(names.open("MODELS", "GWF6"));
    }
    this.readGrid(names.open("PACKAGES", "DIS6"));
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
    if (/^(NLAY|NROW|NCOL|NODES)$/.test(line.key())) read = aquifer.readGrid;
    else if (/^(ICELLTYPE|K)$/.test(line.key())) read = aquifer.readConductivity;
    if (read !== aquifer.readNames) break;
  }
  read.call(aquifer, input);
}
