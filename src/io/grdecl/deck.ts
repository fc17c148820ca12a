import type { Axis, Triple } from "../../model/grid.ts";
import type { LengthUnit, UnitSystem } from "../../model/units.ts";
import type { Draft, Field, Stated } from "../draft.ts";
import type { Scanner } from "../scanner.ts";
import { Account } from "./account.ts";
import { GEOMETRY, MULTIPLIERS, NOT_HONOURED, ROCK } from "./keywords.ts";
import type { Range } from "./range.ts";

export interface DeckFault {
  /** As first written. Only its first eight characters tell it from others. */
  readonly name: string;
  readonly faces: { readonly range: Range; readonly axis: Axis; readonly low: boolean }[];
  /** The last factor of each section. They multiply. */
  readonly factors: Map<string, number>;
  place: string;
}

/** The items of PINCH. Lengths are in the unit of the deck's system. */
export interface PinchRecord {
  readonly place: string;
  readonly threshold: number;
  /** Whether cells that MINPV removes are passed whatever their thickness. */
  readonly gap: boolean;
  readonly widestGap: number;
  /** Whether the passed cells add their resistance. */
  readonly inSeries: boolean;
  /** Whether the least multiplier of the passed cells counts, and not only the top cell's. */
  readonly leastMultiplier: boolean;
}

/** A change to one cell array. */
export interface Edit {
  readonly keyword: string;
  readonly place: string;
  readonly target: string;
  /** The computed array that it reads, if any. Other operands are bound into `value`. */
  readonly source?: string;
  readonly forEachCell: (visit: (cell: number) => void) => void;
  /** A cell's new value. It is the nth cell of the edit, and `operand` is its value in `source`. */
  readonly value: (old: number, cell: number, n: number, operand: number) => number;
}

/** A record of NNC, EDITNNC or EDITNNCR. */
export interface PairRecord {
  readonly keyword: string;
  readonly place: string;
  readonly cells: readonly [number, number];
  readonly value: number;
}

/** A record of MULTREGT. A region below 0 stands for all. */
export interface RegionFactor {
  readonly place: string;
  readonly regions: readonly [number, number];
  readonly factor: number;
  readonly axes: string;
  readonly applies: "ALL" | "NNC" | "NONNC";
  /** The array of region numbers, if the deck names it. */
  readonly set?: string;
}

/** Reads a keyword's data, and stops on the closing slash. */
export type Handler = (scanner: Scanner, keyword: string, deck: Deck) => void;

/** What the Eclipse files of one model say beyond its rock. */
export class Deck {
  section = "GRID";
  /** Whether there is a RUNSPEC, so that the files are meant for a simulator and its rules hold. */
  whole = false;
  /** The BOX in force. */
  box?: Range;
  readonly geometry = new Map<string, Field>();
  /** By section and keyword: those of EDIT multiply those of GRID. */
  readonly multipliers = new Map<string, Field>();
  /** Further cell arrays. */
  readonly properties = new Map<string, Field>();
  /** Arrays that were given in part, whose lower layers may take the top one's values. */
  readonly partial = new Set<Float64Array>();
  /** The top layers of those as their keywords first gave them, which later edits of that layer do not change. */
  readonly topLayers = new Map<string, Float64Array>();
  /** Arrays that a waiting edit will read, so that they are copied before they change. */
  readonly borrowed = new Set<Float64Array>();
  /** Edits of PORV, TRANX, TRANY and TRANZ, which wait until those are computed. */
  readonly waiting: Edit[] = [];
  readonly faults = new Map<string, DeckFault>();
  readonly pairs: PairRecord[] = [];
  readonly regionFactors: RegionFactor[] = [];
  /** The records of MULTREGP, by array and region. */
  readonly volumeFactors = new Map<string, Stated<{ set: string; region: number; factor: number }>>();
  /** Whether GRIDOPTS makes MULTNUM the default array of regions, in place of FLUXNUM. */
  prefersMultnum = false;
  /** From FIELD, METRIC, LAB or FILEUNIT. GRIDUNIT overrides its length for the geometry. */
  system?: Stated<UnitSystem>;
  gridUnit?: Stated<LengthUnit> & { readonly onMap: boolean };
  mapUnit?: LengthUnit;
  mapAxes?: Stated<number[]>;
  pinch?: PinchRecord;
  /** MINPV, and MINPVV. */
  leastVolume?: Stated<number>;
  leastVolumes?: Field;
  /** The active cells as ACTNUM gives them, before any is removed for its pore volume. Absent if all are. */
  listed?: Uint8Array;
  /** Where NONNC, OLDTRAN and NEWTRAN stand. */
  readonly switches = new Map<string, string>();
  readonly account = new Account();

  constructor(readonly draft: Draft) {}

  cellsFor(scanner: Scanner, keyword: string): Triple<number> {
    if (this.draft.cells) return this.draft.cells.value;
    throw scanner.error(`${keyword} comes before any SPECGRID or DIMENS. Name the grid's file first, or give --cells.`);
  }

  /** The system of pore volumes and transmissibilities: the one stated, or else that of the grid's lengths. */
  get units(): UnitSystem {
    const length = this.draft.lengthUnit?.value;
    if (this.system) return this.system.value;
    if (length === "ft") return "FIELD";
    return length === "cm" ? "LAB" : "METRIC";
  }

  get(keyword: string): Field | undefined {
    const name = ROCK.get(keyword);
    if (name) return this.draft.fields.get(name);
    if (keyword === "MINPVV") return this.leastVolumes;
    if (MULTIPLIERS.has(keyword)) return this.multipliers.get(`${this.section} ${keyword}`);
    return this.geometry.get(keyword) ?? this.properties.get(keyword);
  }

  set(keyword: string, field: Field): void {
    const name = ROCK.get(keyword);
    if (name && keyword.startsWith("PERM")) this.draft.setUnit("mD", field.place);
    if (name) this.draft.fields.set(name, field);
    else if (GEOMETRY.has(keyword)) this.geometry.set(keyword, field);
    else if (MULTIPLIERS.has(keyword)) this.multipliers.set(`${this.section} ${keyword}`, field);
    else if (keyword === "MINPVV") this.leastVolumes = field;
    else this.properties.set(keyword, field);
  }

  /** Warns, once, that something which bears on the flow is not honoured. */
  passOver(keyword: string, place: string, effect: string = NOT_HONOURED.get(keyword) ?? ""): void {
    const { passedOver } = this.account;
    if (passedOver.has(keyword)) return;
    passedOver.set(keyword, { keyword, place, effect });
    this.draft.warn(`${place}: ${keyword} is not honoured: ${effect}.`);
  }
}
