// MODFLOW's standard formulation: a face's rate is its conductance at the present heads times their difference.
import { type Balance, FREE, type Term } from "../../balance/balance.ts";
import type { Aquifer } from "../aquifer.ts";
import type { Barrier } from "../packages/package.ts";
import { setConductances } from "./conductance.ts";
import { BOTTOM } from "./structured.ts";

/** The part of a Balance that says how water moves between cells. Its terms carry slopes alone, and no water. */
export type Formulation = Pick<Balance, "flows" | "move" | "updateStatus" | "terms">;

export function standardFormulation(aquifer: Aquifer, barriers: readonly Barrier[]): Formulation {
  const { faces, status, convertible, top, bottom } = aquifer;
  const { first, second, side } = faces;
  const canPerch = aquifer.simulation.npf.perched;
  /** The faces through which water falls onto a lower cell, whatever the head there, at the last `flows`. */
  const perched: { faces: number[]; conductances: number[] } = { faces: [], conductances: [] };

  // A perched face's rate depends on the upper head alone. Its slope goes to that cell as a term's would, so the flow
  // onto the lower cell lags by one iteration, and the matrix stays symmetric.
  const perchedSlopes: Term = (_, add) => {
    perched.faces.forEach((face, n) => {
      if (status[first[face]] === FREE) add(first[face], 0, perched.conductances[n]);
      if (status[second[face]] === FREE) add(second[face], 0, 0, top[second[face]]);
    });
  };

  return {
    flows(head, rates, conductance, bySecond) {
      setConductances(aquifer, head, conductance);
      for (const barrier of barriers) barrier(head, conductance);
      perched.faces = [];
      perched.conductances = [];
      for (let face = 0; face < first.length; face++) {
        const n = first[face];
        const m = second[face];
        if (conductance[face] === 0) rates[face] = 0;
        else if (canPerch && side[face] === BOTTOM && convertible[m] && head[m] < top[m]) {
          rates[face] = conductance[face] * (head[n] - bottom[n]);
          perched.faces.push(face);
          perched.conductances.push(conductance[face]);
          conductance[face] = 0;
        } else rates[face] = conductance[face] * (head[n] - head[m]);
        bySecond[face] = -conductance[face];
      }
    },
    terms: [perchedSlopes],
    move: (head, change) => aquifer.move(head, change),
    updateStatus: (head) => aquifer.dryOut(head),
  };
}
