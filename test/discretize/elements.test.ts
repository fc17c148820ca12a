// The element kernels against plain nodal matrices from Gauss quadrature and Dendy's formulas on the assembled stencil.
import fc from "fast-check";
import { expect, test } from "vitest";
import { coarsenToBlocks } from "../../src/discretize/element-coarsening.ts";
import { withWorkspace } from "../../src/kernels/workspace.ts";
import { wholeGrid } from "../../src/mesh/blocks.ts";
import { randomModel, solveDense } from "../media.ts";
import { assembleNodal } from "./naive.ts";

test.each([
  [[1, 1, 1], true],
  [[1, 1, 2], true],
  [[2, 2, 1], false],
  [[2, 1, 2], false],
  [[2, 2, 2], false],
])("the coarse element of %j cells is the assembled Galerkin product", (cells, full) =>
  fc.assert(
    fc.asyncProperty(fc.nat(), (seed) =>
      withWorkspace({}, async (space) => {
        const model = randomModel({ cells, seed, decades: 1, full });
        const { matrix, nodes } = assembleNodal(model);
        const middle = (node) => [0, 1, 2].filter((axis) => cells[axis] === 2 && node.at[axis] === 1);
        // Each node's equation, with every neighbour moved onto the node's own edge or face.
        const rows = nodes.map((node, n) => {
          const free = middle(node);
          if (free.length === 0) return nodes.map((_, m) => Number(m === n));
          const row = nodes.map(() => 0);
          nodes.forEach((other, m) => {
            const moved = node.at.map((index, axis) => (free.includes(axis) ? other.at[axis] : index));
            row[nodes.findIndex(({ at }) => `${at}` === `${moved}`)] += matrix[n][m];
          });
          return row;
        });
        const { corners, matrices } = await coarsenToBlocks(space, model, wholeGrid(model.grid), "sealed");
        const walsh = (m, { at }) =>
          at.reduce((sign, index, axis) => (m & (1 << axis) && index === 0 ? -sign : sign), 1);
        const basis = Array.from({ length: corners }, (_, m) =>
          solveDense(
            rows,
            nodes.map((node) => (middle(node).length ? 0 : walsh(m, node))),
          ),
        );
        // The kernel clamps edge weights that leave the range from 0 to 1, which only full tensors bring about here.
        fc.pre(rows.every((row, n) => row[n] > 0));
        fc.pre(!full || basis.every((u) => u.every((value) => Math.abs(value) < 1 + 1e-12)));
        const product = (u, v) =>
          matrix.reduce((sum, row, n) => sum + u[n] * row.reduce((s, a, m) => s + a * v[m], 0), 0);
        const tests = [
          ...basis,
          ...[0, 1, 2].slice(0, Math.log2(corners)).map((axis) => nodes.map((node) => node.point[axis])),
        ];
        for (const [m, u] of tests.entries()) {
          for (const [n, v] of basis.entries()) expect(matrices[m * corners + n]).toBeCloseTo(product(u, v), 8);
        }
      }),
    ),
    { numRuns: 10 },
  ),
);
