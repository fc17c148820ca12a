import { elementMatrix, Rock } from "./element";
import { F64, I32, tail } from "./memory";

/** How one axis of a level is coarsened. Blocks share no nodes, so each is coarsened as if it stood alone. */
export class AxisPlan {
  cells: i32;
  nodes: i32;
  coarseCells: i32;
  /** For each node, the cells before and after it, or -1. */
  before: I32;
  after: I32;
  /** For each node: KEPT, DROPPED or HELD. */
  kind: I32;
  /** For a dropped node, where it lies between its neighbours, from 0 to 1. */
  share: F64;
  /** For each coarse cell: its first child, its number of children, and its first node. */
  firstChild: I32;
  children: I32;
  firstNode: I32;
}

export const KEPT: i32 = 0;
export const DROPPED: i32 = 1;
/** A kept node on a side where the pressure is linear. */
export const HELD: i32 = 2;

export class ElementLevel {
  corners: i32;
  x: AxisPlan;
  y: AxisPlan;
  z: AxisPlan;
  /** The finest level has no stored elements; they are made from the rock as they are needed. */
  stored: i32;
  rock: Rock;
  elements: F64;
  /** For each node, its weight on each corner of the coarse cell, counting only the axes on which it is dropped. */
  weights: F64;
}

/** Doubles of scratch space for each chunk. */
export const ELEMENT_SCRATCH: i32 = 512;

export function loadElement(level: ElementLevel, i: i32, j: i32, k: i32, scratch: F64): F64 {
  const corners = level.corners;
  if (level.stored)
    return tail(level.elements, (i + level.x.cells * (j + level.y.cells * k)) * (corners + 3) * corners);
  elementMatrix(level.rock, i, j, k, corners, scratch);
  return scratch;
}
