import type { Workspace } from "../kernels/workspace.ts";
import { isRectilinear } from "../mesh/kinds.ts";
import { faceTransmissibilities, meshRockOf } from "../mesh/mesh-rock.ts";
import { cellCount, perAxis, strides, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { axisOf } from "../model/sides.ts";
import type { Conditions } from "./scheme.ts";
import { bandAxes, twoPointNetwork } from "./two-point-network.ts";

const SEALED: Conditions = { sides: [], periodic: [false, false, false] };

/** For each axis, the two-point transmissibility from each cell to the next by index. */
export function transmissibilitiesOf(space: Workspace, model: Model): Triple<Float64Array> {
  const { grid } = model;
  const result = perAxis(() => new Float64Array(cellCount(grid)));
  const scratch = space.child();
  if (isRectilinear(grid) && !model.connections) {
    const { bands } = twoPointNetwork(scratch, model, SEALED).network;
    for (const [n, axis] of bandAxes(grid).entries()) result[axis].set(bands[n].weight);
  } else {
    const rock = meshRockOf(scratch, model);
    const { mesh } = rock;
    const weights = faceTransmissibilities(scratch, rock);
    const stride = strides(grid.cells);
    for (let face = 0; face < mesh.inner; face++) {
      const axis = axisOf(mesh.side[face]);
      const level = (axis === 2 && face < mesh.touching) || mesh.second[face] - mesh.first[face] === stride[axis];
      if (level) result[axis][mesh.first[face]] += weights[face];
    }
  }
  scratch.free();
  return result;
}
