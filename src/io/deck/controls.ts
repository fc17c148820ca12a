// The keywords that set a well's rates and pressures.
import { InputError } from "../../model/errors.ts";
import { numberIn } from "../grdecl/records.ts";
import { quote } from "../text.ts";
import type { DeckRecord } from "./completions.ts";
import type { DeckUnits } from "./units.ts";

export const RATE_NAMES = ["ORAT", "WRAT", "LRAT", "RESV"] as const;
export type RateName = (typeof RATE_NAMES)[number];

/** A well flows as fast as all of its limits allow. */
export interface Control {
  readonly injects: boolean;
  /** The lowest bottom-hole pressure of a producer, or the highest of an injector. */
  readonly pressure: number;
  /** Of oil, water and liquid at the surface, and of all in the reservoir. An injector's surface rate is WRAT. */
  readonly rates: { readonly [Name in RateName]?: number };
  /** Observed surface rates of oil and water, if the limit is the volume that they had in the reservoir. */
  readonly voidage?: readonly [oil: number, water: number];
  readonly history?: boolean;
  /** Whether its group sets its rate. */
  readonly byGroup?: boolean;
  /** What the limits above leave out: a control that decides the rate, and one that may only lower it. */
  readonly foreign?: string;
  readonly unapplied?: string;
}

export interface ControlContext {
  readonly units: DeckUnits;
  readonly before?: Control;
  /** From WHISTCTL. */
  readonly historyMode?: string;
}

/** The simulators' default limit on an injector, in atmospheres. */
const HIGHEST_PRESSURE = 6805;
const isQuantity = (item: string | undefined): boolean => /^[A-Z]U/i.test(item ?? "");
const upper = (item: string | undefined): string => (item ?? "").toUpperCase();

function valueIn({ value, place }: DeckRecord, item: number, keyword: string): number | undefined {
  if (!value[item] || isQuantity(value[item])) return undefined;
  const number = numberIn(value[item], keyword, place);
  if (number >= 0) return number;
  throw new InputError(`${place}: item ${item + 1} of ${keyword} is ${number}. Give a rate or pressure of at least 0.`);
}

/** Why the rate of a well in this mode is beyond a `Control`, if it is. */
function foreignIn({ value, place }: DeckRecord, keyword: string, mode: string, known: string): string | undefined {
  if (value.slice(3).some(isQuantity)) return "a user-defined quantity";
  if (known.split(" ").includes(mode)) return undefined;
  if (/^(GRUP|THP|GRAT|CRAT|NONE|)$/.test(mode)) return mode ? `control by ${mode}` : "no control mode";
  throw new InputError(`${place}: ${keyword} has the control mode ${quote(mode)}. Give one of ${known}.`);
}

function producer(record: DeckRecord, { units }: ControlContext): Control {
  const item = (n: number): number | undefined => valueIn(record, n, "WCONPROD");
  return {
    injects: false,
    byGroup: upper(record.value[2]) === "GRUP",
    pressure: item(8) ?? units.atmosphere,
    rates: { ORAT: item(3), WRAT: item(4), LRAT: item(6), RESV: item(7) },
    foreign: foreignIn(record, "WCONPROD", upper(record.value[2]), "ORAT WRAT LRAT RESV BHP"),
    unapplied: item(9) ? "a limit on THP" : undefined,
  };
}

function injected({ value }: DeckRecord): string | undefined {
  return upper(value[1]).startsWith("WAT") ? undefined : `injection of ${upper(value[1])}`;
}

function injector(record: DeckRecord, { units }: ControlContext): Control {
  const item = (n: number): number | undefined => valueIn(record, n, "WCONINJE");
  return {
    injects: true,
    byGroup: upper(record.value[3]) === "GRUP",
    pressure: item(6) ?? HIGHEST_PRESSURE * units.atmosphere,
    rates: { WRAT: item(4), RESV: item(5) },
    foreign: injected(record) ?? foreignIn(record, "WCONINJE", upper(record.value[3]), "RATE RESV BHP"),
    unapplied: item(7) ? "a limit on THP" : undefined,
  };
}

/** A limit that WELTARG has set holds for as long as a well keeps to its history. */
function keptPressure({ before }: ControlContext, injects: boolean): number | undefined {
  return before?.history && before.injects === injects ? before.pressure : undefined;
}

function pastProducer(record: DeckRecord, context: ControlContext): Control {
  const [oil, water] = [3, 4].map((n) => valueIn(record, n, "WCONHIST") ?? 0);
  const mode = context.historyMode ?? upper(record.value[2]);
  const observed = mode === "BHP" ? valueIn(record, 9, "WCONHIST") : undefined;
  const rate = new Map([
    ["ORAT", oil],
    ["WRAT", water],
    ["LRAT", oil + water],
  ]).get(mode);
  return {
    injects: false,
    history: true,
    pressure: observed ?? keptPressure(context, false) ?? context.units.atmosphere,
    rates: rate === undefined ? {} : { [mode]: rate },
    voidage: mode === "RESV" ? [oil, water] : undefined,
    foreign: foreignIn(record, "WCONHIST", mode, "ORAT WRAT LRAT RESV BHP"),
  };
}

function pastInjector(record: DeckRecord, context: ControlContext): Control {
  const byPressure = upper(record.value[11]) === "BHP";
  const observed = byPressure ? valueIn(record, 4, "WCONINJH") : undefined;
  return {
    injects: true,
    history: true,
    pressure: observed ?? keptPressure(context, true) ?? HIGHEST_PRESSURE * context.units.atmosphere,
    rates: byPressure ? {} : { WRAT: valueIn(record, 3, "WCONINJH") ?? 0 },
    foreign: injected(record),
  };
}

/** For each keyword that sets a control: its reader, and the item that holds the well's status. */
export const CONTROLS: ReadonlyMap<string, { read: typeof producer; status: number }> = new Map([
  ["WCONPROD", { read: producer, status: 1 }],
  ["WCONINJE", { read: injector, status: 2 }],
  ["WCONHIST", { read: pastProducer, status: 1 }],
  ["WCONINJH", { read: pastInjector, status: 2 }],
]);

/** WELTARG. */
export function retarget(control: Control, record: DeckRecord): Control {
  const name = upper(record.value[1]);
  const value = valueIn(record, 2, "WELTARG");
  if (value === undefined) return { ...control, foreign: "a target that is no number" };
  if (name === "BHP") return { ...control, pressure: value };
  if (name === "THP") return { ...control, unapplied: "a limit on THP" };
  return RATE_NAMES.some((rate) => rate === name)
    ? { ...control, rates: { ...control.rates, [name]: value } }
    : control;
}
