// A waterflood on any layer of SPE10 model 2, with two injectors and six producers.
import { type Model, selectWindow } from "../../src/index.ts";
import { median } from "../harness.ts";

const [NX, NY] = [60, 220];
const SITES = {
  I1: [36, 51],
  I2: [16, 132],
  P1: [2, 3],
  P2: [55, 3],
  P3: [5, 75],
  P4: [52, 106],
  P5: [48, 186],
  P6: [6, 200],
};

const array = (keyword: string, values: ArrayLike<number>): string =>
  `${keyword}\n${Array.from(values, (value, n) => value + (n % 8 === 7 ? "\n" : " ")).join("")}/\n`;

/** The cell nearest to a site whose permeability is above the layer's median, as i and j from 1. */
function drill(permeability: Float64Array, [i, j]: readonly number[]): string {
  const least = median([...permeability]);
  const distance = (cell: number): number => Math.hypot(2 * ((cell % NX) + 1 - i), Math.floor(cell / NX) + 1 - j);
  const best = [...permeability.keys()]
    .filter((cell) => permeability[cell] > least)
    .reduce((a, b) => (distance(b) < distance(a) ? b : a));
  return `${(best % NX) + 1} ${Math.floor(best / NX) + 1}`;
}

/** Producers at 280 bar, but for those in `changed`; 0 shuts one. */
function controls(rates: readonly number[], changed: Readonly<Record<string, number>> = {}): string {
  const injectors = rates.map((rate, n) => ` I${n + 1} WATER OPEN RATE ${rate} 1* 5000 /\n`);
  const producers = ["P1", "P2", "P3", "P4", "P5", "P6"].map(
    (name) => ` ${name} ${changed[name] === 0 ? "SHUT" : "OPEN"} BHP 5* ${changed[name] || 280} /\n`,
  );
  return `WCONINJE\n${injectors.join("")}/\nWCONPROD\n${producers.join("")}/\n`;
}

const SCHEDULES = {
  A: `${controls([130, 130])}TSTEP\n 20*10 16*25 28*50 /\nEND\n`,
  B: `${controls([195, 65], { P3: 0 })}TSTEP\n 20*10 10*25 /\n${controls([65, 195], { P1: 0, P4: 0, P6: 278 })}TSTEP\n 6*25 28*50 /\nEND\n`,
};

/** The layer is made 20 m thick, with a porosity of at least 0.01. */
export function layerDeck(spe10: Model, layer: number, schedule: keyof typeof SCHEDULES): string {
  const { permeability, porosity = new Float64Array() } = selectWindow(spe10, [
    [1, NX],
    [1, NY],
    [layer, layer],
  ]);
  const count = NX * NY;
  const wells = Object.entries(SITES).map(([name, site]) => ({ name, at: drill(permeability.xx, site) }));
  const rows = Array.from(
    { length: 16 },
    (_, n) => ` ${[0.2 + 0.04 * n, (n / 15) ** 2, (1 - n / 15) ** 2].map((x) => x.toFixed(7)).join(" ")} 0\n`,
  );
  // From one uniform pressure, OPM Flow 2022.10 fails its first steps on a flat layer.
  const pressures = Array.from({ length: count }, (_, cell) => ((cell + Math.floor(cell / NX)) % 2 ? 281.01 : 281));
  return [
    `RUNSPEC\nDIMENS\n ${NX} ${NY} 1 /\nMETRIC\nOIL\nWATER\nTABDIMS\n 1 1 40 /\nWELLDIMS\n 8 1 1 8 /\nUNIFOUT\nSTART\n 1 JAN 2020 /\n`,
    `GRID\nDX\n ${count}*6.096 /\nDY\n ${count}*3.048 /\nDZ\n ${count}*20 /\nTOPS\n ${count}*3000 /\n`,
    array("PERMX", permeability.xx),
    array(
      "PORO",
      porosity.map((value) => Math.max(0.01, value)),
    ),
    "COPY\n PERMX PERMY /\n PERMX PERMZ /\n/\n",
    `PROPS\nDENSITY\n 850 1000 1 /\nPVCDO\n 281 1 1e-5 3 0 /\nPVTW\n 281 1 1e-5 0.3 0 /\nROCK\n 281 0 /\nSWOF\n${rows.join("")}/\n`,
    `SOLUTION\n${array("PRESSURE", pressures)}SWAT\n ${count}*0.2 /\n`,
    "SUMMARY\nFOIP\nFOPT\nWOPT\n/\nWWPT\n/\nWWIT\n/\nWBHP\n/\n",
    `SCHEDULE\nWELSPECS\n${wells.map(({ name, at }) => ` ${name} G ${at} 3010 ${name[0] === "I" ? "WATER" : "OIL"} /\n`).join("")}/\n`,
    `COMPDAT\n${wells.map(({ name, at }) => ` ${name} ${at} 1 1 OPEN 2* 0.2 /\n`).join("")}/\n`,
    SCHEDULES[schedule],
  ].join("");
}
