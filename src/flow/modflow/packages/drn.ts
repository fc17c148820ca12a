// DRN: drains, which take water only while the head is above their elevation.
import { checkConductance, headDependent } from "./head-dependent.ts";
import type { Package } from "./package.ts";

export const drains: Package = {
  columns: ["ELEV", "COND"],
  multiplied: "COND",
  check: checkConductance,
  stopsWhenDry: true,
  begin: (aquifer, list) => headDependent(aquifer, list, list.columns[0]),
};
