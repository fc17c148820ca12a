// The energies of the shapes on the unit cube, with one matrix for each axis. A cell's energy is their sum, weighted by
// its own conductances. The inside of each shape suits one kind of cell best, but the sum is exact in any cell.
import type { Workspace } from "../../kernels/workspace.ts";
import { AXES, type Axis, otherAxes, perAxis, type Triple } from "../../model/grid.ts";
import { ParityBox } from "./extension.ts";
import { flatBasis, massProducts, TIP, theLine } from "./line.ts";
import { type CellKind, type Quantity, SHAPES, type Shape, type Tip } from "./shapes.ts";
import { MONOMIALS, tipProducts } from "./tip.ts";

/**
 * An entry is right to this share of the geometric mean of its two diagonal entries. No quadrature adds to that: it is
 * a hundred times the round-off that the tests find.
 */
export const TABLE_ERROR = 1e-10;

/** The integrals along an edge of a tip's profile times another function: of their values and of their slopes. */
interface Along<T> {
  readonly values: T;
  readonly slopes: T;
}

/** The energies along each axis of a tip with a function that is a product too. `across` is from `tipProducts`. */
function tipEnergies(quantity: Quantity, axis: Axis, across: readonly number[], along: Along<number>): Triple<number> {
  const [first] = otherAxes(axis);
  if (quantity === "flux") return perAxis((a) => (a === axis ? 0 : across[a === first ? 1 : 0] * along.slopes));
  return perAxis((a) =>
    a === axis ? TIP * TIP * across[2] * along.slopes : across[a === first ? 0 : 1] * along.values,
  );
}

function alongEdge({ bases, parity }: ParityBox, { axis, along }: Tip): Along<Float64Array> {
  const own = along[(parity >> axis) & 1];
  return { values: massProducts(bases[axis], own), slopes: bases[axis].stiffness.map((value, n) => value * own[n]) };
}

/**
 * Next to an edge a shape's outer part is bilinear. For each of the MONOMIALS, this gives its products with a tip's
 * profile. For a flux they are those of the stream function that would give each of its two components.
 */
function nearEdge(box: ParityBox, parts: readonly Float64Array[], tip: Tip): Along<number>[][] {
  const [u, v] = otherAxes(tip.axis);
  const along = alongEdge(box, tip);
  const linear = perAxis((axis) => {
    const [start, end] = box.bases[axis].ends;
    return [start, end.map((value, n) => value - start[n])];
  });
  const products = (values: Float64Array, sign: number): Along<number>[] =>
    [0, 1, 2, 3].map((monomial) => {
      const against = (profile: Float64Array): number =>
        sign *
        box.contract(
          values,
          perAxis((a) => (a === tip.axis ? profile : linear[a][a === u ? monomial & 1 : monomial >> 1])),
        );
      return { values: box.quantity === "flux" ? 0 : against(along.values), slopes: against(along.slopes) };
    });
  if (box.quantity === "flux") return AXES.map((a) => (a === tip.axis ? [] : products(parts[a], a === v ? 1 : -1)));
  const shared = products(parts[0], 1);
  return [shared, shared, shared];
}

/** The shapes of one kind of cell, with what their tips have in common for all parities. */
class Tabulation {
  readonly shapes: readonly Shape[];
  /** The shapes that have a tip, by the axis of their edge. */
  private readonly edges: { index: number; tip: Tip; monomials: number[][]; others: number[][] }[][];

  constructor(
    private readonly quantity: Quantity,
    kind: CellKind,
  ) {
    this.shapes = SHAPES[quantity](kind);
    const tips = this.shapes.flatMap(({ tip }, index) => (tip ? [{ index, tip }] : []));
    this.edges = AXES.map((axis) =>
      tips
        .filter(({ tip }) => tip.axis === axis)
        .map(({ index, tip }, _, own) => ({
          index,
          tip,
          monomials: MONOMIALS.map((monomial) => tipProducts(tip.across, monomial)),
          others: own.map((other) => tipProducts(tip.across, other.tip.across)),
        })),
    ).filter((own) => own.length > 0);
  }

  /** The three energies of each two shapes' parts of one parity. */
  products(space: Workspace, box: ParityBox): Float64Array {
    const count = this.shapes.length;
    const products = space.f64(3 * count * count);
    const rows = space.reserve<Float64Array>(Float64Array, 3 * count * box.size);
    const present: number[] = [];
    for (const [index, { terms }] of this.shapes.entries()) {
      const parts = box.expand(terms);
      if (!parts) continue;
      for (const [axis, values] of box.extend(parts).entries()) rows.set(values, (3 * index + axis) * box.size);
      present.push(index);
      this.addOuterWithTips(products, box, index, parts);
    }
    const energies = space.f64(3 * box.size);
    for (const axis of AXES) energies.set(box.energies[axis], axis * box.size);
    const list = space.copyI32(present);
    space.runInChunks("addShapeProducts", list.length, 4, list, count, box.size, rows, energies, products);
    this.addTipsWithTips(products, box);
    return products;
  }

  private addOuterWithTips(products: Float64Array, box: ParityBox, outer: number, parts: Float64Array[]): void {
    const count = this.shapes.length;
    for (const own of this.edges) {
      const near = nearEdge(box, parts, own[0].tip);
      for (const { index, tip, monomials } of own) {
        for (const axis of AXES) {
          let energy = 0;
          for (let n = 0; n < near[axis].length; n++) {
            energy += tip.factor * tipEnergies(this.quantity, tip.axis, monomials[n], near[axis][n])[axis];
          }
          products[3 * (index * count + outer) + axis] += energy;
          products[3 * (outer * count + index) + axis] += energy;
        }
      }
    }
  }

  /** A tip meets no mirror image of another across its edge, so each of those parities holds a quarter of it. */
  private addTipsWithTips(products: Float64Array, box: ParityBox): void {
    for (const own of this.edges) {
      const { axis, along } = own[0].tip;
      const profile = along[(box.parity >> axis) & 1];
      const weights = alongEdge(box, own[0].tip);
      const [values, slopes] = [weights.values, weights.slopes].map((w) =>
        w.reduce((sum, x, n) => sum + x * profile[n], 0),
      );
      for (const { index, tip, others } of own) {
        for (const [n, other] of own.entries()) {
          const energies = tipEnergies(this.quantity, axis, others[n], { values, slopes });
          const at = 3 * (index * this.shapes.length + other.index);
          for (const a of AXES) products[at + a] += (tip.factor * other.tip.factor * energies[a]) / 4;
        }
      }
    }
  }
}

/** The blocks of a model and the realizations of a study mostly need the same tables, of about 2.5 MB each. */
const KEPT = 24;
const recent = new Map<string, Float64Array>();

const isOdd = (bits: number): boolean => ((bits ^ (bits >> 1) ^ (bits >> 2)) & 1) === 1;

/**
 * The energy along axis a of shape i with the image of shape j in the mirrors m stands at 3 (8 (i count + j) + m) + a.
 * A flux is mirrored as a vector.
 */
export function tableOf(space: Workspace, quantity: Quantity, kind: CellKind): Float64Array {
  const key = [quantity, kind.flat, ...kind.ratios].join();
  const table = recent.get(key) ?? tabulate(space, quantity, kind);
  recent.delete(key);
  recent.set(key, table);
  for (const old of [...recent.keys()].slice(0, -KEPT)) recent.delete(old);
  return space.copy(table);
}

function tabulate(space: Workspace, quantity: Quantity, kind: CellKind): Float64Array {
  const tabulation = new Tabulation(quantity, kind);
  const pairs = tabulation.shapes.length ** 2;
  const table = new Float64Array(24 * pairs);
  // A slope has the opposite parity.
  const flip = quantity === "flux" ? 7 : 0;
  for (let parity = 0; parity < 8; parity++) {
    if (kind.flat !== undefined && ((parity ^ flip) >> kind.flat) & 1) continue;
    const bases = perAxis((axis) => {
      const odd = (parity >> axis) & 1;
      return axis === kind.flat ? flatBasis(odd) : theLine().bases[odd];
    });
    const scratch = space.child();
    const products = tabulation.products(scratch, new ParityBox(quantity, kind, parity, bases));
    for (let mirror = 0; mirror < 8; mirror++) {
      const sign = isOdd(mirror & (parity ^ flip)) ? -1 : 1;
      for (let pair = 0; pair < pairs; pair++) {
        for (let axis = 0; axis < 3; axis++) table[24 * pair + 3 * mirror + axis] += sign * products[3 * pair + axis];
      }
    }
    scratch.free();
  }
  return table;
}
