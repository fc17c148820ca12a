// Sampling a correlation on a periodic box, and filtering with its spectrum. Arrays are laid out as in fft.ts.
import { F64, I32, pair, setPair } from "./memory";

function nearestLag(index: i32, size: i32): f64 {
  return (2 * index > size ? index - size : index) as f64;
}

// The families of correlation.
export const EXPONENTIAL: i32 = 0;
export const GAUSSIAN: i32 = 1;
export const SPHERICAL: i32 = 2;
export const MATERN: i32 = 3;
export const STABLE: i32 = 4;

// The layout of the table that geostat/matern.ts fills.
export const MATERN_FIRST_LOG: f64 = -24;
export const MATERN_PANELS_PER_UNIT: f64 = 4;
export const MATERN_PANELS: i32 = 120;
export const MATERN_TERMS: i32 = 14;

function maternCorrelation(squared: f64, nu: f64, table: F64): f64 {
  const log = 0.5 * Math.log(squared) - MATERN_FIRST_LOG;
  if (log < 0) return 1 - (1 - table[MATERN_PANELS * MATERN_TERMS]) * Math.exp(2 * nu * log);
  if (log * MATERN_PANELS_PER_UNIT >= (MATERN_PANELS as f64)) return 0;
  const panel = (log * MATERN_PANELS_PER_UNIT) as i32;
  const x = 2 * (log * MATERN_PANELS_PER_UNIT - (panel as f64)) - 1;
  let b: f64 = 0;
  let c: f64 = 0;
  for (let n = MATERN_TERMS - 1; n > 0; n--) {
    const a = table[panel * MATERN_TERMS + n] + 2 * x * b - c;
    c = b;
    b = a;
  }
  return table[panel * MATERN_TERMS] + x * b - c;
}

function correlation(squared: f64, family: i32, shape: f64, table: F64): f64 {
  if (family === EXPONENTIAL) return Math.exp(-Math.sqrt(squared));
  if (family === GAUSSIAN) return Math.exp(-squared);
  if (family === SPHERICAL) return 1 - Math.sqrt(squared) * (1.5 - 0.5 * squared);
  if (family === MATERN) return maternCorrelation(squared, shape, table);
  return Math.exp(-(squared ** (0.5 * shape)));
}

/**
 * Adds `share` times the correlation between point 0 and each point of the rows. `steps` holds one cell along each
 * axis as a scaled lag. From r = `range` on the correlation counts as zero, which saves the call and keeps
 * slow subnormal numbers out of the transform.
 */
export function addCorrelation(
  from: i32,
  to: i32,
  data: F64,
  pitch: i32,
  size: I32,
  steps: F64,
  family: i32,
  shape: f64,
  table: F64,
  range: f64,
  share: f64,
): void {
  const length = size[0];
  for (let row = from; row < to; row++) {
    const j = nearestLag(row % size[1], size[1]);
    const k = nearestLag(row / size[1], size[2]);
    const u0 = j * steps[3] + k * steps[6];
    const v0 = j * steps[4] + k * steps[7];
    const w0 = j * steps[5] + k * steps[8];
    for (let index = 0; index < length; index++) {
      const i = nearestLag(index, length);
      const u = u0 + i * steps[0];
      const v = v0 + i * steps[1];
      const w = w0 + i * steps[2];
      const squared = u * u + v * v + w * w;
      if (squared < range * range) data[row * pitch + index] += share * correlation(squared, family, shape, table);
    }
  }
}

/**
 * Square roots of the real parts of rows of a spectrum, pitch / 2 to a row, with zero for negative ones. Returns minus
 * the sum of those over the whole spectrum, where each stored frequency but 0 and length / 2 stands for two.
 */
export function spectralAmplitudes(from: i32, to: i32, amplitudes: F64, spectrum: F64, pitch: i32, length: i32): f64 {
  const frequencies = pitch >> 1;
  let clipped: f64 = 0;
  for (let row = from; row < to; row++) {
    for (let k = 0; k < frequencies; k++) {
      const eigenvalue = spectrum[row * pitch + 2 * k - (k & 1)];
      const kept = Math.max(eigenvalue, 0);
      amplitudes[row * frequencies + k] = Math.sqrt(kept);
      clipped += (k === 0 || 2 * k === length ? 1 : 2) * (kept - eigenvalue);
    }
  }
  return clipped;
}

/** Multiplies elements of a spectrum, two frequencies each, by `scale` times their amplitudes. */
export function filterSpectrum(from: i32, to: i32, spectrum: F64, amplitudes: F64, scale: f64): void {
  const scales = f64x2.splat(scale);
  for (let element = from; element < to; element++) {
    const gain = f64x2.mul(scales, pair(amplitudes, 2 * element));
    setPair(spectrum, 4 * element, f64x2.mul(gain, pair(spectrum, 4 * element)));
    setPair(spectrum, 4 * element + 2, f64x2.mul(gain, pair(spectrum, 4 * element + 2)));
  }
}

/** Sets elements of a spectrum to their squared amplitudes: the transform of the covariance that filtering gives. */
export function powerSpectrum(from: i32, to: i32, spectrum: F64, amplitudes: F64): void {
  for (let element = from; element < to; element++) {
    const amplitude = pair(amplitudes, 2 * element);
    setPair(spectrum, 4 * element, f64x2.mul(amplitude, amplitude));
    setPair(spectrum, 4 * element + 2, f64x2.splat(0));
  }
}
