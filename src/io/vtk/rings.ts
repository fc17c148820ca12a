// A cylindrical grid in its true shape.

import { cornerPointOf, withPillars } from "../../mesh/pillars.ts";
import type { Grid, Triple } from "../../model/grid.ts";
import { cellsOfRings, polarBox, type Rings } from "../../model/rings.ts";

/** A cell is drawn in straight pieces of at most 5 degrees. */
const WIDEST = Math.PI / 36;

interface Drawn {
  readonly grid: Grid;
  readonly pressure: Float64Array;
  readonly velocity: Triple<Float64Array>;
}

/** Hexahedra with the values of the cells that they are part of. Velocities are turned to x, y and z. */
export function drawRings(rings: Rings, { grid, pressure, velocity }: Drawn): Drawn {
  const [nr, sectors, nz] = cellsOfRings(rings);
  const whole = rings.angles[sectors];
  const parts = Math.ceil(whole / sectors / WIDEST - 1e-9);
  const pieces = sectors * parts;
  const angles = Array.from({ length: pieces + 1 }, (_, j) => (whole * j) / pieces);
  const box = polarBox({ ...rings, angles }, grid);
  const flat = cornerPointOf(box);
  const coord = flat.coord.slice();
  for (let n = 0; n < coord.length; n += 3) {
    const [r, angle] = [coord[n], coord[n + 1]];
    coord.set([r * Math.cos(angle), r * Math.sin(angle)], n);
  }
  const perPiece = (value: (cell: number, angle: number) => number): Float64Array =>
    new Float64Array(nr * pieces * nz).map((_, n) => {
      const row = Math.floor(n / nr);
      return value((n % nr) + nr * Math.floor(row / parts), (whole * ((row % pieces) + 0.5)) / pieces);
    });
  const [radial, around, vertical] = velocity;
  return {
    grid: withPillars(box, coord),
    pressure: perPiece((cell) => pressure[cell]),
    velocity: [
      perPiece((cell, angle) => radial[cell] * Math.cos(angle) - around[cell] * Math.sin(angle)),
      perPiece((cell, angle) => radial[cell] * Math.sin(angle) + around[cell] * Math.cos(angle)),
      perPiece((cell) => vertical[cell]),
    ],
  };
}
