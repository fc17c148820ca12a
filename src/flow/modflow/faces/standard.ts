// MODFLOW's standard formulation: a face's rate is its conductance at the present heads times their difference.
import { FREE, type Term } from "../../balance/balance.ts";
import { type Aquifer, DRY } from "../aquifer.ts";
import { BOTTOM, blankShape } from "../grids/layout.ts";
import { conductanceOf, MEANS, setSaturated } from "./conductance.ts";
import type { Barriers, Formulation } from "./formulation.ts";

export function standardFormulation(aquifer: Aquifer): Formulation {
  const { layout, status, convertible, confined, top, bottom } = aquifer;
  const { first, second, side } = layout.faces;
  const { perched: canPerch, variableCv, dewatered, averaging = "HARMONIC" } = aquifer.simulation.npf;
  const full = new Float64Array(first.length);
  const shape = blankShape();
  const mean = MEANS[averaging];
  let barriers: Barriers = new Map();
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

  const isDrained = (head: Float64Array, cell: number): boolean => convertible[cell] === 1 && head[cell] < top[cell];

  /** Of a face beside a convertible cell. */
  const conductanceAt = (head: Float64Array, face: number, n: number, m: number): number => {
    if (status[n] === DRY || status[m] === DRY) return 0;
    const isVertical = side[face] === BOTTOM;
    if (isVertical && !variableCv) return full[face];
    let beyond = isVertical ? confined[m] : aquifer.saturated(m, head[m]);
    if (isVertical && dewatered && isDrained(head, m)) beyond = 0;
    const own = conductanceOf(aquifer, layout.measure(face, shape), n, m, aquifer.saturated(n, head[n]), beyond, mean);
    const barrier = barriers.size > 0 && barriers.get(face);
    if (!barrier) return own;
    return barrier(own, (cell) => (convertible[cell] ? aquifer.saturated(cell, head[cell]) : top[cell] - bottom[cell]));
  };

  return {
    setBarriers(given) {
      barriers = given;
      setSaturated(aquifer, barriers, full);
    },
    flows(head, rates, byFirst, bySecond) {
      perched.faces = [];
      perched.conductances = [];
      for (let face = 0; face < first.length; face++) {
        const n = first[face];
        const m = second[face];
        let conductance = convertible[n] | convertible[m] ? conductanceAt(head, face, n, m) : full[face];
        if (canPerch && conductance > 0 && side[face] === BOTTOM && isDrained(head, m)) {
          rates[face] = conductance * (head[n] - bottom[n]);
          perched.faces.push(face);
          perched.conductances.push(conductance);
          conductance = 0;
        } else rates[face] = conductance === 0 ? 0 : conductance * (head[n] - head[m]);
        byFirst[face] = conductance;
        bySecond[face] = -conductance;
      }
    },
    terms: [perchedSlopes],
  };
}
