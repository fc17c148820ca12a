// A box element as one of its corners sees it.
import { Rock } from "./element";
import { F64 } from "./memory";

/** couplings[3a + b] = V K_ab / (h_a h_b), with the sign of both axes pointing from the centre to `corner`. */
export function cellCouplings(rock: Rock, i: i32, j: i32, k: i32, corner: i32, couplings: F64): void {
  const cell = i + rock.nx * (j + rock.ny * k);
  const dx = rock.dx[i];
  const dy = rock.dy[j];
  const dz = rock.dz[k];
  couplings[0] = (rock.xx[cell] * dy * dz) / dx;
  couplings[4] = (rock.yy[cell] * dx * dz) / dy;
  couplings[8] = (rock.zz[cell] * dx * dy) / dz;
  if (!rock.full) return;
  couplings[1] = couplings[3] = rock.xy[cell] * ((corner ^ (corner >> 1)) & 1 ? -dz : dz);
  couplings[2] = couplings[6] = rock.xz[cell] * ((corner ^ (corner >> 2)) & 1 ? -dy : dy);
  couplings[5] = couplings[7] = rock.yz[cell] * ((corner ^ (corner >> 1)) & 2 ? -dx : dx);
}

/** The integral of grad φ · K grad p for one corner's φ. p[n] is at the corner that differs from it in the bits n. */
export function stiffness(couplings: F64, full: i32, axes: i32, p: F64): f64 {
  let sum: f64 = 0;
  for (let b = 0; b < axes; b++) {
    const first = 1 << ((b + 1) % axes);
    const second = axes === 3 ? 1 << ((b + 2) % 3) : 0;
    const near = p[0] - p[1 << b];
    const alongFirst = p[first] - p[first | (1 << b)];
    const alongSecond = p[second] - p[second | (1 << b)];
    const far = p[first | second] - p[first | second | (1 << b)];
    // In a plane the second axis repeats the values, and its weights add up to 1, not to a half.
    const depth: f64 = axes === 3 ? 1 : 2;
    sum += (depth * couplings[4 * b] * (4 * near + 2 * (alongFirst + alongSecond) + far)) / 36;
    if (!full) continue;
    sum += (depth * couplings[3 * b + ((b + 1) % axes)] * (2 * (near + alongFirst) + alongSecond + far)) / 24;
    if (axes === 3) sum += (couplings[3 * b + ((b + 2) % 3)] * (2 * (near + alongSecond) + alongFirst + far)) / 24;
  }
  return sum;
}
