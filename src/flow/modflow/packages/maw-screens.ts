// The screens of a multi-aquifer well: their conductances, and the rates through them (Langevin et al. 2017, chapter 7).
import type { Screen, Well } from "../../../io/modflow/records.ts";
import { InputError } from "../../../model/errors.ts";
import type { Aquifer } from "../aquifer.ts";
import { LEAST_SATURATION } from "../faces/newton.ts";
import { ramp, rampSlope } from "../smoothing.ts";

export interface OpenScreen {
  readonly cell: number;
  readonly top: number;
  readonly bottom: number;
  /** When it is wholly under water. */
  readonly conductance: number;
}

/** Only the equation MEAN takes a screen's own top and bottom. For the others it is open over its whole cell. */
export function openScreen(aquifer: Aquifer, { equation, radius }: Well, screen: Screen): OpenScreen {
  const { cell, skinK, skinRadius } = screen;
  const top = equation === "MEAN" ? Math.min(screen.top, aquifer.top[cell]) : aquifer.top[cell];
  const bottom = equation === "MEAN" ? Math.max(screen.bottom, aquifer.bottom[cell]) : aquifer.bottom[cell];
  const { k } = aquifer.simulation.npf;
  const meanK = Math.sqrt(k[0][cell] * k[1][cell]);
  const radial = 2 * Math.PI * meanK * aquifer.confined[cell];
  const thiem = Math.log(Math.sqrt(aquifer.layout.area(cell) / (8 * Math.PI)) / radius);
  const skin = skinK > 0 ? (meanK / skinK - 1) * Math.log(skinRadius / radius) : 0;
  const conductance = {
    SPECIFIED: skinK,
    THIEM: radial / thiem,
    SKIN: radial / skin,
    CUMULATIVE: radial / (thiem + skin),
    MEAN: (skinK * Math.PI * (radius + skinRadius) * (top - bottom)) / (skinRadius - radius),
  }[equation];
  if (conductance >= 0 && conductance < Infinity && top > bottom) return { cell, top, bottom, conductance };
  throw new InputError(
    `${screen.place}: the equation ${equation} gives this screen a conductance of ${Number(conductance.toPrecision(6))}. ` +
      "Check the radii against the cell's size, HK_SKIN against its K, and that the screen lies in the cell.",
  );
}

export interface ScreenFlow {
  /** Into the well. */
  readonly rate: number;
  readonly conductance: number;
  readonly byCell: number;
  readonly byWell: number;
}

/** With `corrected`, which is FLOW_CORRECTION, a head below the screen draws no more water than one at its bottom. */
export function screenFlow(
  aquifer: Aquifer,
  screen: OpenScreen,
  head: number,
  wellHead: number,
  corrected: boolean,
): ScreenFlow {
  const { cell, top, bottom, conductance: full } = screen;
  const { rounding, simulation } = aquifer;
  const isConvertible = aquifer.convertible[cell] === 1;
  const mean = (Math.max(head, bottom) + Math.max(wellHead, bottom)) / 2;
  const level = simulation.newton ? Math.max(head, wellHead) : mean;
  const share = isConvertible ? (level - bottom) / (top - bottom) : 1;
  const conductance = full * ramp(share, rounding);
  const isCut = corrected && (wellHead < bottom || (isConvertible && head < bottom));
  const lower = Math.min(head, wellHead);
  const drop = Math.max(head, wellHead) - (isCut ? Math.max(lower, bottom) : lower);
  const least = full * LEAST_SATURATION;
  const growth = (full * rampSlope(share, rounding) * Math.max(0, drop)) / (top - bottom);
  const byUpper = Math.max(conductance, least) + (simulation.newton ? growth : 0);
  const byLower = isCut ? least : Math.max(conductance, least);
  if (head > wellHead) return { rate: conductance * drop, conductance, byCell: byUpper, byWell: -byLower };
  return { rate: -conductance * drop, conductance, byCell: byLower, byWell: -byUpper };
}
