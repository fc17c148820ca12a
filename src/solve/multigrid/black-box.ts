// Black box multigrid (Dendy 1982) for symmetric nine-point matrices in two dimensions.
import { GALERKIN_SCRATCH } from "../../kernels/binary.generated.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Preconditioner } from "../operator.ts";
import { type SmootherName, smootherOf } from "./black-box-smoothers.ts";
import { coloursOf, type Stencil, zeroStencil } from "./black-box-stencil.ts";
import type { Hierarchy, Level } from "./hierarchy.ts";
import type { Sweep } from "./parts.ts";

/** A symmetric positive semidefinite matrix. A node whose row is zero takes no part, and gets 0. */
export interface NinePoint {
  nodes: readonly [number, number];
  /** Node (i, j) is entry i + pitch j of a vector. */
  pitch: number;
  periodic: readonly [boolean, boolean];
  /** In kernel memory: the entry from (i, j) to (i + di, j + dj) is at 9 (i + nodes[0] j) + (di + 1) + 3 (dj + 1). */
  coefficients: Float64Array;
}

export interface BlackBoxOptions {
  /** For all levels. By default each level's anisotropy decides. */
  readonly smoother?: SmootherName;
}

const MAX_DIRECT_SIZE = 100;

interface Coarsened {
  readonly weights: Float64Array;
  readonly coarse: Stencil;
}

function coarsen(space: Workspace, { nodes, periodic, record, grain }: Stencil): Coarsened {
  const [cx, cy] = nodes.map((count) => Math.ceil(count / 2));
  const weights = space.f64(8 * cx * cy);
  space.runInChunks("weighEdgeNodes", cy, grain, record, weights);
  space.runInChunks("weighCentreNodes", nodes[1] - cy, grain, record, weights);
  const coarse = zeroStencil(space, { nodes: [cx, cy], pitch: cx, periodic });
  const tables = space.f64(GALERKIN_SCRATCH * Math.ceil(cy / grain));
  for (const { first, count } of coloursOf(cy, true)) {
    space.runInChunks("galerkinRows", count, grain, first, record, weights, coarse.record, tables, grain);
  }
  return { weights, coarse };
}

function levelOf(space: Workspace, stencil: Stencil, { weights, coarse }: Coarsened, smooth: Sweep): Level {
  const { nodes, pitch, record, grain } = stencil;
  const [nx, ny] = nodes;
  const [cx, cy] = coarse.nodes;
  return {
    operator: {
      size: pitch * (ny - 1) + nx,
      halo: 0,
      apply: (x, y) => space.runInChunks("applyNinePoint", ny, grain, record, y, x),
    },
    entries: 9 * nx * ny,
    coarseLength: cx * cy,
    coarseHalo: 0,
    descend(b, x, coarseB) {
      space.runInChunks("clearNodes", ny, 4 * grain, record, x);
      smooth(b, x, false);
      space.runInChunks("ninePointResidual", ny, grain, record, b, x);
      space.runInChunks("restrictNinePoint", cy, grain, record, weights, coarseB);
    },
    ascend(b, x, coarseX) {
      space.runInChunks("interpolateNinePoint", cy, grain, record, weights, coarseX, x);
      smooth(b, x, true);
    },
  };
}

function factor(space: Workspace, { nodes: [nx, ny], periodic, record }: Stencil): Preconditioner {
  const size = nx * ny;
  const width = Math.min(size - 1, periodic[1] ? size : periodic[0] ? 2 * nx - 1 : nx + 1);
  const factors = [record, width, space.f64(size * width), space.f64(size)] as const;
  space.runInChunks("factorNinePoint", ny, ny, ...factors);
  return (b, x) => void space.runInChunks("solveNinePoint", ny, ny, ...factors, b, x);
}

/** The coefficients are read here and not kept, so their memory can be freed afterwards. */
export function blackBoxHierarchy(space: Workspace, given: NinePoint, { smoother }: BlackBoxOptions = {}): Hierarchy {
  let stencil = zeroStencil(space, given);
  space.runInChunks("readNinePoint", given.nodes[1], stencil.grain, stencil.record, given.coefficients);
  space.runInChunks("groundNinePoint", given.nodes[1], given.nodes[1], stencil.record);
  const levels: Level[] = [];
  for (;;) {
    const size = stencil.nodes[0] * stencil.nodes[1];
    if (size <= MAX_DIRECT_SIZE) {
      return {
        levels,
        cycle: "V",
        coarsestSize: size,
        coarsestEntries: 9 * size,
        solveCoarsest: factor(space, stencil),
      };
    }
    const coarsening = coarsen(space, stencil);
    levels.push(levelOf(space, stencil, coarsening, smootherOf(space, stencil, smoother)));
    stencil = coarsening.coarse;
  }
}
