// The steps from 0 to 1 with which MODFLOW lets a rate follow a head (Langevin et al. 2017, chapter 4).
// Each takes the head as a share of the way from a bottom to a top.

/** NEWTON rounds the two corners of a cell's saturation over this share of its thickness. */
export const ROUNDING = 1e-6;

/** A straight ramp whose corners are parabolas of the width `rounding`. */
export function ramp(share: number, rounding: number): number {
  if (share <= 0) return 0;
  if (share >= 1) return 1;
  const steepness = 1 / (1 - rounding);
  if (share < rounding) return (steepness * share * share) / (2 * rounding);
  if (share <= 1 - rounding) return steepness * (share - rounding / 2);
  return 1 - (steepness * (1 - share) ** 2) / (2 * rounding);
}

export function rampSlope(share: number, rounding: number): number {
  if (share <= 0 || share >= 1) return 0;
  return Math.min(1, Math.min(share, 1 - share) / rounding) / (1 - rounding);
}

/** A cubic that is level at both ends. */
export function cubicStep(share: number): number {
  if (share >= 1) return 1;
  return share > 0 ? share * share * (3 - 2 * share) : 0;
}

export function cubicStepSlope(share: number): number {
  return share > 0 && share < 1 ? 6 * share * (1 - share) : 0;
}
