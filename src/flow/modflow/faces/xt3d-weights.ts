// XT3D within one cell: the flux through each face, from the heads of all its neighbours (Provost et al. 2017).
//
// Along the connection through a face, the gradient follows from the heads at the centre and at the face. Its two
// other components are weighted means over the cell's other connections. The weights favour connections that lie
// along the component, and near to the face.

export type Vector = readonly [number, number, number];

/** A connection from a cell's centre to a wet neighbour's. */
export interface Spoke {
  readonly direction: Vector;
  /** Of the face, out of the cell. */
  readonly normal: Vector;
  readonly length: number;
  /** The part of the length that lies within the cell. */
  readonly inside: number;
}

/** Components and angles below this are taken for none. */
const NEGLIGIBLE = 1e-10;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Two unit vectors across a spoke. The first lies towards the spoke that is most nearly at right angles to it. */
function axesAcross(spokes: readonly Spoke[], own: Spoke): [Vector, Vector] | undefined {
  const c = own.direction;
  let least = 1 - NEGLIGIBLE;
  let chosen: Vector | undefined;
  for (const spoke of spokes) {
    const size = Math.abs(dot(spoke.direction, c));
    if (spoke === own || size >= least) continue;
    least = size;
    chosen = spoke.direction;
  }
  if (!chosen) return undefined;
  const cosine = dot(chosen, c);
  const sine = Math.sqrt(1 - cosine * cosine);
  const d: Vector = [
    (chosen[0] - cosine * c[0]) / sine,
    (chosen[1] - cosine * c[1]) / sine,
    (chosen[2] - cosine * c[2]) / sine,
  ];
  return [d, [c[1] * d[2] - c[2] * d[1], c[2] * d[0] - c[0] * d[2], c[0] * d[1] - c[1] * d[0]]];
}

/** Weights on the gradients along the other spokes, whose sum has a component of 1 along `axis`. All 0 if none has any. */
function weightsAlong(spokes: readonly Spoke[], own: Spoke, axis: Vector | undefined): number[] {
  const components = spokes.map((spoke) => (spoke === own || !axis ? 0 : dot(spoke.direction, axis)));
  if (!components.some((component) => Math.abs(component) > NEGLIGIBLE)) return components.fill(0);
  const remoteness = spokes.map(({ direction, length }, n) => {
    const squared = (length / 2) ** 2 + own.inside ** 2 - length * own.inside * dot(direction, own.direction);
    return Math.abs(components[n]) * Math.sqrt(Math.max(0, squared));
  });
  // The small excess leaves a weight to a spoke that is the only one.
  const total = remoteness.reduce((sum, value) => sum + value) * (1 + NEGLIGIBLE);
  const weights = components.map((component, n) => (total - remoteness[n]) * component);
  const norm = weights.reduce((sum, weight, n) => sum + weight * components[n], 0);
  return weights.map((weight) => weight / norm);
}

/**
 * The inflow per unit area through the face of `own`, in a cell of conductivity `k` (nine entries). It is the sum of
 * these weights times differences from the cell's head: for `own` of the head at the face, and otherwise of the neighbours'.
 * In a cell whose spokes are all horizontal, `isFlat`, the gradient has no second component across.
 */
export function inflowWeights(spokes: readonly Spoke[], own: Spoke, k: readonly number[], isFlat: boolean): number[] {
  const { normal, direction: c } = own;
  const conormal = [0, 3, 6].map(
    (row) => k[row] * normal[0] + k[row + 1] * normal[1] + k[row + 2] * normal[2],
  ) as unknown as Vector;
  const axes = axesAcross(spokes, own);
  if (!axes) return spokes.map((spoke) => (spoke === own ? dot(conormal, c) / own.inside : 0));
  const [d, e] = axes;
  const forD = weightsAlong(spokes, own, d);
  const forE = weightsAlong(spokes, own, isFlat ? undefined : e);
  const share = (weights: number[], axis: Vector): number =>
    weights.reduce((sum, weight, n) => sum + weight * dot(spokes[n].direction, axis), 0);
  // Each mean holds some of the other component, so the two are found together.
  const [eInD, dInE] = [share(forD, e), share(forE, d)];
  const determinant = 1 - eInD * dInE;
  const ofD = (dot(conormal, d) - dot(conormal, e) * dInE) / determinant;
  const ofE = (dot(conormal, e) - dot(conormal, d) * eInD) / determinant;
  const along = dot(conormal, c) - ofD * share(forD, c) - ofE * share(forE, c);
  return spokes.map((spoke, n) =>
    spoke === own ? along / own.inside : (ofD * forD[n] + ofE * forE[n]) / spoke.length,
  );
}
