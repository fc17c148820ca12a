import { constantHeads } from "./chd.ts";
import { drains } from "./drn.ts";
import { evapotranspiration } from "./evt.ts";
import { generalHeads } from "./ghb.ts";
import { barriers } from "./hfb.ts";
import type { Package } from "./package.ts";
import { recharge } from "./rch.ts";
import { rivers } from "./riv.ts";
import { wells } from "./wel.ts";

/** The stress packages, by their type in a name file without its 6. The reader and the simulation both follow this. */
export const PACKAGES: Readonly<Record<string, Package>> = {
  CHD: constantHeads,
  WEL: wells,
  RCH: recharge,
  EVT: evapotranspiration,
  RIV: rivers,
  DRN: drains,
  GHB: generalHeads,
  HFB: barriers,
};
