// The scheme mixed on a mesh. Only faces that conduct are open, and have an unknown. Open face f has two halves, 2f in
// its first cell and 2f + 1 in its second.
import { cellFrame, intoFrame } from "./cell-frame";
import { addResistance, cellMatrix, PATCH, PATCH_SCRATCH } from "./cell-matrix";
import { Faces } from "./contacts";
import { Corners, length3, measureSide, readCorners } from "./corners";
import { Rock, readTensor } from "./element";
import { F64, I32, tail } from "./memory";

export class CellMatrices {
  /** For each open face, its face of the mesh. */
  open: I32;
  count: i32;
  /** The open faces across periodic sides. The first half of each has a ghost unknown, after those of all faces. */
  firstWrap: i32;
  endWrap: i32;
  /** Cell c has halves[start[c]] to halves[start[c + 1]]. */
  start: I32;
  halves: I32;
  /** The lower triangle of each cell's W, row by row, from offsets[c]. */
  offsets: I32;
  matrices: F64;
  /** For each half, the conductance that stands in for W in the preconditioner. */
  lumped: F64;
}

/** Doubles of scratch for a cell's shape. Each patch takes PATCH_ROOM more, and a row of the matrix. */
export const SHAPE_ROOM: i32 = 112;
export const PATCH_ROOM: i32 = PATCH + 1 + PATCH_SCRATCH;

/** Less than this share of a side is not worth a patch of its own. */
const UNCOVERED: f64 = 1e-6;

/** Writes the area vector and centroid of each side, with centroids measured from `centre`, which it writes too. */
function measureCell(grid: Corners, cell: i32, corners: F64, sides: F64, centre: F64): void {
  readCorners(grid, cell, corners);
  for (let part = 0; part < 3; part++) {
    let sum: f64 = 0;
    for (let corner = 0; corner < 8; corner++) sum += corners[3 * corner + part];
    centre[part] = sum / 8;
    for (let corner = 0; corner < 8; corner++) corners[3 * corner + part] -= centre[part];
  }
  for (let side = 0; side < 6; side++) measureSide(corners, side, tail(corners, 24), tail(sides, 6 * side));
}

function readOpenPatch(faces: Faces, face: i32, second: i32, sides: F64, centre: F64, patch: F64): void {
  const side = (faces.side[face] as i32) ^ second;
  const partial = face >= faces.whole && face < faces.inner;
  const source = partial ? tail(faces.patches, 12 * (face - faces.whole) + 6 * second) : tail(sides, 6 * side);
  for (let n = 0; n < 6; n++) patch[n] = source[n] - (partial && n >= 3 ? centre[n - 3] : 0);
  patch[6] = side as f64;
  patch[7] = partial ? length3(tail(sides, 6 * side)) / length3(patch) : 1;
}

/** Writes what the first `open` patches leave uncovered of a side. Returns whether that is worth a patch. */
function readSealedPatch(patches: F64, open: i32, side: i32, whole: F64, patch: F64): bool {
  const size = length3(whole);
  let rest = size;
  let farthest: f64 = 0;
  for (let n = 0; n < 6; n++) patch[n] = n < 3 ? whole[n] : size * whole[n];
  for (let other = 0; other < open; other++) {
    const part = tail(patches, PATCH * other);
    if ((part[6] as i32) !== side) continue;
    rest -= size / part[7];
    for (let n = 0; n < 6; n++) patch[n] -= n < 3 ? part[n] : (size / part[7]) * part[n];
  }
  if (!(rest > UNCOVERED * size && length3(patch) > UNCOVERED * size)) return false;
  for (let other = 0; other < open; other++) farthest = max(farthest, length3(tail(patches, PATCH * other + 3)));
  for (let n = 3; n < 6; n++) patch[n] = patch[n] / rest - whole[n];
  // On a warped fault the parts need not add up to the side, and the centroid of a small remainder can lie anywhere.
  const stray = length3(tail(patch, 3)) > 2 * farthest;
  for (let n = 3; n < 6; n++) patch[n] = whole[n] + (stray ? 0 : patch[n]);
  patch[6] = side as f64;
  patch[7] = size / length3(patch);
  return true;
}

/** Writes a cell's open patches and then its sealed ones, along its own axes. Returns how many there are. */
function readPatches(
  grid: Corners,
  faces: Faces,
  system: CellMatrices,
  cell: i32,
  k: F64,
  patches: F64,
  scratch: F64,
): i32 {
  const sides = tail(scratch, 36);
  const centre = tail(scratch, 72);
  const areas = tail(scratch, 75);
  const frame = tail(scratch, 84);
  measureCell(grid, cell, scratch, sides, centre);
  const open = system.start[cell + 1] - system.start[cell];
  for (let n = 0; n < open; n++) {
    const half = system.halves[system.start[cell] + n];
    readOpenPatch(faces, system.open[half >> 1], half & 1, sides, centre, tail(patches, PATCH * n));
  }
  let count = open;
  for (let side = 0; side < 6; side++) {
    if (readSealedPatch(patches, open, side, tail(sides, 6 * side), tail(patches, PATCH * count))) count++;
  }
  // A part of a periodic side is stabilised by its own area, not its side's, so that periodic tensors can be compared with
  // those of OPM's upscale_perm. That is the softer choice; both converge to the same tensor.
  for (let n = 0; n < open; n++) {
    const face = system.halves[system.start[cell] + n] >> 1;
    if (face >= system.firstWrap && face < system.endWrap) patches[PATCH * n + 7] = 1;
  }
  for (let n = 0; n < 9; n++) areas[n] = sides[12 * (n / 3) + 6 + (n % 3)] - sides[12 * (n / 3) + (n % 3)];
  cellFrame(areas, k[0], k[4], k[8], frame);
  for (let n = 0; n < count; n++) {
    intoFrame(frame, tail(patches, PATCH * n));
    intoFrame(frame, tail(patches, PATCH * n + 3));
  }
  return count;
}

/**
 * The matrices of the cells `from` to `to`. No cell has more than `most` patches. With `resisted`, each open face has a
 * resistance in series, which goes to its first half.
 */
export function assembleCellMatrices(
  from: i32,
  to: i32,
  grid: Corners,
  faces: Faces,
  rock: Rock,
  system: CellMatrices,
  resisted: i32,
  resistances: F64,
  most: i32,
  scratches: F64,
  grain: i32,
): void {
  const k = tail(scratches, (from / grain) * (SHAPE_ROOM + most * (PATCH_ROOM + most)));
  const patches = tail(k, SHAPE_ROOM);
  const lumped = tail(patches, PATCH * most);
  const scratch = tail(lumped, most);
  const matrix = tail(scratch, PATCH_SCRATCH * most);
  for (let cell = from; cell < to; cell++) {
    const first = system.start[cell];
    const open = system.start[cell + 1] - first;
    if (open === 0) continue;
    readTensor(rock, cell, k);
    const count = readPatches(grid, faces, system, cell, k, patches, tail(k, 18));
    cellMatrix(patches, count, k, grid.volumes[cell], matrix, lumped, scratch);
    for (let n = open; n < count; n++) addResistance(matrix, count, n, Infinity);
    for (let n = 0; n < open; n++) {
      const half = system.halves[first + n];
      const resistance = resisted && !(half & 1) ? resistances[half >> 1] : 0;
      if (resistance > 0) addResistance(matrix, count, n, resistance);
      system.lumped[half] = 1 / (1 / lumped[n] + resistance);
    }
    let entry = system.offsets[cell];
    for (let i = 0; i < open; i++) for (let j = 0; j <= i; j++) system.matrices[entry++] = matrix[i * count + j];
  }
}
