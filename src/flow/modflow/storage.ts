// STO: what cells release from storage (Langevin et al. 2017, chapter 5).
import type { Storage } from "../../io/modflow/records.ts";
import { FREE, type Term } from "../balance/balance.ts";
import { type Aquifer, DRY } from "./aquifer.ts";
import type { Stress } from "./packages/package.ts";
import { ramp, rampSlope } from "./smoothing.ts";

/** Release from storage over a step that starts at the present heads. A steady step has an infinite length. */
export function storageStresses(aquifer: Aquifer, storage: Storage, length: number): Stress[] {
  const { cells, status, top, bottom, layout, rounding } = aquifer;
  const { convertible, specificStorage, specificYield, coefficient, confinedOnly } = storage;
  const old = aquifer.head.slice(0, length < Infinity ? cells : 0);
  // A cell that is wetted during the step fills from its bottom.
  for (let cell = 0; cell < old.length; cell++) if (status[cell] === DRY) old[cell] = bottom[cell];

  const elastic: Term = (head, add) => {
    for (let cell = 0; cell < old.length; cell++) {
      if (status[cell] !== FREE) continue;
      const thickness = top[cell] - bottom[cell];
      const capacity = (specificStorage[cell] * layout.area(cell) * (coefficient ? 1 : thickness)) / length;
      if (!convertible[cell]) {
        add(cell, capacity * (old[cell] - head[cell]), capacity);
        continue;
      }
      // Above the top the whole cell is compressed; below it, the saturated part by its mean pressure head.
      const before = ramp((old[cell] - bottom[cell]) / thickness, 0);
      const now = ramp((head[cell] - bottom[cell]) / thickness, 0);
      const fall = Math.max(old[cell], top[cell]) - Math.max(head[cell], top[cell]);
      const unconfined = confinedOnly ? 0 : ((before - now) * (before + now) * thickness) / 2;
      const share = confinedOnly && now < 1 ? 0 : now;
      add(cell, capacity * (fall + unconfined), capacity * share, capacity > 0 ? top[cell] : undefined);
    }
  };
  const drainable: Term = (head, add) => {
    for (let cell = 0; specificYield && cell < old.length; cell++) {
      if (status[cell] !== FREE || !convertible[cell]) continue;
      const thickness = top[cell] - bottom[cell];
      const capacity = (specificYield[cell] * layout.area(cell)) / length;
      const share = (head[cell] - bottom[cell]) / thickness;
      const rate =
        capacity * thickness * (ramp((old[cell] - bottom[cell]) / thickness, rounding) - ramp(share, rounding));
      const edge = share >= 1 ? top[cell] : bottom[cell];
      add(cell, rate, capacity * rampSlope(share, rounding), capacity > 0 ? edge : undefined);
    }
  };
  const stress = (name: string, inflow: Term): Stress => ({ name, label: name, type: name, kind: "storage", inflow });
  return [stress("STO-SS", elastic), ...(specificYield ? [stress("STO-SY", drainable)] : [])];
}
