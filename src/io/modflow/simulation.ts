// The name files, which list the files of a simulation and of its model.
import { InputError } from "../../model/errors.ts";
import { quote } from "../text.ts";
import type { Input, Line } from "./input.ts";
import { readDiscretization, readProperties, readStart, readStorage, readTiming } from "./packages.ts";
import type { PackageFormat, Simulation, StressPackage } from "./records.ts";
import { readStresses } from "./stresses.ts";

const SIMULATION_OPTIONS = ["CONTINUE", "MEMORY_PRINT_OPTION", "PROFILE_OPTION", "MAXERRORS", "HPC6"];
const AQUIFER_PACKAGES = ["DIS6", "NPF6", "IC6", "STO6", "OC6"];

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
    const unstructured = this.blocks[block].find((line) => /^DIS[VU]6$/.test(line.key()));
    if (unstructured) throw unstructured.unsupported(unstructured.key(), "Use a structured grid, DIS6.");
    return this.input.required(this.find(block, type), `${type} in the block ${block}`);
  }
}

/** By their type in a name file, without its 6. */
type Formats = Readonly<Record<string, PackageFormat>>;

function readPackages(model: NameFile, dis: Simulation["dis"], formats: Formats): StressPackage[] {
  const packages: StressPackage[] = [];
  for (const line of model.blocks.PACKAGES) {
    if (AQUIFER_PACKAGES.includes(line.key()) || line.key() === "OBS6") continue;
    const type = line.key().slice(0, -1);
    const alike = packages.filter((other) => other.type === type).length;
    const name = line.words[2] ?? (alike > 0 ? `${type}-${alike + 1}` : type);
    packages.push(readStresses(model.input.open(line), { type, name }, formats[type], dis));
  }
  return packages;
}

/** Reads mfsim.nam and all that it names. Throws an InputError for whatever is not supported, such as other packages. */
export function readSimulation(input: Input, formats: Formats): Simulation {
  const simulation = new NameFile(input);
  if (!simulation.isSimulation) {
    throw new InputError(`${input.name}: this is a model's name file. Name the simulation's, mfsim.nam.`);
  }
  const { OPTIONS, MODELS, EXCHANGES } = simulation.blocks;
  for (const line of OPTIONS) if (!SIMULATION_OPTIONS.includes(line.key())) input.passOver(line);
  const foreign = MODELS.find((line) => line.key() !== "GWF6") ?? EXCHANGES.at(0);
  if (foreign) throw foreign.unsupported();

  const model = new NameFile(simulation.open("MODELS", "GWF6"));
  for (const line of model.blocks.OPTIONS) model.input.passOver(line);
  const known = [...AQUIFER_PACKAGES, ...Object.keys(formats).map((type) => `${type}6`)];
  for (const line of model.blocks.PACKAGES) {
    if (line.key() === "OBS6") model.input.passOver(line);
    else if (!known.includes(line.key())) throw line.unsupported(`the package ${quote(line.key())}`);
  }
  const dis = readDiscretization(model.open("PACKAGES", "DIS6"));
  const [npf, storage] = [model.open("PACKAGES", "NPF6"), model.find("PACKAGES", "STO6")];
  return {
    timing: readTiming(simulation.open("TIMING", "TDIS6")),
    dis,
    npf: readProperties(npf, dis, (option) => npf.passOver(option)),
    start: readStart(model.open("PACKAGES", "IC6"), dis),
    storage: storage && readStorage(storage, dis),
    packages: readPackages(model, dis, formats),
  };
}
