// The report steps of a schedule.
import { InputError } from "../../model/errors.ts";
import { numberIn } from "../grdecl/records.ts";
import type { DeckRecord } from "./completions.ts";
import { type Entry, lastOf, listOf } from "./entries.ts";
import type { DeckUnits } from "./units.ts";

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
const DAY_MILLISECONDS = 86_400_000;

/** Days since 1970. */
function dayOf({ value, place }: DeckRecord, keyword: string): number {
  const month = MONTHS.indexOf((value[1] ?? "").toUpperCase().replace("JLY", "JUL"));
  const [day, year] = [0, 2].map((item) => numberIn(value[item], keyword, place));
  const [hours, minutes = 0, seconds = 0] = (value[3] || "0").split(":").map(Number);
  const date = new Date(Date.UTC(year, month, day));
  const time = (hours + minutes / 60 + seconds / 3600) / 24;
  if (month >= 0 && date.getUTCDate() === day && time >= 0) return date.getTime() / DAY_MILLISECONDS + time;
  throw new InputError(`${place}: ${keyword} has no such date as ${value.join(" ")}. Write it as 1 JAN 2020.`);
}

export class Calendar {
  private readonly start: number;
  private elapsed = 0;

  constructor(
    entries: readonly Entry[],
    private readonly units: DeckUnits,
  ) {
    const entry = lastOf(entries, "START");
    const [record] = entry ? listOf(entry) : [];
    this.start = dayOf(record ?? { value: ["1", "JAN", "1983"], place: "" }, "START");
  }

  /** The lengths of the steps that TSTEP or DATES adds, in the deck's unit of time. */
  advance(entry: Entry): number[] {
    const { keyword } = entry;
    const take = (step: number, place: string): number => {
      if (!(step > 0)) throw new InputError(`${place}: ${keyword} does not move forward in time. Correct it.`);
      this.elapsed += step;
      return step;
    };
    return listOf(entry).flatMap((record) =>
      keyword === "TSTEP"
        ? record.value.map((item) => take(numberIn(item, keyword, record.place), record.place))
        : take((dayOf(record, keyword) - this.start) * this.units.day - this.elapsed, record.place),
    );
  }
}
