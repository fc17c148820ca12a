// Fits a coarse flood's transmissibilities, connection factors and tables to fine runs, by the adjoint.
import { type FloodParameters, FloodReplay } from "../../src/flow/two-phase/adjoint.ts";
import type { Flood } from "../../src/flow/two-phase/flood.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { minimize, type Objective } from "../../src/solve/lbfgs.ts";
import { misfitOf, type Observation } from "./misfit.ts";
import { MODES, type ShapedCurve, shapeCurve } from "./pseudo-tables.ts";

/** The price of the squared changes of the logarithms, for each block; and of the tables' roughness. */
const LINK_PENALTY = 0.002;
const TABLE_PENALTY = 1e-6;
/** No transmissibility or factor changes by more than this. */
const LARGEST_CHANGE = 100;
const LARGEST_AMPLITUDE = 4;
const CONNECTION_SCALE = 0.4;
/** Over the square root of the number of blocks, all of which a table acts on. */
const TABLE_SCALE = 2;

/**
 * The unknowns are the changes of the links' logarithms and then the tables' amplitudes, each over its own scale. A face
 * sways the misfit far less than a connection or a table does, and the search converges faster if they look alike.
 */
function scalesOf({ rock, connections, tables }: Flood, blocks: number): Float64Array {
  const faces = rock.first.length;
  const links = faces + connections.cell.length;
  const scales = new Float64Array(links + 2 * MODES * tables.length);
  scales.fill(1, 0, faces).fill(CONNECTION_SCALE, faces, links);
  return scales.fill(Math.min(1, TABLE_SCALE / Math.sqrt(blocks)), links);
}

function parametersAt(
  { rock, connections, tables }: Flood,
  changes: Float64Array,
): FloodParameters & { readonly curves: ShapedCurve[] } {
  const start = Float64Array.from([...rock.transmissibility, ...connections.factor]);
  const curves = tables.flatMap((table, n) =>
    (["krw", "kro"] as const).map((name, phase) =>
      shapeCurve(table, name, changes.subarray(start.length + MODES * (2 * n + phase))),
    ),
  );
  return {
    links: start.map((value, link) => value * Math.exp(changes[link])),
    tables: tables.map((table, n) => ({ ...table, krw: curves[2 * n].values, kro: curves[2 * n + 1].values })),
    curves,
  };
}

/** The mean misfit of the observations, with the penalties. It takes and gives the scaled unknowns. */
export function objectiveOf(
  space: Workspace,
  observations: readonly Observation[],
  tolerance?: number,
): { objective: Objective; scales: Float64Array } {
  const [{ flood }] = observations;
  const blocks = flood.rock.poreVolume.filter((volume) => volume > 0).length;
  const scales = scalesOf(flood, blocks);
  const runs = observations.map((own) => ({
    replay: new FloodReplay(space, own.flood, own.steps, tolerance),
    misfit: misfitOf(own),
  }));
  const objective: Objective = async (x, gradient) => {
    const changes = x.map((value, n) => value * scales[n]);
    const parameters = parametersAt(flood, changes);
    const links = parameters.links.length;
    let total = 0;
    for (const { replay, misfit } of runs) {
      const { value, gradient: own } = await replay.evaluate(parameters, misfit);
      const byRows = own.tables.flatMap(({ krw, kro }) => [krw, kro]);
      const byAmplitudes = parameters.curves.flatMap((curve, n) => curve.pullBack(byRows[n]));
      total += value / runs.length;
      for (let n = 0; n < x.length; n++)
        gradient[n] += (n < links ? own.links[n] : byAmplitudes[n - links]) / runs.length;
    }
    for (const [n, change] of changes.entries()) {
      const price = n < links ? LINK_PENALTY / blocks : TABLE_PENALTY * (1 + ((n - links) % MODES)) ** 2;
      total += price * change * change;
      gradient[n] = (gradient[n] + 2 * price * change) * scales[n];
    }
    return total;
  };
  return { objective, scales };
}

/** All observations have the same coarse rock, wells and tables, from which the fit starts. */
export function fitFlood(
  space: Workspace,
  observations: readonly Observation[],
  evaluations: number,
): Promise<FloodParameters> {
  return space.scope(async (scratch) => {
    const [{ flood }] = observations;
    const { objective, scales } = objectiveOf(scratch, observations);
    const links = flood.rock.first.length + flood.connections.cell.length;
    const upper = scales.map((scale, n) => (n < links ? Math.log(LARGEST_CHANGE) : LARGEST_AMPLITUDE) / scale);
    const { x } = await minimize(objective, new Float64Array(scales.length), {
      evaluations,
      lower: upper.map((bound) => -bound),
      upper,
      enough: 1e-8,
      onProgress: (fraction) => space.task.advance("fitting the waterflood", fraction),
    });
    return parametersAt(
      flood,
      x.map((value, n) => value * scales[n]),
    );
  });
}
