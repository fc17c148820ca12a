// The conductances between the cells of a MODFLOW model (Langevin et al. 2017, chapter 4).
import { conductivityAlong } from "../../../io/modflow/ellipsoid.ts";
import type { Properties } from "../../../io/modflow/records.ts";
import type { Aquifer } from "../aquifer.ts";
import { blankShape, type FaceShape, STAGGERED, VERTICAL } from "../grids/layout.ts";
import type { Barriers } from "./formulation.ts";

/** Between these ratios MODFLOW takes the arithmetic mean for the logarithmic one. */
const NEAR_ONE = [0.995, 1.005];

function logarithmicMean(a: number, b: number): number {
  const ratio = b / a;
  if (!(a > 0 && b > 0)) return 0;
  return ratio > NEAR_ONE[0] && ratio < NEAR_ONE[1] ? (a + b) / 2 : (b - a) / Math.log(ratio);
}

/** Conductance per width, from the K, saturated thickness and half length of two cells. */
type Mean = (k1: number, k2: number, b1: number, b2: number, l1: number, l2: number) => number;

export const MEANS: Readonly<Record<NonNullable<Properties["averaging"]> | "HARMONIC", Mean>> = {
  HARMONIC: (k1, k2, b1, b2, l1, l2) => (b1 > 0 && b2 > 0 ? 1 / (l1 / (k1 * b1) + l2 / (k2 * b2)) : 0),
  LOGARITHMIC: (k1, k2, b1, b2, l1, l2) => logarithmicMean(k1 * b1, k2 * b2) / (l1 + l2),
  "AMT-LMK": (k1, k2, b1, b2, l1, l2) => (logarithmicMean(k1, k2) * (b1 + b2)) / 2 / (l1 + l2),
  "AMT-HMK": (k1, k2, b1, b2, l1, l2) => (b1 + b2) / 2 / (l1 / k1 + l2 / k2),
};

/** How much of a cell's saturated thickness faces another cell. */
export function facing(
  { top, bottom }: Aquifer,
  { ihc }: FaceShape,
  cell: number,
  other: number,
  thickness: number,
): number {
  if (ihc !== STAGGERED) return thickness;
  return Math.max(0, Math.min(bottom[cell] + thickness, top[other]) - Math.max(bottom[cell], bottom[other]));
}

/** Between two cells that conduct over the thicknesses `b1` and `b2`. */
export function conductanceOf(
  aquifer: Aquifer,
  shape: FaceShape,
  n: number,
  m: number,
  b1: number,
  b2: number,
  mean: Mean,
): number {
  const { npf } = aquifer.simulation;
  const { east, north, near, far, width } = shape;
  if (shape.ihc === VERTICAL) {
    return (2 * width) / (b1 / conductivityAlong(npf, n, 0, 0, 1) + b2 / conductivityAlong(npf, m, 0, 0, 1));
  }
  const k1 = conductivityAlong(npf, n, east, north, 0);
  const k2 = conductivityAlong(npf, m, east, north, 0);
  return width * mean(k1, k2, facing(aquifer, shape, n, m, b1), facing(aquifer, shape, m, n, b2), near, far);
}

/** Sets the conductance of each face of the grid between full cells, with its barriers. */
export function setSaturated(aquifer: Aquifer, barriers: Barriers, conductances: Float64Array): void {
  const { layout, confined, top, bottom } = aquifer;
  const { first, second } = layout.faces;
  const mean = MEANS[aquifer.simulation.npf.averaging ?? "HARMONIC"];
  const shape = blankShape();
  for (let face = 0; face < first.length; face++) {
    const n = first[face];
    const m = second[face];
    conductances[face] = conductanceOf(aquifer, layout.measure(face, shape), n, m, confined[n], confined[m], mean);
  }
  for (const [face, barrier] of barriers)
    conductances[face] = barrier(conductances[face], (cell) => top[cell] - bottom[cell]);
}
