// The rules in which Permea follows the keywords' definitions and later releases of OPM Flow, and not release 2022.10.
import { array, records, times } from "./dice.ts";
import { fluids } from "./network.ts";

export interface KnownDifference {
  readonly rule: string;
  /** Under https://github.com/OPM. */
  readonly source: string;
  readonly deck: string;
  /** Two cells, from 0, for their transmissibility; or one, for its pore volume. */
  readonly cells: readonly [number, number?];
  /** By the rule, worked out from the sizes. */
  readonly right: number;
}

/** With this permeability a transmissibility in metric units is area over length. */
const UNIT = 1 / 0.00852702;

/** `ny` like rows of columns, each 10 by 10 m, with the top and the bottom of each cell. The porosity is 0.1. */
export function columnsDeck(
  columns: readonly (readonly number[])[],
  grid: string,
  edit = "",
  runspec = "",
  ny = 1,
): string {
  const [nx, nz] = [columns.length, columns[0].length / 2];
  const coord = times(ny + 1, (j) => 10 * j).flatMap((y) => times(nx + 1, (i) => [10 * i, y, 0, 10 * i, y, 99]).flat());
  const zcorn = times(8 * nx * ny * nz, (n) => columns[(n % (2 * nx)) >> 1][Math.floor(n / (4 * nx * ny))]);
  const rock = records("EQUALS", [`PERMX ${UNIT}`, `PERMY ${UNIT}`, `PERMZ ${UNIT}`, "PORO 0.1"]);
  return (
    `RUNSPEC\nDIMENS\n ${nx} ${ny} ${nz} /\nOIL\nWATER\nGRIDOPTS\n YES 3 /\n${runspec}\nGRID\nINIT\n` +
    `${array("COORD", coord)}${array("ZCORN", zcorn)}${rock}${grid}\nEDIT\n${edit}\n${fluids()}`
  );
}

/** Two cells of 1 m, which T = 100 would join, around one of 0.1 m with a pore volume of 1. */
export const thinLayer = (grid: string, edit?: string): string => columnsDeck([[0, 1, 1, 1.1, 1.1, 2.1]], grid, edit);

/** Cells 0 and 1, 3 and 1, and 3 and 4 meet across a throw, each with T = 5. Cells 2 and 5 touch no other column. */
export const thrown = (grid: string, edit?: string, runspec?: string): string =>
  columnsDeck(
    [0, 5, 25].map((top) => [top, top + 10, top + 10, top + 20]),
    grid,
    edit,
    runspec,
  );

const REMOVED = "MINPV\n 5 /\n";
const ZONES = "MULTNUM\n 1 2 2 1 2 2 /\n";
const FAULT = "FAULTS\n F 1 1 1 1 1 2 X /\n/\n";
const PINCH_CASES = "opm-tests/blob/master/pinch/PINCH.md";
const REGION_RULES = "opm-common/blob/master/opm/input/eclipse/EclipseState/Grid/MULTREGTScanner.cpp";

type Entry = [rule: string, source: string, deck: string, cells: KnownDifference["cells"], right: number];

const ENTRIES: readonly Entry[] = [
  ["Without PINCH, a cell that MINPV removes is a barrier", PINCH_CASES, thinLayer(REMOVED), [0, 2], 0],
  ["With NOGAP, so is one above the threshold", PINCH_CASES, thinLayer(`${REMOVED}PINCH\n 1* NOGAP /`), [0, 2], 0],
  ["Item 3 of PINCH limits the distance", "opm-grid/pull/639", thinLayer(`${REMOVED}PINCH\n 2* 0.05 /`), [0, 2], 0],
  [
    "PINCH passes a thin inactive cell",
    "opm-grid/blob/master/opm/grid/MinpvProcessor.cpp",
    thinLayer("ACTNUM\n 1 0 1 /\nPINCH\n 0.2 /"),
    [0, 2],
    100,
  ],
  ["Adjacent layers are joined across a gap", PINCH_CASES, columnsDeck([[0, 1, 2, 3]], ""), [0, 1], 100],
  [
    "With ALL as item 4, passed cells resist",
    "opm-simulators/pull/5577",
    thinLayer(`${REMOVED}PINCH\n 3* ALL /`),
    [0, 2],
    100 / 1.1,
  ],
  [
    "With ALL as item 5, MULTZ- of passed cells counts",
    "opm-simulators/pull/4320",
    thinLayer(`${REMOVED}PINCH\n 4* ALL /\nMULTZ-\n 1 0.3 1 /`),
    [0, 2],
    30,
  ],
  [
    "EDITNNCR replaces a connection",
    "opm-simulators/pull/4578",
    thrown("", "EDITNNCR\n 1 1 2 2 1 1 7 /\n/"),
    [1, 3],
    7,
  ],
  [
    "EDITNNC multiplies the geometry's share and that of NNC",
    "opm-tests/pull/1502",
    thrown("NNC\n 1 1 2 2 1 1 3 /\n/", "EDITNNC\n 1 1 2 2 1 1 0.1 /\n/"),
    [1, 3],
    0.8,
  ],
  [
    "Each EDITNNC of one NNC counts",
    "opm-common/pull/534",
    thrown("NNC\n 1 1 1 3 1 2 8 /\n/", "EDITNNC\n 1 1 1 3 1 2 0.5 /\n/\n".repeat(2)),
    [0, 5],
    2,
  ],
  [
    "EDITNNC reaches cells whose numbers follow each other from one row to the next",
    "opm-common/pull/534",
    thrown("NNC\n 3 1 1 1 1 2 8 /\n/", "EDITNNC\n 3 1 1 1 1 2 0.5 /\n/"),
    [2, 3],
    4,
  ],
  ["NONNC removes connections across a throw", "opm-tests/pull/1111", thrown("", "", "NONNC"), [1, 3], 0],
  [
    "MULTREGT multiplies NNC",
    "opm-common/pull/3655",
    thrown(`${ZONES}NNC\n 1 1 1 3 1 2 8 /\n/\nMULTREGT\n 1 2 0.5 /\n/`),
    [0, 5],
    4,
  ],
  [
    "For item 5 of MULTREGT, cells over each other are neighbours",
    REGION_RULES,
    columnsDeck([[0, 1, 1, 2]], "MULTNUM\n 1 1 2 2 /\nMULTREGT\n 1 2 0.5 Z NONNC /\n/", "", "", 2),
    [0, 2],
    50,
  ],
  [
    "MULTREGT of two arrays of regions multiply",
    REGION_RULES,
    thrown(`${ZONES}FLUXNUM\n 1 3 3 1 3 3 /\nMULTREGT\n 1 2 0.5 3* /\n 1 3 0.2 2* F /\n/`),
    [0, 1],
    0.5,
  ],
  [
    "MULTFLT of EDIT multiplies that of GRID",
    "opm-common/pull/3556",
    thrown(`${FAULT}MULTFLT\n F 0.5 /\n/`, "MULTFLT\n F 0.2 /\n/"),
    [0, 1],
    0.5,
  ],
  [
    "So does a multiplier that EQUALS gives in EDIT",
    "opm-common/pull/4002",
    thrown("MULTX\n 6*0.5 /", "EQUALS\n MULTX 0.2 /\n/"),
    [0, 1],
    0.5,
  ],
  [
    "MULTPV of EDIT multiplies the edited pore volume",
    "opm-simulators/issues/2350",
    thinLayer("", "PORV\n 3*7 /\nMULTPV\n 3*3 /"),
    [0],
    21,
  ],
  ["COPY acts on transmissibilities", "opm-common/pull/1963", thrown("", "COPY\n TRANZ TRANX /\n/"), [0, 1], 10],
  [
    "OPERATE works in the deck's units",
    "opm-simulators/issues/4597",
    thinLayer("OPERATE\n NTG 6* INV PERMZ /\n/"),
    [0],
    10 / UNIT,
  ],
];

export const KNOWN_DIFFERENCES: readonly KnownDifference[] = ENTRIES.map(([rule, source, deck, cells, right]) => ({
  rule,
  source,
  deck,
  cells,
  right,
}));
