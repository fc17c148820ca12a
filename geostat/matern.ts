// The Matérn correlation 2^(1 - nu) r^nu K_nu(r) / Gamma(nu), as Chebyshev series on panels of ln r.
// The kernel `maternCorrelation` reads the table, and sets its layout.
import {
  MATERN_FIRST_LOG,
  MATERN_PANELS,
  MATERN_PANELS_PER_UNIT,
  MATERN_TERMS,
} from "../src/kernels/binary.generated.ts";

/** ln Gamma(x) for x above 0, by Stirling's series after shifting x past 20. */
export function logGamma(x: number): number {
  let shifted = 1;
  let z = x;
  for (; z < 20; z++) shifted *= z;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / z;
  return (z - 0.5) * Math.log(z) - z + 0.5 * Math.log(2 * Math.PI) + series - Math.log(shifted);
}

/**
 * The integral of exp(nu u - e^u - r² e^-u / 4) / Gamma(nu) over all u (DLMF 10.32.10). The integrand is smooth and
 * dies fast on both sides of its peak, so the trapezoidal rule is exact to round-off.
 */
function integrate(nu: number, r: number): number {
  const curvature = Math.hypot(nu, r);
  const peak = Math.log((nu + curvature) / 2);
  const step = Math.min(0.2, 0.4 / Math.sqrt(curvature));
  const exponent = (u: number): number => nu * u - Math.exp(u) - (r * r) / (4 * Math.exp(u));
  const top = exponent(peak);
  let sum = 1;
  for (const side of [-step, step]) {
    for (let n = 1, term = 1; term > 1e-17; n++) {
      term = Math.exp(exponent(peak + n * side) - top);
      sum += term;
    }
  }
  return step * sum * Math.exp(top - logGamma(nu));
}

let last: { nu: number; table: Float64Array } | undefined;

/** The coefficients of each panel in turn, and then the correlation where the first panel starts. Do not change it. */
export function maternTable(nu: number): Float64Array {
  if (last?.nu === nu) return last.table;
  const table = new Float64Array(MATERN_PANELS * MATERN_TERMS + 1);
  for (let panel = 0; panel < MATERN_PANELS; panel++) {
    for (let node = 0; node < MATERN_TERMS; node++) {
      const phase = (Math.PI * (node + 0.5)) / MATERN_TERMS;
      const value = integrate(
        nu,
        Math.exp(MATERN_FIRST_LOG + (panel + (1 + Math.cos(phase)) / 2) / MATERN_PANELS_PER_UNIT),
      );
      for (let n = 0; n < MATERN_TERMS; n++)
        table[panel * MATERN_TERMS + n] += ((n ? 2 : 1) * value * Math.cos(n * phase)) / MATERN_TERMS;
    }
  }
  table[MATERN_PANELS * MATERN_TERMS] = integrate(nu, Math.exp(MATERN_FIRST_LOG));
  last = { nu, table };
  return table;
}

/** The correlation as a function of r, to about 1e-13, for a smoothness nu up to 50. */
export function maternCorrelation(nu: number): (r: number) => number {
  const table = maternTable(nu);
  return (r) => {
    const log = Math.log(r) - MATERN_FIRST_LOG;
    // This close to zero only the leading power of r is left, and for nu above 1 not even that.
    if (log < 0) return 1 - (1 - table[MATERN_PANELS * MATERN_TERMS]) * Math.exp(2 * nu * log);
    const panel = Math.floor(log * MATERN_PANELS_PER_UNIT);
    if (panel >= MATERN_PANELS) return 0;
    const x = 2 * (log * MATERN_PANELS_PER_UNIT - panel) - 1;
    let b = 0;
    let c = 0;
    for (let n = MATERN_TERMS - 1; n > 0; n--) {
      const a = table[panel * MATERN_TERMS + n] + 2 * x * b - c;
      c = b;
      b = a;
    }
    return table[panel * MATERN_TERMS] + x * b - c;
  };
}
