// GHB: general heads, which give and take in proportion to the difference of heads.
import { checkConductance, headDependent } from "./head-dependent.ts";
import type { Package } from "./package.ts";

export const generalHeads: Package = {
  columns: ["BHEAD", "COND"],
  multiplied: "COND",
  check: checkConductance,
  stopsWhenDry: true,
  begin: (aquifer, list) => headDependent(aquifer, list),
};
