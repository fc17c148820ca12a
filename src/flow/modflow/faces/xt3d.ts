// XT3D: each of a face's two cells estimates its rate, and the head at the face is that at which they agree.
import { conductivityTensor } from "../../../io/modflow/ellipsoid.ts";
import type { Properties } from "../../../io/modflow/records.ts";
import type { Aquifer } from "../aquifer.ts";
import { BOTTOM, blankShape, type Incidence, incidenceOf, VERTICAL } from "../grids/layout.ts";
import { facing } from "./conductance.ts";
import type { Barriers, Formulation } from "./formulation.ts";
import { Saturations, weighUpstream } from "./newton.ts";
import { inflowWeights, type Spoke } from "./xt3d-weights.ts";

/** What conducts: the aquifer itself, or its dispersion. */
interface Conduction {
  readonly npf: Pick<Properties, "k" | "angles">;
  readonly newton: boolean;
}

/** The weights of `inflowWeights` for every entry of the incidence, which is one side of a face. */
class Stencils {
  readonly incidence: Incidence;
  /** On the head at the face. */
  readonly own: Float64Array;
  /** On the neighbours' heads: for each cell a square, with a row for each of its faces. */
  private readonly across: Float64Array;
  private readonly squareStarts: Float64Array;
  /** What each cell's weights were made for: NaN if it was dry, and otherwise its middle. */
  private readonly levels: Float64Array;
  private readonly shape = blankShape();
  private isMade = false;

  constructor(
    private readonly aquifer: Aquifer,
    private readonly npf: Conduction["npf"],
    private readonly conducts: (cell: number) => boolean,
  ) {
    const { cells, layout } = aquifer;
    this.incidence = incidenceOf(layout.faces);
    const { starts } = this.incidence;
    this.squareStarts = new Float64Array(cells + 1);
    for (let cell = 0; cell < cells; cell++) {
      this.squareStarts[cell + 1] = this.squareStarts[cell] + (starts[cell + 1] - starts[cell]) ** 2;
    }
    this.own = new Float64Array(starts[cells]);
    this.across = new Float64Array(this.squareStarts[cells]);
    this.levels = new Float64Array(cells);
  }

  /** Makes the weights anew around the cells that have dried, wetted or changed their water table. */
  update(head: Float64Array): void {
    const { aquifer, levels } = this;
    const { starts, others } = this.incidence;
    // MODFLOW lets horizontal connections slope only if ANGLE2 is given.
    const slopes = this.npf.angles[1] !== undefined;
    const stale = new Uint8Array(aquifer.cells);
    for (let cell = 0; cell < aquifer.cells; cell++) {
      const middle = slopes ? aquifer.bottom[cell] + aquifer.saturated(cell, head[cell]) / 2 : 0;
      const level = this.conducts(cell) ? middle : Number.NaN;
      if (this.isMade && Object.is(level, levels[cell])) continue;
      levels[cell] = level;
      stale[cell] = 1;
      for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) stale[others[entry]] = 1;
    }
    for (let cell = 0; cell < aquifer.cells; cell++) if (stale[cell] && this.conducts(cell)) this.weigh(cell);
    this.isMade = true;
  }

  private spokeOf(cell: number, entry: number): Spoke {
    const { layout, top, bottom } = this.aquifer;
    const other = this.incidence.others[entry];
    const { ihc, near, far, east, north } = layout.measure(this.incidence.faces[entry], this.shape);
    const sign = cell < other ? 1 : -1;
    if (ihc === VERTICAL) {
      const [here, there] = [top[cell] - bottom[cell], top[other] - bottom[other]];
      const length = Math.abs(bottom[cell] + here / 2 - bottom[other] - there / 2);
      return { direction: [0, 0, -sign], normal: [0, 0, -sign], length, inside: (length * here) / (here + there) };
    }
    const [from, to] = [layout.centre(cell), layout.centre(other)];
    const [x, y, z] = [to[0] - from[0], to[1] - from[1], this.levels[other] - this.levels[cell]];
    const length = Math.sqrt(x * x + y * y + z * z);
    const inside = (length * (cell < other ? near : far)) / (near + far);
    return { direction: [x / length, y / length, z / length], normal: [sign * east, sign * north, 0], length, inside };
  }

  private weigh(cell: number): void {
    const { aquifer, across, own } = this;
    const { starts, others, faces } = this.incidence;
    const start = starts[cell];
    const count = starts[cell + 1] - start;
    const square = this.squareStarts[cell];
    across.fill(0, square, square + count * count);
    const wet: number[] = [];
    for (let n = 0; n < count; n++) if (this.conducts(others[start + n])) wet.push(n);
    const spokes = wet.map((n) => this.spokeOf(cell, start + n));
    const isFlat = wet.every((n) => aquifer.layout.faces.side[faces[start + n]] !== BOTTOM);
    const k = conductivityTensor(this.npf, cell);
    wet.forEach((row, n) => {
      const weights = inflowWeights(spokes, spokes[n], k, isFlat);
      own[start + row] = weights[n];
      for (let m = 0; m < wet.length; m++) if (m !== n) across[square + row * count + wet[m]] = weights[m];
    });
  }

  /** Adds to each face's rate what the neighbours' heads give to its two estimates, each times its `shares`. */
  addAcross(head: Float64Array, shares: Float64Array, rates: Float64Array): void {
    const { across } = this;
    const { starts, others, faces } = this.incidence;
    for (let cell = 0, at = 0; cell < this.aquifer.cells; cell++) {
      const start = starts[cell];
      const end = starts[cell + 1];
      for (let entry = start; entry < end; entry++) {
        let inflow = 0;
        for (let other = start; other < end; other++) inflow += across[at++] * (head[others[other]] - head[cell]);
        rates[faces[entry]] += (cell < others[entry] ? -inflow : inflow) * shares[entry];
      }
    }
  }
}

export function xt3dFormulation(
  aquifer: Aquifer,
  { npf, newton }: Conduction = aquifer.simulation,
  isOpen = (cell: number): boolean => aquifer.isWet(cell),
): Formulation {
  const { layout, top, bottom } = aquifer;
  const { first, second, inner } = layout.faces;
  const stencils = new Stencils(aquifer, npf, isOpen);
  const { faces: faceOf, others } = stencils.incidence;
  /** For each face, its entry in its first cell and then that in its second. */
  const entries = new Int32Array(2 * inner);
  for (let entry = 0; entry < faceOf.length; entry++) {
    entries[2 * faceOf[entry] + (others[entry] === second[faceOf[entry]] ? 0 : 1)] = entry;
  }
  /** For each entry, its area times its share of the face's rate. */
  const shares = new Float64Array(2 * inner);
  const conductances = new Float64Array(inner);
  const saturations = newton ? new Saturations(aquifer) : undefined;
  const upstream = saturations && new Float64Array(inner).fill(1);
  const varies = !saturations && aquifer.convertible.includes(1);
  const shape = blankShape();
  const slopes = npf.angles[1] !== undefined && aquifer.convertible.includes(1);
  let barriers: Barriers = new Map();
  let isCombined = false;

  const combine = (head: Float64Array): void => {
    const thickness = (cell: number): number =>
      saturations ? top[cell] - bottom[cell] : aquifer.saturated(cell, head[cell]);
    stencils.update(head);
    for (let face = 0; face < inner; face++) {
      const n = first[face];
      const m = second[face];
      const here = entries[2 * face];
      const there = entries[2 * face + 1];
      const { ihc, width } = layout.measure(face, shape);
      let nearArea = ihc === VERTICAL ? width : width * facing(aquifer, shape, n, m, thickness(n));
      let farArea = ihc === VERTICAL ? width : width * facing(aquifer, shape, m, n, thickness(m));
      if (saturations) nearArea = farArea = (nearArea + farArea) / 2;
      const near = nearArea * stencils.own[here];
      const far = farArea * stencils.own[there];
      const conducts = isOpen(n) && isOpen(m) && nearArea > 0 && farArea > 0;
      const open = conducts ? (near * far) / (near + far) : 0;
      conductances[face] = (barriers.size > 0 ? barriers.get(face)?.(open, thickness) : undefined) ?? open;
      shares[here] = open === 0 ? 0 : conductances[face] / stencils.own[here];
      shares[there] = open === 0 ? 0 : conductances[face] / stencils.own[there];
    }
    isCombined = true;
  };

  return {
    setBarriers(given) {
      barriers = given;
      isCombined = false;
    },
    flows(head, rates, byFirst, bySecond) {
      if (varies || slopes || !isCombined) combine(head);
      for (let face = 0; face < inner; face++) {
        rates[face] = conductances[face] * (head[first[face]] - head[second[face]]);
        byFirst[face] = conductances[face];
        bySecond[face] = -conductances[face];
      }
      stencils.addAcross(head, shares, rates);
      saturations?.update(head);
      if (saturations) weighUpstream(aquifer, saturations, head, [rates, byFirst, bySecond], upstream);
    },
    crossFlows(change, rates) {
      stencils.addAcross(change, shares, rates);
      if (upstream) for (let face = 0; face < inner; face++) rates[face] *= upstream[face];
    },
    terms: [],
  };
}
