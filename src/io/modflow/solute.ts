// A GWT model: IC, MST, ADV, DSP, SSM, CNC, SRC and OBS.
import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import { CellArrays } from "./arrays.ts";
import { readDiscretization } from "./discretization.ts";
import { type Input, Line } from "./input.ts";
import { activeCellAt } from "./lists.ts";
import { readObservations } from "./output-control.ts";
import { readStart } from "./packages.ts";
import type { Discretization, PackageFormat, Simulation, StressPackage } from "./records.ts";
import { readStresses } from "./stresses.ts";

const PACKAGE_TYPES = ["DIS6", "DISV6", "IC6", "MST6", "ADV6", "DSP6", "SSM6", "CNC6", "SRC6", "OC6", "OBS6"];
const SCHEMES = { UPSTREAM: "UPSTREAM", CENTRAL: "CENTRAL", TVD: "TVD" } as const;

export const SOLUTE_FORMATS = {
  CNC: { columns: ["CONC"] },
  SRC: { columns: ["SMASSRATE"] },
} as const satisfies Record<string, PackageFormat>;

/** DSP. Each array that the file leaves out is the one that MODFLOW takes in its place, or all 0. */
export interface Dispersivities
  extends Readonly<Record<"diffc" | "alh" | "alv" | "ath1" | "ath2" | "atv", Float64Array>> {
  readonly xt3d: boolean;
  /** Takes flow to the south for flow to the north in turning the tensor, as MODFLOW did by mistake up to 6.7. */
  readonly mirrored?: boolean;
}

/** A line of SSM. With `isMixed`, no solute leaves a cell that has more than the variable's concentration. */
export interface Mixing {
  readonly variable: string;
  readonly isMixed: boolean;
}

export interface SoluteModel {
  readonly start: Float64Array;
  readonly porosity: Float64Array;
  /** For linear sorption: the bulk density times the distribution coefficient. */
  readonly sorbed?: Float64Array;
  /** First-order rates. */
  readonly decay?: Float64Array;
  readonly sorbedDecay?: Float64Array;
  /** Absent without ADV. */
  readonly scheme?: keyof typeof SCHEMES;
  readonly dispersivities?: Dispersivities;
  /** By the label of a package of the flow model. */
  readonly mixing: ReadonlyMap<string, Mixing>;
  readonly lists: Readonly<Record<keyof typeof SOLUTE_FORMATS, readonly StressPackage[]>>;
  readonly observations: readonly (readonly [name: string, cell: number])[];
}

export interface SoluteSimulation extends Simulation {
  readonly solute?: SoluteModel;
}

/** The name file of the model. */
interface NameFile {
  readonly input: Input;
  readonly blocks: Readonly<Record<string, Line[]>>;
  find(block: string, type: string): Input | undefined;
  open(block: string, type: string): Input;
  openGrid(): Input;
}

const atLeastZero = (arrays: CellArrays, name: string): Float64Array | undefined =>
  arrays.get(name, (value) => value >= 0, "Give a value of at least 0.");

function readMobile(
  input: Input,
  dis: Discretization,
): Pick<SoluteModel, "porosity" | "sorbed" | "decay" | "sorbedDecay"> {
  const flags = new Set<string>();
  const arrays = new CellArrays(dis, ["POROSITY", "DECAY", "DECAY_SORBED", "BULK_DENSITY", "DISTCOEF", "SP2"]);
  input.readBlocks({
    OPTIONS(line) {
      if (line.key() === "SORPTION" && !["", "LINEAR"].includes(line.key(1)))
        input.refuse(line, `SORPTION ${line.key(1)}`);
      else if (["SORPTION", "FIRST_ORDER_DECAY"].includes(line.key())) flags.add(line.key());
      else input.passOver(line);
    },
    GRIDDATA: arrays.read,
  });
  const needed = (name: string, ...options: string[]): Float64Array | undefined =>
    options.every((option) => flags.has(option)) ? input.required(atLeastZero(arrays, name), name) : undefined;
  const [density, coefficient] = [needed("BULK_DENSITY", "SORPTION"), needed("DISTCOEF", "SORPTION")];
  const isShare = (value: number): boolean => value >= 0 && value <= 1;
  return {
    porosity: input.required(arrays.get("POROSITY", isShare, "Give a share from 0 to 1."), "POROSITY"),
    sorbed: coefficient && density?.map((value, cell) => value * coefficient[cell]),
    decay: needed("DECAY", "FIRST_ORDER_DECAY"),
    sorbedDecay: needed("DECAY_SORBED", "FIRST_ORDER_DECAY", "SORPTION"),
  };
}

function readScheme(input: Input): SoluteModel["scheme"] {
  let scheme: SoluteModel["scheme"] = "UPSTREAM";
  input.readBlocks({
    OPTIONS(line) {
      if (line.key() === "SCHEME") scheme = line.choice(1, "SCHEME", SCHEMES);
      else if (line.key() !== "ATS_PERCEL") input.passOver(line);
    },
  });
  return scheme;
}

function readDispersivities(input: Input, dis: Discretization): Dispersivities {
  let xt3d = true;
  const names = ["DIFFC", "ALH", "ALV", "ATH1", "ATH2", "ATV"];
  const arrays = new CellArrays(dis, names);
  input.readBlocks({
    OPTIONS(line) {
      if (line.key() === "XT3D_OFF") xt3d = false;
      else if (line.key() !== "XT3D_RHS") input.passOver(line);
    },
    GRIDDATA: arrays.read,
  });
  const given = names.map((name) => atLeastZero(arrays, name));
  if (given.slice(1).some(Boolean)) input.required(given[1] && given[3], "ALH or ATH1, which both must be given,");
  const none = new Float64Array(dis.idomain.length);
  const [diffc = none, alh = none, alv = alh, ath1 = none, ath2 = ath1, atv = ath2] = given;
  return { xt3d, diffc, alh, alv, ath1, ath2, atv };
}

function readMixing(input: Input, packages: readonly StressPackage[]): Map<string, Mixing> {
  const mixing = new Map<string, Mixing>();
  input.readBlocks({
    OPTIONS: (line) => input.passOver(line),
    SOURCES(line) {
      const [label, variable] = [line.key(), line.key(2)];
      if (!packages.find((owner) => owner.label === label)?.auxiliary.includes(variable)) {
        throw line.error(
          `no stress package ${quote(label)} has the auxiliary variable ${quote(variable)}. Check both names.`,
        );
      }
      mixing.set(label, { variable, isMixed: line.choice(1, "SRCTYPE", { AUX: false, AUXMIXED: true }) });
    },
    FILEINPUT: (line) => input.refuse(line, "a file of concentrations (SPC6)"),
  });
  return mixing;
}

function readGauges(input: Input, dis: Discretization): SoluteModel["observations"] {
  return readObservations(input).flatMap(({ text, place }) => {
    const line = new Line(text, place);
    if (line.key(1) === "CONCENTRATION") return [[line.key(), activeCellAt(line, 2, dis)] as const];
    input.source.draft.warn(`${input.name}: of a solute's observations, only CONCENTRATION is recorded.`);
    return [];
  });
}

function checkFlow(model: NameFile, { dis, npf, joints }: Simulation): void {
  const beyond = [dis.kind === "DISU" && "DISU", npf.wetting && "REWET", joints.length > 0 && "an exchange"].find(
    Boolean,
  );
  if (beyond) throw new InputError(`${model.input.name}: a solute is not carried on a flow model with ${beyond}.`);
  const own = readDiscretization(model.openGrid());
  const differs = (flag: number, cell: number): boolean =>
    flag > 0 !== own.idomain[cell] > 0 ||
    (flag > 0 && (own.top[cell] !== dis.top[cell] || own.bottom[cell] !== dis.bottom[cell]));
  if (String(own.cells) !== String(dis.cells) || dis.idomain.some(differs)) {
    throw new InputError(`${own.place}: this grid differs from that of the flow model. Give both the same.`);
  }
}

/** Throws an InputError for whatever is wrong or not supported. */
export function readSolute(model: NameFile, flow: Simulation): SoluteModel {
  const { dis, packages } = flow;
  const { OPTIONS, PACKAGES } = model.blocks;
  for (const line of OPTIONS) model.input.passOver(line);
  for (const line of PACKAGES)
    if (!PACKAGE_TYPES.includes(line.key())) model.input.refuse(line, `the package ${quote(line.key())}`);
  checkFlow(model, flow);
  const listsOf = (type: keyof typeof SOLUTE_FORMATS): StressPackage[] =>
    PACKAGES.filter((line) => line.key() === `${type}6`).map((line, n) => {
      const name = line.words[2] ?? `${type}-${n + 1}`;
      return readStresses(model.input.open(line), { type, name, label: name }, SOLUTE_FORMATS[type], dis);
    });
  const [advection, dispersion, mixing, observed] = ["ADV6", "DSP6", "SSM6", "OBS6"].map((type) =>
    model.find("PACKAGES", type),
  );
  if (packages.length > 0) model.input.required(mixing, "SSM6, which a flow with boundaries needs,");
  return {
    start: readStart(model.open("PACKAGES", "IC6"), dis),
    ...readMobile(model.open("PACKAGES", "MST6"), dis),
    scheme: advection && readScheme(advection),
    dispersivities: dispersion && readDispersivities(dispersion, dis),
    mixing: mixing ? readMixing(mixing, packages) : new Map(),
    lists: { CNC: listsOf("CNC"), SRC: listsOf("SRC") },
    observations: observed ? readGauges(observed, dis) : [],
  };
}
