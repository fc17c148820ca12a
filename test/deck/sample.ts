// Generated decks, and OPM Flow as their judge.
import { parseDeck, parsed } from "../../src/io/deck/deck.ts";
import { opmFlowVersion, runOpmFlow } from "../../src/node/opm-flow.ts";

export const hasFlow = opmFlowVersion() !== undefined;
if (!hasFlow) console.warn("Skipping the runs of decks in OPM Flow: it is not installed.");

export const opm = (deck: string | Uint8Array) => runOpmFlow(deck, { threads: 1 });

export const file = (name: string, text: string) => ({ name, bytes: new TextEncoder().encode(text) });

export function deckOf(text: string | Uint8Array, others: Record<string, string> = {}) {
  const include = (name: string) => (name in others ? file(name, others[name]) : undefined);
  const root = typeof text === "string" ? file("FINE.DATA", text) : { name: "COARSE.DATA", bytes: text };
  return parsed(parseDeck(root, { include }).deck);
}

const lines = (values: readonly number[]) =>
  values.map((value, n) => Number(value.toPrecision(7)) + (n % 8 === 7 ? "\n" : " ")).join("");

export function cellArray(
  keyword: string,
  [nx, ny, nz]: readonly number[],
  at: (i: number, j: number, k: number) => number,
) {
  const values = Array.from({ length: nx * ny * nz }, (_, n) =>
    at(n % nx, Math.floor(n / nx) % ny, Math.floor(n / nx / ny)),
  );
  return `${keyword}\n${lines(values)}/\n`;
}

/** Cells of 20 x 20 x 4 that dip along x, with a throw of 6 across the middle of y. */
function faultedGrid([nx, ny, nz]: readonly number[]) {
  const pillars = Array.from({ length: (nx + 1) * (ny + 1) }, (_, n) => [
    20 * (n % (nx + 1)),
    20 * Math.floor(n / (nx + 1)),
  ]);
  const depth = (i: number, j: number, k: number) =>
    2000 + 1.5 * ((i + 1) >> 1) + 4 * ((k + 1) >> 1) + (j >= ny ? 6 : 0);
  return `COORD\n${lines(pillars.flatMap(([x, y]) => [x, y, 1900, x, y, 2200]))}/\n${cellArray("ZCORN", [2 * nx, 2 * ny, 2 * nz], depth)}`;
}

/** Rock of two decades, with a winding streak. */
const permeability = (i: number, j: number, k: number) =>
  100 * Math.exp(1.2 * Math.sin(0.9 * i + 2 * Math.sin(0.5 * j + k)) + 0.8 * Math.sin(1.7 * j + 2.3 * k + 0.4 * i * i));

export const ROWS = Array.from({ length: 7 }, (_, n) => ({
  sw: Number((0.2 + 0.1 * n).toFixed(1)),
  krw: Number((0.6 * (n / 6) ** 2).toFixed(5)),
  kro: Number(((1 - n / 6) ** 2).toFixed(5)),
  pc: [0.6, 0.3, 0.18, 0.12, 0.08, 0.05, 0.03][n],
})).concat({ sw: 1, krw: 1, kro: 0, pc: 0 });

export const SWOF = `SWOF\n${ROWS.map(({ sw, krw, kro, pc }) => ` ${sw} ${krw} ${kro} ${pc}\n`).join("")}/\n`;
export const DEAD_OIL =
  "DENSITY\n 800 1020 1 /\nPVCDO\n 200 1.1 1e-5 2 0 /\nPVTW\n 200 1.01 4e-5 0.5 0 /\nROCK\n 200 3e-5 /\n";

export const LIVE_OIL = `DENSITY\n 820 1020 0.9 /\nPVTW\n 200 1.01 4e-5 0.5 0 /\nROCK\n 200 3e-5 /
PVTO\n 20 40 1.08 1.5 /\n 60 120 1.18 1.1 /\n 110 220 1.31 0.8\n 400 1.27 0.95 /\n 160 320 1.44 0.6\n 500 1.39 0.7 /\n/
PVDG\n 40 0.03 0.013\n 120 0.0095 0.016\n 220 0.0052 0.021\n 400 0.0034 0.03 /
SGOF\n 0 0 1 0\n 0.2 0.05 0.45 0.02\n 0.5 0.35 0.05 0.05\n 0.8 0.9 0 0.1 /\n`;

export const WELLS = `WELSPECS
 I1 G 12 2 1* WATER /
 I2 G 11 11 1* WATER /
 P1 G 1 1 1* OIL /
 P2 G 2 12 1* OIL /
 P3 G 5 7 1* OIL /
/
COMPDAT
 'I*' 2* 1 4 OPEN 2* 0.2 /
 'P*' 2* 1 4 OPEN 2* 0.2 /
/
`;

export const CONTROLS = `WCONINJE
 'I*' WATER OPEN RATE 120 1* 900 /
/
WCONPROD
 'P*' OPEN BHP 5* 190 /
/
`;

export interface Parts {
  system?: string;
  runspec?: string;
  grid?: string;
  props?: string;
  regions?: string;
  solution?: string;
  summary?: string;
  schedule?: string;
}

export const CELLS = [12, 12, 4];

/** A dipping, faulted waterflood of 576 cells, whose deepest lie in water. */
export function sampleDeck(parts: Parts = {}) {
  return `-- A generated deck.
RUNSPEC
TITLE
 Grid test
DIMENS
 ${CELLS.join(" ")} /
${parts.system ?? "METRIC"}
OIL
WATER
${parts.runspec ?? "TABDIMS\n/\nEQLDIMS\n/"}
WELLDIMS
 8 20 2 8 /
UNIFOUT
START
 1 JAN 2020 /
GRID
${faultedGrid(CELLS)}${cellArray("PERMX", CELLS, permeability)}${cellArray("PORO", CELLS, (i, j, k) => 0.1 + 0.025 * Math.log(permeability(i, j, k)))}
COPY
 PERMX PERMY /
 PERMX PERMZ /
/
MULTIPLY
 PERMZ 0.1 /
/
${parts.grid ?? ""}
PROPS
${parts.props ?? DEAD_OIL + SWOF}
${parts.regions ? `REGIONS\n${parts.regions}` : ""}
SOLUTION
${parts.solution ?? "EQUIL\n 2000 200 2034 0 /"}
SUMMARY
FOIP
FWIP
FOPT
FWPT
FWIT
${["WOPT", "WWPT", "WWIT", "WBHP"].map((key) => `${key}\n/\n`).join("")}${parts.summary ?? ""}
SCHEDULE
${parts.schedule ?? `${WELLS}${CONTROLS}TSTEP\n 6*10 18*30 /`}
END
`;
}
