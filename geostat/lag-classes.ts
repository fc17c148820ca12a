// Directions and lag classes of a variogram, in the layout that the kernels sum pairs into.
import { LAG_SUMS } from "../src/kernels/binary.generated.ts";
import type { Workspace } from "../src/kernels/workspace.ts";
import { principalDirections } from "./covariance.ts";

/** A double cone of lags. All angles are degrees. */
export interface Direction {
  /** Counter-clockwise from +x. */
  readonly angle: number;
  /** Towards +z: 90 is vertical. The default is 0. */
  readonly dip?: number;
  /** The largest angle between a lag and the direction. The default is 22.5. */
  readonly tolerance?: number;
  /** The largest distance of a lag from the cone's axis, and its largest part along z. */
  readonly bandwidth?: number;
  readonly verticalBandwidth?: number;
  /** The longest lag, in place of the variogram's. */
  readonly cutoff?: number;
}

/** The pairs of one class of distances. A class holds its upper end. */
export interface Lag {
  /** The mean distance of the pairs. */
  readonly distance: number;
  /** Half the mean squared difference (Matheron's estimator). */
  readonly semivariance: number;
  readonly pairs: number;
  /** How the pairs really lie: the mean of u uᵀ over their unit lags u, as xx, yy, zz, xy, xz, yz. */
  readonly spread: readonly number[];
}

export interface Cone extends Direction {
  readonly tolerance: number;
  /** The upper ends of the classes, rising. */
  readonly ends: readonly number[];
}

/** A pair on the edge of a class or cone, as on any lattice, stays inside whatever the round-off. */
const SLACK = 1e-8;

export interface LagClasses {
  readonly count: number;
  /** The cones, their number and the squared ends of all classes, as the kernels take them. */
  readonly layout: readonly [Float64Array, number, Float64Array];
  /** The classes of each cone that hold pairs, from any number of sets of sums laid end to end. */
  read(sums: Float64Array): Lag[][];
}

export function createLagClasses(space: Workspace, cones: readonly Cone[]): LagClasses {
  const starts = [0];
  const table = cones.flatMap((cone, n) => {
    const { angle, dip = 0, tolerance, bandwidth = Infinity, verticalBandwidth = Infinity, ends } = cone;
    starts.push(starts[n] + ends.length);
    const cosine = Math.cos((tolerance * Math.PI) / 180);
    const limits = [cosine ** 2 - SLACK, (1 + SLACK) * bandwidth ** 2, (1 + SLACK) * verticalBandwidth];
    return [...principalDirections(angle, dip)[0], ...limits, starts[n], starts[n + 1] - 1];
  });
  const squaredEnds = cones.flatMap(({ ends }) => ends.map((end) => (1 + SLACK) * end * end));
  const count = squaredEnds.length;

  function read(sums: Float64Array): Lag[][] {
    const totals = new Float64Array(LAG_SUMS * count);
    for (let at = 0; at < sums.length; at++) totals[at % totals.length] += sums[at];
    return cones.map(({ ends }, n) =>
      ends.flatMap((_, end) => {
        const at = LAG_SUMS * (starts[n] + end);
        const [pairs, distances, squares, ...moments] = totals.subarray(at, at + LAG_SUMS);
        const apart = Math.max(1, moments[0] + moments[1] + moments[2]);
        const spread = moments.map((moment) => moment / apart);
        return pairs > 0 ? [{ distance: distances / pairs, semivariance: squares / (2 * pairs), pairs, spread }] : [];
      }),
    );
  }
  return { count, layout: [space.copy(table), cones.length, space.copy(squaredEnds)], read };
}
