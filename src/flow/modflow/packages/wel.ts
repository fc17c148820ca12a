// WEL: wells of given rates. With AUTO_FLOW_REDUCE, pumping falls to nothing as the head nears the cell's bottom.
import type { Settings } from "../../../io/modflow/records.ts";
import { cubicStep, cubicStepSlope } from "../smoothing.ts";
import { entryByEntry, type Package } from "./package.ts";

/** What MODFLOW takes for an AUTO_FLOW_REDUCE that is not above 0. */
const DEFAULT_SHARE = 0.1;

/** The height above the bottom from which pumping is reduced, or 0. */
function reducedBelow({ flags, numbers }: Settings, thickness: number): number {
  const given = numbers.get("AUTO_FLOW_REDUCE");
  if (given === undefined) return 0;
  const value = given > 0 ? given : DEFAULT_SHARE;
  return flags.has("FLOW_REDUCTION_LENGTH") ? value : Math.min(value, 1) * thickness;
}

export const wells: Package = {
  columns: ["Q"],
  numbers: ["AUTO_FLOW_REDUCE"],
  flags: ["FLOW_REDUCTION_LENGTH"],
  stopsWhenDry: true,
  wells: true,
  begin(aquifer, { cells, columns: [rates] }, owner) {
    const { convertible, top, bottom } = aquifer;
    const inflow = entryByEntry(aquifer, cells, (add, entry, cell, head) => {
      const rate = rates[entry];
      const height = rate < 0 && convertible[cell] ? reducedBelow(owner, top[cell] - bottom[cell]) : 0;
      if (height === 0) return add(cell, rate, 0);
      const share = (head - bottom[cell]) / height;
      add(cell, rate * cubicStep(share), (-rate * cubicStepSlope(share)) / height, bottom[cell] + height / 2);
    });
    return { kind: "well", inflow };
  },
};
