// Each format's reader, on files from its own writer, and on decks and simulations that are long in other ways.
import { existsSync } from "node:fs";
import { createGrid, createModel, type Grid, type Model } from "../../src/index.ts";
import { FORMATS } from "../../src/io/formats.ts";
import { cornerPointOf, createCornerPointGrid } from "../../src/mesh/pillars.ts";
import { writeModel } from "../../src/node/index.ts";
import { scratchPath } from "../harness.ts";
import { growthOf, stored, type Work } from "./growth.ts";

const ROW = 500;

/** The grid on pillars that lean a little, so that no reader takes its cells for boxes. */
export function leaning(box: Grid): Grid {
  const { coord, zcorn } = cornerPointOf(box);
  const moved = coord.map((value, n) => (n % 6 === 3 ? value + 0.5 : value));
  return createCornerPointGrid({ cells: box.cells, coord: moved, zcorn, lengthUnit: "m" });
}

/** One layer, which every format can hold. */
function rock(cells: number, extension: string, cornerPoints: boolean): Model {
  const box = createGrid({ cells: [ROW, cells / ROW], cellSize: [10, 10, 2], lengthUnit: "m" });
  const grid = cornerPoints ? leaning(box) : box;
  const permeability = new Float64Array(cells).map((_, cell) => Number(Math.exp(3 * Math.sin(cell)).toPrecision(6)));
  return createModel({ grid, permeability, unit: extension === ".dis" ? "m/d" : "mD" });
}

function reader(extension: string, cornerPoints = false): Work {
  return {
    name: `${extension}${cornerPoints ? " with corner points" : ""}`,
    unit: "cells",
    least: ROW,
    size: 200_000,
    async command(cells) {
      const path = scratchPath(`rock-${cells}${cornerPoints ? "-corners" : ""}${extension}`);
      if (!existsSync(path)) await writeModel(path, rock(cells, extension, cornerPoints));
      const companions = FORMATS.flatMap(({ extensions, writer }) =>
        extensions.includes(extension) ? (writer?.companions?.(path) ?? []) : [],
      );
      return ["info", path, ...companions, "--cells", `${ROW}x${cells / ROW}`];
    },
  };
}

export const lines = (count: number, line: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");

/** A deck with five cells for each record, so that a record which scans the grid shows. */
function deck(name: string, records: (count: number, at: (n: number) => [i: number, j: number]) => string): Work {
  const text = (count: number): string => {
    const cells = 5 * count;
    const arrays = ["DX", "DY", "DZ", "TOPS", "PERMX", "PERMY", "PERMZ"].map(
      (keyword) => `${keyword}\n${cells}*10 /\n`,
    );
    const head = `DIMENS\n50 ${count / 10} 1 /\n${arrays.join("")}PORO\n${cells}*0.2 /\n`;
    return head + records(count, (n) => [1 + 4 * (n % 10), 1 + Math.floor(n / 10)]);
  };
  const command = (count: number): string[] => ["info", stored(`${name}-${count}.grdecl`, () => text(count))];
  return { name: `A deck's ${name}`, unit: "records", least: 10, size: 10_000, command };
}

const box = ([i, j]: readonly number[]): string => `${i} ${i} ${j} ${j} 1 1`;

export const readers = growthOf([
  ...FORMATS.flatMap(({ extensions, writer }) =>
    writer ? [reader([...extensions, ...(writer.extensions ?? [])][0])] : [],
  ),
  reader(".txt"),
  reader(".grdecl.gz"),
  reader(".grdecl", true),
  deck("edits", (count, at) => lines(count, (n) => `MULTIPLY\nPERMX 2 ${box(at(n))} /\n/`)),
  deck(
    "faults",
    (count, at) =>
      `FAULTS\n${lines(count, (n) => `F${n} ${box(at(n))} X /`)}/\nMULTFLT\n${lines(count, (n) => `F${n} 0.1 /`)}/\n`,
  ),
  deck(
    "connections",
    (count, at) => `NNC\n${lines(count, (n) => `${at(n).join(" ")} 1 ${at(n)[0] + 2} ${at(n)[1]} 1 5 /`)}/\n`,
  ),
]);
