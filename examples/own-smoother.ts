// A smoother written outside the package, tried on a model problem and then on a rock model.

import { generateField } from "permea/geostat";
import { createMatrix, type MultigridMethod, type Smoother, solveMatrix } from "permea/multigrid";
import { effectivePermeability } from "permea/upscale";

/** Jacobi with each diagonal entry replaced by the sum of its row's magnitudes, which needs no damping. */
const l1Jacobi: Smoother = ({ operator: { matrix } }) => {
  const { rows, start, column, value } = matrix;
  const change = new Float64Array(rows);
  return (b, x) => {
    for (let i = 0; i < rows; i++) {
      let [residual, size] = [b[i], 0];
      for (let e = start[i]; e < start[i + 1]; e++) {
        residual -= value[e] * x[column[e]];
        size += Math.abs(value[e]);
      }
      change[i] = size > 0 ? residual / size : 0;
    }
    for (let i = 0; i < rows; i++) x[i] += change[i];
  };
};

const method: MultigridMethod = { coarsening: "odd-vertices", transfer: "linear", smoother: l1Jacobi, sweeps: [2, 2] };

const n = 63;
const matrix = createMatrix(n * n, n * n, (row, add) => {
  add(row, 4);
  if (row % n > 0) add(row - 1, -1);
  if (row % n < n - 1) add(row + 1, -1);
  if (row >= n) add(row - n, -1);
  if (row < n * (n - 1)) add(row + n, -1);
});
const poisson = await solveMatrix({ matrix, shape: [n, n, 1] }, new Float64Array(n * n).fill(1), { method });
console.table(poisson.levels);
console.log(`Poisson: ${poisson.iterations} cycles, the last with a factor of ${poisson.lastFactor.toFixed(2)}`);

const { model } = await generateField({ cells: [64, 64], lengthScale: 8, seed: 1 });
for (const [name, solver] of [
  ["default", "default"],
  ["own", method],
] as const) {
  const { tensor, solves } = await effectivePermeability(model, { method: "flow", axes: ["x"], solver });
  console.log(`${name}: kxx = ${tensor[0][0]?.toPrecision(8)} in ${solves[0].iterations} iterations`);
}
