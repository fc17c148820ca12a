// A cell's own axes, along which its permeability is given.
import { dot3, length3 } from "./corners";
import { F64, tail } from "./memory";

export function cross(a: F64, b: F64, out: F64): void {
  out[0] = a[1] * b[2] - a[2] * b[1];
  out[1] = a[2] * b[0] - a[0] * b[2];
  out[2] = a[0] * b[1] - a[1] * b[0];
}

function normalize(vector: F64): void {
  const scale = 1 / length3(vector);
  for (let n = 0; n < 3; n++) vector[n] *= scale;
}

/**
 * Writes three orthogonal unit vectors, near the cell's i, j and k. `areas` are the mean area vectors of its sides across
 * each axis. The most permeable axis runs exactly along the cell, and the least permeable one is normal to its sides, so
 * the larger permeabilities carry nothing through those.
 */
export function cellFrame(areas: F64, kx: f64, ky: f64, kz: f64, frame: F64): void {
  const tight = kz <= kx && kz <= ky ? 2 : ky <= kx ? 1 : 0;
  const next = (tight + 1) % 3;
  const last = (tight + 2) % 3;
  const normal = tail(frame, 3 * tight);
  for (let n = 0; n < 3; n++) normal[n] = areas[3 * tight + n];
  normalize(normal);
  const nextK = next === 0 ? kx : next === 1 ? ky : kz;
  const lastK = last === 0 ? kx : last === 1 ? ky : kz;
  if (nextK > lastK || (nextK === lastK && next < last)) {
    cross(tail(areas, 3 * last), normal, tail(frame, 3 * next));
    normalize(tail(frame, 3 * next));
    cross(normal, tail(frame, 3 * next), tail(frame, 3 * last));
  } else {
    cross(normal, tail(areas, 3 * next), tail(frame, 3 * last));
    normalize(tail(frame, 3 * last));
    cross(tail(frame, 3 * last), normal, tail(frame, 3 * next));
  }
}

/** Replaces a vector by its parts along a frame. */
export function intoFrame(frame: F64, vector: F64): void {
  const x = dot3(frame, vector);
  const y = dot3(tail(frame, 3), vector);
  vector[2] = dot3(tail(frame, 6), vector);
  vector[0] = x;
  vector[1] = y;
}

/** The axes of the cells `from` to `to`: nine values each, from nine of their areas and three of their permeability. */
export function cellFrames(from: i32, to: i32, areas: F64, k: F64, frames: F64): void {
  for (let n = from; n < to; n++)
    cellFrame(tail(areas, 9 * n), k[3 * n], k[3 * n + 1], k[3 * n + 2], tail(frames, 9 * n));
}
