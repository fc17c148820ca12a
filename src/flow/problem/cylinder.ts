// Flow on a cylinder. Its two-point fluxes are those of a box in (ln r, angle, z) whose kz is multiplied by the mean of
// r^2, and are exact for steady flow along any one of the three. So the schemes see that box, and the user the rings.
import { isRectilinear } from "../../mesh/kinds.ts";
import { AXIS_NAMES, type Triple } from "../../model/grid.ts";
import { isFullTensor, type Model } from "../../model/model.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { centreRadius, FULL_TURN, logarithmicBox, type Rings, stretchOf } from "../../model/rings.ts";
import { SIDE_NAMES } from "../../model/sides.ts";
import { CYLINDER_SIDE_NAMES, type Cylinder, type FlowProblem } from "./problem.ts";

const FULL_DEGREES = 360;

function refuse(path: Path, reason: string): never {
  throw new ProblemError(path, reason);
}

function checkSides({ cylinder, boundaries = {}, wells = [] }: FlowProblem): void {
  const names: readonly string[] = cylinder ? CYLINDER_SIDE_NAMES : SIDE_NAMES;
  for (const [side, given] of Object.entries(boundaries)) {
    if (given === undefined) continue;
    const path = ["boundaries", side];
    if (!names.includes(side)) refuse(path, `The sides of a ${cylinder ? "cylinder" : "box"} are ${names.join(", ")}.`);
    if (side.startsWith("theta") && (cylinder?.angle ?? FULL_DEGREES) === FULL_DEGREES) {
      refuse(path, "A full circle has no such side. Leave this out, or give cylinder.angle.");
    }
    if (side.startsWith("r") && [given].flat().some((condition) => condition.periodic)) {
      refuse(path, "The walls of a cylinder cannot be periodic. Give a pressure, a head or a rate.");
    }
    if (side === "rmin" && wells.length > 0) refuse(path, "The inner wall is the well. Give this or wells, not both.");
  }
}

/** Throws a ProblemError for what a cylinder cannot honour, and for what only a cylinder can. */
export function checkCylinder(problem: FlowProblem): void {
  checkSides(problem);
  const { cylinder, scheme = "tpfa", wells = [] } = problem;
  for (const [n, well] of wells.entries()) {
    if (!cylinder && !well.at && !well.cells) refuse(["wells", n], "Give one of at, cells.");
    if (well.at && well.cells) refuse(["wells", n, "cells"], "Give only one of at and cells.");
    for (const key of cylinder ? (["at", "cells", "direction", "radius", "index"] as const) : []) {
      if (well[key] !== undefined) refuse(["wells", n, key], "A cylinder's well is its inner wall. Leave this out.");
    }
  }
  if (!cylinder) return;
  if (scheme !== "tpfa") refuse(["scheme"], `The scheme ${scheme} does not run on a cylinder. Use tpfa.`);
  if (problem.pathlines) refuse(["pathlines"], "Pathlines are not traced on a cylinder. Leave this out.");
  if (problem.unconfined) refuse(["unconfined"], "Flow on a cylinder is confined. Leave this out.");
}

/** The edges of a cylinder of so many cells. Throws a ProblemError if its lists do not fit them. */
export function ringsOf(
  { radii, angle = FULL_DEGREES, thickness }: Cylinder,
  [nr, sectors, nz]: Triple<number>,
): Rings {
  if (radii.length !== 2 && radii.length !== nr + 1) {
    refuse(["cylinder", "radii"], `There are ${radii.length} for ${nr} rings. Give ${nr + 1}, or the inner and outer.`);
  }
  const layers = typeof thickness === "number" ? new Array<number>(nz).fill(thickness) : thickness;
  if (layers.length !== nz) {
    refuse(["cylinder", "thickness"], `There are ${layers.length} for ${nz} layers. Give one each, or one number.`);
  }
  const [inner, outer] = [radii[0], radii[radii.length - 1]];
  const levels = [0];
  for (const layer of layers) levels.push(levels[levels.length - 1] + layer);
  const logarithmic = (_: unknown, i: number): number => (i === nr ? outer : inner * (outer / inner) ** (i / nr));
  return {
    radii: radii.length > 2 ? [...radii] : Array.from({ length: nr + 1 }, logarithmic),
    angles: Array.from({ length: sectors + 1 }, (_, j) => (angle / FULL_DEGREES) * (j / sectors) * FULL_TURN),
    levels,
  };
}

/** The rock, cell for cell, on the logarithmic box. xx and yy are along the radius and the angle. */
export function unrolled(model: Model, rings: Rings): Model {
  const { grid, permeability } = model;
  if (!isRectilinear(grid)) refuse(["cylinder"], "The model is a corner-point grid. Give rock on plain cells.");
  if (model.poreVolume || model.connections?.added.some((value) => value > 0)) {
    refuse(["cylinder"], "The model gives pore volumes or transmissibilities for its own cells. Give the rock alone.");
  }
  if (isFullTensor(permeability)) {
    refuse(["cylinder"], "The permeability has off-diagonal terms. Give only those along the radius, the angle and z.");
  }
  const stretch = stretchOf(rings);
  const zz = permeability.zz.map((k, cell) => k * stretch[cell % stretch.length]);
  return { ...model, grid: logarithmicBox(rings, grid), permeability: { ...permeability, zz } };
}

/** A warning if the model has cell sizes of its own. */
export function replacedSizes({ grid }: Model): string | undefined {
  const sized = AXIS_NAMES.filter((_, axis) => grid.spacing[axis].some((width) => width !== 1));
  return sized.length > 0 ? `The cylinder replaces the model's cell sizes along ${sized.join(", ")}.` : undefined;
}

/** Velocities along the radius, the angle and z, from those in the logarithmic box. */
export function ringVelocities(rings: Rings, inBox: Triple<Float64Array>): Triple<Float64Array> {
  const { radii } = rings;
  const stretch = stretchOf(rings);
  const over = (values: Float64Array, ratio: (i: number) => number): Float64Array => {
    const ratios = stretch.map((_, i) => ratio(i));
    return values.map((value, cell) => value / ratios[cell % ratios.length]);
  };
  return [
    over(inBox[0], (i) => centreRadius(rings, i)),
    over(inBox[1], (i) => (radii[i + 1] - radii[i]) / Math.log(radii[i + 1] / radii[i])),
    over(inBox[2], (i) => stretch[i]),
  ];
}
