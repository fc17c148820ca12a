import { parsed, type SimulationDeck } from "../../io/deck/deck.ts";
import type { DeckUnits } from "../../io/deck/units.ts";
import { withWorkspace } from "../../kernels/workspace.ts";
import { InputError } from "../../model/errors.ts";
import type { Triple } from "../../model/grid.ts";
import { RUN_KEYS, unknownOptions } from "../../model/option-keys.ts";
import type { RunOptions } from "../../model/task.ts";
import { type Curves, curvesOf } from "./curves.ts";
import { floodOf } from "./deck-flood.ts";
import type { Flood, FloodStep } from "./flood.ts";
import { runFlood } from "./run.ts";

/** The names of a deck's units. */
export interface CurveUnits {
  readonly time: string;
  /** Of oil and water at the surface. */
  readonly liquid: string;
  readonly pressure: string;
}

export interface WaterfloodResult {
  readonly cells: Triple<number>;
  readonly units: CurveUnits;
  readonly curves: Curves;
  /** At the surface, at the start. */
  readonly oilInPlace: number;
  /** Of each cell at the end, and NaN in those without pore volume. */
  readonly saturation: Float64Array;
  readonly pressure: Float64Array;
  readonly timeSteps: number;
  readonly warnings: readonly string[];
}

export const curveUnits = ({ time, liquid, pressure }: DeckUnits): CurveUnits => ({ time, liquid, pressure });

export function oilInPlace({ rock, oil }: Flood): number {
  return (
    rock.poreVolume.reduce((sum, volume, cell) => sum + volume * (1 - rock.saturation[cell]), 0) / oil.volumeFactor
  );
}

/** Beyond this change of volume, fluids with fixed properties are a poor model. */
const MOST_EXPANSION = 0.03;

function expansionWarnings({ rock, oil, water }: Flood, largestChange: number): string[] {
  const pores = rock.poreVolume.reduce((sum, volume) => sum + volume, 0);
  const expansion = (Math.max(oil.compressibility, water.compressibility) * largestChange) / pores;
  if (expansion <= MOST_EXPANSION) return [];
  return [
    `The mean pressure changes enough to alter a fluid's volume by ${Math.round(100 * expansion)}%. Permea's waterflood keeps ` +
      "the fluids' properties as at the start, so confirm these curves with a simulator.",
  ];
}

function idleWarnings({ wells, periods }: Flood, steps: readonly FloodStep[]): string[] {
  const isIdle = (well: number, { period, fixed, target }: FloodStep): boolean => {
    const control = periods[period].controls[well];
    return control !== undefined && !fixed[well] && target[well] === 0 && !Object.values(control.rates).includes(0);
  };
  return wells
    .filter((_, well) => steps.some((step) => isIdle(well, step)))
    .map(
      ({ name }) =>
        `The well ${name} cannot flow at its limit on pressure for some of the time. Permea lets it flow again when it can, ` +
        "where a simulator may shut it for good.",
    );
}

/**
 * Runs a deck of oil and water with Permea's own simulator. Throws an InputError that names whatever in the deck is beyond
 * it, and a ComputationError if a step cannot be solved.
 */
export function simulateWaterflood(given: SimulationDeck, options: RunOptions = {}): Promise<WaterfloodResult> {
  return withWorkspace(options, async (space) => {
    const deck = parsed(given);
    const made = floodOf(space, deck);
    if ("beyond" in made) {
      throw new InputError(
        `${deck.name} is beyond Permea's waterflood simulator: it has ${made.beyond.join("; ")}. Run it in OPM Flow or Eclipse.`,
      );
    }
    const { flood } = made;
    const { poreVolume, pressure: initial } = flood.rock;
    let largestChange = 0;
    const onStep = (_: Float64Array, pressure: Float64Array): void => {
      const change = poreVolume.reduce((sum, volume, cell) => sum + volume * (pressure[cell] - initial[cell]), 0);
      largestChange = Math.max(largestChange, Math.abs(change));
    };
    const run = await runFlood(space, flood, { stage: "waterflood", onStep });
    const blanked = (values: Float64Array): Float64Array =>
      values.map((value, cell) => (poreVolume[cell] > 0 ? value : Number.NaN));
    return {
      cells: deck.model.grid.cells,
      units: curveUnits(deck.units),
      curves: curvesOf(flood, run.steps),
      oilInPlace: oilInPlace(flood),
      saturation: blanked(run.saturation),
      pressure: blanked(run.pressure),
      timeSteps: run.steps.length,
      warnings: [
        ...unknownOptions("simulateWaterflood", options, RUN_KEYS),
        ...made.warnings,
        ...idleWarnings(flood, run.steps),
        ...expansionWarnings(flood, largestChange),
      ],
    };
  });
}
