// A model as a simulator holds it: pairs of cells, each with a two-point transmissibility.
import type { Workspace } from "../kernels/workspace.ts";
import { isPlainBox } from "../mesh/kinds.ts";
import { faceTransmissibilities, meshRockOf } from "../mesh/mesh-rock.ts";
import { cellCount, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import type { Links } from "../solve/network.ts";
import { bandAxes, twoPointNetwork } from "./two-point-network.ts";

/** The faces between two cells, in the model's permeability unit times its length unit. Some may conduct nothing. */
export interface Couplings extends Links {
  readonly shape: Triple<number>;
  /** The weights without multipliers and edits; absent if the model has none. */
  readonly bare?: Float64Array;
}

function boxCouplings(space: Workspace, model: Model): Couplings {
  const { grid } = model;
  const cells = cellCount(grid);
  const axes = bandAxes(grid);
  const room = axes.reduce<number>((sum, axis) => sum + cells - cells / grid.cells[axis], 0);
  const [first, second] = [0, 1].map(() => space.reserve<Int32Array>(Int32Array, room));
  const weight = space.reserve<Float64Array>(Float64Array, room);
  const scratch = space.child();
  const { bands } = twoPointNetwork(scratch, model, { sides: [], periodic: [false, false, false] }).network;
  let count = 0;
  for (const { offset, weight: band } of bands) {
    for (let cell = 0; cell < cells; cell++) {
      if (band[cell] === 0) continue;
      first[count] = cell;
      second[count] = cell + offset;
      weight[count++] = band[cell];
    }
  }
  scratch.free();
  const kept = { first: first.subarray(0, count), second: second.subarray(0, count) };
  return { ...kept, weight: weight.subarray(0, count), shape: grid.cells };
}

/** The result lasts as long as the workspace. */
export function couplingsOf(space: Workspace, model: Model): Couplings {
  if (isPlainBox(model)) return boxCouplings(space, model);
  const rock = meshRockOf(space, model);
  const { mesh, permeability } = rock;
  return {
    first: mesh.first.subarray(0, mesh.inner),
    second: mesh.second.subarray(0, mesh.inner),
    weight: faceTransmissibilities(space, rock).subarray(0, mesh.inner),
    bare: rock.multipliers && faceTransmissibilities(space, { mesh, permeability }).subarray(0, mesh.inner),
    shape: model.grid.cells,
  };
}
