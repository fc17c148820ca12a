// DSP: dispersion is conduction, with an ellipsoid whose first axis follows the flow.
import { conductivityTensor } from "../../../io/modflow/ellipsoid.ts";
import type { Properties } from "../../../io/modflow/records.ts";
import type { Dispersivities } from "../../../io/modflow/solute.ts";
import { perAxis, type Triple } from "../../../model/grid.ts";
import type { Aquifer } from "../aquifer.ts";
import type { Formulation } from "../faces/formulation.ts";
import { xt3dFormulation } from "../faces/xt3d.ts";
import { blankShape, VERTICAL } from "../grids/layout.ts";

type Ellipsoid = Pick<Properties, "k" | "angles">;

const DEGREES = 180 / Math.PI;
/** Keeps the harmonic means of still water defined. */
const LEAST = 1e-100;

export interface Spread extends Pick<Formulation, "crossFlows"> {
  /** One for each face of the grid. */
  readonly conductances: Float64Array;
}

/** The dispersivities go over from those of level flow to those of vertical flow with the square of the slope's sine. */
function ellipsoidOf(given: Dispersivities, porosity: Float64Array, [x, y, z]: Triple<Float64Array>): Ellipsoid {
  const { diffc, alh, alv, ath1, ath2, atv } = given;
  const speeds = x.map((_, cell) => Math.hypot(x[cell], y[cell], z[cell]));
  const sines = speeds.map((speed, cell) => (speed > 0 ? z[cell] / speed : 0));
  const k = perAxis((axis) => {
    const [level, vertical] = [[alh, ath1, ath2][axis], axis === 0 ? alv : atv];
    return speeds.map((speed, cell) => {
      const dispersivity = level[cell] + (vertical[cell] - level[cell]) * sines[cell] ** 2;
      return dispersivity * speed + diffc[cell] * porosity[cell] + LEAST;
    });
  });
  const yaws = x.map((east, cell) => DEGREES * Math.atan2(given.mirrored ? Math.abs(y[cell]) : y[cell], east));
  return { k, angles: [yaws, sines.map((sine) => DEGREES * Math.asin(sine)), undefined] };
}

/** With XT3D_OFF: the tensor's part along each face's normal, in series. Nothing disperses down into a water table. */
function twoPoint(aquifer: Aquifer, ellipsoid: Ellipsoid): Float64Array {
  const { layout, head, top, bottom } = aquifer;
  const { first, second, inner } = layout.faces;
  const normal = new Float64Array(4 * aquifer.cells);
  for (let cell = 0; cell < aquifer.cells; cell++) {
    if (!aquifer.isWet(cell)) continue;
    const tensor = conductivityTensor(ellipsoid, cell);
    normal.set([tensor[0], tensor[1], tensor[4], tensor[8]], 4 * cell);
  }
  const shape = blankShape();
  const resistance = (cell: number, length: number): number => {
    const { ihc, east, north } = shape;
    const wet = aquifer.saturated(cell, head[cell]);
    if (ihc === VERTICAL) return wet > 0 ? wet / (2 * normal[4 * cell + 3]) : Infinity;
    const along =
      normal[4 * cell] * east * east + 2 * normal[4 * cell + 1] * east * north + normal[4 * cell + 2] * north * north;
    return length / (Math.max(0, along) * wet);
  };
  return new Float64Array(inner).map((_, face) => {
    const [n, m] = [first[face], second[face]];
    if (!aquifer.isWet(n) || !aquifer.isWet(m)) return 0;
    const { ihc, width, near, far } = layout.measure(face, shape);
    if (ihc === VERTICAL && aquifer.saturated(m, head[m]) < top[m] - bottom[m]) return 0;
    return width / (resistance(n, near) + resistance(m, far));
  });
}

export function spreadOf(
  aquifer: Aquifer,
  given: Dispersivities,
  porosity: Float64Array,
  discharge: Triple<Float64Array>,
): Spread {
  const ellipsoid = ellipsoidOf(given, porosity, discharge);
  if (!given.xt3d) return { conductances: twoPoint(aquifer, ellipsoid) };
  // Under NEWTON a cell with no water stays in the flow model, but nothing disperses through it.
  const hasWater = (cell: number): boolean => aquifer.isWet(cell) && aquifer.saturated(cell, aquifer.head[cell]) > 0;
  const { flows, crossFlows } = xt3dFormulation(aquifer, { npf: ellipsoid, newton: false }, hasWater);
  const [unused, conductances] = [0, 1].map(() => new Float64Array(aquifer.layout.faces.inner));
  flows(aquifer.head, unused, conductances, new Float64Array(unused.length));
  return { conductances, crossFlows };
}
