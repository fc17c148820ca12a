// The specific discharge at the centres of cells, as MODFLOW reconstructs it from the rates through their faces.
import { perAxis, type Triple } from "../../../model/grid.ts";
import type { Aquifer } from "../aquifer.ts";
import { blankShape, type Incidence, VERTICAL } from "../grids/layout.ts";

/** An upright face seen from one cell: its outward normal, its distance, and the Darcy velocity out through it. */
interface Wall {
  readonly normal: readonly [number, number];
  readonly distance: number;
  readonly speed: number;
}

/** The wet thickness of an upright face. Under NEWTON it is that of the upstream cell. */
function wetThickness(aquifer: Aquifer, n: number, m: number): number {
  const { head, convertible, simulation } = aquifer;
  const [own, other] = [aquifer.saturated(n, head[n]), aquifer.saturated(m, head[m])];
  if (!simulation.newton || !(convertible[n] || convertible[m])) return (own + other) / 2;
  return head[n] > head[m] ? own : other;
}

/** A mean of the walls' speeds that holds one component whole, and the share of the other that it holds too. */
function meanAlong(walls: readonly Wall[], axis: 0 | 1): [mean: number, other: number] {
  // As in XT3D, near walls weigh most, and the small excess leaves a weight to one that is alone.
  const total = walls.reduce((sum, { normal, distance }) => sum + distance * Math.abs(normal[axis]), 0) * (1 + 1e-10);
  let norm = 0;
  let mean = 0;
  let other = 0;
  for (const { normal, distance, speed } of walls) {
    const weight = (total - distance * Math.abs(normal[axis])) * normal[axis];
    norm += weight * normal[axis];
    mean += weight * speed;
    other += weight * normal[1 - axis];
  }
  return norm > 0 ? [mean / norm, other / norm] : [0, 0];
}

/** Walls that are all parallel, as in a corner triangle, fix no velocity. MODFLOW then has 0, or round-off. */
function velocityFrom(walls: readonly Wall[]): number[] {
  const [a, b] = walls;
  const sine = walls.length === 2 ? a.normal[0] * b.normal[1] - a.normal[1] * b.normal[0] : 0;
  if (Math.abs(sine) > 1e-9) {
    return [
      (a.speed * b.normal[1] - b.speed * a.normal[1]) / sine,
      (b.speed * a.normal[0] - a.speed * b.normal[0]) / sine,
    ];
  }
  const [[x, yInX], [y, xInY]] = [meanAlong(walls, 0), meanAlong(walls, 1)];
  const determinant = 1 - yInX * xInY;
  return Math.abs(determinant) > 1e-14 ? [(x - yInX * y) / determinant, (y - xInY * x) / determinant] : [0, 0];
}

/** A top or a bottom as a wall whose normal is up. Its distance is longer where the flow passes other cells. */
function floorOf({ top, bottom }: Aquifer, cell: number, other: number, speed: number): Wall {
  const [here, there] = [top[cell] - bottom[cell], top[other] - bottom[other]];
  const length = Math.abs(bottom[cell] + here / 2 - bottom[other] - there / 2);
  return { normal: [1, 0], distance: (length * here) / (here + there), speed };
}

/** East, north and up. */
export function specificDischarge(
  aquifer: Aquifer,
  incidence: Incidence,
  faceRates: Float64Array,
): Triple<Float64Array> {
  const { layout, cells } = aquifer;
  const { starts, faces, others } = incidence;
  const discharge = perAxis(() => new Float64Array(cells));
  const shape = blankShape();
  for (let cell = 0; cell < cells; cell++) {
    if (!aquifer.isWet(cell)) continue;
    const walls: Wall[] = [];
    const floors: Wall[] = [];
    for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) {
      const other = others[entry];
      const rate = faceRates[faces[entry]];
      const { ihc, width, near, far, east, north } = layout.measure(faces[entry], shape);
      if (ihc === VERTICAL) {
        floors.push(floorOf(aquifer, cell, other, -rate / width));
        continue;
      }
      const sign = cell < other ? 1 : -1;
      const [from, to] = [layout.centre(cell), layout.centre(other)];
      const distance = (Math.hypot(to[0] - from[0], to[1] - from[1]) * (sign > 0 ? near : far)) / (near + far);
      const speed = rate === 0 ? 0 : (sign * rate) / (width * wetThickness(aquifer, cell, other) || Infinity);
      walls.push({ normal: [sign * east, sign * north], distance, speed });
    }
    [discharge[0][cell], discharge[1][cell]] = velocityFrom(walls);
    [discharge[2][cell]] = meanAlong(floors, 0);
  }
  return discharge;
}
