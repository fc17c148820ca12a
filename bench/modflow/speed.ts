// Whole processes of `permea flow` beside MODFLOW 6, each writing heads, cell budgets and the grid file.
import { cpSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { dataPath, execute, faster, median, megabytes, permea, type Row, Skip, scratchPath } from "../harness.ts";
import { block, writeAquifer } from "../speed/aquifer.ts";
import { hasMf6, MF6, savedHeads } from "./mf6.ts";
import { headDifference, publicSimulations } from "./public.ts";

const SPEED_UP = 3;

/** The fastest settings that were tried: modified ILU(0), which beat ILUT and full relaxation, and under NEWTON inexact solves. */
function solverOf(newton: boolean): string {
  const linear = [
    "INNER_MAXIMUM 1000",
    "INNER_DVCLOSE 1e-7",
    newton ? "INNER_RCLOSE 0.01 RELATIVE_RCLOSE" : "INNER_RCLOSE 0.1",
    "RELAXATION_FACTOR 0.99",
  ];
  return (
    block("NONLINEAR", ["OUTER_DVCLOSE 1e-5", "OUTER_MAXIMUM 200"]) +
    block("LINEAR", [...linear, `LINEAR_ACCELERATION ${newton ? "BICGSTAB" : "CG"}`])
  );
}

/** Runs a program and prints its peak memory in KiB, which Node cannot tell of a child. */
const WITH_PEAK =
  "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); " +
  "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";

async function* million(newton: boolean): AsyncIterable<Row> {
  const name = newton ? "NEWTON" : "confined";
  const path = await writeAquifer(`modflow-speed-${name}`, {
    cells: [320, 320, 10],
    convertible: newton,
    newton,
    steps: 0,
    solver: solverOf(newton),
  });
  const [folder, out] = [dirname(path), scratchPath("modflow-speed-results")];
  const theirs = execute("python3", ["-c", WITH_PEAK, MF6], { cwd: folder });
  const ours = permea("flow", path, "--out", out);
  const difference = headDifference(savedHeads(join(out, "flow.hds"))[0], savedHeads(join(folder, "model.hds"))[0]);
  yield faster(
    `A million cells, ${name}; heads differ by ${difference.toExponential(0)} of their range`,
    ours.seconds,
    "MODFLOW",
    theirs.seconds,
    SPEED_UP,
  );
  const bytes = 1024 * Number(theirs.output);
  yield {
    work: "Its memory",
    measured: `${megabytes(ours.peakBytes)}, MODFLOW ${megabytes(bytes)}`,
    target: "no more",
    met: ours.peakBytes <= bytes,
  };
}

/** The start-up of each program is its time on the quickest simulation. */
export async function* modflowSmall(): AsyncIterable<Row> {
  if (!hasMf6()) throw new Skip("MODFLOW 6 is not installed");
  const root = dataPath("mf6-features");
  const folder = scratchPath("modflow-speed-small");
  const times = publicSimulations(root)
    .filter(([name]) => !name.includes("gwt"))
    .map(([name]) => {
      rmSync(folder, { recursive: true, force: true });
      cpSync(join(root, name), folder, { recursive: true });
      return [
        permea("flow", join(folder, "mfsim.nam"), "--out", join(folder, "out")).seconds,
        execute(MF6, [], { cwd: folder }).seconds,
      ];
    });
  const [ours, theirs] = [0, 1].map((program) => {
    const own = times.map((pair) => pair[program]);
    return median(own) - Math.min(...own);
  });
  yield faster(`The median of ${times.length} public simulations, beyond start-up`, ours, "MODFLOW", theirs, 1);
}

export async function* modflowSpeed(): AsyncIterable<Row> {
  if (!hasMf6()) throw new Skip("MODFLOW 6 is not installed");
  yield* million(false);
  yield* million(true);
}
