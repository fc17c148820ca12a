// What flow diagnostics and a plume cost on one thread.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createGrid, createModel, type FlowProblem, solveFlow } from "../../src/index.ts";
import { position, type Triple } from "../../src/model/grid.ts";
import { execute, faster, median, type Row, RUNS, Skip, scratchPath, spe10 } from "../harness.ts";
import { hasMf6, MF6, savedHeads } from "../modflow/mf6.ts";
import { array, times } from "../modflow/random-grid.ts";
import { block } from "../speed/aquifer.ts";
import { addSolute } from "./gwt.ts";

/** Cells across the plume's aquifer, each way. It is 100 cells long, so 100 makes a million. */
const ACROSS = Number(process.env.PERMEA_ACROSS ?? 100);

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export async function* diagnostics(): AsyncIterable<Row> {
  const model = await spe10();
  const corners = [
    [1, 1],
    [60, 1],
    [60, 220],
    [1, 220],
  ];
  const wells = [[30, 110], ...corners].map((at, n) => ({
    cells: [at],
    radius: 0.3,
    pressure: n === 0 ? 10_000 : 4000,
  }));
  const samples: number[][] = [];
  for (let run = 0; run < RUNS; run++) {
    const start = processorSeconds();
    await solveFlow(model, { units: "field", wells }, { threads: 1 });
    const solved = processorSeconds();
    await solveFlow(model, { units: "field", wells, diagnostics: true }, { threads: 1 });
    samples.push([processorSeconds() - solved - (solved - start), solved - start]);
  }
  const [added, solve] = [0, 1].map((n) => median(samples.map((sample) => sample[n])));
  yield faster("Diagnostics of a five-spot on SPE10", added, "its flow solve", solve, 1);
}

/** A Gaussian cloud in cells of size 1, at a pore velocity of 1, for a time of 50. */
const [DURATION, LONGITUDINAL, TRANSVERSE, VARIANCE] = [50, 0.5, 0.05, 9];

function cloud(x: number, y: number, z: number, time: number): number {
  const [along, across] = [LONGITUDINAL, TRANSVERSE].map((dispersivity) => VARIANCE + 2 * dispersivity * time);
  const exponent = (x - 20 - time) ** 2 / along + ((y - ACROSS / 2) ** 2 + (z - ACROSS / 2) ** 2) / across;
  return Math.sqrt(VARIANCE ** 3 / (along * across * across)) * Math.exp(-exponent / 2);
}

/** With TVD, and with XT3D_OFF, which is exact here and faster. */
function writePlume(folder: string, cells: Triple<number>, start: number[], steps: number): void {
  const constants = (values: Record<string, number>): string[] =>
    Object.entries(values).map(([name, value]) => `${name}\nCONSTANT ${value}`);
  const bottoms = `BOTM LAYERED\n${times(ACROSS, (layer) => `CONSTANT ${-1 - layer}`).join("\n")}`;
  const dis =
    block("DIMENSIONS", [`NLAY ${ACROSS}`, `NROW ${ACROSS}`, `NCOL ${cells[0]}`]) +
    block("GRIDDATA", [...constants({ DELR: 1, DELC: 1, TOP: 0 }), bottoms]);
  const ends = times(ACROSS ** 2, (n) => `${1 + Math.floor(n / ACROSS)} ${1 + (n % ACROSS)}`).flatMap((row) => [
    `${row} 1 ${0.25 * (cells[0] - 1)}`,
    `${row} ${cells[0]} 0`,
  ]);
  const packages = {
    dis,
    npf: block("GRIDDATA", constants({ ICELLTYPE: 0, K: 1 })),
    ic: block("GRIDDATA", constants({ STRT: 0 })),
    chd: block("DIMENSIONS", [`MAXBOUND ${ends.length}`]) + block("PERIOD 1", ends),
  };
  const solver = (method: string): string =>
    block("NONLINEAR", ["OUTER_DVCLOSE 1e-4", "OUTER_MAXIMUM 100"]) +
    block("LINEAR", ["INNER_MAXIMUM 500", "INNER_DVCLOSE 1e-5", "INNER_RCLOSE 1e-3", `LINEAR_ACCELERATION ${method}`]);
  const files = {
    ...packages,
    nam: block(
      "PACKAGES",
      Object.keys(packages).map((type) => `${type}6 model.${type}`),
    ),
    tdis: block("DIMENSIONS", ["NPER 1"]) + block("PERIODDATA", [`${DURATION} ${steps} 1`]),
    ims: solver("CG"),
  };
  mkdirSync(folder, { recursive: true });
  for (const [type, text] of Object.entries(files)) writeFileSync(join(folder, `model.${type}`), text);
  const solute = {
    dis,
    ic: block("GRIDDATA", [
      array(
        "STRT",
        start.map((value) => Number(value.toFixed(9))),
      ),
    ]),
    mst: block("GRIDDATA", constants({ POROSITY: 0.25 })),
    adv: block("OPTIONS", ["SCHEME TVD"]),
    dsp: block("OPTIONS", ["XT3D_OFF"]) + block("GRIDDATA", constants({ ALH: LONGITUDINAL, ATH1: TRANSVERSE })),
    ssm: block("SOURCES", []),
  };
  addSolute(folder, solute, solver("BICGSTAB"));
}

/** MODFLOW takes as many steps. Its error is then the larger, so at equal accuracy it would be slower still. */
export async function* plume(): AsyncIterable<Row> {
  if (!hasMf6()) throw new Skip("MODFLOW 6 is not installed");
  const cells = [100, ACROSS, ACROSS] as const;
  const at = (time: number): number[] =>
    times(100 * ACROSS ** 2, (cell) => {
      const [i, j, k] = position(cells, cell);
      return cloud(i + 0.5, j + 0.5, k + 0.5, time);
    });
  const [initial, exact] = [at(0), at(DURATION)];
  const errorOf = (values: Float64Array): number =>
    values.reduce((worst, value, cell) => Math.max(worst, Math.abs(value - exact[cell])), 0) /
    cloud(20 + DURATION, ACROSS / 2, ACROSS / 2, DURATION);
  const problem: FlowProblem = {
    boundaries: { xmin: { inflow: 0.25 }, xmax: { pressure: 0 } },
    transport: { duration: DURATION, initial, dispersivity: { longitudinal: LONGITUDINAL, transverse: TRANSVERSE } },
  };
  const start = performance.now();
  const model = createModel({ grid: createGrid({ cells }), permeability: 1, porosity: 0.25 });
  const { transport } = await solveFlow(model, problem, { threads: 1 });
  const mine = (performance.now() - start) / 1000;
  if (!transport) throw new Error("The solute was not carried.");

  const folder = scratchPath("plume");
  writePlume(folder, cells, initial, transport.steps);
  const theirs = execute(MF6, [], { cwd: folder }).seconds;
  yield faster(`A plume on ${exact.length} cells, in ${transport.steps} steps`, mine, "MODFLOW 6", theirs, 3);
  const errors = [transport.concentration, savedHeads(join(folder, "solute.ucn"))[0]].map(errorOf);
  const [own, other] = errors.map((error) => `${(100 * error).toPrecision(2)}%`);
  yield {
    work: "Its largest error, over the peak",
    measured: `${own}, MODFLOW 6 ${other}`,
    target: "no larger",
    met: errors[0] <= errors[1],
  };
}
