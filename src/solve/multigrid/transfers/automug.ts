import { type AddEntry, type SparseMatrix, transpose } from "../../matrix.ts";
import { type AxialPart, axialParts, eliminated } from "../axial-parts.ts";
import { coarseBoxOf, interpolationOnBox } from "../box-stencils.ts";
import type { Transfer } from "../parts.ts";

/** Cyclic reduction axis by axis: P = Px Py and R = Ry Rx (Shapira, Israeli and Sidi 1996, equations 5 and 8). */
export const automug: Transfer = (level) => {
  const parts = axialParts(level);
  const { along } = coarseBoxOf(level.split);
  const productOf = (entry: (part: AxialPart, side: number, unknown: number) => number): SparseMatrix =>
    interpolationOnBox(level, (fine, place, add: AddEntry) => {
      const spread = (unknown: number, axis: number, weight: number): void => {
        if (axis === 3) add(level.split.coarseOf[unknown], weight);
        else if (along[axis][place[axis]] >= 0) spread(unknown, axis + 1, weight);
        else {
          const part = parts[axis];
          for (let side = 0; side < 2; side++) {
            const other = part.neighbour[side][unknown];
            if (other >= 0) spread(other, axis + 1, weight * eliminated(part, unknown, entry(part, side, unknown)));
          }
        }
      };
      spread(fine, 0, 1);
    });
  return {
    interpolation: productOf(({ coupling }, side, unknown) => coupling[side][unknown]),
    restriction: transpose(
      productOf(({ coupling, neighbour }, side, unknown) => coupling[1 - side][neighbour[side][unknown]]),
    ),
  };
};
