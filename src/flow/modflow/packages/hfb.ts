// HFB: barriers to flow. Each is a conductance in series, or a multiplier if its characteristic is not above 0.
import { InputError } from "../../../model/errors.ts";
import { facing } from "../faces/conductance.ts";
import type { Barrier } from "../faces/formulation.ts";
import { blankShape, faceBetween, STAGGERED, VERTICAL } from "../grids/layout.ts";
import type { Package } from "./package.ts";

export const barriers: Package = {
  columns: ["HYDCHR"],
  betweenCells: true,
  limit: "MAXHFB",
  begin(aquifer, { place, cells, neighbours = [], columns: [characteristics] }) {
    const { layout } = aquifer;
    const barrierOf = (cell: number, entry: number): [number, Barrier] => {
      const other = neighbours[entry];
      const face = faceBetween(layout.faces, cell, other);
      if (face < 0) {
        throw new InputError(
          `${place}: a barrier must lie between neighbours, and the cells in ${aquifer.describe(cell)} and in ` +
            `${aquifer.describe(other)} are none. Check the two cells.`,
        );
      }
      const characteristic = characteristics[entry];
      if (characteristic <= 0) return [face, (conductance) => conductance * Math.abs(characteristic)];
      const shape = layout.measure(face, blankShape());
      const barrier: Barrier = (conductance, thickness) => {
        const near = facing(aquifer, shape, cell, other, thickness(cell));
        const far = facing(aquifer, shape, other, cell, thickness(other));
        const height = shape.ihc === STAGGERED ? Math.min(near, far) : (near + far) / 2;
        return 1 / (1 / conductance + 1 / (characteristic * shape.width * (shape.ihc === VERTICAL ? 1 : height)));
      };
      return [face, barrier];
    };
    return { barriers: Array.from(cells, barrierOf) };
  },
};
