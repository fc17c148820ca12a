import type { MultigridMethod } from "./multigrid/method.ts";

export interface NamedSolver {
  /** One line, with author and year. */
  readonly summary: string;
  /** For a plane or a line. */
  readonly plane: MultigridMethod;
  /** For three dimensions, where the method is defined there. */
  readonly solid?: MultigridMethod;
  /** Whether it needs five or seven points, and so the lumped form of a bilinear matrix. */
  readonly lumped?: boolean;
}

const geometric: MultigridMethod = { coarsening: "even-vertices", transfer: "linear", smoother: "alternating-lines" };

const vertexCentred: MultigridMethod = { ...geometric, transfer: "row-sum-rule", cycle: "W" };

const cellCentred: MultigridMethod = {
  coarsening: "cells",
  transfer: "cell-triangles",
  coarseOperator: "split-galerkin",
  smoother: "alternating-lines",
  cycle: "W",
};

const cellCentredPlanes: MultigridMethod = {
  ...cellCentred,
  transfer: "cell-linear",
  coarseOperator: "cell-fluxes",
  smoother: "alternating-planes",
};

const semi: MultigridMethod = { coarsening: "semi", transfer: "plane-weights", smoother: "planes" };
const azimuthal: MultigridMethod = { ...semi, coarsening: "azimuthal" };

/** Operator-induced interpolation with line smoothing, alike in two and three dimensions. */
function blackBox(summary: string, change: Partial<MultigridMethod> = {}): NamedSolver {
  const method: MultigridMethod = { ...geometric, transfer: "black-box", ...change };
  return { summary, plane: method, solid: method };
}

const automug: MultigridMethod = {
  coarsening: "odd-vertices",
  transfer: "automug",
  coarseOperator: "automug",
  smoother: "red-black",
};
const automugIlu: MultigridMethod = { ...automug, smoother: "ilu" };

const amg: MultigridMethod = { coarsening: "ruge-stuben", transfer: "classical", smoother: "coarse-fine" };
const adaptiveAmg: MultigridMethod = { ...amg, transfer: "adaptive" };

/** The solvers that are put together from parts. */
export const NAMED_SOLVERS = {
  geometric: {
    summary: "Linear interpolation, blind to the rock, with line smoothing",
    plane: geometric,
    solid: geometric,
  },
  "vertex-centred": {
    summary: "Black box interpolation of type B, lines, W-cycle (Khalil and Wesseling 1992)",
    plane: vertexCentred,
    solid: vertexCentred,
  },
  "cell-centred": {
    summary: "Merged cells, restriction on triangles, lines, W-cycle (Khalil and Wesseling 1992)",
    plane: cellCentred,
    solid: cellCentred,
    lumped: true,
  },
  "cell-centred-planes": {
    summary: "Merged cells with ILLU, or alternating planes in space, W-cycle (Molenaar 1996)",
    plane: cellCentredPlanes,
    solid: cellCentredPlanes,
    lumped: true,
  },
  semicoarsening: {
    summary: "Halves z, then y, with weights and sweeps from whole planes and lines (Xiao 1994)",
    plane: semi,
    solid: semi,
  },
  cylindrical: {
    summary: "Halves the angle (y), then z, with radial lines (Lai, Wu and Tseng 2007) and plane weights",
    plane: azimuthal,
    solid: azimuthal,
  },
  "black-box": blackBox("Interpolation from the operator, with alternating lines (Dendy 1982, Darsney 2012)"),
  "black-box-w": blackBox("Black box with a W-cycle (Dendy 1982)", { cycle: "W" }),
  "black-box-residual": blackBox("Black box that interpolates with the residual too (Dendy 1982, Shapira 2008)", {
    transfer: "black-box-residual",
  }),
  "corner-rule": blackBox("Black box that keeps rock apart where it meets at corners (Shapira 2008)", {
    transfer: "corner-rule",
  }),
  "boundary-rule": blackBox("Black box that ignores leaks along a side (Shapira 2008)", { transfer: "boundary-rule" }),
  "zero-order": blackBox("Black box that shares a storage term among the axes (Shapira 2008)", {
    transfer: "zero-order",
  }),
  "kettler-meijerink": blackBox("Black box with all corners summed into the diagonal (Kettler and Meijerink 1981)", {
    transfer: "kettler-meijerink",
  }),
  automug: {
    summary: "Cyclic reduction along each axis, red-black sweeps (Shapira, Israeli and Sidi 1996)",
    plane: automug,
    lumped: true,
  },
  "automug-ilu": {
    summary: "AutoMUG with incomplete LU smoothing (Shapira, Israeli and Sidi 1996)",
    plane: automugIlu,
    solid: automugIlu,
    lumped: true,
  },
  amg: { summary: "Classical algebraic multigrid (Ruge and Stüben 1987)", plane: amg, solid: amg },
  "adaptive-amg": {
    summary: "Algebraic multigrid fitted to a relaxed random vector (MacLachlan 2004)",
    plane: adaptiveAmg,
    solid: adaptiveAmg,
  },
} as const satisfies Record<string, NamedSolver>;
