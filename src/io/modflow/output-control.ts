// What a simulation asks to have written: OC, and the observations of OBS6.
import type { Input } from "./input.ts";
import { periodAfter } from "./packages.ts";
import type { Observation, Saving, Simulation } from "./records.ts";

/** Only SAVE is read, since Permea writes no listing and names its files itself. */
export function readSaving(input: Input): Simulation["saving"] {
  const none = () => ({ all: false, last: false, steps: [] as number[], frequencies: [] as number[] });
  const saving = new Map<number, Record<"HEAD" | "BUDGET", ReturnType<typeof none>>>();
  let period = 0;
  input.readBlocks(
    {
      OPTIONS() {},
      PERIOD(line) {
        const records = saving.get(period);
        if (line.key() !== "SAVE" || !records) return;
        const record = line.choice(1, "what is saved", records);
        line.choice(2, "the steps to save", {
          ALL: () => Object.assign(record, { all: true }),
          LAST: () => Object.assign(record, { last: true }),
          FIRST: () => record.steps.push(1),
          STEPS: () => record.steps.push(...line.words.slice(3).map(Number)),
          FREQUENCY: () => record.frequencies.push(line.number(3, "FREQUENCY")),
        })();
      },
    },
    (begin) => {
      if (begin.key(1) !== "PERIOD") return;
      period = periodAfter(period, begin);
      saving.set(period, { HEAD: none(), BUDGET: none() });
    },
  );
  return saving;
}

/** `step` counts from 1, in a period of so many `steps`. */
export function isSaved(saving: Saving, step: number, steps: number): boolean {
  if (saving.all || (saving.last && step === steps)) return true;
  return saving.steps.includes(step) || saving.frequencies.some((every) => step % every === 0);
}

export function readObservations(input: Input): Observation[] {
  const observations: Observation[] = [];
  input.readBlocks({ OPTIONS() {}, CONTINUOUS: ({ place, text }) => observations.push({ place, text }) });
  return observations;
}
