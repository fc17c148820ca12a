// MAW: wells with a head of their own, which may be open to several cells.
import { InputError } from "../../model/errors.ts";
import type { Input, Line } from "./input.ts";
import { activeCellAt } from "./lists.ts";
import { readObservations } from "./output-control.ts";
import { periodAfter } from "./packages.ts";
import {
  CELL_INDICES,
  type Discretization,
  type Observation,
  type Screen,
  WELL_EQUATIONS,
  type Well,
  type WellControl,
  type WellPackage,
} from "./records.ts";
import { SeriesTable } from "./series.ts";

const FLAGS = ["BOUNDNAMES", "NO_WELL_STORAGE", "FLOW_CORRECTION", "FLOWING_WELLS"];
/** These steer only MODFLOW's iteration. */
const STEERING = ["SHUTDOWN_THETA", "SHUTDOWN_KAPPA"];
const named = <T extends string>(names: readonly T[]): Record<string, T> =>
  Object.fromEntries(names.map((name) => [name, name]));

function controlOf(line: Line, input: Input, series: SeriesTable, flags: ReadonlySet<string>): WellControl {
  const setting = line.key(1);
  const number = (n: number): number => line.number(2 + n, `a value of ${setting}`);
  switch (setting) {
    case "STATUS":
      return { status: line.choice(2, setting, named(["ACTIVE", "INACTIVE", "CONSTANT"] as const)) };
    case "RATE":
      return { rate: series.timed(line, 2, setting) };
    case "WELL_HEAD":
      return { head: series.timed(line, 2, setting) };
    case "HEAD_LIMIT":
      return { limit: line.key(2) === "OFF" ? Number.NaN : number(0) };
    case "RATE_SCALING":
      return { scaling: [number(0), number(1)] };
    case "FLOWING_WELL":
      if (flags.has("FLOWING_WELLS")) return { flowing: [number(0), number(1), number(2)] };
      input.source.draft.warn(`${line.place}: FLOWING_WELL does nothing without the option FLOWING_WELLS.`);
      return {};
    case "AUXILIARY":
      return {};
    default:
      input.refuse(line, `the well setting ${setting}`);
      return {};
  }
}

export function readWells(
  input: Input,
  naming: Pick<WellPackage, "type" | "name" | "label">,
  dis: Discretization,
): WellPackage {
  const flags = new Set<string>();
  const series = new SeriesTable();
  const observations: Observation[] = [];
  const wells: (Well & { screens: Screen[]; count: number })[] = [];
  const controls = new Map<number, [number, WellControl][]>();
  let auxiliaries = 0;
  let count: number | undefined;
  let period = 0;
  const indexOf = (line: Line): number => line.count(0, "the well's number", input.required(count, "NMAWWELLS")) - 1;
  const wellAt = (index: number) => input.required(wells[index], `well ${index + 1} of PACKAGEDATA`);
  input.readBlocks(
    {
      OPTIONS(line) {
        const key = line.key();
        if (FLAGS.includes(key)) flags.add(key);
        else if (/^AUX(ILIARY)?$/.test(key)) auxiliaries += line.words.length - 1;
        else if (key === "OBS6") observations.push(...readObservations(input.openOption(line)));
        else if (!STEERING.includes(key) && !series.take(line, input, dis)) input.passOver(line);
      },
      DIMENSIONS(line) {
        if (line.key() !== "NMAWWELLS") throw line.unsupported();
        count = line.count(1, line.key());
      },
      PACKAGEDATA(line) {
        const index = indexOf(line);
        const radius = line.number(1, "RADIUS");
        if (wells[index]) throw line.error(`well ${index + 1} is given twice. Give it once.`);
        if (!(radius > 0)) throw line.error(`RADIUS is ${radius}. Give a value above 0.`);
        wells[index] = {
          name: flags.has("BOUNDNAMES") ? line.key(6 + auxiliaries) : "",
          radius,
          bottom: line.number(2, "BOTTOM"),
          start: series.timed(line, 3, "STRT"),
          equation: line.choice(4, "CONDEQN", named(WELL_EQUATIONS)),
          count: line.count(5, "NGWFNODES", dis.idomain.length),
          screens: [],
        };
      },
      CONNECTIONDATA(line) {
        const well = wellAt(indexOf(line));
        const index = line.count(1, "the connection's number", well.count) - 1;
        if (well.screens[index]) throw line.error(`connection ${index + 1} is given twice. Give it once.`);
        const cell = activeCellAt(line, 2, dis);
        const [top, bottom, skinK, skinRadius] = ["SCRN_TOP", "SCRN_BOT", "HK_SKIN", "RADIUS_SKIN"].map((name, n) =>
          line.number(2 + CELL_INDICES[dis.kind].length + n, name),
        );
        well.screens[index] = { place: line.place, cell, top, bottom, skinK, skinRadius };
      },
      PERIOD: (line) => controls.get(period)?.push([indexOf(line), controlOf(line, input, series, flags)]),
    },
    (begin) => {
      if (begin.key(1) !== "PERIOD") return;
      period = periodAfter(period, begin);
      controls.set(period, []);
    },
  );
  for (let index = 0; index < input.required(count, "NMAWWELLS"); index++) {
    const well = wellAt(index);
    const given = well.screens.filter(Boolean).length;
    if (given === well.count) continue;
    throw new InputError(
      `${input.name}: well ${index + 1} has NGWFNODES ${well.count}, but ${given} connections. Make them agree.`,
    );
  }
  return { ...naming, flags, wells, controls, observations };
}
