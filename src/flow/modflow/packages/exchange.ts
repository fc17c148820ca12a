// The joints of an exchange between a model and itself. They conduct as faces of the standard formulation do.
import type { Aquifer } from "../aquifer.ts";
import { conductanceOf, MEANS } from "../faces/conductance.ts";
import { VERTICAL } from "../grids/layout.ts";
import type { Stress } from "./package.ts";

export function exchangeStress(aquifer: Aquifer): Stress {
  const { joints } = aquifer.simulation;
  const start = aquifer.layout.faces.inner;
  const shapes = joints.map(({ ihc, near, far, width, angle }) => {
    const radians = (angle * Math.PI) / 180;
    return { ihc, near, far, width, east: Math.cos(radians), north: Math.sin(radians) };
  });
  return {
    type: "FLOW-JA-FACE",
    name: "GWF-GWF",
    label: "GWF-GWF",
    kind: "boundary",
    list: { cells: joints.flatMap(({ first, second }) => [first, second]) },
    flows(head, rates, byFirst, bySecond) {
      joints.forEach(({ first, second, ihc }, n) => {
        const [b1, b2] = [first, second].map((cell) =>
          ihc === VERTICAL ? aquifer.confined[cell] : aquifer.saturated(cell, head[cell]),
        );
        const isWet = aquifer.isWet(first) && aquifer.isWet(second);
        const conductance = isWet ? conductanceOf(aquifer, shapes[n], first, second, b1, b2, MEANS.HARMONIC) : 0;
        rates[start + n] = conductance * (head[first] - head[second]);
        byFirst[start + n] = conductance;
        bySecond[start + n] = -conductance;
      });
    },
    // What crosses leaves by one side and enters by the other, as in MODFLOW's budget.
    supply(faceRates, add) {
      for (const n of joints.keys()) {
        add(2 * n, -faceRates[start + n], true);
        add(2 * n + 1, faceRates[start + n], true);
      }
    },
  };
}
