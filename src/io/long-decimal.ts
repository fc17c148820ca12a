// Decimals with more digits than a double holds, such as the 17 that exporters write. Each value here is a sum of two
// doubles, with about 106 bits in all (Dekker 1971), which nearly always settles how the decimal rounds.

/** Larger powers of ten are rare, and left to the language. */
const MAX_POWER = 100;
const POWERS = Array.from({ length: MAX_POWER + 1 }, (_, power) => 10n ** BigInt(power));
/** The double nearest to each power of ten, and what that leaves out. Up to 1e22 it leaves out nothing. */
export const POWERS_OF_TEN: Float64Array = Float64Array.from(POWERS, Number);
const POWER_TAILS = Float64Array.from(POWERS, (power) => Number(power - BigInt(Number(power))));

/** Up to here a sum of digits has been rounded at most 16 times, and is off by less than 2^31. */
const MAX_WHOLE = 1e23;
const SPLITTER = 2 ** 27 + 1;
/** A bound on the relative error of the sums below, which is under 2^-100, with room to spare. */
const ERROR = 2 ** -90;

/** a b - product, exactly, where `product` is the rounded a b. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The double nearest to a whole number times 10^power. `rough` is that number as summed digit by digit in doubles, and
 * `lowBits` is its exact remainder modulo 2^32. Gives NaN where it is unsure: at or very near a tie between two
 * doubles, beyond 23 digits, and for a power beyond ±100.
 */
export function longDecimal(rough: number, lowBits: number, power: number): number {
  const size = Math.abs(power);
  if (!(size <= MAX_POWER && rough < MAX_WHOLE)) return Number.NaN;
  const missing = (lowBits - (rough | 0)) | 0;
  const digits = rough + missing;
  const digitsTail = missing - (digits - rough);
  const scale = POWERS_OF_TEN[size];
  let value: number;
  let tail: number;
  if (power < 0) {
    value = digits / scale;
    const back = value * scale;
    tail = (digits - back - productError(value, scale, back) + digitsTail - value * POWER_TAILS[size]) / scale;
  } else {
    value = digits * scale;
    tail = productError(digits, scale, value) + digitsTail * scale + digits * POWER_TAILS[size];
  }
  // Rounding is monotone: if both ends of the error's range give one double, so does the exact value.
  const below = value + (tail - ERROR * value);
  return below === value + (tail + ERROR * value) ? below : Number.NaN;
}
