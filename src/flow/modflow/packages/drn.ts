// DRN: drains, which take water only while the head is above their elevation.
import { addExchange } from "../../balance/exchange.ts";
import { checkConductance, headDependent } from "./head-dependent.ts";
import { entryByEntry, type Package } from "./package.ts";

export const drains: Package = {
  columns: ["ELEV", "COND"],
  multiplied: "COND",
  variables: ["AUXDEPTHNAME"],
  check: checkConductance,
  stopsWhenDry: true,
  begin(aquifer, list, { numbers }) {
    const [elevations, conductances] = list.columns;
    const depthColumn = numbers.get("AUXDEPTHNAME");
    if (depthColumn === undefined) return headDependent(aquifer, list, elevations);
    const depths = list.columns[depthColumn];
    const { newton } = aquifer.simulation;
    // The conductance grows over the drainage depth: in a straight line or, under NEWTON, in a cubic that ends level.
    const inflow = entryByEntry(aquifer, list.cells, (add, n, cell, head) => {
      const level = elevations[n] + Math.min(0, depths[n]);
      const share = (head - level) / Math.abs(depths[n]);
      if (!(share > 0 && share < 1)) return addExchange(add, cell, head, conductances[n], level, level);
      const open = newton ? share * share * (2 - share) : share;
      const growth = newton ? share * share * (4 - 3 * share) : share;
      add(cell, conductances[n] * open * (level - head), conductances[n] * (open + growth));
    });
    return { kind: "boundary", inflow };
  },
};
