// A whole simulation on a structured grid, as MODFLOW 6 input. Numbers keep every digit.
import { InputError } from "../../model/errors.ts";
import { LENGTH_UNITS } from "./discretization.ts";
import { TIME_UNITS } from "./packages.ts";
import type { PackageFormat, Properties, Saving, Simulation, Storage, StructuredGrid } from "./records.ts";
import { readSimulation } from "./simulation.ts";
import { arrayLines, block, formatStresses, formatWells, type SimulationFiles } from "./write-stresses.ts";

export type { SimulationFiles };

type Formats = Readonly<Record<string, PackageFormat>>;

export const SIMULATION_FILE = "mfsim.nam";
/** Every other file begins with this. */
const STEM = "coarse";

const only = (condition: unknown, ...lines: string[]): string[] => (condition ? lines : []);

function unitLine(
  option: string,
  words: Readonly<Record<string, string | undefined>>,
  unit: string | undefined,
): string[] {
  return only(unit, `${option} ${Object.keys(words).find((word) => words[word] === unit)}`);
}

function gridData(
  { cells: [row, rows, layers] }: StructuredGrid,
  arrays: Readonly<Record<string, Float64Array | undefined>>,
): string[] {
  const size = row * rows;
  return Object.entries(arrays).flatMap(([name, values]) => {
    if (!values) return [];
    return [
      `${name} LAYERED`,
      ...Array.from({ length: layers }, (_, k) => arrayLines(values.subarray(k * size, (k + 1) * size), row)).flat(),
    ];
  });
}

function gridText(dis: StructuredGrid): string {
  const { cells, delr, delc, top, bottom, idomain, origin, rotation } = dis;
  const [columns, rows, layers] = cells;
  const place = [`XORIGIN ${origin[0]}`, `YORIGIN ${origin[1]}`, `ANGROT ${rotation}`];
  const plan = [
    "DELR",
    ...arrayLines(delr, columns),
    "DELC",
    ...arrayLines(delc, rows),
    "TOP",
    ...arrayLines(top.subarray(0, columns * rows), columns),
  ];
  return (
    block("OPTIONS", [...unitLine("LENGTH_UNITS", LENGTH_UNITS, dis.lengthUnit), ...place]) +
    block("DIMENSIONS", [`NLAY ${layers}`, `NROW ${rows}`, `NCOL ${columns}`]) +
    block("GRIDDATA", [...plan, ...gridData(dis, { BOTM: bottom, IDOMAIN: idomain })])
  );
}

function propertiesText(dis: StructuredGrid, npf: Properties): string {
  const { k, cellType, wetting } = npf;
  const options = [
    ...only(npf.thickStart, "THICKSTRT"),
    ...only(npf.variableCv, npf.dewatered ? "VARIABLECV DEWATERED" : "VARIABLECV"),
    ...only(npf.perched, "PERCHED"),
    ...(wetting
      ? [`REWET WETFCT ${wetting.factor} IWETIT ${wetting.interval} IHDWET ${Number(wetting.fromThreshold)}`]
      : []),
  ];
  return (
    block("OPTIONS", options) +
    block(
      "GRIDDATA",
      gridData(dis, { ICELLTYPE: cellType, K: k[0], K22: k[1], K33: k[2], WETDRY: wetting?.thresholds }),
    )
  );
}

function storageText(dis: StructuredGrid, storage: Storage): string {
  const periods = [...storage.transient].sort(([a], [b]) => a - b);
  return (
    block("OPTIONS", [
      ...only(storage.coefficient, "STORAGECOEFFICIENT"),
      ...only(storage.confinedOnly, "SS_CONFINED_ONLY"),
    ]) +
    block(
      "GRIDDATA",
      gridData(dis, { ICONVERT: storage.convertible, SS: storage.specificStorage, SY: storage.specificYield }),
    ) +
    periods.map(([period, transient]) => block(`PERIOD ${period}`, [transient ? "TRANSIENT" : "STEADY-STATE"])).join("")
  );
}

/** A simulation that saves nothing gets the end of each period. */
function controlText({ saving }: Simulation): string {
  const linesOf = ([what, { all, last, steps, frequencies }]: [string, Saving]): string[] =>
    [
      ...only(all, "ALL"),
      ...only(last, "LAST"),
      ...only(steps.length, `STEPS ${steps.join(" ")}`),
      ...frequencies.map((every) => `FREQUENCY ${every}`),
    ].map((when) => `SAVE ${what} ${when}`);
  const periods = Array.from(saving, ([period, records]): [number, string[]] => [
    period,
    Object.entries(records).flatMap(linesOf),
  ]);
  if (periods.every(([, lines]) => lines.length === 0))
    periods.splice(0, periods.length, [1, ["SAVE HEAD LAST", "SAVE BUDGET LAST"]]);
  const files = [`HEAD FILEOUT ${STEM}.hds`, `BUDGET FILEOUT ${STEM}.cbc`, `BUDGETCSV FILEOUT ${STEM}.budget.csv`];
  return (
    block("OPTIONS", files) +
    periods.map(([period, lines]) => block(`PERIOD ${period}`, [...lines, "PRINT BUDGET LAST"])).join("")
  );
}

/** Closures are in heads alone, so that they suit any unit of rate. */
function solverText({ newton, npf }: Simulation): string {
  const isSymmetric = !newton && !npf.perched;
  return (
    block("OPTIONS", [`COMPLEXITY ${newton ? "MODERATE" : "SIMPLE"}`]) +
    block("NONLINEAR", ["OUTER_DVCLOSE 1e-6", "OUTER_MAXIMUM 500"]) +
    block("LINEAR", [
      "INNER_MAXIMUM 300",
      "INNER_DVCLOSE 1e-8",
      "INNER_RCLOSE 0.1",
      `LINEAR_ACCELERATION ${isSymmetric ? "CG" : "BICGSTAB"}`,
    ])
  );
}

/** Leaves out XT3D, the angles, the averaging and joints, which a coarse model does not have. */
export function formatSimulation(simulation: Simulation, formats: Formats): SimulationFiles {
  const { name, dis, timing, storage, observations } = simulation;
  if (dis.kind !== "DIS") throw new InputError(`${dis.place}: only a grid of rows and columns (DIS) is written.`);
  const own = {
    dis: gridText(dis),
    npf: propertiesText(dis, simulation.npf),
    ic: block("GRIDDATA", gridData(dis, { STRT: simulation.start })),
    oc: controlText(simulation),
    ...(storage && { sto: storageText(dis, storage) }),
    ...(observations.length > 0 && {
      obs: block(
        `CONTINUOUS FILEOUT ${STEM}.obs.csv`,
        observations.map(({ text }) => text),
      ),
    }),
  };
  const files: Record<string, string> = Object.fromEntries(
    Object.entries(own).map(([type, text]) => [`${STEM}.${type}`, text]),
  );
  const listed = Object.keys(own).map((type) => `${type.toUpperCase()}6 ${STEM}.${type}`);
  for (const owner of [...simulation.packages, ...simulation.wellPackages]) {
    const number = listed.filter((line) => line.startsWith(`${owner.type}6`)).length + 1;
    const file = `${STEM}${number > 1 ? `-${number}` : ""}.${owner.type.toLowerCase()}`;
    Object.assign(
      files,
      "wells" in owner ? formatWells(file, owner, dis) : formatStresses(file, owner, formats[owner.type], dis),
    );
    listed.push(
      `${owner.type}6 ${file}${owner.name === owner.type ? "" : ` ${/^[\w-]+$/.test(owner.name) ? owner.name : `'${owner.name}'`}`}`,
    );
  }
  const newton = only(simulation.newton, simulation.underRelaxed ? "NEWTON UNDER_RELAXATION" : "NEWTON");
  return {
    [SIMULATION_FILE]:
      block("OPTIONS", []) +
      block("TIMING", [`TDIS6 ${STEM}.tdis`]) +
      block("MODELS", [`GWF6 ${STEM}.nam ${name}`]) +
      block("EXCHANGES", []) +
      block("SOLUTIONGROUP 1", [`IMS6 ${STEM}.ims ${name}`]),
    [`${STEM}.tdis`]:
      block("OPTIONS", unitLine("TIME_UNITS", TIME_UNITS, timing.timeUnit)) +
      block("DIMENSIONS", [`NPER ${timing.periods.length}`]) +
      block(
        "PERIODDATA",
        timing.periods.map(({ length, steps, growth }) => `${length} ${steps} ${growth}`),
      ),
    [`${STEM}.ims`]: solverText(simulation),
    [`${STEM}.nam`]: block("OPTIONS", ["SAVE_FLOWS", ...newton]) + block("PACKAGES", listed),
    ...files,
  };
}

/** Reads such files back, without a disk. */
export function parseSimulation(files: SimulationFiles, formats: Formats): Simulation {
  const fileOf = (name: string) => ({ name, bytes: new TextEncoder().encode(files[name]) });
  const draft = {
    include: (name: string) => (Object.hasOwn(files, name) ? fileOf(name) : undefined),
    allocate: (length: number) => new Float64Array(length),
    warn() {},
  };
  return readSimulation(fileOf(SIMULATION_FILE), draft, formats);
}
