// The inside of a shape: the field of least energy that has its values on the faces. In the bases of line.ts each
// coefficient of a pressure is found alone, and those of a flux in threes that must have no divergence.
import { AXES, type Axis, perAxis, product, strides, type Triple } from "../../model/grid.ts";
import type { Basis } from "./line.ts";
import type { CellKind, Quantity, Term } from "./shapes.ts";

/** The products of the functions of one parity along each axis. */
export class ParityBox {
  readonly sizes: Triple<number>;
  readonly size: number;
  /** For each axis and product: the factor on the square of its coefficient, in the energy along that axis. */
  readonly energies: Triple<Float64Array>;
  private readonly indices: Triple<Uint8Array>;

  constructor(
    readonly quantity: Quantity,
    readonly kind: CellKind,
    /** A bit for each axis along which they are odd. */
    readonly parity: number,
    readonly bases: Triple<Basis>,
  ) {
    const sizes = perAxis((axis) => bases[axis].mass.length);
    const steps = strides(sizes);
    this.sizes = sizes;
    this.size = product(sizes);
    this.indices = perAxis((axis) =>
      new Uint8Array(this.size).map((_, n) => Math.floor(n / steps[axis]) % sizes[axis]),
    );
    this.energies = perAxis((along) => {
      const [x, y, z] = perAxis((axis) => bases[axis][this.isSloped(along, axis) ? "stiffness" : "mass"]);
      const [i, j, k] = this.indices;
      return new Float64Array(this.size).map((_, n) => x[i[n]] * y[j[n]] * z[k[n]]);
    });
  }

  /** The coefficients of each component of a shape's terms; nothing if it has no part of this parity. */
  expand(terms: readonly Term[]): Float64Array[] | undefined {
    const [nx, ny, nz] = this.sizes;
    let parts: Float64Array[] | undefined;
    for (const { component, factor, profiles } of terms) {
      const [x, y, z] = perAxis((axis) => profiles[axis][(this.parity >> axis) & 1]);
      if ([x, y, z].some((values) => values.every((value) => value === 0))) continue;
      parts ??= Array.from({ length: this.quantity === "flux" ? 3 : 1 }, () => new Float64Array(this.size));
      const part = parts[component];
      for (let row = 0; row < ny * nz; row++) {
        const scale = factor * y[row % ny] * z[Math.floor(row / ny)];
        for (let i = 0; scale !== 0 && i < nx; i++) part[nx * row + i] += scale * x[i];
      }
    }
    return parts;
  }

  /** Fills in the inside of `parts`. Returns for each axis the values whose squares, times `energies`, are its energy. */
  extend(parts: readonly Float64Array[]): Triple<Float64Array> {
    const leaned = perAxis((along) => {
      const values = (parts[along] ?? parts[0]).slice();
      for (const axis of AXES) if (!this.isSloped(along, axis)) this.addLean(values, axis);
      return values;
    });
    if (this.quantity === "pressure") this.relaxPressure(parts[0], leaned);
    else this.relaxFlux(parts, leaned);
    return leaned;
  }

  /** The sum of the coefficients, each times one weight for each axis. */
  contract(values: Float64Array, [x, y, z]: Triple<Float64Array>): number {
    const [nx, ny, nz] = this.sizes;
    let sum = 0;
    for (let row = 0; row < ny * nz; row++) {
      const scale = y[row % ny] * z[Math.floor(row / ny)];
      for (let i = 0; scale !== 0 && i < nx; i++) sum += scale * x[i] * values[nx * row + i];
    }
    return sum;
  }

  /** Whether the energy along one axis holds the slopes of the functions along another. */
  private isSloped(along: Axis, axis: Axis): boolean {
    return (along === axis) === (this.quantity === "pressure");
  }

  private addLean(values: Float64Array, axis: Axis): void {
    const [index, step, { lean }] = [this.indices[axis], strides(this.sizes)[axis], this.bases[axis]];
    for (let n = 0; n < values.length; n++) values[n] += lean[index[n]] * values[n - step * index[n]];
  }

  private relaxPressure(pressure: Float64Array, [x, y, z]: Triple<Float64Array>): void {
    const { flat, ratios } = this.kind;
    const [i, j, k] = this.indices;
    const [ex, ey, ez] = this.energies;
    for (let n = 0; n < this.size; n++) {
      if ((i[n] === 0 && flat !== 0) || (j[n] === 0 && flat !== 1) || (k[n] === 0 && flat !== 2)) continue;
      const a = ratios[0] * ex[n];
      const b = ratios[1] * ey[n];
      const c = ratios[2] * ez[n];
      const change = -(a * x[n] + b * y[n] + c * z[n]) / (a + b + c);
      pressure[n] += change;
      x[n] += change;
      y[n] += change;
      z[n] += change;
    }
  }

  private relaxFlux(parts: readonly Float64Array[], leaned: Triple<Float64Array>): void {
    const { indices, bases } = this;
    const { ratios } = this.kind;
    const [i, j, k] = indices;
    for (let n = 1; n < this.size; n++) {
      // A constant has no slope, so it adds nothing to the divergence.
      if (bases[0].stiffness[i[n]] * bases[1].stiffness[j[n]] * bases[2].stiffness[k[n]] === 0) continue;
      let excess = 0;
      let ease = 0;
      for (let axis = 0; axis < 3; axis++) {
        excess -= parts[axis][n];
        if (indices[axis][n] === 0) continue;
        excess += leaned[axis][n];
        ease += ratios[axis] / bases[axis].mass[indices[axis][n]];
      }
      for (let axis = 0; axis < 3; axis++) {
        if (indices[axis][n] === 0) continue;
        const value = ((excess / ease) * ratios[axis]) / bases[axis].mass[indices[axis][n]];
        parts[axis][n] += value - leaned[axis][n];
        leaned[axis][n] = value;
      }
    }
  }
}
