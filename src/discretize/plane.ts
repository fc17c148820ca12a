import type { Workspace } from "../kernels/workspace.ts";
import type { FaceFluxes } from "../mesh/face-rates.ts";
import { cellVolumes } from "../mesh/volumes.ts";
import { cellCount } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import { cornerCount } from "./element-coarsening.ts";
import type { Conditions, Discretization, Field, Load, Scheme } from "./scheme.ts";

/** A scheme's discretization over 2 or 3 axes. With 2 it sees no condition, inflow or drop along z. */
export type SpatialDiscretizer = (
  space: Workspace,
  model: Model,
  conditions: Conditions,
  axes: 2 | 3,
) => Discretization;

/** Inflow through the top and bottom of a plane is a source in it. */
function flatten(count: number, load: Load): Load {
  const [bottom, top] = [load.inflow?.[4], load.inflow?.[5]];
  const source =
    (bottom || top) &&
    new Float64Array(count).map((_, n) => (load.source?.[n] ?? 0) + (bottom?.[n] ?? 0) + (top?.[n] ?? 0));
  return {
    ...load,
    source: source ?? load.source,
    inflow: load.inflow?.slice(0, 4),
    drop: [load.drop[0], load.drop[1], 0],
  };
}

/** Spreads each z flux evenly over the four quarters of its face. */
function quarter(nx: number, fluxes: Float64Array): Float64Array {
  return new Float64Array(4 * fluxes.length).map(
    (_, n) => fluxes[((n % (2 * nx)) >> 1) + nx * (Math.floor(n / (2 * nx)) >> 1)] / 4,
  );
}

export function isPlane(model: Model, { sides }: Conditions): boolean {
  const { xx, yy, zz } = model.permeability;
  // A plane would lose a cell that conducts along z alone, and with it that cell's sources and storage.
  return (
    cornerCount(model) === 4 &&
    !sides[4] &&
    !sides[5] &&
    !(xx.includes(0) && zz.some((k, n) => k > 0 && xx[n] === 0 && yy[n] === 0))
  );
}

/** Discretizes one layer as a plane, with no unknowns along z, unless its tensors or its conditions make z matter. */
export function inPlaneIfFlat(discretize: SpatialDiscretizer): Scheme["discretize"] {
  return (space, model, conditions) => {
    if (!isPlane(model, conditions)) return discretize(space, model, conditions, 3);
    const { grid } = model;
    const count = cellCount(grid);
    const [periodicX, periodicY, periodicZ] = conditions.periodic;
    const plane = discretize(space, model, { ...conditions, periodic: [periodicX, periodicY, false] }, 2);
    const flattened = new WeakMap<Load, Load>();
    const flatLoad = (load: Load): Load => {
      if (!flattened.has(load)) flattened.set(load, flatten(count, load));
      return flattened.get(load) as Load;
    };
    const flat = (field: Field): Field => ({ unknowns: field.unknowns, load: flatLoad(field.load) });
    const dropOf = ({ load }: Field): number => (periodicZ ? load.drop[2] : 0);
    const columns = (): Float64Array =>
      cellVolumes(grid).map((volume, n) => (volume * model.permeability.zz[n]) / grid.spacing[2][0] ** 2);
    const { state } = plane;
    return {
      ...plane,
      addLoad: (load, b) => plane.addLoad(flatLoad(load), b),
      energy(u, v) {
        const drops = dropOf(u) * dropOf(v);
        const flatU = flat(u);
        return (
          plane.energy(flatU, u === v ? flatU : flat(v)) +
          (drops && drops * columns().reduce((sum, value) => sum + value, 0))
        );
      },
      cellPressures: (field) => plane.cellPressures(flat(field)),
      state: state && ((from) => state(from instanceof Float64Array ? from : flat(from))),
      fluxes(field, options) {
        const { faces, halfFaces, direct } = plane.fluxes(flat(field), options);
        const z = faces[2];
        const through = dropOf(field) ? columns() : undefined;
        for (let n = 0; n < count; n++) {
          const flux = through ? through[n] * dropOf(field) : 0;
          z[n] = flux + (field.load.inflow?.[4]?.[n] ?? 0);
          z[count + n] = flux - (field.load.inflow?.[5]?.[n] ?? 0);
        }
        const withZ = ([x, y]: FaceFluxes, fluxes: Float64Array): FaceFluxes => [x, y, fluxes];
        return {
          faces,
          halfFaces: halfFaces && withZ(halfFaces, quarter(grid.cells[0], z)),
          direct: direct && withZ(direct, z),
        };
      },
    };
  };
}
