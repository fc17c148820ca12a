// NNC, EDITNNC and EDITNNCR, whose records name two cells.
import { InputError } from "../../model/errors.ts";
import { AXES, describeCell, perAxis, position, strides, type Triple } from "../../model/grid.ts";
import type { Handler } from "./deck.ts";
import { factorIn, numberIn, readRecords } from "./records.ts";

export const readPairs: Handler = (scanner, keyword, deck) => {
  const cells = deck.cellsFor(scanner, keyword);
  const stride = strides(cells);
  for (const { value: items, place } of readRecords(scanner, keyword, 20, [6])) {
    const [a, b] = [0, 3].map((start) => {
      const indices = perAxis((axis) => numberIn(items[start + axis], keyword, place));
      if (!indices.every((index, axis) => Number.isInteger(index) && index >= 1 && index <= cells[axis])) {
        throw new InputError(
          `${place}: ${keyword} names cell (${indices.join(", ")}), which a grid of ${cells.join("x")} lacks. Correct it.`,
        );
      }
      return indices.reduce((sum, index, axis) => sum + (index - 1) * stride[axis], 0);
    });
    if (a === b) throw new InputError(`${place}: ${keyword} names ${describeCell(cells, a)} twice. Give two cells.`);
    const value = factorIn(items[6], keyword, place, { NNC: 0, EDITNNC: 1 }[keyword]);
    deck.pairs.push({ keyword, place, cells: [Math.min(a, b), Math.max(a, b)], value });
  }
};

/** Whether two cells are next to each other along i, j or k. */
export function areNeighbours(cells: Triple<number>, a: number, b: number): boolean {
  const [p, q] = [position(cells, a), position(cells, b)];
  return AXES.reduce<number>((sum, axis) => sum + Math.abs(p[axis] - q[axis]), 0) === 1;
}
