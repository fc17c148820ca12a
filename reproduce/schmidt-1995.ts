// The paper's grids and regions were in figures that we lack, so all geometries here are substitutes of our own.
import seedrandom from "seedrandom";
import { type Rock, TreeMultigrid, withInverse } from "../src/discretize/tree/multigrid.ts";
import { loopsOf, Patch } from "../src/discretize/tree/patch.ts";
import { type Block, Tree } from "../src/discretize/tree/tree.ts";
import { createGrid } from "../src/index.ts";
import type { Computed, Experiments } from "./paper.ts";

type Plane = readonly [xx: number, yy: number, xy: number];

/** Section 12: the tensors outside the region B and, before the contrast, within it. */
const TENSORS: readonly (readonly [Plane, Plane])[] = [
  [
    [1, 1, 0],
    [1, 1, 0],
  ],
  [
    [2, 1, 0],
    [1, 2, 0],
  ],
  [
    [4, 4, 1],
    [4, 4, -1],
  ],
  [
    [1, 1, 0],
    [4, 4, 1],
  ],
  [
    [6, 4, 1],
    [3, 5, 1],
  ],
  [
    [6, 6, 1],
    [1, 1, 0],
  ],
];
const CONTRASTS = [1e-4, 1e-2, 1, 1e2, 1e4];

interface Geometry {
  /** Whether a point lies in the region B. */
  holds(x: number, y: number): boolean;
  refines(block: Block): boolean;
}

const GEOMETRIES = {
  /** A strip one cell wide, on 16 x 16 cells. */
  strip: { holds: (x) => x > 5 / 16 && x < 6 / 16, refines: ({ level }) => level < 3 },
  /** A strip 1/64 wide, with only the blocks that it crosses refined, so that levels jump by up to three. */
  "local strip": {
    holds: (x) => x > 21 / 64 && x < 22 / 64,
    refines: ({ level, low, size }) => level < 2 || (level < 5 && low[0] < 22 / 64 && low[0] + size[0] > 21 / 64),
  },
  /** The same strip, with the blocks beside those refined too, so that levels change by one. */
  "balanced strip": {
    holds: (x) => x > 21 / 64 && x < 22 / 64,
    refines: ({ level, low, size }) =>
      level < 2 || (level < 5 && low[0] - size[0] < 22 / 64 && low[0] + 2 * size[0] > 21 / 64),
  },
} satisfies Record<string, Geometry>;

/** The unit square, with 2 x 2 base cells and sealed sides. */
function treeOf({ refines }: Geometry): Tree {
  const faceOf = (cell: number, side: number): number => {
    const [along, across] = side < 2 ? [cell & 1, cell >> 1] : [cell >> 1, cell & 1];
    return 6 * (side >> 1) + 3 * across + along + (side & 1);
  };
  const tree = new Tree(createGrid({ cells: [2, 2], cellSize: [0.5, 0.5, 1] }), 2, 12, faceOf, () => "sealed");
  for (const blocks of tree.levels) for (const block of blocks) if (refines(block)) tree.refine(block);
  return tree;
}

function rockOf({ holds }: Geometry, tensors: readonly [Plane, Plane], contrast: number): Rock {
  const [outside, inside] = tensors.map(([xx, yy, xy], n) =>
    withInverse([xx, xy, 0, xy, yy, 0, 0, 0, 1].map((k) => k * contrast ** n)),
  );
  return ({ low, size }) => (holds(low[0] + size[0] / 2, low[1] + size[1] / 2) ? inside : outside);
}

const CYCLES = 30;

/** Cycles on an error that starts from random forces. The factor is that of its energy norm in the last one. */
async function converge(
  tree: Tree,
  rock: Rock,
  weighted: boolean,
): Promise<{ factor: number; worst: number; imbalance: number }> {
  const multigrid = new TreeMultigrid(tree, rock, weighted);
  const base = new Patch(tree.levels[0], loopsOf(2).inner, multigrid.masses);
  const leaves = tree.leaves();
  const random = seedrandom("schmidt");
  const forces = new Float64Array(4 * tree.blockCount).map(() => random() - 0.5);
  const correction = (): Promise<Float64Array> => multigrid.cycle(forces, (rates) => base.relax(rates, forces));
  let error = await correction();
  const norm = (): number => {
    let energy = 0;
    for (const { id, faces } of leaves) {
      for (let i = 0; i < 4; i++) {
        forces[4 * id + i] = -faces.reduce((sum, face, j) => sum + multigrid.masses[id][4 * i + j] * error[face.id], 0);
        energy -= forces[4 * id + i] * error[faces[i].id];
      }
    }
    return Math.sqrt(energy);
  };
  const [first, largest] = [norm(), Math.max(...error.map(Math.abs))];
  const factors: number[] = [];
  // The round-off of the balance is never removed, so stop well before it is all that is left.
  for (let size = first; factors.length < CYCLES && size > 1e-9 * first; size *= factors[factors.length - 1]) {
    const change = await correction();
    error = error.map((rate, face) => rate + change[face]);
    factors.push(norm() / size);
  }
  const surpluses = leaves.map(({ faces: [a, b, c, d] }) =>
    Math.abs(error[a.id] - error[b.id] + error[c.id] - error[d.id]),
  );
  return {
    factor: factors[factors.length - 1],
    worst: Math.max(...factors),
    imbalance: Math.max(...surpluses) / largest,
  };
}

async function claims(geometry: Geometry): Promise<Record<string, Computed>> {
  const tree = treeOf(geometry);
  const rocks = TENSORS.flatMap((tensors) => CONTRASTS.map((contrast) => rockOf(geometry, tensors, contrast)));
  const [weighted, plain] = await Promise.all(
    [true, false].map((weigh) => Promise.all(rocks.map((rock) => converge(tree, rock, weigh)))),
  );
  const mean = weighted.reduce((sum, { factor }) => sum + factor, 0) / weighted.length;
  return {
    "worst factor": { value: Math.max(...weighted.map(({ factor }) => factor)), beside: `mean ${mean.toPrecision(2)}` },
    "worst factor, unweighted": Math.max(...plain.map(({ factor }) => factor)),
    "largest ratio of energies": Math.max(...[...weighted, ...plain].map(({ worst }) => worst ** 2)),
    "largest imbalance": Math.max(...weighted.map(({ imbalance }) => imbalance)),
  };
}

export const experiments: Experiments = {
  weights: {
    effort: "quick",
    async compute() {
      const tree = treeOf(GEOMETRIES.strip);
      // The rates through the four sides of each of the first block's sons, when its own high side along x passes 1.
      const rates = new TreeMultigrid(tree, rockOf(GEOMETRIES.strip, TENSORS[0], 1)).prolongationOf(
        tree.levels[0][0],
        1,
      );
      return { "share of a face": rates[5], "inner rate along": rates[1], "inner rate across": Math.abs(rates[3]) };
    },
  },
  "substitute-strip": { effort: "usual", compute: () => claims(GEOMETRIES.strip) },
  "substitute-local-strip": { effort: "usual", compute: () => claims(GEOMETRIES["local strip"]) },
  "substitute-balanced-strip": { effort: "usual", compute: () => claims(GEOMETRIES["balanced strip"]) },
};
