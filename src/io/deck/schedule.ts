// What the SCHEDULE section makes of its wells, period by period.
import { cellDepth } from "../../mesh/volumes.ts";
import { InputError } from "../../model/errors.ts";
import { position } from "../../model/grid.ts";
import { numberIn } from "../grdecl/records.ts";
import { quote } from "../text.ts";
import { Calendar } from "./calendar.ts";
import {
  type Completion,
  completedCells,
  connect,
  type DeckRecord,
  indexIn,
  isForWell,
  lengthScale,
  picked,
  type Reservoir,
} from "./completions.ts";
import { CONTROLS, type Control, retarget } from "./controls.ts";
import { type Entry, listOf } from "./entries.ts";
import { WellNames } from "./well-names.ts";

export interface Well {
  readonly name: string;
  /** i and j, from 1. */
  readonly head: readonly number[];
  /** Where its bottom-hole pressure is taken. That is its top segment, or by default the centre of its first connection. */
  readonly depth?: number;
  readonly completions: readonly Completion[];
  /** A stopped well is closed at the surface, and lets fluid cross between its connections. */
  readonly status: "OPEN" | "STOP" | "SHUT";
  readonly control?: Control;
  /** The share of the time for which it flows. */
  readonly efficiency: number;
  /** Whether its connections may flow against the well's own direction. */
  readonly crossflow: boolean;
}

/** Report steps over which the wells stay as they are. */
export interface Period {
  readonly wells: readonly Well[];
  readonly steps: readonly number[];
}

/** What one record did to one well. */
export interface Change {
  readonly record: DeckRecord;
  readonly before: Well;
  readonly well: Well;
  /** The cells whose connections it set. */
  readonly cells: readonly number[];
}

export interface Schedule {
  /** One for each TSTEP and DATES. */
  readonly periods: readonly Period[];
  /** For each keyword about wells. */
  readonly changes: ReadonlyMap<Entry, readonly Change[]>;
  /** The keywords between ACTIONX and ENDACTIO, which act only if its condition is met. They are not applied. */
  readonly conditional: ReadonlySet<Entry>;
  readonly warnings: readonly string[];
}

type Edit = (well: Well, record: DeckRecord) => { well: Well; cells?: readonly number[] };

function statusIn({ value, place }: DeckRecord, item: number, keyword: string): Well["status"] {
  const status = (value[item] || "OPEN").toUpperCase();
  if (status === "OPEN" || status === "STOP" || status === "SHUT") return status;
  if (status === "AUTO") return "SHUT";
  throw new InputError(`${place}: ${keyword} has the status ${quote(status)}. Give OPEN, STOP or SHUT.`);
}

class Scheduling {
  readonly wells = new Map<string, Well>();
  readonly warnings = new Set<string>();
  private readonly names = new WellNames(this.wells);
  /** Of the multipliers on a whole well within one report step, only the last holds, and it acts at the end. */
  private readonly multiplied = new Map<string, number>();
  private historyMode?: string;

  /** `tops` holds the depth of the top segment of each well that has segments. */
  constructor(
    private readonly reservoir: Reservoir,
    private readonly tops: ReadonlyMap<string, number>,
  ) {}

  apply(entry: Entry): Change[] | undefined {
    const { keyword } = entry;
    if (keyword === "WELSPECS") return listOf(entry).map((record) => this.specify(record));
    if (keyword === "WLIST") for (const record of listOf(entry)) this.names.list(record);
    if (keyword === "WHISTCTL")
      this.historyMode = listOf(entry)[0]?.value[0].toUpperCase().replace("NONE", "") || undefined;
    const edit = this.editOf(keyword);
    if (!edit) return undefined;
    const changes = listOf(entry).flatMap((record) =>
      this.names.match(record.value[0], keyword, record.place).map((name) => {
        const before = this.wells.get(name) as Well;
        const { well, cells = [] } = edit(before, record);
        this.wells.set(name, well);
        return { record, before, well, cells };
      }),
    );
    if (keyword === "COMPDAT") for (const { well } of changes) this.settleDepth(well.name);
    return changes;
  }

  /** The wells as they enter a report step. One with no open connection is shut, and stays so. */
  close(): Well[] {
    for (const [name, well] of this.wells) {
      const times = this.multiplied.get(name) ?? 1;
      const completions =
        times === 1 ? well.completions : well.completions.map((own) => ({ ...own, factor: own.factor * times }));
      this.wells.set(name, {
        ...well,
        completions,
        status: completions.some(({ open }) => open) ? well.status : "SHUT",
      });
    }
    this.multiplied.clear();
    return [...this.wells.values()];
  }

  private specify(record: DeckRecord): Change {
    const { value, place } = record;
    const { cells } = this.reservoir.model.grid;
    const known = this.wells.get(value[0]);
    const head = [0, 1].map((axis) =>
      known && !value[2 + axis] ? known.head[axis] : indexIn(record, 2 + axis, "WELSPECS", cells[axis]),
    );
    const given = numberIn(value[4], "WELSPECS", place, -1);
    const depth = this.tops.get(value[0]) ?? (given < 0 ? known?.depth : given);
    const crossflow = value[9]?.toUpperCase() !== "NO";
    const well: Well = {
      completions: [],
      status: "SHUT",
      efficiency: 1,
      ...known,
      name: value[0],
      head,
      depth,
      crossflow,
    };
    this.wells.set(well.name, well);
    return { record, before: known ?? well, well, cells: [] };
  }

  /** The first connection along a well's track is the highest of those nearest to its head. */
  private settleDepth(name: string): void {
    const well = this.wells.get(name) as Well;
    if (well.depth !== undefined || well.completions.length === 0) return;
    const { grid } = this.reservoir.model;
    const places = well.completions.map(({ cell }) => {
      const [i, j] = position(grid.cells, cell);
      return { distance: Math.hypot(i + 1 - well.head[0], j + 1 - well.head[1]), depth: cellDepth(grid, cell) };
    });
    places.sort((a, b) => a.distance - b.distance || a.depth - b.depth);
    this.wells.set(name, { ...well, depth: places[0].depth * lengthScale(this.reservoir) });
  }

  private editOf(keyword: string): Edit | undefined {
    const { units } = this.reservoir;
    const reader = CONTROLS.get(keyword);
    if (reader) {
      return (well, record) => {
        const control = reader.read(record, { units, before: well.control, historyMode: this.historyMode });
        return { well: { ...well, control, status: statusIn(record, reader.status, keyword) } };
      };
    }
    const number = ({ value, place }: DeckRecord, item: number, fallback?: number): number =>
      numberIn(value[item], keyword, place, fallback);
    const editPicked = (
      well: Well,
      record: DeckRecord,
      edit: (before: Completion) => Partial<Completion>,
    ): ReturnType<Edit> => {
      const chosen = picked(keyword, record, well.completions, this.reservoir.model.grid.cells);
      const completions = well.completions.map((own) => (chosen.includes(own) ? { ...own, ...edit(own) } : own));
      return { well: { ...well, completions }, cells: chosen.map(({ cell }) => cell) };
    };
    return new Map<string, Edit>([
      ["COMPDAT", (well, record) => this.complete(well, record)],
      ["COMPLUMP", (well, record) => editPicked(well, record, () => ({ lump: number(record, 5) }))],
      ["WEFAC", (well, record) => ({ well: { ...well, efficiency: number(record, 1, 1) } })],
      ["WELTARG", (well, record) => ({ well: { ...well, control: well.control && retarget(well.control, record) } })],
      [
        "WELOPEN",
        (well, record) => {
          const status = statusIn(record, 1, keyword);
          return isForWell(record)
            ? { well: { ...well, status } }
            : editPicked(well, record, () => ({ open: status === "OPEN" }));
        },
      ],
      [
        "WPIMULT",
        (well, record) => {
          const times = number(record, 1, 1);
          if (!isForWell(record)) return editPicked(well, record, ({ factor }) => ({ factor: factor * times }));
          this.multiplied.set(well.name, times);
          return { well };
        },
      ],
    ]).get(keyword);
  }

  private complete(well: Well, record: DeckRecord): ReturnType<Edit> {
    const { grid, active } = this.reservoir.model;
    const named = completedCells(record, well.head, grid.cells);
    const cells = named.filter((cell) => active?.[cell] !== 0);
    if (cells.length < named.length) {
      this.warnings.add(
        `COMPDAT puts the well ${well.name} in inactive cells. As in a simulator, it has no connection there.`,
      );
    }
    return { well: { ...well, completions: connect(this.reservoir, well.completions, cells, record) }, cells };
  }
}

/** Throws an InputError that names the line of a record that cannot be right. */
export function scheduleOf(entries: readonly Entry[], reservoir: Reservoir): Schedule {
  const tops = entries
    .filter(({ keyword }) => keyword === "WELSEGS")
    .flatMap((entry) => listOf(entry).slice(0, 1))
    .map(({ value, place }) => [value[0], numberIn(value[1], "WELSEGS", place)] as const);
  const state = new Scheduling(reservoir, new Map(tops));
  const calendar = new Calendar(entries, reservoir.units);
  const periods: Period[] = [];
  const changes = new Map<Entry, Change[]>();
  const conditional = new Set<Entry>();
  let inAction = false;
  for (const entry of entries.filter(({ section }) => section === "SCHEDULE")) {
    const { keyword } = entry;
    if (keyword === "ACTIONX" || keyword === "ENDACTIO") inAction = keyword === "ACTIONX";
    else if (inAction) conditional.add(entry);
    else if (keyword === "TSTEP" || keyword === "DATES")
      periods.push({ wells: state.close(), steps: calendar.advance(entry) });
    else changes.set(entry, state.apply(entry) ?? []);
  }
  return { periods, changes, conditional, warnings: [...state.warnings] };
}
