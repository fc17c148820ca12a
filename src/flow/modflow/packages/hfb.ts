// HFB: barriers to horizontal flow. Each is a conductance in series, or a multiplier if its characteristic is not above 0.
import { axisOf } from "../../../model/sides.ts";
import { faceBetween } from "../faces/structured.ts";
import type { Barrier, Package } from "./package.ts";

export const barriers: Package = {
  columns: ["HYDCHR"],
  betweenCells: true,
  limit: "MAXHFB",
  begin(aquifer, { cells, neighbours = [], columns: [characteristics] }) {
    const { faces, convertible, top, bottom } = aquifer;
    const barred = Int32Array.from(cells, (cell, n) => faceBetween(faces, cell, neighbours[n]));
    const barrier: Barrier = (head, conductance) => {
      const height = (cell: number): number =>
        convertible[cell] ? aquifer.saturated(cell, head[cell]) : top[cell] - bottom[cell];
      barred.forEach((face, n) => {
        if (characteristics[n] <= 0) conductance[face] *= Math.abs(characteristics[n]);
        else if (conductance[face] > 0) {
          const width = aquifer.width(faces.first[face], 1 - axisOf(faces.side[face]));
          const own = (characteristics[n] * width * (height(faces.first[face]) + height(faces.second[face]))) / 2;
          conductance[face] = 1 / (1 / conductance[face] + 1 / own);
        }
      });
    };
    return { barrier };
  },
};
