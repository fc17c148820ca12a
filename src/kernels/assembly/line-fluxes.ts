// Raviart-Thomas fluxes for diagonal tensors. The mass matrix then ties each face only to the next on its line: a cell
// of resistance ρ adds ρ/6 [2 1; 1 2]. Tasks are bundles of lines, which are solved side by side.
import { addProduct, F64, high, I32, low, pair, setPair, tail } from "./memory";

class Lines {
  /** Cells on a line, and the step from one to the next, which is also that between its faces. */
  length: i32;
  step: i32;
  /** Lines that start evenly spaced, and the steps from one of them to the next. */
  across: i32;
  cellGap: i32;
  faceGap: i32;
  /** Lines in a bundle. */
  width: i32;
  /** The factors L D Lᵀ, at each face: the entry of L towards the face before, and 1 / D, or 0 if it is closed. */
  lower: F64;
  inverse: F64;
}

/** `inverse` comes in with the resistance outside each face, Infinity where it is sealed. */
export function factorLineMasses(from: i32, to: i32, record: I32, resistance: F64): void {
  const g = changetype<Lines>(record);
  const step = g.step;
  const bundles = (g.across + g.width - 1) / g.width;
  for (let task = from; task < to; task++) {
    const first = (task % bundles) * g.width;
    const last = min(g.across, first + g.width);
    const group = (task / bundles) * step;
    for (let m = 0; m <= g.length; m++) {
      for (let line = first; line < last; line++) {
        const cell = group * g.length + m * step + line * g.cellGap;
        const face = group * (g.length + 1) + m * step + line * g.faceGap;
        const before = m > 0 ? resistance[cell - step] : 0;
        const diagonal = g.inverse[face] + (before + (m < g.length ? resistance[cell] : 0)) / 3;
        const factor = m > 0 && diagonal < Infinity ? (before / 6) * g.inverse[face - step] : 0;
        g.lower[face] = factor;
        g.inverse[face] = diagonal < Infinity ? 1 / (diagonal - (factor * before) / 6) : 0;
      }
    }
  }
}

/** One line whose cells follow each other in memory. The arrays start at its first cell or face. */
function solveRow(length: i32, lower: F64, inverse: F64, x: F64, y: F64, flux: F64, driven: i32): f64 {
  let before: f64 = 0;
  let carried: f64 = 0;
  for (let m = 0; m <= length; m++) {
    const here = m < length ? x[m] : 0;
    carried = (driven ? before - here + flux[m] : before - here) - lower[m] * carried;
    flux[m] = carried;
    before = here;
  }
  let next = carried * inverse[length];
  let energy = next * carried;
  flux[length] = next;
  for (let m = length - 1; m >= 0; m--) {
    const own = flux[m] * inverse[m];
    const rate = own - lower[m + 1] * next;
    energy += own * flux[m];
    flux[m] = rate;
    y[m] += next - rate;
    next = rate;
  }
  return energy;
}

/** The forward substitution along `count` lines that lie side by side, from their first cells and faces. */
function eliminateBundle(g: Lines, cells: i32, faces: i32, count: i32, x: F64, flux: F64, driven: i32): void {
  const length = g.length;
  const step = g.step;
  const lower = g.lower;
  for (let m = 0; m <= length; m++) {
    let cell = cells + m * step;
    let face = faces + m * step;
    const end = face + count;
    for (const paired = m > 0 && m < length && !driven ? end - 1 : 0; face < paired; face += 2, cell += 2) {
      const carried = f64x2.mul(pair(lower, face), pair(flux, face - step));
      setPair(flux, face, f64x2.sub(f64x2.sub(pair(x, cell - step), pair(x, cell)), carried));
    }
    for (; face < end; face++, cell++) {
      const fall = (m > 0 ? x[cell - step] : 0) - (m < length ? x[cell] : 0) + (driven ? flux[face] : 0);
      flux[face] = m > 0 ? fall - lower[face] * flux[face - step] : fall;
    }
  }
}

/**
 * The flux through each face from the fall in x across it, plus `flux` as it comes in if `driven`. Adds each cell's
 * net outflow to y, and returns the energy.
 */
export function solveLineFluxes(from: i32, to: i32, record: I32, x: F64, y: F64, flux: F64, driven: i32): f64 {
  const g = changetype<Lines>(record);
  const length = g.length;
  const step = g.step;
  const lower = g.lower;
  const inverse = g.inverse;
  const bundles = (g.across + g.width - 1) / g.width;
  let energy: f64 = 0;
  let energies = f64x2.splat(0);
  for (let task = from; task < to; task++) {
    const first = (task % bundles) * g.width;
    const count = min(g.across - first, g.width);
    const cells = (task / bundles) * step * length + first * g.cellGap;
    const faces = (task / bundles) * step * (length + 1) + first * g.faceGap;
    if (step === 1) {
      for (let n = 0, cell = cells, face = faces; n < count; n++, cell += length, face += length + 1) {
        energy += solveRow(
          length,
          tail(lower, face),
          tail(inverse, face),
          tail(x, cell),
          tail(y, cell),
          tail(flux, face),
          driven,
        );
      }
      continue;
    }
    eliminateBundle(g, cells, faces, count, x, flux, driven);
    for (let face = faces + length * step, end = face + count; face < end; face++) {
      energy += flux[face] * flux[face] * inverse[face];
      flux[face] *= inverse[face];
    }
    for (let m = length - 1; m >= 0; m--) {
      let cell = cells + m * step;
      let face = faces + m * step;
      const end = face + count;
      for (; face + 1 < end; face += 2, cell += 2) {
        const own = f64x2.mul(pair(flux, face), pair(inverse, face));
        const next = pair(flux, face + step);
        const rate = f64x2.sub(own, f64x2.mul(pair(lower, face + step), next));
        energies = addProduct(energies, own, pair(flux, face));
        setPair(flux, face, rate);
        setPair(y, cell, f64x2.add(pair(y, cell), f64x2.sub(next, rate)));
      }
      if (face === end) continue;
      const own = flux[face] * inverse[face];
      energy += own * flux[face];
      flux[face] = own - lower[face + step] * flux[face + step];
      y[cell] += flux[face + step] - flux[face];
    }
  }
  return energy + low(energies) + high(energies);
}
