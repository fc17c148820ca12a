// RIV: rivers, whose loss stops growing once the head is below the bottom of the bed.
import { checkConductance, headDependent } from "./head-dependent.ts";
import type { Package } from "./package.ts";

export const rivers: Package = {
  columns: ["STAGE", "COND", "RBOT"],
  multiplied: "COND",
  check(values) {
    const [stage, , bed] = values;
    return checkConductance(values) ?? (stage < bed ? "STAGE is below RBOT. Raise it to RBOT at least." : undefined);
  },
  stopsWhenDry: true,
  begin: (aquifer, list) => headDependent(aquifer, list, list.columns[2]),
};
