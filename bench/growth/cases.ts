// Flow with many wells, zones or steps. The grid grows with what lies on it, so that any scan of it for each shows.

import { createGrid, createModel, formatModel } from "../../src/index.ts";
import { growthOf, stored, type Work } from "./growth.ts";
import { leaning, lines } from "./readers.ts";

/** Each size has its own folder, since a run reads the summary that it replaces. */
const flow = (path: string): string[] => ["flow", path, "--out", `${path}.out`];
/** Ten entries share a row of 50 columns in two layers. */
const cellsFor = (count: number): number[] => [50, count / 10, 2];
const placeOf = (n: number): [i: number, j: number] => [3 + 5 * (n % 10), 1 + Math.floor(n / 10)];
const pointOf = (n: number): number[] => placeOf(n).map((index) => 10 * index - 5);
const BOUNDARIES = "boundaries: { xmin: { head: 1 }, xmax: { head: 0 } }\n";

const boxes = (count: number): string =>
  `model: { cells: [${cellsFor(count)}], cellSize: [10, 10, 5], permeability: 1, unit: m/d }\n`;

function cornerPoints(count: number): string {
  const path = stored(`leaning-${count}.grdecl`, () => {
    const box = createGrid({ cells: cellsFor(count), cellSize: [10, 10, 5] });
    const grid = leaning(box);
    return formatModel(createModel({ grid, permeability: 100, unit: "mD" }), "k.grdecl").bytes;
  });
  return `model: { files: [${JSON.stringify(path)}] }\nunits: metric\nboundaries: { xmin: { pressure: 100 } }\n`;
}

function flowCase(name: string, unit: string, text: (count: number) => string): Work {
  const file = (count: number): string => `${name.replace(/\W+/g, "-")}-${count}.yaml`;
  const command = (count: number): string[] => flow(stored(file(count), () => text(count)));
  return { name, unit, least: 10, size: 2000, command };
}

const wells = (count: number): string =>
  `wells:\n${lines(count, (n) => `  - { at: [${pointOf(n)}], rate: -0.01, radius: 0.1 }`)}`;

function ranges(n: number): string {
  const [[i], [, y]] = [placeOf(n), pointOf(n)];
  return `i: [${i}, ${i + 1}], y: [${y}, ${y}]`;
}

/** A simulation whose wells change in every period. */
function simulation(periods: number, count: number): string[] {
  const block = (name: string, body: string): string => `BEGIN ${name}\n${body}\nEND ${name.split(" ")[0]}\n`;
  const constants = (values: object): string =>
    block(
      "GRIDDATA",
      Object.entries(values)
        .map(([key, value]) => `${key}\nCONSTANT ${value}`)
        .join("\n"),
    );
  const list = (line: (j: number, i: number) => string): string =>
    lines(count, (n) => line(placeOf(n)[1], placeOf(n)[0]));
  const file = (type: string, text: string): string =>
    `${type}6 '${stored(`simulation-${periods}-${count}.${type}`, () => text)}'`;
  const [columns, rows, layers] = cellsFor(count);
  const packages = [
    file(
      "dis",
      block("DIMENSIONS", `NLAY ${layers}\nNROW ${rows}\nNCOL ${columns}`) +
        constants({ DELR: 10, DELC: 10, TOP: 10 }).replace("END", "BOTM LAYERED\nCONSTANT 5\nCONSTANT 0\nEND"),
    ),
    file("npf", constants({ ICELLTYPE: 0, K: 1 })),
    file("ic", constants({ STRT: 10 })),
    file(
      "ghb",
      block(
        "PERIOD 1",
        list((j, i) => `1 ${j} ${i} 10 1`),
      ),
    ),
    file(
      "wel",
      lines(periods, (n) =>
        block(
          `PERIOD ${n + 1}`,
          list((j, i) => `2 ${j} ${i} ${-1 - (n % 3)}`),
        ),
      ),
    ),
  ];
  const timing = file(
    "tdis",
    block("DIMENSIONS", `NPER ${periods}`) +
      block(
        "PERIODDATA",
        lines(periods, () => "1 1 1"),
      ),
  );
  const text =
    block("TIMING", timing) + block("MODELS", `${file("gwf", block("PACKAGES", packages.join("\n")))} model`);
  return flow(stored(`simulation-${periods}-${count}.nam`, () => text));
}

export const cases = growthOf([
  flowCase("Wells", "wells", (count) => boxes(count) + BOUNDARIES + wells(count)),
  flowCase("Wells on leaning pillars", "wells", (count) => cornerPoints(count) + wells(count)),
  flowCase(
    "Zones",
    "zones",
    (count) => `${boxes(count)}${BOUNDARIES}zones:\n${lines(count, (n) => `  z${n}: { ${ranges(n)} }`)}`,
  ),
  flowCase(
    "Leakage by ranges",
    "entries",
    (count) =>
      `${boxes(count)}${BOUNDARIES}leakage:\n${lines(count, (n) => `  - { ${ranges(n)}, head: 0, conductance: 1 }`)}`,
  ),
  flowCase(
    "Patches of a side",
    "patches",
    (count) => `${boxes(count)}boundaries:\n  zmax:\n${lines(count, (n) => `    - { ${ranges(n)}, head: ${n % 3} }`)}`,
  ),
  flowCase(
    "Observations",
    "points",
    (count) => `${boxes(count)}${BOUNDARIES}observations:\n${lines(count, (n) => `  p${n}: [${pointOf(n)}, 1]`)}`,
  ),
  flowCase(
    "Time steps",
    "steps",
    (steps) =>
      `${boxes(10)}${BOUNDARIES}${wells(10)}transient: { storage: 0.001, initial: 0, duration: 10, steps: ${steps} }\n`,
  ),
  { name: "MODFLOW wells", unit: "wells", least: 10, size: 10_000, command: (count) => simulation(1, count) },
  { name: "MODFLOW periods", unit: "periods", least: 1, size: 1000, command: (periods) => simulation(periods, 10) },
]);
