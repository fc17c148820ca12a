// The name files, which list the files of a simulation and of its model.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { quote } from "../text.ts";
import { readDiscretization } from "./discretization.ts";
import { readJoints } from "./exchange.ts";
import { Input, type Line, type Source } from "./input.ts";
import { readObservations, readSaving } from "./output-control.ts";
import { readProperties, readStart, readStorage, readTiming } from "./packages.ts";
import type { Discretization, PackageFormat, Simulation, StressPackage, WellPackage } from "./records.ts";
import { readSolute, type SoluteModel, type SoluteSimulation } from "./solute.ts";
import { readStresses } from "./stresses.ts";
import { readWells } from "./wells.ts";

const SIMULATION_OPTIONS = ["CONTINUE", "MEMORY_PRINT_OPTION", "PROFILE_OPTION", "MAXERRORS", "HPC6"];
const GRIDS = ["DIS6", "DISV6", "DISU6"];
const AQUIFER_PACKAGES = [...GRIDS, "NPF6", "IC6", "STO6", "OC6", "OBS6"];
/** Models that follow the flow. They act on it only through BUY and VSC, which are refused. */
const FOLLOWERS = ["GWT6", "GWE6", "PRT6"];
const MOST_REFUSALS = 40;

/** The lines of a name file, by block. */
export class NameFile {
  readonly blocks: Readonly<Record<string, Line[]>> = {
    OPTIONS: [],
    TIMING: [],
    MODELS: [],
    EXCHANGES: [],
    SOLUTIONGROUP: [],
    PACKAGES: [],
  };

  constructor(readonly input: Input) {
    const readers = Object.entries(this.blocks).map(([name, lines]) => [name, (line: Line) => lines.push(line)]);
    input.readBlocks(Object.fromEntries(readers));
  }

  get isSimulation(): boolean {
    return this.blocks.PACKAGES.length === 0;
  }

  /** The one file of a type, if it is listed. */
  find(block: string, type: string): Input | undefined {
    const [line, second] = this.blocks[block].filter((candidate) => candidate.key() === type);
    if (second) throw second.unsupported(`a second ${type}`);
    return line && this.input.open(line);
  }

  open(block: string, type: string): Input {
    return this.input.required(this.find(block, type), `${type} in the block ${block}`);
  }

  openGrid(): Input {
    const [line, second] = this.blocks.PACKAGES.filter((candidate) => GRIDS.includes(candidate.key()));
    if (second) throw second.error(`${line.key()} gives the grid already. Remove ${second.key()}.`);
    return this.input.open(this.input.required(line, "DIS6, DISV6 or DISU6 in the block PACKAGES"));
  }
}

/** By their type in a name file, without its 6. */
type Formats = Readonly<Record<string, PackageFormat>>;
type Stresses = Pick<Simulation, "packages" | "wellPackages">;

function readPackages(model: NameFile, dis: Discretization, formats: Formats): Stresses {
  const packages: StressPackage[] = [];
  const wellPackages: WellPackage[] = [];
  for (const line of model.blocks.PACKAGES) {
    const type = line.key().replace(/6$/, "");
    if (!line.key().endsWith("6") || !(type === "MAW" || Object.hasOwn(formats, type))) continue;
    const number = [...packages, ...wellPackages].filter((other) => other.type === type).length + 1;
    const name = line.words[2] ?? (number > 1 ? `${type}-${number}` : type);
    const naming = { type, name, label: line.key(2) || `${type}-${number}` };
    const input = model.input.open(line);
    if (type === "MAW") wellPackages.push(readWells(input, naming, dis));
    else packages.push(readStresses(input, naming, formats[type], dis));
  }
  return { packages, wellPackages };
}

function warnOfMultipliers({ source }: Input, packages: readonly StressPackage[]): void {
  const lists = packages.flatMap(({ type, lists }) => (type === "HFB" ? [...lists.values()] : []));
  const list = lists.find(({ columns }) => Array.from(columns[0]).some((characteristic) => characteristic <= 0));
  if (!list) return;
  source.draft.warn(
    `${list.place}: a HYDCHR that is not above 0 multiplies the conductance by its size, as documented. With XT3D, ` +
      "MODFLOW 6.8 does not follow that rule, so its heads differ.",
  );
}

/** Returns the flow model's line, and those of the exchanges that join it to itself. */
function chooseModel({ input, blocks }: NameFile, run?: Line): { flow: Line; joins: Line[] } {
  for (const line of blocks.OPTIONS) if (!SIMULATION_OPTIONS.includes(line.key())) input.passOver(line);
  const flow = blocks.MODELS.find((line) => line.key() === "GWF6");
  for (const line of blocks.MODELS) {
    if (line === run) continue;
    if (FOLLOWERS.includes(line.key())) {
      input.source.draft.warn(
        `${line.place}: the model of type ${line.key()} is not run, only the flow that it follows.`,
      );
    } else if (line !== flow)
      input.refuse(line, line.key() === "GWF6" ? "a second GWF6 model" : `the model ${quote(line.key())}`);
  }
  const joins = blocks.EXCHANGES.filter((line) => line.key() === "GWF6-GWF6" && line.key(2) === line.key(3));
  for (const line of blocks.EXCHANGES) {
    const follows = FOLLOWERS.some((type) => line.key().endsWith(`-${type}`));
    if (!follows && !joins.includes(line)) input.refuse(line, `the exchange ${quote(line.key())}`);
  }
  return { flow: input.required(flow, "GWF6 in the block MODELS"), joins };
}

/** A solute does not act on the flow, so one that cannot be run is left out with a warning. */
function trySolute(simulation: Input, line: Line, flow: Simulation): SoluteModel | undefined {
  const { draft, root } = simulation.source;
  try {
    return readSolute(new NameFile(new Input(simulation.open(line), { draft, root })), flow);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    draft.warn(`${line.place}: the model of type GWT6 is not run, only the flow that it follows. ${error.message}`);
    return undefined;
  }
}

function readAll(input: Input, formats: Formats, withSolute: boolean): SoluteSimulation {
  const simulation = new NameFile(input);
  if (!simulation.isSimulation) {
    throw new InputError(`${input.name}: this is a model's name file. Name the simulation's, mfsim.nam.`);
  }
  const carried = simulation.blocks.MODELS.find((line) => withSolute && line.key() === "GWT6");
  const { flow, joins } = chooseModel(simulation, carried);
  const model = new NameFile(input.open(flow));
  const { OPTIONS, PACKAGES } = model.blocks;
  for (const line of OPTIONS) if (line.key() !== "NEWTON") model.input.passOver(line);
  const known = [...AQUIFER_PACKAGES, "MAW6", ...Object.keys(formats).map((type) => `${type}6`)];
  for (const line of PACKAGES) if (!known.includes(line.key())) input.refuse(line, `the package ${quote(line.key())}`);

  const newton = OPTIONS.some((line) => line.key() === "NEWTON");
  const timing = readTiming(simulation.open("TIMING", "TDIS6"));
  const dis = readDiscretization(model.openGrid());
  const properties = model.open("PACKAGES", "NPF6");
  const npf = readProperties(properties, dis, (option) => properties.passOver(option), newton);
  const anisotropic = npf.k[1] !== npf.k[0];
  if (dis.kind === "DISU" && (anisotropic || npf.xt3d) && !(dis.angldegx && (dis.plan || !npf.xt3d))) {
    throw new InputError(`${dis.place}: K22 needs ANGLDEGX, and XT3D needs VERTICES and CELL2D as well. Add them.`);
  }
  const stresses = readPackages(model, dis, formats);
  if (npf.xt3d) warnOfMultipliers(input, stresses.packages);
  const [storage, control, observed] = ["STO6", "OC6", "OBS6"].map((type) => model.find("PACKAGES", type));
  const read: Simulation = {
    name: flow.key(2) || "MODEL",
    timing,
    dis,
    npf,
    newton,
    underRelaxed: OPTIONS.some((line) => line.key() === "NEWTON" && line.key(1) === "UNDER_RELAXATION"),
    start: readStart(model.open("PACKAGES", "IC6"), dis),
    storage: storage && readStorage(storage, dis),
    ...stresses,
    joints: joins.flatMap((line) => readJoints(input.open(line), dis, anisotropic)),
    saving: control ? readSaving(control) : new Map(),
    observations: observed ? readObservations(observed) : [],
  };
  return carried ? { ...read, solute: trySolute(input, carried, read) } : read;
}

/** Reads mfsim.nam and all that it names. Throws one InputError that lists whatever is not supported. */
export function readSimulation(
  file: ModelFile,
  draft: Source["draft"],
  formats: Formats,
  withSolute = false,
): SoluteSimulation {
  const refusals: string[] = [];
  try {
    const simulation = readAll(new Input(file, { draft, root: file.name, refusals }), formats, withSolute);
    if (refusals.length === 0) return simulation;
  } catch (error) {
    // An option that is not supported may be the cause of a later error.
    if (refusals.length === 0 || !(error instanceof InputError)) throw error;
  }
  const remedy = "run the model with MODFLOW 6.";
  if (refusals.length === 1) {
    throw new InputError(`${refusals[0]} is not supported, and may change the answer. Remove it, or ${remedy}`);
  }
  const lines = refusals.slice(0, MOST_REFUSALS).map((refusal) => `\n  ${refusal}`);
  if (refusals.length > MOST_REFUSALS) lines.push(`\n  and ${refusals.length - MOST_REFUSALS} more`);
  throw new InputError(
    `These are not supported, and may change the answer. Remove them, or ${remedy}${lines.join("")}`,
  );
}
