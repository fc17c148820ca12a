// Longitude and latitude as a plane: the equirectangular projection about the middle latitude of the points.
import { InputError } from "../src/model/errors.ts";
import type { Triple } from "../src/model/grid.ts";

/** On a sphere of the Earth's mean radius, 6371 km. */
export const KILOMETRES_PER_DEGREE = 111.2;
/** The share by which a distance from east to west may be wrong, at the edge of the points. */
const LARGEST_DISTORTION = 0.1;

const cosine = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/**
 * What a degree of longitude is in degrees of latitude, and a warning that says so. `bounds` are those of longitude,
 * latitude and z. Throws an InputError where no one factor will do.
 */
export function projectDegrees(
  [[west, east], [south, north], [bottom, top]]: Triple<readonly [number, number]>,
  source: string,
): { eastScale: number; warning: string } {
  const eastScale = cosine((south + north) / 2);
  const distortion = Math.max(...[south, north].map((latitude) => Math.abs(cosine(latitude) / eastScale - 1)));
  const remedy = "Give projected coordinates, such as those of UTM.";
  if (top > bottom) throw new InputError(`${source}: longitude and latitude are degrees, but z is a length. ${remedy}`);
  if (!(distortion <= LARGEST_DISTORTION) || east - west > 180) {
    throw new InputError(`${source}: the longitudes and latitudes span too much of the globe for a plane. ${remedy}`);
  }
  const warning =
    `${source}: the coordinates are longitude and latitude. All distances and length scales are in degrees of ` +
    `latitude, of ${KILOMETRES_PER_DEGREE} km, and a degree of longitude counts as ${Number(eastScale.toPrecision(4))} ` +
    `of one, which is right to ${Number((100 * distortion).toPrecision(1))}%. For lengths, give projected coordinates.`;
  return { eastScale, warning };
}
